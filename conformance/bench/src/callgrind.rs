//! Counts instructions by running this program again under callgrind.

use std::hint::black_box;
use std::process::Command;

use crate::{contenders, scaling};
use anyhow::{Context, Result, bail, ensure};

pub const FLAG: &str = "--count";
const CALLS: u32 = 5;

/// The instructions that a job takes on `text`. [`child`] knows the jobs.
pub fn count(job: &[&str], text: &str) -> Result<f64> {
    let scratch = tempfile::tempdir()?;
    std::fs::write(scratch.path().join("fixture"), text)?;
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", "--toggle-collect=*callgrind*counted*"])
        .arg(std::env::current_exe()?)
        .arg(FLAG)
        .args(job)
        .current_dir(&scratch)
        .output()
        .context("cannot start `valgrind`")?;
    let log = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{log}");
    let count = log.lines().find_map(|line| line.split_once("Collected : ")).context("no count")?.1;
    Ok(count.trim().parse::<f64>()? / f64::from(CALLS))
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
