//! Whole programs, from start to exit.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::timing::{race, shown};
use crate::{fixtures, header, root};

const NPM_PEERS: &str = "@sourcemeta/jsonschema@16.11.0 ajv-cli@5.0.0";
const PYTHON_PEER: &str = "check-jsonschema==0.40.0";

fn command(program: impl AsRef<Path>, arguments: &str, folder: &Path) -> Command {
    let mut command = Command::new(program.as_ref());
    command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null());
    command
}

fn succeed(mut command: Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {command:?}"))?;
    let complaints = String::from_utf8_lossy(&output.stderr).into_owned();
    ensure!(output.status.success(), "{command:?} failed: {complaints}");
    Ok(complaints)
}

/// Returns the paths of plugspec, Sourcemeta's native program, ajv-cli and check-jsonschema.
fn programs() -> Result<[PathBuf; 4]> {
    let target = std::env::var_os("PLUGSPEC_TARGET").map_or(root().join("target"), PathBuf::from);
    succeed(command("cargo", "build --release --package plugspec-cli", root()))?;
    let peers = target.join("peers");
    if !peers.join("venv/bin/check-jsonschema").exists() {
        fs::create_dir_all(&peers)?;
        succeed(command("npm", &format!("install --prefix . {NPM_PEERS}"), &peers))?;
        succeed(command("python3", "-m venv venv", &peers))?;
        succeed(command(peers.join("venv/bin/pip"), &format!("install {PYTHON_PEER}"), &peers))?;
    }
    let system = format!(
        "{}-{}",
        std::env::consts::OS.replace("macos", "darwin"),
        std::env::consts::ARCH.replace("aarch64", "arm64")
    );
    Ok([
        target.join("release/plugspec"),
        peers.join(format!(
            "node_modules/@sourcemeta/jsonschema/build/github-releases/jsonschema-{system}"
        )),
        peers.join("node_modules/.bin/ajv"),
        peers.join("venv/bin/check-jsonschema"),
    ])
}

/// Each row is a name, a program and its arguments. Ratios are to the first.
fn compare(title: &str, rounds: usize, folder: &Path, rows: &[(&str, &Path, &str)]) -> Result<()> {
    header(&[title, "Time", "Ratio", "Peak memory"]);
    let jobs: Vec<_> = rows
        .iter()
        .map(|(_, program, arguments)| {
            || drop(succeed(command(*program, arguments, folder)).unwrap())
        })
        .collect();
    let times = race(rounds, &jobs.iter().map(|job| job as &dyn Fn()).collect::<Vec<_>>());
    for ((name, program, arguments), time) in rows.iter().zip(&times) {
        let mut measured = command("time", "-f %M", folder);
        measured.arg(program).args(arguments.split(' '));
        let kibibytes: f64 = succeed(measured)?.lines().last().context("no peak")?.parse()?;
        println!(
            "| {name} | {} | {:.1}× | {:.0} MiB |",
            shown(*time),
            time / times[0],
            kibibytes / 1024.0
        );
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let [ours, sourcemeta, ajv, python] = &programs()?;
    let (home, format) = (tempfile::tempdir()?, &plugspec::lyrico::FORMAT);
    let (home, text) = (home.path(), fixtures::text(format, 2_000));
    fs::write(home.join("schema.json"), format.schema())?;
    fs::write(home.join("manifest.json"), &text)?;
    for count in [10_000, 100_000] {
        for index in 0..count {
            let folder = home.join(format!("{count}/plugin-{index}"));
            fs::create_dir_all(&folder)
                .and_then(|()| fs::write(folder.join("manifest.json"), &text))?;
        }
    }
    let mut compile = command(sourcemeta, "compile --fast schema.json", home);
    compile.stdout(fs::File::create(home.join("template.json"))?);
    succeed(compile)?;
    let one = [
        ("`plugspec check`", ours.as_path(), "check manifest.json"),
        ("Sourcemeta `validate --fast`", sourcemeta, "validate --fast schema.json manifest.json"),
        (
            "the same, schema precompiled",
            sourcemeta,
            "validate --fast --template template.json schema.json manifest.json",
        ),
        (
            "ajv-cli",
            ajv,
            "validate --spec=draft2020 --strict=false -s schema.json -d manifest.json",
        ),
        ("check-jsonschema", python, "--schemafile schema.json manifest.json"),
    ];
    compare("One file", 21, home, &one)?;
    let many = [
        ("`plugspec check --manifest-only`, 10,000", ours.as_path(), "check --manifest-only 10000"),
        (
            "Sourcemeta `validate --fast`, 10,000",
            sourcemeta,
            "validate --fast --template template.json schema.json 10000",
        ),
        ("`plugspec check --manifest-only`, 100,000", ours, "check --manifest-only 100000"),
    ];
    compare("Plugin folders", 9, home, &many)?;

    fs::create_dir(home.join("large"))?;
    succeed(command(ours, "init simplewebserver large", home))?;
    // Noise, so that the archive is as large as its content.
    let mut noise = fs::File::open("/dev/urandom")?.take(500 << 20);
    io::copy(&mut noise, &mut fs::File::create(home.join("large/data"))?)?;
    succeed(command("python3", "-m zipfile -c large.zip large", home))?;
    let large = [
        ("`plugspec check`", ours.as_path(), "check large.zip"),
        ("`plugspec install`", ours, "install large.zip --into plugins"),
        ("Python's `zipfile -t`", Path::new("python3"), "-m zipfile -t large.zip"),
    ];
    compare("An archive of 500 MiB", 3, home, &large)
}
