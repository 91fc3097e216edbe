//! Counts instructions with callgrind.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::programs::{Run, command};
use crate::{contenders, scaling};

pub const FLAG: &str = "--count";
const CALLS: u32 = 5;

/// The instructions that a job takes on `text`. [`child`] knows the jobs.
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

/// What runs under callgrind: a row of `scaling`, or a format's contender by its number.
pub fn child(job: &[String]) -> Result<()> {
    let text = std::fs::read_to_string("fixture")?;
    let run: &dyn Fn() = match job {
        [row] => &|| scaling::run_row(row, black_box(&text)),
        [id, number] => {
            let own = contenders::all().into_iter().find(|(format, _)| format.id() == id);
            let accepts =
                own.context("the format has no contenders")?.1[number.parse::<usize>()?];
            &move || assert!(accepts(black_box(text.as_bytes())))
        }
        _ => bail!("there is no such job"),
    };
    // The first call, in which a peer compiles its schema, is not counted.
    run();
    counted(run);
    Ok(())
}

#[inline(never)]
fn counted(job: &dyn Fn()) {
    (0..CALLS).for_each(|_| job());
}
