//! How each collection of schemas lays out its files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use plugspec_codegen::{Dialect, Edition, Generator, StringFormats, write_file};
use plugspec_runtime::Syntax;
use serde_json::Value;

use crate::peer::STORE_URLS;
use crate::subject::{Instance, Subject};

/// A folder of the JSON-Schema-Test-Suite, with `remotes/` beside it.
pub fn suite(folder: &Path) -> Result<Vec<Subject>> {
    let suite = name_of(folder);
    let (dialect, string_formats) = match suite.as_str() {
        "draft4" => (Dialect::Draft4, StringFormats::Ignore),
        "draft6" => (Dialect::Draft6, StringFormats::Ignore),
        "draft7" => (Dialect::Draft7, StringFormats::Ignore),
        "draft2019-09" => (Dialect::Draft2019_09, StringFormats::Ignore),
        "draft2020-12" => (Dialect::Draft2020_12, StringFormats::Ignore),
        "formats" => (Dialect::Draft2020_12, StringFormats::Assert),
        _ => bail!("`{}` must be named after its draft, or `formats`", folder.display()),
    };
    let description = |value: &Value| value["description"].as_str().unwrap_or_default().to_owned();
    let mut subjects = Vec::new();
    for file in entries(folder)?.into_iter().filter(|path| path.is_file()) {
        let groups: Vec<Value> = serde_json::from_slice(&fs::read(&file)?)
            .with_context(|| format!("`{}` is not a list of test groups", file.display()))?;
        for group in groups {
            // A folder each, since schemas side by side find one another by `$id`.
            let schema = crate::scratch(&suite).join(format!("schemas/{}/a.json", subjects.len()));
            write_file(&schema, &format!("{:#}", group["schema"]))?;
            let instances = group["tests"].as_array().into_iter().flatten().map(|test| Instance {
                name: description(test),
                bytes: test["data"].to_string().into_bytes(),
                syntax: Syntax::Json,
                is_valid: test["valid"] == true,
            });
            subjects.push(Subject {
                name: format!("{}: {}", name_of(&file), description(&group)),
                generator: Generator::new(schema)
                    .edition(Edition::Two)
                    .dialect(dialect)
                    .string_formats(string_formats)
                    .ref_map("http://localhost:1234/", folder.with_file_name("remotes")),
                instances: instances.collect(),
            });
        }
    }
    Ok(subjects)
}

/// `NAME/{schema.json,valid/,invalid/}`, in edition 1.
pub fn foreign(folder: &Path) -> Result<Vec<Subject>> {
    let homes = entries(folder)?.into_iter().filter(|home| home.join("schema.json").is_file());
    let subject = |home: PathBuf| {
        Ok(Subject {
            name: name_of(&home),
            generator: Generator::new(home.join("schema.json")),
            instances: instances(|verdict| home.join(verdict))?,
        })
    };
    homes.map(subject).collect()
}

/// `schemas/NAME.json` with `valid/NAME/` and `invalid/NAME/`.
pub fn schemastore(folder: &Path) -> Result<Vec<Subject>> {
    let schemas = folder.join("schemas");
    let subject = |valid: PathBuf| {
        let name = name_of(&valid);
        let generator = Generator::new(schemas.join(format!("{name}.json"))).edition(Edition::Two);
        Ok(Subject {
            generator: STORE_URLS
                .iter()
                .fold(generator, |so_far, url| so_far.ref_map(*url, &schemas)),
            instances: instances(|verdict| folder.join(verdict).join(&name))?,
            name,
        })
    };
    entries(&folder.join("valid"))?.into_iter().map(subject).collect()
}

fn instances(folder_of: impl Fn(&str) -> PathBuf) -> Result<Vec<Instance>> {
    let mut instances = Vec::new();
    for verdict in ["valid", "invalid"].into_iter().filter(|verdict| folder_of(verdict).is_dir()) {
        for file in entries(&folder_of(verdict))? {
            let name = name_of(&file);
            let Some(syntax) = Syntax::of_file(&name) else { continue };
            let (name, bytes) = (format!("{verdict}/{name}"), fs::read(file)?);
            instances.push(Instance { name, bytes, syntax, is_valid: verdict == "valid" });
        }
    }
    Ok(instances)
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing =
        fs::read_dir(folder).with_context(|| format!("cannot read `{}`", folder.display()))?;
    let mut paths = listing.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}
