//! A registry whose plugins form one chain of dependencies, beside a plain search of the same folder.

use std::fs;
use std::path::Path;

use anyhow::Result;
use plugspec::haloforge;
use serde_json::json;

use crate::fixtures;
use crate::programs::{self, Run, compare};

const MANY: usize = 20_000;

/// Each plugin is its manifest alone, so that reading it twice weighs as much as it can.
fn write_chain(folder: &Path, length: usize) -> Result<()> {
    let mut manifest = fixtures::manifest(&haloforge::FORMAT, 2);
    manifest.as_object_mut().map(|members| members.remove("entry"));
    let id = |position: usize| format!("dev.example.p{position}");
    for position in 0..length {
        let earlier = position.checked_sub(1).map(|one| json!({ "id": id(one), "version": "^1" }));
        manifest["id"] = id(position).into();
        manifest["version"] = "1.2.0".into();
        manifest["dependencies"] = earlier.into_iter().collect();
        let home = folder.join(format!("p{position}"));
        fs::create_dir_all(&home)?;
        fs::write(home.join("manifest.json"), format!("{manifest:#}"))?;
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let (home, ours) = (tempfile::tempdir()?, programs::ours()?);
    write_chain(&home.path().join("all"), MANY)?;
    write_chain(&home.path().join("tenth"), MANY / 10)?;
    let after_last = format!("check --registry all --changed all/p{}/manifest.json", MANY - 1);
    let runs = [
        Run::new("`plugspec check`", &ours, "check all"),
        Run::new("`check --registry`", &ours, "check --registry all"),
        Run::new("The same, on 2,000 plugins", &ours, "check --registry tenth"),
        Run::new(
            "`--changed`, where all are dependants",
            &ours,
            "check --registry all --changed all/p0",
        ),
        Run::new("`--changed`, where none is", &ours, &after_last),
    ];
    compare("20,000 plugins in one chain", 15, home.path(), &runs)
}
