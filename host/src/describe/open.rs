//! A plugin that is opened to be described.

use std::path::Path;

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Inspection, printable};

use super::icon::{self, Icon};
use super::{Described, general, settings};
use crate::checker::Checker;
use crate::error::Error;
use crate::extension::{Contents, Failure, Offer, Subject, guarded};
use crate::files::Purpose;
use crate::files::names::examples;
use crate::package::{Package, Packaged, reread};
use crate::report::FileReport;
use crate::set::{id_node, version_of};

/// A manifest as it was read, and the list of its package's files.
pub struct OpenPlugin {
    checker: Checker,
    packaged: Packaged,
}

impl std::fmt::Debug for OpenPlugin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("OpenPlugin").field(&self.report().path).finish()
    }
}

impl Checker {
    /// The plugins of a folder or archive, or the one whose manifest is at `path`.
    #[doc(hidden)]
    pub fn open_plugins(&self, path: &Path) -> Result<Vec<OpenPlugin>, Error> {
        let package = match self.is_package(path) {
            true => self.open_manifests(path, Purpose::Compare.into())?,
            false => Package::around(self, path)?,
        };
        let open = |packaged| OpenPlugin { checker: self.clone(), packaged };
        Ok(package.plugins.into_iter().map(open).collect())
    }

    /// The only plugin at `path`, or the one that holds the others.
    #[doc(hidden)]
    pub fn open_plugin(&self, path: &Path) -> Result<OpenPlugin, Error> {
        let mut plugins = self.open_plugins(path)?;
        let is_outermost = |plugin: &OpenPlugin| plugin.packaged.folder.is_empty();
        if plugins.iter().any(is_outermost) {
            plugins.retain(is_outermost);
        }
        <[_; 1]>::try_from(plugins).map(|[only]| only).map_err(|all| {
            let manifests = all.iter().map(|plugin| plugin.report().path.to_string_lossy());
            let manifests = examples(&Vec::from_iter(manifests));
            Error::Refused(format!("`{}` holds several plugins: {manifests}", path.display()))
        })
    }
}

impl OpenPlugin {
    /// The findings on its manifest alone.
    pub fn report(&self) -> &FileReport {
        &self.packaged.report
    }

    /// The findings on the whole plugin. `named` is the path by which it was opened.
    pub fn check(&self, named: &Path) -> Result<Vec<FileReport>, Error> {
        let Packaged { report, bytes, files, contents, .. } = &self.packaged;
        if files.as_ref().is_some_and(|files| files.is_archive()) {
            return self.checker.check(named);
        }
        let checked = self.checker.check_bytes(&report.path, bytes, !contents.is_empty());
        Ok(checked.unwrap_or_else(|| report.clone()).flatten())
    }

    /// `None` if the manifest cannot be read.
    pub fn describe(&self, locale: Option<&str>) -> Result<Option<Described>, Error> {
        let described = self.examine(locale, |format, subject, inspection| {
            let mut description = general::outline(format, subject, inspection);
            general::add_errors(&mut description, format, self.report());
            for extension in self.checker.extensions_of(format) {
                self.ask(|| extension.describe(subject, &mut description))?;
            }
            settings::add_sections(&mut description);
            general::add_files(&mut description, subject, inspection);
            general::add_dependencies(&mut description, inspection);
            general::add_releases(&mut description, format, subject);
            let id = id_node(format, subject.document).map(|node| node.name().to_owned());
            let version = version_of(format, subject.document).map(str::to_owned);
            Ok(Described { format: format.clone(), id, version, description })
        });
        described.transpose()
    }

    /// The parts of it that would take a file. An invalid plugin has none.
    pub fn offers(&self, file_name: &str) -> Result<Vec<Offer>, Error> {
        if !self.report().is_valid() {
            return Ok(Vec::new());
        }
        let offers = self.examine(None, |format, subject, _| {
            let mut offers = Vec::new();
            for extension in self.checker.extensions_of(format) {
                offers.extend(self.ask(|| extension.offers(subject, file_name))?);
            }
            Ok(offers)
        });
        offers.unwrap_or(Ok(Vec::new()))
    }

    /// The first image that its manifest declares, if the package has it.
    pub fn icon(&self) -> Option<Icon> {
        self.examine(None, |_, subject, inspection| icon::find(subject, inspection))?
    }

    fn examine<T>(
        &self,
        locale: Option<&str>,
        work: impl FnOnce(&FormatHandle, &Subject, &Inspection) -> T,
    ) -> Option<T> {
        let Packaged { report, bytes, files, contents, .. } = &self.packaged;
        let format = report.handle()?;
        let document = Some(reread(format, report, bytes)).filter(|one| !one.is_broken())?;
        let inspection = self.checker.inspect(format, &document, None);
        let files = files.as_deref().filter(|_| !contents.is_empty());
        let package = files.map(|files| Contents { files, entries: contents });
        let mut subject = Subject::new(&document, &report.path, &inspection, package);
        subject.locale = locale;
        Some(work(format, &subject, &inspection))
    }

    fn ask<T>(&self, call: impl FnOnce() -> Result<T, Failure>) -> Result<T, Error> {
        guarded(call).map_err(|cause| {
            let (path, cause) = (self.report().path.display(), printable(&cause));
            Error::Refused(format!("the format's extensions cannot describe `{path}`: {cause}"))
        })
    }
}
