//! A repository of many plugins, packed and listed, beside a loop over `zip`.

use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::programs::{self, Run, command, compare, succeed};

const PLUGINS: usize = 200;
const WORDS: u64 = 150_000;

/// About 1 MB that compresses as a dictionary would.
fn words(seed: u64) -> String {
    let scrambled = |word: u64| (seed * WORDS + word).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44;
    (0..WORDS).map(|word| format!("{}\n", scrambled(word))).collect()
}

pub fn run() -> Result<()> {
    let (home, ours) = (tempfile::tempdir()?, programs::ours()?);
    let home = home.path();
    for number in 0..PLUGINS {
        succeed(command(
            &ours,
            &format!("init lyrico plugins/p{number} --id org.example.p{number}"),
            home,
        ))?;
        fs::write(home.join(format!("plugins/p{number}/words.txt")), words(number as u64))?;
    }
    let script =
        "for one in plugins/*; do zip -qr - \"$one\" | tee \"${one##*/}.zip\" | sha256sum; done";
    fs::write(home.join("loop.sh"), script)?;
    let each = "pack plugins --each --out dist";
    let on_one_core = format!("--cpu-list 0 {} {each}", ours.display());
    let runs = [
        Run::new("`plugspec pack --each`", &ours, each),
        Run::new("The same, on one core", Path::new("taskset"), &on_one_core),
        Run::new("A loop over `zip` and `sha256sum`", Path::new("sh"), "loop.sh"),
        Run::new("`plugspec catalog`", &ours, "catalog dist --base-url . --out dist"),
    ];
    compare("200 plugins of 1 MB", 3, home, &runs)
}
