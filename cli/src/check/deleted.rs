//! `--with-deleted`: the files that pre-commit does not pass to a hook.

use std::env;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The deleted files below the current folder, staged or not. A renamed file counts under its old name.
pub(super) fn files() -> Result<Vec<PathBuf>> {
    // pre-commit names a range of commits before a push, and under `--from-ref`.
    let range = env::var("PRE_COMMIT_FROM_REF").ok().zip(env::var("PRE_COMMIT_TO_REF").ok());
    let range = range.map(|(from, to)| format!("{from}...{to}"));
    let comparisons: &[&[&str]] = match &range {
        Some(range) => &[&["--end-of-options", range]],
        None => &[&["--cached"], &[]],
    };
    let mut files = Vec::new();
    for comparison in comparisons {
        let mut git = Command::new("git");
        git.args(["diff", "--name-only", "--diff-filter=D", "--no-renames", "--relative", "-z"]);
        let output = git.args(*comparison).output().context("`--with-deleted` cannot start git")?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(
            output.status.success(),
            "`--with-deleted` needs a repository, but git says: {}",
            complaint.lines().next().unwrap_or_default()
        );
        files.extend(
            String::from_utf8_lossy(&output.stdout).split_terminator('\0').map(PathBuf::from),
        );
    }
    Ok(files)
}
