//! `cargo xtask`. It does not depend on generated code, so it builds when that is broken.

mod regenerate;

use std::path::Path;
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
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Regenerate { check } => regenerate::run(root(), check),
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

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the workspace")
}

fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    command
}

fn run(command: &mut Command) -> Result<()> {
    let program = command.get_program().to_string_lossy().into_owned();
    let status =
        command.status().with_context(|| format!("cannot start `{program}`; is it installed?"))?;
    ensure!(status.success(), "`{program}` ended with {status}");
    Ok(())
}
