//! What a [`Checker`] does with a path, which may be a package.

use std::path::{Path, PathBuf};

use super::{Package, Packaged};
use crate::checker::Checker;
use crate::error::Error;
use crate::files::{Folder, Place, read_manifest, survey};
use crate::report::FileReport;

impl Checker {
    /// Checks a manifest file as text, or a folder or archive as a package.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is of no known format.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<Vec<FileReport>, Error> {
        let path = path.as_ref();
        if self.is_package(path) {
            return Ok(Package::open(self, path, false)?.into_reports());
        }
        let report = self.check_bytes(path, &read_manifest(path)?, false);
        Ok(vec![report.ok_or_else(|| Error::Unrecognized(path.to_owned()))?])
    }

    /// Checks a manifest that a search has found, with its folder. `None` for another ecosystem's.
    #[doc(hidden)]
    pub fn check_found(&self, path: PathBuf, bytes: &[u8]) -> Option<FileReport> {
        let (format, document) =
            self.read(path.file_name().and_then(|name| name.to_str()), bytes)?;
        let Some(known) = format.filter(|_| !self.manifest_only) else {
            return Some(self.judge(path, format, &document, None, Vec::new()));
        };
        let folder = Folder::around(&path);
        let findings = survey(&folder, known, false);
        Some(self.judge(
            path,
            format,
            &document,
            Some(Place { files: &folder, root: "" }),
            findings,
        ))
    }

    /// The format and the bytes of each manifest in a file or package, and where it is.
    #[doc(hidden)]
    pub fn manifests(&self, path: &Path) -> Result<Vec<(FileReport, Vec<u8>)>, Error> {
        let plugins = self.open_manifests(path)?.plugins.into_iter();
        Ok(plugins.map(|plugin| (plugin.report, plugin.bytes)).collect())
    }

    /// A file or package with at least one manifest. No other file is checked.
    pub(crate) fn open_manifests(&self, path: &Path) -> Result<Package, Error> {
        if self.is_package(path) {
            let package = Package::open(&self.clone().manifest_only(true), path, false)?;
            return match package.plugins.is_empty() {
                true => Err(Error::Invalid(package.into_reports())),
                false => Ok(package),
            };
        }
        let bytes = read_manifest(path)?;
        let report = self
            .check_bytes(path, &bytes, false)
            .ok_or_else(|| Error::Unrecognized(path.to_owned()))?;
        let plugins = vec![Packaged { root: String::new(), bytes, report }];
        Ok(Package { files: None, overall: None, plugins })
    }
}
