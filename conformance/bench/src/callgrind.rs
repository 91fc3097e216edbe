//! Counts instructions with callgrind.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::programs::{Run, command};

pub const FLAG: &str = "--count";
const CALLS: u32 = 5;

/// The instructions that a job takes on `text`. The program runs it after [`FLAG`].
pub fn count(job: &[&str], text: &str) -> Result<f64> {
    let scratch = tempfile::tempdir()?;
    std::fs::write(scratch.path().join("fixture"), text)?;
    let options = "--tool=callgrind --toggle-collect=*callgrind*counted*";
    let mut valgrind = command("valgrind", options, scratch.path());
    valgrind.arg(std::env::current_exe()?).arg(FLAG).args(job);
    Ok(collected(valgrind)? / f64::from(CALLS))
}

/// The instructions of a whole process, those of the system's loader included.
pub fn count_program(run: &Run, folder: &Path) -> Result<f64> {
    let mut valgrind = command("valgrind", "--tool=callgrind", folder);
    valgrind.arg(run.program).args(run.arguments.split(' '));
    collected(valgrind)
}

fn collected(mut valgrind: Command) -> Result<f64> {
    let output = valgrind.output().context("cannot start `valgrind`")?;
    let log = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{log}");
    let count = log.lines().find_map(|line| line.split_once("Collected : ")).context("no count")?.1;
    Ok(count.trim().parse()?)
}

/// Runs `job` where callgrind counts it.
pub fn measure(job: &dyn Fn()) {
    // The first call, in which a peer compiles its schema, is not counted.
    job();
    counted(job);
}

#[inline(never)]
fn counted(job: &dyn Fn()) {
    (0..CALLS).for_each(|_| job());
}
