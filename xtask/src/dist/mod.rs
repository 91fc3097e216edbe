//! `cargo xtask dist`: the program for this system, in each form that people install.

mod npm;
mod platform;
mod vscode;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use crate::{root, target, tools};
use platform::Platform;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

/// What each package is made from.
struct Release {
    platform: Platform,
    program: PathBuf,
    out: PathBuf,
}

pub fn run(is_debug: bool) -> Result<()> {
    let (platform, out) = (Platform::of_host()?, empty_folder(target().join("dist"))?);
    let program = build_with_wheel(&platform, is_debug, &out)?;
    let release = Release { platform, program, out };
    archive(&release)?;
    npm::pack(&release)?;
    vscode::pack(&release)?;
    for entry in fs::read_dir(&release.out)? {
        println!("{}", entry?.path().display());
    }
    Ok(())
}

/// maturin builds the program, so that every package holds the wheel's.
fn build_with_wheel(platform: &Platform, is_debug: bool, out: &Path) -> Result<PathBuf> {
    let mut maturin = Command::new(tools::python_programs("packaging")?.join("maturin"));
    maturin.args(["build", "--quiet", "--target", &platform.triple, "--out"]).arg(out);
    maturin.args((!is_debug).then_some("--release")).args(platform.wheel_flags());
    crate::run(maturin.env("RUSTFLAGS", platform.rust_flags()).current_dir(root()))?;
    let profile = if is_debug { "debug" } else { "release" };
    Ok(target().join(&platform.triple).join(profile).join(platform.program_name()))
}

fn archive(release: &Release) -> Result<()> {
    let name = format!("plugspec-{VERSION}-{}", release.platform.name);
    let folder = stage(&name, "README.md")?;
    copy_into(&folder, &release.program)?;
    let file = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    let path = release.out.join(&file);
    let mut tar = Command::new("tar");
    crate::run(tar.arg("-acf").arg(&path).arg(&name).current_dir(folder.join("..")))?;
    let digest = Sha256::digest(fs::read(&path)?);
    let digest = String::from_iter(digest.iter().map(|byte| format!("{byte:02x}")));
    Ok(fs::write(path.with_added_extension("sha256"), format!("{digest}  {file}\n"))?)
}

/// A new folder with the licences and one of the READMEs in `packaging/`.
fn stage(name: &str, readme: &str) -> Result<PathBuf> {
    let folder = empty_folder(target().join("dist-stage").join(name))?;
    LICENCES.iter().try_for_each(|licence| copy_into(&folder, &root().join(licence)))?;
    copy_into(&folder, &root().join("packaging").join(readme))?;
    Ok(folder)
}

fn empty_folder(path: PathBuf) -> Result<PathBuf> {
    if path.exists() {
        fs::remove_dir_all(&path)?;
    }
    fs::create_dir_all(&path)?;
    Ok(path)
}

fn copy_into(folder: &Path, file: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    let copied = fs::copy(file, folder.join(file.file_name().unwrap_or_default()));
    copied.map(drop).with_context(|| format!("cannot copy `{}`", file.display()))
}
