//! MyDAW: scanning, libraries, parameters, and the plugins that a saved project takes along.
//!
//! ```
//! use plugspec::mydaw::Manifest;
//! use plugspec_host::mydaw::parameters;
//!
//! let manifest = Manifest::parse(r#"return {
//!     id = "org.example.gain", name = "Gain", backend = { type = "local", path = "libgain.so" },
//!     parameters = { { name = "Level", max = 2 } },
//! }"#)?.manifest;
//! let from_library = r#"{ "parameters": [{ "name": "level", "max": 4, "default": 1 }] }"#;
//! let level = &parameters(&manifest, Some(from_library))?[0];
//! assert_eq!((level.id, level.name.as_str(), level.max, level.default), (0, "Level", 2.0, 1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod parameters;
mod save;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use plugspec::mydaw::{Backend, FORMAT, Manifest};
use plugspec_runtime::internal::{Keyword, Reading};
use plugspec_runtime::support::Engine;

pub use parameters::{Parameter, parameters};
pub use save::{Copy, SavePlan};

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::read_manifest;

/// A plugin's folder and its manifest.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plugin {
    /// The folder that holds `manifest.lua`.
    pub folder: PathBuf,
    /// What that says.
    pub manifest: Manifest,
}

impl Plugin {
    /// Reads the plugin in `folder`.
    ///
    /// # Errors
    ///
    /// If its manifest cannot be read or is invalid.
    pub fn open(folder: impl Into<PathBuf>) -> Result<Self, Error> {
        let folder = folder.into();
        let path = folder.join(FORMAT.file_name());
        let bytes = read_manifest(&path)?;
        let invalid = |_| {
            Error::Invalid(
                Checker::assuming(&FORMAT).check_bytes(&path, &bytes, false).into_iter().collect(),
            )
        };
        Ok(Self { folder, manifest: Manifest::parse(&bytes).map_err(invalid)?.manifest })
    }

    /// The file to load. A `local` library that is missing is sought under the other systems'
    /// suffixes, this system's first. `None` for a built-in, or if nothing is there.
    pub fn library(&self) -> Option<PathBuf> {
        match &self.manifest.backend {
            Backend::Local { path, .. } => {
                let suffixes = library_suffixes();
                let stem =
                    suffixes.iter().find_map(|suffix| path.strip_suffix(suffix)).unwrap_or(path);
                let fallbacks = [std::env::consts::DLL_SUFFIX]
                    .into_iter()
                    .chain(suffixes.iter().map(String::as_str))
                    .map(|suffix| format!("{stem}{suffix}"));
                [path.clone()]
                    .into_iter()
                    .chain(fallbacks)
                    .map(|path| locate(&self.folder, &path))
                    .find(|path| path.is_file())
            }
            Backend::Clap { path, .. } => {
                Some(locate(&self.folder, path.as_ref()?)).filter(|path| path.exists())
            }
            _ => None,
        }
    }
}

/// The suffixes that the schema gives a local backend's path.
fn library_suffixes() -> Vec<String> {
    let document =
        Reading::of_value(&serde_json::json!({ "backend": { "type": "local", "path": "a" } }));
    let inspection = FORMAT.generated().inspect(Default::default(), &document);
    inspection
        .claims()
        .iter()
        .find_map(|claim| {
            if let Keyword::Path(path) = claim.keyword {
                Some(path.suffixes.iter().map(ToString::to_string).collect())
            } else {
                None
            }
        })
        .unwrap_or_default()
}

/// A manifest's `path` from `folder`, with `..` resolved even where nothing exists yet.
fn locate(folder: &Path, path: &str) -> PathBuf {
    let mut located = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
    for segment in plugspec_runtime::internal::resolve_path(path) {
        if segment == ".." { _ = located.pop() } else { located.push(segment) }
    }
    located
}

/// The plugins that a host can load. One bad plugin never hides the others.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Registry {
    /// By id.
    pub plugins: BTreeMap<String, Plugin>,
    /// Folders that cannot be read, are invalid, or repeat an id.
    pub problems: Vec<Error>,
}

impl Registry {
    /// The plugins in the folders directly inside `folder`, which may be missing. Of two with one
    /// id, the first by name counts.
    pub fn scan(folder: impl AsRef<Path>) -> Self {
        let (folder, mut registry) = (folder.as_ref(), Self::default());
        let mut folders = match fs::read_dir(folder) {
            Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            Err(error) => {
                return Self {
                    problems: Err::<(), _>(error).doing("read", folder).err().into_iter().collect(),
                    ..registry
                };
            }
        };
        folders.sort();
        for folder in folders.into_iter().filter(|folder| folder.join(FORMAT.file_name()).is_file())
        {
            match Plugin::open(folder) {
                Ok(plugin) if registry.plugins.contains_key(&plugin.manifest.id) => {
                    registry.problems.push(Error::Refused(format!(
                        "`{}` repeats the id `{}`",
                        plugin.folder.display(),
                        plugin.manifest.id
                    )));
                }
                Ok(plugin) => _ = registry.plugins.insert(plugin.manifest.id.clone(), plugin),
                Err(problem) => registry.problems.push(problem),
            }
        }
        registry
    }

    /// What a project loads: its own copies, and otherwise these installed plugins. A copy without
    /// its library gives way to an installed plugin that has one.
    #[must_use]
    pub fn for_project(mut self, project: impl AsRef<Path>) -> Self {
        for folder in ["plugins", save::OFFICIAL] {
            let copies = Self::scan(project.as_ref().join(folder));
            self.problems.extend(copies.problems);
            for (id, copy) in copies.plugins {
                let is_hollow = matches!(copy.manifest.backend, Backend::Local { .. })
                    && copy.library().is_none();
                if !is_hollow || self.plugins.get(&id).and_then(Plugin::library).is_none() {
                    self.plugins.insert(id, copy);
                }
            }
        }
        self
    }
}
