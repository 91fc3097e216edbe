//! Programs of other ecosystems, installed on first use.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::{root, run, target};

/// `npm`, to be run in `folder`.
pub fn npm(folder: &Path) -> Command {
    // On Windows it is a script, which `Command` finds only by its full name.
    let mut command = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    command.current_dir(folder);
    command
}

pub fn install_node_modules(folder: &Path) -> Result<()> {
    if folder.join("node_modules").exists() {
        return Ok(());
    }
    run(npm(folder).args(["ci", "--no-audit", "--no-fund"]))
}

/// The folder that holds the programs of the `requirements.txt` in a folder of the workspace.
pub fn python_programs(folder: &str) -> Result<PathBuf> {
    let environment = target().join("tools/python");
    let (python, programs) = if cfg!(windows) { ("python", "Scripts") } else { ("python3", "bin") };
    let programs = environment.join(programs);
    if !programs.exists() {
        run(Command::new(python).args(["-m", "venv"]).arg(&environment))?;
    }
    let mut pip = Command::new(programs.join("pip"));
    pip.args(["install", "--quiet", "--disable-pip-version-check", "--requirement"]);
    run(pip.arg(root().join(folder).join("requirements.txt")))?;
    Ok(programs)
}
