//! What a [`Checker`] does with a path, which may be a package.

use std::path::Path;

use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Finding, builtin, quoted};

use super::{Opening, Package, Packaged, id_node};
use crate::checker::Checker;
use crate::error::Error;
use crate::files::{Folder, Place, Purpose, read_from};
use crate::report::FileReport;

impl Checker {
    /// Checks a manifest file as text, or a folder or archive as a package.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is of no known format.
    pub fn check(&self, path: impl AsRef<Path>) -> Result<Vec<FileReport>, Error> {
        let path = path.as_ref();
        let package = if self.is_package(path) {
            Package::open(self, path, Purpose::Check.into())
        } else {
            self.open_file(path)
        };
        package.map(Package::into_reports)
    }

    /// Checks a manifest that a search has found, with its folder. `None` for another ecosystem's.
    /// Also gives its id, if plugins of its format are bundled, where ids must differ. `twin` is an
    /// earlier manifest with that id.
    #[doc(hidden)]
    pub fn check_found(
        &self,
        path: &Path,
        bytes: &[u8],
        twin: Option<&Path>,
    ) -> Option<(FileReport, Option<String>)> {
        let (format, document) =
            self.read(path.file_name().and_then(|name| name.to_str()), bytes)?;
        let folder = (!self.manifest_only).then(|| Folder::around(&self.files, path));
        let place = folder.as_ref().map(|files| Place { files, root: "", purpose: Purpose::Check });
        let is_bundled =
            format.filter(|format| place.is_some() && format.facts().package.max_plugins > 1);
        let id = is_bundled.and_then(|format| id_node(format, &document));
        let repeat = id.zip(twin).map(|(id, twin)| {
            let message = format!(
                "the id {} is also that of `{}`, so the host refuses both in one archive",
                quoted(id.name()),
                plugspec_runtime::internal::printable(&twin.to_string_lossy())
            );
            Finding::at(&builtin::REPEATED_ID, id, message).with_severity(Severity::Warning)
        });
        let report =
            self.judge(path.to_owned(), format, &document, place, Vec::from_iter(repeat)).report;
        let id = id.filter(|_| report.is_valid()).map(|id| id.name().to_owned());
        Some((report, id))
    }

    /// The format and the bytes of each manifest in a file or package, and where it is.
    #[doc(hidden)]
    pub fn manifests(&self, path: &Path) -> Result<Vec<(FileReport, Vec<u8>)>, Error> {
        let plugins = self.open_manifests(path, Purpose::Check.into())?.plugins.into_iter();
        Ok(plugins.map(|plugin| (plugin.report, plugin.bytes)).collect())
    }

    /// A file or package with at least one manifest. No other file is checked.
    pub(crate) fn open_manifests(&self, path: &Path, opening: Opening) -> Result<Package, Error> {
        if !self.is_package(path) {
            return self.open_file(path);
        }
        let package = Package::open(&self.clone().manifest_only(true), path, opening)?;
        if package.plugins.is_empty() {
            Err(Error::Invalid(package.into_reports()))
        } else {
            Ok(package)
        }
    }

    fn open_file(&self, path: &Path) -> Result<Package, Error> {
        let bytes = read_from(&self.files, path)?;
        let report = self
            .check_bytes(path, &bytes, false)
            .ok_or_else(|| Error::Unrecognized(path.to_owned()))?;
        self.require_release(report.handle().as_slice())?;
        let plugin =
            Packaged { folder: String::new(), bytes, report, files: None, contents: Vec::new() };
        Ok(Package { overall: None, plugins: vec![plugin] })
    }
}
