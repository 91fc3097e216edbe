//! The npm packages: a launcher, and one with the program for each platform.

use std::fs;
use std::path::Path;

use anyhow::Result;
use serde_json::{Value, json};

use super::platform::PLATFORMS;
use super::{Release, VERSION, copy_into, stage};
use crate::{root, tools};

pub(super) fn pack_launcher(release: &Release) -> Result<()> {
    let launcher = stage("npm-launcher", "README.md")?;
    copy_into(&launcher, &root().join("packaging/npm/plugspec.mjs"))?;
    for entry in fs::read_dir(root().join("generated/editor"))? {
        copy_into(&launcher.join("editor"), &entry?.path())?;
    }
    let programs = PLATFORMS.iter().map(|(.., name)| (format!("plugspec-{name}"), VERSION));
    let manifest = json!({
        "name": "plugspec",
        "description": "Checks plugin manifests in the terminal, the editor and CI",
        "bin": { "plugspec": "plugspec.mjs" },
        "engines": { "node": ">=18" },
        "optionalDependencies": Value::from_iter(programs),
    });
    pack_folder(&launcher, manifest, release)
}

pub(super) fn pack_program(release: &Release) -> Result<()> {
    let (own, name) = (stage("npm-program", "README.md")?, release.platform.name);
    release.copy_program(&own)?;
    let (os, cpu) = name.split_once('-').unwrap_or_default();
    let manifest = json!({
        "name": format!("plugspec-{name}"),
        "description": format!("The plugspec program for {name}"),
        "os": [os],
        "cpu": [cpu],
        "preferUnplugged": true,
    });
    pack_folder(&own, manifest, release)
}

fn pack_folder(folder: &Path, mut manifest: Value, release: &Release) -> Result<()> {
    manifest["version"] = VERSION.into();
    manifest["license"] = env!("CARGO_PKG_LICENSE").into();
    fs::write(folder.join("package.json"), format!("{manifest:#}\n"))?;
    crate::read(tools::npm(folder).args(["pack", "--pack-destination"]).arg(&release.out)).map(drop)
}
