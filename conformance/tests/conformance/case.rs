//! The files under `cases/`.

use std::fs;
use std::path::{Path, PathBuf};

use plugspec::Format;
use plugspec_runtime::internal::Reading;
use serde_json::Value;

pub struct Case {
    pub format: &'static Format,
    pub is_valid: bool,
    pub path: PathBuf,
}

/// The shipped formats, and one that reaches the shared rules that they do not.
pub fn formats() -> Vec<&'static Format> {
    [plugspec::FORMATS, &[&plugspec_sample_schemas::sampler::FORMAT]].concat()
}

/// Every file, snapshots and expected findings included.
pub fn files() -> Vec<Case> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("cases");
    let mut files = Vec::new();
    for folder in entries(&root) {
        let id = folder.file_name().unwrap().to_str().unwrap();
        let format = formats()
            .into_iter()
            .find(|format| format.id() == id)
            .unwrap_or_else(|| panic!("`cases/{id}` is no format's"));
        for verdict in entries(&folder) {
            let is_valid = verdict.ends_with("valid");
            assert!(
                is_valid || verdict.ends_with("invalid"),
                "{} is no verdict",
                verdict.display()
            );
            files.extend(entries(&verdict).into_iter().map(|path| Case { format, is_valid, path }));
        }
    }
    files
}

pub fn all() -> Vec<Case> {
    files()
        .into_iter()
        .filter(|file| matches!(file.extension(), "json" | "lua" | "package"))
        .collect()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| !path.file_name().unwrap().as_encoded_bytes().starts_with(b"."));
    paths.sort();
    paths
}

impl Case {
    pub fn extension(&self) -> &str {
        self.path.extension().and_then(|extension| extension.to_str()).unwrap_or_default()
    }

    pub fn stem(&self) -> &str {
        self.path.file_stem().unwrap().to_str().unwrap()
    }

    pub fn name(&self) -> String {
        let verdict = if self.is_valid { "valid" } else { "invalid" };
        format!("{}/{verdict}/{}", self.format.id(), self.stem())
    }

    pub fn is_package(&self) -> bool {
        self.extension() == "package"
    }

    pub fn bytes(&self) -> Vec<u8> {
        fs::read(&self.path).unwrap()
    }

    /// What the text says, unless it is too damaged to tell.
    pub fn value(&self) -> Option<Value> {
        let bytes = self.bytes();
        let document = Reading::new(&bytes, self.format.syntax());
        (!self.is_package() && !document.is_broken()).then(|| document.root().to_value())
    }

    /// The lines of `NAME.findings`, sorted: `SEVERITY RULE #POINTER`.
    pub fn expected(&self) -> Vec<String> {
        let text = fs::read_to_string(self.path.with_extension("findings")).unwrap_or_default();
        let mut lines: Vec<_> = text.lines().map(str::to_owned).collect();
        lines.sort();
        lines
    }
}
