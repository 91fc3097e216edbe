//! `cargo xtask interop`: our outputs in the programs that consume them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, anyhow, ensure};
use serde_json::Value;
use walkdir::WalkDir;

use crate::{cargo, root, target};

pub fn run(sarif_schema: Option<PathBuf>) -> Result<()> {
    crate::run(cargo().args(["build", "--quiet", "--package", "plugspec-cli"]))?;
    let (program, folder) = (target().join("debug/plugspec"), root().join("conformance/interop"));
    let client = |line: &str| {
        let mut words = line.split(' ');
        let mut command = Command::new(words.next().unwrap_or_default());
        crate::run(command.args(words).current_dir(&folder).env("PLUGSPEC", &program))
    };
    if !folder.join("node_modules").exists() {
        client("npm ci --no-audit --no-fund")?;
    }
    client("npm test --silent")?;
    client("nvim --headless --clean -n -S neovim.lua")?;
    let beside = root().join("../shared/suites/sarif-2.1.0.schema.json");
    match sarif_schema.or(beside.exists().then_some(beside)) {
        Some(schema) => sarif(&program, &schema),
        None => {
            println!("SARIF: not checked; name its schema with `--sarif-schema`");
            Ok(())
        }
    }
}

fn sarif(program: &Path, schema: &Path) -> Result<()> {
    let validator = jsonschema::options()
        .should_validate_formats(true)
        .build(&serde_json::from_slice(&fs::read(schema)?)?)
        .map_err(|error| anyhow!("`{}` is no schema: {error}", schema.display()))?;
    let mut results = 0;
    for schema in crate::regenerate::format_schemas(&root().join("schemas"))? {
        let id = schema.file_prefix().unwrap_or_default();
        let cases = WalkDir::new(root().join("conformance/cases").join(id)).into_iter().flatten();
        let cases = cases.map(|entry| entry.into_path()).filter(|path| {
            path.extension().is_some_and(|extension| extension == "json" || extension == "lua")
        });
        let mut command = Command::new(program);
        let output = command
            .args(["check", "--output", "sarif", "--format"])
            .arg(id)
            .args(cases)
            .output()?;
        let log: Value = serde_json::from_slice(&output.stdout)?;
        validator
            .validate(&log)
            .map_err(|error| anyhow!("SARIF {}: {error}", error.instance_path()))?;
        results += log["runs"][0]["results"].as_array().map_or(0, Vec::len);
    }
    ensure!(results > 0, "the SARIF logs are empty");
    println!("SARIF: {results} results pass the schema");
    Ok(())
}
