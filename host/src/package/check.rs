//! What a [`Checker`] does with a path, which may be a package.

use std::path::Path;

use plugspec_runtime::internal::{Finding, builtin, quoted};
use plugspec_runtime::{Report, Severity};

use super::{Opening, Package, Packaged, reread};
use crate::checker::Checker;
use crate::error::Error;
use crate::files::names::folded;
use crate::files::{Folder, Place, Purpose, read_from};
use crate::report::FileReport;
use crate::set::{id_node, shown, version_of};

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
    /// For a valid plugin, it also gives what no other that is installed with it may share.
    #[doc(hidden)]
    pub fn check_found(&self, path: &Path, bytes: &[u8]) -> Option<(FileReport, Option<String>)> {
        let (format, document) =
            self.read(path.file_name().and_then(|name| name.to_str()), bytes)?;
        let folder = (!self.manifest_only).then(|| Folder::around(&self.files, path));
        let place = folder.as_ref().map(|files| Place { files, root: "", purpose: Purpose::Check });
        let report = self.judge(path.to_owned(), format, &document, place, Vec::new()).report;
        let identity = format.filter(|_| place.is_some() && report.is_valid()).and_then(|format| {
            let keeps_versions = format.facts().registry.keeps_versions;
            let version = version_of(format, &document).filter(|_| keeps_versions);
            let id = folded(id_node(format, &document)?.name());
            Some([format.id(), &id, version.unwrap_or_default()].join("\0"))
        });
        Some((report, identity))
    }

    /// Adds to `file` the warning that the manifest `twin`, which a search found earlier, has its id.
    #[doc(hidden)]
    pub fn warn_of_twin(&self, file: &mut FileReport, twin: &Path) -> Result<(), Error> {
        let Some(format) = file.handle() else { return Ok(()) };
        let is_bundled = format.facts().package.max_plugins > 1;
        // A manifest inside its twin's folder is a copy that a build has made.
        let is_copy = !is_bundled
            && twin.parent().is_some_and(|home| {
                file.path.parent().is_some_and(|own| own != home && own.starts_with(home))
            });
        let bytes = read_from(&self.files, &file.path)?;
        let document = reread(format, file, &bytes);
        let Some(id) = id_node(format, &document).filter(|_| !is_copy) else { return Ok(()) };
        let consequence = match is_bundled {
            true => "the host refuses both in one archive",
            false => "only one of them can be installed",
        };
        let message = format!(
            "the id {} is also that of {}, so {consequence}",
            quoted(id.name()),
            shown(twin)
        );
        let warning =
            Finding::at(&builtin::REPEATED_ID, id, message).with_severity(Severity::Warning);
        if !warning.is_among(&self.allowed_in(&file.path)) {
            file.report.absorb(Report::new(Some(&document), vec![warning]));
            document.text().clone_into(&mut file.text);
        }
        Ok(())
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

    pub(crate) fn open_file(&self, path: &Path) -> Result<Package, Error> {
        let bytes = read_from(&self.files, path)?;
        let report = self
            .check_bytes(path, &bytes, false)
            .ok_or_else(|| Error::Unrecognized(path.to_owned()))?;
        self.require_release(report.handle().as_slice())?;
        let (folder, files, contents, needed) = Default::default();
        let plugin = Packaged { folder, bytes, report, files, contents, needed };
        Ok(Package { overall: None, plugins: vec![plugin] })
    }
}
