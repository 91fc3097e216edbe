//! The npm packages: the library with the launcher, and one with the program for each platform.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use serde_json::{Value, json};

use super::platform::Platform;
use super::{VERSION, copy_into, empty_folder, notices, stage, wasm};
use crate::{root, tools};

/// It names no package of a platform: none is published, so a registry would serve a stranger's.
pub(super) fn pack_library(out: &Path) -> Result<PathBuf> {
    let (folder, source) = (stage("npm-library", "npm/README.md")?, root().join("packaging/npm"));
    let (bound, library) = (wasm::build()?, empty_folder(folder.join("lib"))?);
    tools::install_node_modules(&root().join("packaging"))?;
    crate::run(Command::new("node").arg(source.join("build.js")).arg(bound).arg(&library))?;
    copy_into(&folder, &source.join("plugspec.mjs"))?;
    for (name, parent) in [("editor", &folder), ("manifests", &library)] {
        for entry in fs::read_dir(root().join("generated").join(name))? {
            copy_into(&parent.join(name), &entry?.path())?;
        }
    }
    notices::write(&notices::Work::LIBRARY, wasm::TRIPLE, &folder)?;
    let manifest = serde_json::from_slice(&fs::read(source.join("package.template.json"))?)?;
    pack_folder(&folder, manifest, out)
}

/// It states no `os` or `cpu`, with which a lock file of one system would not install on another.
pub(super) fn pack_program(platform: &Platform, files: &[PathBuf], out: &Path) -> Result<PathBuf> {
    let (own, name) = (stage("npm-program", "README.md")?, platform.name);
    files.iter().try_for_each(|file| copy_into(&own, file))?;
    let manifest = json!({
        "name": format!("plugspec-{name}"),
        "description": format!("The plugspec program for {name}"),
        "preferUnplugged": true,
    });
    pack_folder(&own, manifest, out)
}

fn pack_folder(folder: &Path, mut manifest: Value, out: &Path) -> Result<PathBuf> {
    manifest["version"] = VERSION.into();
    manifest["license"] = env!("CARGO_PKG_LICENSE").into();
    fs::write(folder.join("package.json"), format!("{manifest:#}\n"))?;
    crate::read(tools::npm(folder).args(["pack", "--pack-destination"]).arg(out))?;
    Ok(out.join(format!("{}-{VERSION}.tgz", manifest["name"].as_str().unwrap_or_default())))
}
