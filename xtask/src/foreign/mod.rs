//! Other people's schemas and tests, run through generated code in a scratch crate.

mod scratch;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use plugspec_codegen::{Dialect, Generator, write_file};
use serde_json::Value;

use scratch::{Instance, Scratch};

pub fn suite(folder: &Path) -> Result<()> {
    let absolute = fs::canonicalize(folder).with_context(|| cannot_read(folder))?;
    let dialect = match absolute.file_name().and_then(|name| name.to_str()) {
        Some("draft2020-12") => Dialect::Draft2020_12,
        Some("draft7") => Dialect::Draft7,
        _ => bail!("`{}` must be named `draft2020-12` or `draft7`", folder.display()),
    };
    let mut scratch = Scratch::new("suite", false)?;
    for file in json_files(folder)? {
        let groups: Vec<Value> = serde_json::from_slice(&fs::read(&file)?)
            .with_context(|| format!("`{}` is not a list of test groups", file.display()))?;
        let text = |value: &Value| value["description"].as_str().unwrap_or_default().to_owned();
        for group in groups {
            let name =
                format!("{}: {}", file.file_name().unwrap_or_default().display(), text(&group));
            let instances = group["tests"].as_array().into_iter().flatten().map(|test| Instance {
                name: text(test),
                bytes: test["data"].to_string().into_bytes(),
                is_valid: test["valid"] == true,
            });
            let schema = scratch.folder.join("schema.json");
            write_file(&schema, &format!("{:#}", group["schema"]))?;
            scratch.add(&name, Generator::new(schema).dialect(dialect), instances.collect())?;
        }
    }
    scratch.run()
}

pub fn schemas(folder: &Path) -> Result<()> {
    let mut scratch = Scratch::new("foreign", true)?;
    for home in entries(folder)?.into_iter().filter(|path| path.join("schema.json").is_file()) {
        let mut instances = Vec::new();
        for verdict in ["valid", "invalid"].into_iter().filter(|name| home.join(name).is_dir()) {
            for file in json_files(&home.join(verdict))? {
                let name = file.strip_prefix(&home)?.display().to_string();
                instances.push(Instance {
                    name,
                    bytes: fs::read(file)?,
                    is_valid: verdict == "valid",
                });
            }
        }
        let name = home.file_name().unwrap_or_default().to_string_lossy();
        scratch.add(&name, Generator::new(home.join("schema.json")), instances)?;
    }
    scratch.run()
}

fn cannot_read(folder: &Path) -> String {
    format!("cannot read `{}`", folder.display())
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).with_context(|| cannot_read(folder))?;
    let mut paths = listing.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn json_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_json = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "json");
    Ok(entries(folder)?.into_iter().filter(is_json).collect())
}
