//! `cargo xtask dist`: the program for this system, in each form that people install.

mod notices;
mod npm;
mod platform;
mod vscode;
mod wasm;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use crate::{root, target, tools};
use platform::Platform;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

#[derive(clap::Args)]
pub struct Options {
    /// Build the program without optimisation
    #[arg(long)]
    pub debug: bool,
    /// Leave out the npm package of the library and the launcher, which is the same for every system
    #[arg(long)]
    pub no_launcher: bool,
}

/// What each package is made from.
struct Release {
    platform: Platform,
    program: PathBuf,
    out: PathBuf,
}

impl Release {
    /// The program goes nowhere without the notices of what is in it.
    fn program_files(&self) -> [PathBuf; 3] {
        [root().join(notices::OF_CRATES), root().join(notices::OF_RUST), self.program.clone()]
    }

    fn copy_program(&self, folder: &Path) -> Result<()> {
        self.program_files().iter().try_for_each(|file| copy_into(folder, file))
    }
}

pub fn run(options: Options) -> Result<()> {
    let (platform, out) = (Platform::of_host()?, empty_folder(target().join("dist"))?);
    // maturin finds them at the root.
    notices::write(&notices::Work::PROGRAM, &platform.triple, root())?;
    let program = build_with_wheel(&platform, options.debug, &out)?;
    platform.vet(&program)?;
    let release = Release { platform, program, out };
    archive(&release)?;
    if !options.no_launcher {
        npm::pack_library(&release.out)?;
    }
    npm::pack_program(&release.platform, &release.program_files(), &release.out)?;
    vscode::pack(&release)?;
    for entry in fs::read_dir(&release.out)? {
        println!("{}", entry?.path().display());
    }
    Ok(())
}

/// Builds only the npm package of the library, and gives its file.
pub fn library() -> Result<PathBuf> {
    let out = target().join("dist");
    fs::create_dir_all(&out)?;
    npm::pack_library(&out)
}

/// Packs any build of the program as `dist` packs its own, for the tests of the launcher.
pub fn program_for_npm(program: &Path, out: &Path) -> Result<PathBuf> {
    npm::pack_program(&Platform::of_host()?, &[program.to_owned()], out)
}

/// maturin builds the program, so that every package holds the wheel's.
fn build_with_wheel(platform: &Platform, is_debug: bool, out: &Path) -> Result<PathBuf> {
    let mut maturin = Command::new(tools::python_programs("packaging")?.join("maturin"));
    maturin.args(["build", "--quiet", "--target", &platform.triple, "--out"]).arg(out);
    maturin.args((!is_debug).then_some("--release")).args(platform.wheel_flags());
    // Unlike `RUSTFLAGS`, this takes paths with spaces.
    maturin.env("CARGO_ENCODED_RUSTFLAGS", platform.rust_flags()?.join("\x1f"));
    crate::run(maturin.current_dir(root()))?;
    let profile = if is_debug { "debug" } else { "release" };
    Ok(target().join(&platform.triple).join(profile).join(platform.program_name()))
}

fn archive(release: &Release) -> Result<()> {
    let name = format!("plugspec-{VERSION}-{}", release.platform.name);
    let folder = stage(&name, "README.md")?;
    release.copy_program(&folder)?;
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
