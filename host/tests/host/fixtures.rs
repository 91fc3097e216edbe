//! Plugins on disk.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use plugspec_host::{Checker, Store};
use serde_json::{Value, json};

/// Texts by relative path.
pub type Files = BTreeMap<String, String>;

pub fn files<const N: usize>(entries: [(&str, &str); N]) -> Files {
    entries.map(|(path, text)| (path.to_owned(), text.to_owned())).into()
}

pub fn under(folder: &str, files: Files) -> Files {
    files.into_iter().map(|(path, text)| (format!("{folder}/{path}"), text)).collect()
}

pub fn write(folder: PathBuf, files: &Files) -> PathBuf {
    for (path, text) in files {
        fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        fs::write(folder.join(path), text).unwrap();
    }
    folder
}

pub fn zip(path: PathBuf, files: &Files) -> PathBuf {
    let mut archive = zip::ZipWriter::new(File::create(&path).unwrap());
    for (name, text) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap();
    path
}

pub fn read(folder: &Path) -> Files {
    let mut found = Files::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        match entry.path().is_dir() {
            true => found.extend(under(&name, read(&entry.path()))),
            false => drop(found.insert(name, fs::read_to_string(entry.path()).unwrap())),
        }
    }
    found
}

/// Binaries are empty files here. The conformance cases have real ones.
pub fn checker() -> Checker {
    Checker::new(plugspec::FORMATS).allow(["mydaw/native-library", "stellatune/component-binary"])
}

pub fn store(home: impl AsRef<Path>) -> Store {
    Store::new(home.as_ref().join("plugins"), checker())
}

pub fn merged(mut base: Value, changes: Value) -> Value {
    base.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    base
}

pub fn lyrico_manifest(changes: Value) -> Value {
    merged(
        json!({ "id": "org.a", "name": "A", "versionCode": 1, "versionName": "1", "apiVersion": 3 }),
        changes,
    )
}

/// A Lyrico plugin of which every file tells the version.
pub fn release(id: &str, version: u32) -> Files {
    let manifest = lyrico_manifest(json!({ "id": id, "versionCode": version })).to_string();
    let script = format!("function searchSongs() {{ return {version}; }}");
    files([
        ("manifest.json", &manifest),
        ("source.js", &script),
        (&format!("lib/only-in-{version}.js"), ""),
    ])
}
