//! The programs that are raced, and how one is run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::timing::{race, shown};
use crate::{header, root};

const NPM_PEERS: &str = "@sourcemeta/jsonschema@16.11.0 @lintel/cli-linux-x64@0.0.19";
/// The last release, which a check must keep up with.
pub const RELEASED: &str = "79847d2";

pub fn command(program: impl AsRef<Path>, arguments: &str, folder: &Path) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null());
    command
}

pub fn succeed(mut command: Command) -> Result<()> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let complaints = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{command:?} failed: {complaints}");
    Ok(())
}

pub fn target() -> PathBuf {
    std::env::var_os("PLUGSPEC_TARGET").map_or(root().join("target"), PathBuf::from)
}

/// Builds the program of a workspace as its `cargo xtask dist` does, with this C library inside.
fn build(workspace: &Path, target: &Path, c_library: &str) -> Result<PathBuf> {
    let triple = format!("x86_64-unknown-linux-{c_library}");
    let mut cargo = command("cargo", "build --release --package plugspec-cli --target", workspace);
    cargo.args([&triple, "--target-dir"]).arg(target);
    cargo.env("RUSTFLAGS", "-C target-feature=+crt-static");
    succeed(cargo).map(|()| target.join(triple).join("release/plugspec"))
}

pub fn ours() -> Result<PathBuf> {
    build(root(), &target(), "musl")
}

pub fn released() -> Result<PathBuf> {
    let home = target().join("peers").join(RELEASED);
    if !home.exists() {
        let mut clone = command("git", "clone --quiet --no-checkout .", root());
        clone.arg(&home);
        succeed(clone)?;
    }
    succeed(command("git", &format!("checkout --quiet {RELEASED}"), &home))?;
    build(&home, &home.join("target"), "gnu")
}

/// The native programs of Sourcemeta and Lintel.
pub fn peers() -> Result<[PathBuf; 2]> {
    let home = target().join("peers");
    let programs = [
        "@sourcemeta/jsonschema/build/github-releases/jsonschema-linux-x86_64",
        "@lintel/cli-linux-x64/lintel",
    ];
    let programs = programs.map(|path| home.join("node_modules").join(path));
    if !programs.iter().all(|program| program.exists()) {
        fs::create_dir_all(&home)?;
        succeed(command("npm", &format!("install --prefix . {NPM_PEERS}"), &home))?;
        succeed(command("chmod", "+x node_modules/@lintel/cli-linux-x64/lintel", &home))?;
    }
    Ok(programs)
}

/// One way to do a job.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub name: &'a str,
    pub program: &'a Path,
    pub arguments: &'a str,
    pub exit_code: i32,
}

impl<'a> Run<'a> {
    pub fn new(name: &'a str, program: &'a Path, arguments: &'a str) -> Self {
        Self { name, program, arguments, exit_code: 0 }
    }

    pub fn ends_well(&self, folder: &Path) -> bool {
        let status = command(self.program, self.arguments, folder).stderr(Stdio::null()).status();
        status.is_ok_and(|status| status.code() == Some(self.exit_code))
    }

    fn peak_mebibytes(&self, folder: &Path) -> Result<f64> {
        let mut measured = command("time", "-f %M", folder);
        let output = measured.arg(self.program).args(self.arguments.split(' ')).output()?;
        let log = String::from_utf8_lossy(&output.stderr);
        Ok(log.lines().last().context("no peak")?.parse::<f64>()? / 1024.0)
    }
}

pub fn times(rounds: usize, folder: &Path, runs: &[Run]) -> Vec<f64> {
    let jobs = runs.iter().map(|run| || assert!(run.ends_well(folder), "{} failed", run.name));
    let jobs = Vec::from_iter(jobs);
    race(rounds, &Vec::from_iter(jobs.iter().map(|job| job as &dyn Fn())))
}

/// Prints a table whose ratios are to the first row.
pub fn compare(title: &str, rounds: usize, folder: &Path, runs: &[Run]) -> Result<()> {
    header(&[title, "Time", "Ratio", "Peak memory"]);
    let times = times(rounds, folder, runs);
    for (run, time) in runs.iter().zip(&times) {
        let (ratio, peak) = (time / times[0], run.peak_mebibytes(folder)?);
        println!("| {} | {} | {ratio:.2}× | {peak:.0} MiB |", run.name, shown(*time));
    }
    Ok(())
}
