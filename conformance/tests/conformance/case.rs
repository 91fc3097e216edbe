//! The files under `cases/`.

use std::fs;
use std::path::{Path, PathBuf};

use plugspec::{Format, Syntax, haloforge_draft, lyrico_catalog, plugin_index};
use plugspec_host::internal::{Destination, Packing};
use plugspec_host::{Checker, Error, FileReport};
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::Reading;
use plugspec_sample_schemas::{addon, sampler, task};
use serde_json::Value;

use crate::probe::Probe;

pub struct Case {
    pub format: &'static Format,
    pub is_valid: bool,
    pub path: PathBuf,
}

/// The formats in `schemas/`.
pub fn shipped() -> Vec<&'static Format> {
    [plugspec::FORMATS, &[&haloforge_draft::FORMAT, &lyrico_catalog::FORMAT, &plugin_index::FORMAT]]
        .concat()
}

/// The shipped formats, and three that reach the shared rules and the syntaxes that they do not.
pub fn formats() -> Vec<&'static Format> {
    [shipped(), vec![&addon::FORMAT, &sampler::FORMAT, &task::FORMAT]].concat()
}

pub fn is_catalogue(format: &'static Format) -> bool {
    FormatHandle::from(format).facts().archives.is_some()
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
        .filter(|file| !matches!(file.extension(), "findings" | "new" | "snap"))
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

    /// The one of the format's file names that has this case's extension.
    pub fn file_name(&self) -> &'static str {
        let mut names = self.format.file_names().iter().copied();
        names.find(|name| name.ends_with(self.extension())).unwrap_or(self.format.file_name())
    }

    pub fn syntax(&self) -> Syntax {
        self.format.syntax_of(self.file_name())
    }

    /// The release of the host that follows an `@` in its name.
    pub fn release(&self) -> Option<&str> {
        Some(self.stem().split_once('@')?.1)
    }

    /// Whether it is loaded by way of the format's migrations, in place of being checked.
    pub fn migrates(&self) -> bool {
        self.stem().starts_with("migrating-")
    }

    /// Whether it takes seconds, because it uses up the budget of patterns.
    pub fn is_slow(&self) -> bool {
        self.stem() == "pattern-limit"
    }

    pub fn is_package(&self) -> bool {
        self.extension() == "package"
    }

    /// Whether its folder is checked as a registry.
    pub fn is_registry(&self) -> bool {
        self.stem().starts_with("registry-")
    }

    /// Checks the package that was built at `path`.
    pub fn check_with(&self, checker: Checker, path: &Path) -> Result<Vec<FileReport>, Error> {
        let checker = checker.extension(Probe);
        let recipe: Value = serde_json::from_slice(&self.bytes()).unwrap();
        if is_catalogue(self.format) {
            let key = recipe["publicKey"].as_str().map(|key| key.parse().unwrap());
            let checker =
                checker.for_formats(plugspec::FORMATS.iter().map(|one| (*one).into()).collect());
            return checker.check_catalogue(
                &self.format.into(),
                &path.join(self.format.file_name()),
                key.as_ref(),
            );
        }
        if self.stem().starts_with("pack-") {
            let target = recipe["target"].as_str().map(|triple| triple.parse().unwrap());
            return match (Packing { destination: Destination::of(None), target, is_alone: false })
                .take_inventory(&checker, path)
            {
                Err(Error::Invalid(reports)) => Ok(reports),
                outcome => outcome.map(|inventory| inventory.into_reports()),
            };
        }
        if self.is_registry() { checker.check_registry(path) } else { checker.check(path) }
    }

    pub fn bytes(&self) -> Vec<u8> {
        fs::read(&self.path).unwrap()
    }

    /// What the text says, unless it is too damaged to tell.
    pub fn value(&self) -> Option<Value> {
        let bytes = self.bytes();
        let document = Reading::new(&bytes, self.syntax());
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
