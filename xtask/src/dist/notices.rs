//! The licences of all that is linked into the program, or into the library for JavaScript.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use serde_json::Value;

use super::platform::rustc;
use crate::cargo;

/// The crates, and the C libraries.
pub const OF_CRATES: &str = "LICENSE-THIRD-PARTY";
/// Rust's standard library, with its own dependencies.
pub const OF_RUST: &str = "LICENSE-RUST.html";

/// Where Debian's and Ubuntu's `musl-tools`, which the build needs, put it.
const MUSL: &str = "/usr/share/doc/musl/copyright";

/// What is shipped, and how to ask Cargo for its crates.
pub struct Work {
    name: &'static str,
    packages: &'static [&'static str],
}

impl Work {
    pub const PROGRAM: Self = Self { name: "program", packages: &["--package=plugspec-cli"] };
    pub const LIBRARY: Self = Self {
        name: "library",
        packages: &["--package=plugspec-wasm", "--package=plugspec-code-pages", "--all-features"],
    };
}

/// Writes both files into `out`.
pub fn write(work: &Work, triple: &str, out: &Path) -> Result<()> {
    let of_rust = PathBuf::from(rustc(&["--print", "sysroot"])?).join("share/doc/rust");
    fs::write(out.join(OF_RUST), read(&of_rust.join("COPYRIGHT-library.html"))?)?;

    let mut metadata = cargo();
    metadata.args([
        "metadata",
        "--locked",
        "--format-version=1",
        "--all-features",
        "--filter-platform",
        triple,
    ]);
    let (metadata, linked): (Value, _) =
        (serde_json::from_slice(&crate::read(&mut metadata)?)?, linked(work, triple)?);
    let mut holders = BTreeMap::<String, BTreeSet<String>>::new();
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let field = |key: &str| package[key].as_str().unwrap_or_default();
        let (name, folder) = (
            format!("{} v{}", field("name"), field("version")),
            Path::new(field("manifest_path")).with_file_name(""),
        );
        if field("name") == "lua-src" && linked.iter().any(|name| name.starts_with("mlua ")) {
            holders.entry(lua_notice(&folder)?).or_default().insert("Lua 5.1".to_owned());
        }
        // Our own crates have no source.
        if !linked.contains(&name) || field("source").is_empty() {
            continue;
        }
        let mut texts = licence_files(&folder)?;
        if field("name") == "libmimalloc-sys" {
            texts.push(read(&folder.join("c_src/mimalloc/v3/LICENSE"))?);
        }
        if texts.is_empty() {
            texts.push(standard_text(package, &of_rust.join("licenses"))?);
        }
        for text in texts {
            holders.entry(text).or_default().insert(format!("{name} ({})", field("license")));
        }
    }
    if triple.ends_with("musl") {
        holders.entry(read(Path::new(MUSL))?).or_default().insert("musl, the C library".to_owned());
    }

    let mut sections = Vec::from_iter(holders.into_iter().map(|(text, names)| (names, text)));
    sections.sort();
    let mut all = format!(
        "The plugspec {} contains the following works, each under the text that follows its name.\n\
         Where a work offers a choice, we use it under MIT or Apache-2.0. {OF_RUST} covers Rust's library.\n\
         Each crate is used unchanged, and its source is at https://crates.io under that name and version.\n",
        work.name
    );
    for (names, text) in sections {
        let line = "=".repeat(80);
        write!(all, "\n{line}\n{}\n{line}\n\n{text}\n", Vec::from_iter(names).join("\n"))?;
    }
    Ok(fs::write(out.join(OF_CRATES), all)?)
}

fn read(path: &Path) -> Result<String> {
    let bytes =
        fs::read(path).with_context(|| format!("cannot read the licence `{}`", path.display()))?;
    Ok(String::from_utf8_lossy(&bytes).replace("\r\n", "\n").trim_end().to_owned())
}

/// Each crate as `NAME vVERSION`. Those of macros are among them, since their code ends up in ours.
fn linked(work: &Work, triple: &str) -> Result<BTreeSet<String>> {
    let mut tree = cargo();
    tree.args(["tree", "--locked", "--edges=normal", "--prefix=none", "--target", triple]);
    let lines = String::from_utf8(crate::read(tree.args(work.packages))?)?;
    Ok(lines.lines().map(|line| line.split(" (").next().unwrap_or(line).to_owned()).collect())
}

fn licence_files(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_notice = ["licen", "unlicense", "copying", "copyright", "notice"]
            .iter()
            .any(|start| name.starts_with(start));
        if is_notice && path.is_file() {
            texts.push(read(&path)?);
        }
    }
    Ok(texts)
}

/// For a crate that is published without its licence's text.
fn standard_text(package: &Value, standard_texts: &Path) -> Result<String> {
    let (name, licence) = (&package["name"], package["license"].as_str().unwrap_or_default());
    let is_offered = |id: &&str| licence.split(" OR ").any(|offered| offered == *id);
    let Some(id) = ["MIT", "Apache-2.0"].into_iter().find(is_offered) else {
        bail!("the crate {name} has no licence file, and we have no text of `{licence}`");
    };
    let authors = Vec::from_iter(
        package["authors"].as_array().into_iter().flatten().filter_map(Value::as_str),
    );
    let source = package["repository"].as_str().unwrap_or("the crate");
    let holders = [&authors[..], &[&format!("the contributors to {source}")]].concat().join(", ");
    let text = read(&standard_texts.join(format!("{id}.txt")))?;
    let terms = Vec::from_iter(text.lines().filter(|line| !line.starts_with("Copyright (c) <")));
    Ok(format!("Copyright (c) {holders}\n\n{}", terms.join("\n")))
}

/// Lua's sources come by way of a build script, and have their notice at the end of a header.
fn lua_notice(folder: &Path) -> Result<String> {
    let header = read(&folder.join("lua-5.1.5/lua.h"))?;
    let start = header.rfind("* Copyright").context("`lua.h` has no notice")?;
    let lines = header[start..].lines().take_while(|line| !line.starts_with("**"));
    Ok(Vec::from_iter(lines.map(|line| line.trim_start_matches('*').trim())).join("\n"))
}
