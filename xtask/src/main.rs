//! `cargo xtask`. It does not depend on generated code, so it builds when that is broken.

mod compat;
mod conformance;

mod dist;
mod examples;
mod interop;
mod regenerate;
mod tools;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, ensure};
use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about = "Development commands of the plugspec workspace")]
enum Task {
    /// Write everything that is generated from `schemas/`
    Regenerate {
        /// List stale, missing and leftover files, and change nothing
        #[arg(long)]
        check: bool,
    },
    /// Run the cases and the oracle, or other people's manifests and schemas
    Conformance(Box<conformance::Options>),
    /// Try our outputs, verdicts and packages in the programs that they are for
    Interop(interop::Options),
    /// Build the archive, the npm packages, the wheel and the extension into `target/dist/`
    Dist(dist::Options),
    /// Build only the npm package of the library for JavaScript into `target/dist/`
    Library,
    /// Measure against peers. Needs npm, Python 3, valgrind, GNU time, zip and what `dist` needs
    Bench {
        /// Any that docs/performance.md names. By default, all
        sections: Vec<String>,
    },
    /// Sort the changes to the schemas since a git revision, and fail on a breaking one
    Compat {
        #[arg(default_value = "HEAD")]
        rev: String,
    },
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Regenerate { check } => regenerate::run(root(), check),
        Task::Conformance(options) => conformance::run(&options),
        Task::Interop(options) => interop::run(options),
        Task::Dist(options) => dist::run(options),
        Task::Library => dist::library().map(|file| println!("{}", file.display())),
        Task::Bench { sections } => bench(&sections),
        Task::Compat { rev } => compat::run(root(), &rev),
    };
    outcome.map_or_else(
        |error| {
            let text = format!("{error:#}");
            eprintln!("{}{text}", if text.starts_with("error") { "" } else { "error: " });
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn bench(sections: &[String]) -> Result<()> {
    let mut command = cargo();
    command.args([
        "run",
        "--quiet",
        "--release",
        "--manifest-path",
        "conformance/bench/Cargo.toml",
    ]);
    run(command
        .arg("--target-dir")
        .arg(target().join("bench"))
        .arg("--")
        .args(sections)
        .env("PLUGSPEC_TARGET", target()))
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}

fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    command
}

fn cannot_start(command: &Command) -> String {
    format!("cannot start `{}`; is it installed?", command.get_program().display())
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| cannot_start(command))?;
    ensure!(status.success(), "`{}` ended with {status}", command.get_program().display());
    Ok(())
}

/// Runs `command` and returns its standard output.
fn read(command: &mut Command) -> Result<Vec<u8>> {
    let output = command.output().with_context(|| cannot_start(command))?;
    let (program, complaint) = (command.get_program(), String::from_utf8_lossy(&output.stderr));
    ensure!(output.status.success(), "`{}` failed: {}", program.display(), complaint.trim());
    Ok(output.stdout)
}
