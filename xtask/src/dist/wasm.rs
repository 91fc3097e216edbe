//! The WebAssembly modules of the npm package.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::empty_folder;
use super::platform::rustc;
use crate::{cargo, root, target};

pub const TRIPLE: &str = "wasm32-unknown-unknown";

/// Where a check spends its time.
const FAST_RUNTIME: &str = "--config=profile.wasm.package.plugspec-runtime.opt-level=3";

/// Each module's name, its crate with any further flags, and its level of optimisation.
const MODULES: [(&str, &[&str], &str); 3] = [
    ("small", &["plugspec-wasm", FAST_RUNTIME], "s"),
    ("full", &["plugspec-wasm", "--features=full"], "z"),
    ("code-pages", &["plugspec-code-pages"], "z"),
];

const STACK_BYTES: usize = 8 << 20;
const MEMORY_BYTES: usize = 1 << 30;

/// Gives the folder that holds each module with wasm-bindgen's glue.
pub(super) fn build() -> Result<PathBuf> {
    let (home, bound) = (target().join("wasm"), empty_folder(target().join("dist-stage/wasm"))?);
    for (name, package, level) in MODULES {
        let mut build = cargo_for_wasm()?;
        build.args(["build", "--quiet", "--locked", "--profile=wasm", "--target", TRIPLE]);
        build.arg("--target-dir").arg(&home).arg("--package").args(package);
        build.env("CARGO_PROFILE_WASM_OPT_LEVEL", level);
        crate::run(build.env("CARGO_ENCODED_RUSTFLAGS", rust_flags().join("\x1f")))?;

        let module = home.join(TRIPLE).join("wasm").join(package[0].replace('-', "_") + ".wasm");
        let mut bind = cargo();
        bind.args(["run", "--quiet", "--package=plugspec-bindgen", "--features=program", "--"]);
        crate::run(bind.arg(module).arg(&bound).arg(name))?;
    }
    Ok(bound)
}

fn rust_flags() -> Vec<String> {
    let mut flags = vec![
        "--cfg=plugspec_slim".to_owned(),
        "-Ctarget-feature=+simd128".to_owned(),
        format!("-Clink-arg=-zstack-size={STACK_BYTES}"),
        format!("-Clink-arg=--max-memory={MEMORY_BYTES}"),
    ];
    // The messages of panics name their files, which would tell of the machine.
    let of_cargo = std::env::var_os("CARGO_HOME").map(PathBuf::from);
    let of_cargo = of_cargo.or_else(|| Some(std::env::home_dir()?.join(".cargo")));
    let registries = of_cargo.and_then(|home| home.join("registry/src").read_dir().ok());
    let sources = registries.into_iter().flatten().flatten().map(|entry| entry.path());
    flags.extend(sources.map(|folder| format!("--remap-path-prefix={}=", folder.display())));
    flags
}

/// Where rustup cannot add the target, `.ci/run` has installed a second toolchain.
fn cargo_for_wasm() -> Result<Command> {
    if Path::new(&rustc(&["--print", "target-libdir", "--target", TRIPLE])?).exists() {
        return Ok(cargo());
    }
    let second = target().join("tools/wasm/bin");
    if second.exists() {
        let mut command = Command::new(second.join("cargo"));
        command.env("RUSTC", second.join("rustc")).current_dir(root());
        return Ok(command);
    }
    let added = crate::run(Command::new("rustup").args(["target", "add", TRIPLE]));
    added.map(|()| cargo()).with_context(|| format!("the library needs Rust's target {TRIPLE}"))
}
