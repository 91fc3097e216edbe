//! Counts instructions by running this program again under callgrind.

use std::hint::black_box;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use plugspec::Format;

use crate::contenders::{self, NAMES};

pub const FLAG: &str = "--count";
const CALLS: u32 = 5;

/// The instructions of one call of a contender on `text`.
pub fn count(format: &Format, contender: usize, text: &str) -> Result<f64> {
    let scratch = tempfile::tempdir()?;
    std::fs::write(scratch.path().join("fixture"), text)?;
    let output = Command::new("valgrind")
        .args(["--tool=callgrind", "--toggle-collect=*callgrind*counted*"])
        .arg(std::env::current_exe()?)
        .args([FLAG, format.id(), "fixture"])
        .arg(contender.to_string())
        .current_dir(&scratch)
        .output()
        .context("cannot start `valgrind`")?;
    let log = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{log}");
    let count = log.lines().find_map(|line| line.split_once("Collected : ")).context("no count")?.1;
    Ok(count.trim().parse::<f64>()? / f64::from(CALLS))
}

/// What runs under callgrind. A contender's first call, which compiles its schema, is not counted.
pub fn child(id: &str, fixture: &str, contender: usize) -> Result<()> {
    let (format, bytes) =
        (plugspec::format(id).context("no such format")?, std::fs::read(fixture)?);

    let own = contenders::all().into_iter().find(|(other, _)| *other == format);
    let run = own.context("the format has no contenders")?.1[contender];
    ensure!(run(&bytes), "{} refuses the fixture", NAMES[contender]);
    counted(&|| assert!(run(black_box(&bytes))));
    Ok(())
}

#[inline(never)]
fn counted(job: &dyn Fn()) {
    (0..CALLS).for_each(|_| job());
}
