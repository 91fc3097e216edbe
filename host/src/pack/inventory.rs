//! What an archive would hold, and whether it may.

use std::path::{Path, PathBuf};

use plugspec_runtime::internal::Finding;
use plugspec_runtime::{FormatHandle, Report};

use super::target::Target;
use super::{back_end, git, secrets, stray};
use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::names::flaw;
use crate::files::{Entry, EntryKind, PackageFiles, Purpose, join};
use crate::package::{Opening, Package, Packaged, identity, reread};
use crate::report::FileReport;
use crate::staging::Destination;

/// How folders are packed.
#[derive(Debug)]
pub struct Packing {
    /// Where the archives go.
    pub destination: Destination,
    /// The only platform that they are for.
    pub target: Option<Target>,
    /// Whether a plugin is packed without those inside its folder.
    pub is_alone: bool,
}

/// A folder that has passed its check, with the files of its archive.
pub struct Inventory {
    /// Where the archive goes.
    pub path: PathBuf,
    /// The format of its plugins.
    pub format: FormatHandle,
    /// For that format.
    pub(super) checker: Checker,
    pub(super) folder: PathBuf,
    /// At least one.
    pub(super) plugins: Vec<Packaged>,
    /// For each plugin, the entry of the library that was found for the target.
    libraries: Vec<Option<String>>,
}

/// One plugin of an archive.
#[derive(Debug)]
pub struct PackedPlugin {
    /// Its id.
    pub id: Option<String>,
    /// Its version, as text.
    pub version: Option<String>,
    /// The file that was taken for the target's library.
    pub library: Option<PathBuf>,
}

/// One file of an archive.
#[derive(Debug)]
pub struct PackedFile {
    /// Its name there.
    pub name: String,
    /// Its length in bytes, unpacked.
    pub size: u64,
}

impl Packing {
    /// Checks a folder for all that `pack` refuses, and writes nothing.
    pub fn take_inventory(&self, checker: &Checker, folder: &Path) -> Result<Inventory, Error> {
        let checker = Checker {
            replaces_libraries: self.target.is_some(),
            ..checker.clone().manifest_only(false)
        };
        checker.files.list(folder).doing("read the folder", folder)?;
        let outputs = self.destination.file.as_deref();
        let opening = Opening {
            outputs: outputs.as_slice(),
            with_nested: !self.is_alone,
            ..Purpose::Ship.into()
        };
        let mut package = Package::open(&checker, folder, opening)?;
        let Some(format) = package.plugins[0].report.handle().cloned() else {
            return Err(Error::Invalid(package.into_reports()));
        };
        let extension = self.extension_for(&format)?;
        let libraries =
            package.plugins.iter_mut().map(|plugin| self.complete(&checker, plugin)).collect();
        if !package.plugins.iter().all(|plugin| plugin.report.is_valid()) {
            return Err(Error::Invalid(package.into_reports()));
        }
        if package.plugins.iter().any(|plugin| plugin.report.handle() != Some(&format)) {
            return Err(Error::Refused(format!(
                "`{}` holds plugins of several formats",
                folder.display()
            )));
        }
        let (checker, folder, plugins) =
            (checker.for_format(&format), folder.to_owned(), package.plugins);
        let mut inventory =
            Inventory { path: PathBuf::new(), format, checker, folder, plugins, libraries };
        let platform =
            self.target.as_ref().filter(|_| inventory.libraries.iter().any(Option::is_some));
        let suffix = platform.map(|target| format!("-{}", target.platform())).unwrap_or_default();
        inventory.path =
            self.destination.path(&format!("{}{suffix}.{extension}", inventory.stem()));
        Ok(inventory)
    }

    fn extension_for(&self, format: &FormatHandle) -> Result<String, Error> {
        let (package, host) = (&format.facts().package, format.host());
        let refusal = match package.extensions.first() {
            None => format!("{host} takes no archives; a plugin is a folder"),
            Some(_) if self.target.is_some() && package.back_end.is_none() => {
                format!(
                    "a plugin for {host} has no library for each platform, so it needs no target"
                )
            }
            Some(extension) => return Ok((*extension).to_owned()),
        };
        Err(Error::Refused(refusal))
    }

    /// Gives a plugin its library, and the findings that only packing has. Returns the library's entry.
    fn complete(&self, checker: &Checker, plugin: &mut Packaged) -> Option<String> {
        let (format, files) = (plugin.report.handle()?.clone(), plugin.files.clone()?);
        let (manifest, bytes) = (plugin.report.path.clone(), plugin.bytes.clone());
        let document = reread(&format, &plugin.report, &bytes);
        let (mut findings, mut library) = (Vec::<Finding>::new(), None);
        if !document.is_broken() {
            library =
                back_end::provide(checker, plugin, &document, self.target.as_ref(), &mut findings);
        }
        findings.extend(git::ignored_but_packed(&checker.files, plugin));
        findings.extend(stray::ignore_files(&checker.files, &format, plugin));
        let allowed = checker.allowed_in(&manifest);
        findings.retain(|finding| !finding.is_among(&allowed));
        if !findings.is_empty() {
            plugin.report.report.absorb(Report::new(Some(&document), findings));
            document.text().clone_into(&mut plugin.report.text);
        }

        for entry in plugin.contents.iter().filter(|entry| entry.kind == EntryKind::File) {
            let (path, found) =
                (manifest.with_file_name(&entry.source), secrets::in_file(&*files, entry));
            let report = found.and_then(|one| checker.report_on(path, &format, "", vec![one]));
            plugin.report.scripts.extend(report);
        }
        library
    }
}

impl Inventory {
    /// `ID-VERSION` for one plugin, and otherwise the folder's name.
    fn stem(&self) -> String {
        let (id, version) = match &self.plugins[..] {
            [only] => identity(&only.report, &only.bytes),
            _ => (None, None),
        };
        let versioned = id.as_ref().zip(version).map(|(id, version)| format!("{id}-{version}"));
        let folder = self.checker.files.real_path(&self.folder).unwrap_or_default();
        let own = folder.file_name().map(|name| name.to_string_lossy().into_owned());
        let mut names = [versioned, id, own].into_iter().flatten();
        names.find(|name| flaw(name).is_none()).unwrap_or("plugin".to_owned())
    }

    /// An entry's name in the archive.
    pub(super) fn name_of(&self, plugin: &Packaged, entry: &Entry) -> String {
        join(if self.plugins.len() > 1 { &plugin.folder } else { "" }, &entry.name)
    }

    /// The archive's plugins.
    pub fn plugins(&self) -> Vec<PackedPlugin> {
        let describe = |(plugin, library): (&Packaged, &Option<String>)| {
            let (id, version) = identity(&plugin.report, &plugin.bytes);
            let entry = plugin.contents.iter().find(|entry| Some(&entry.name) == library.as_ref());
            let library = entry.map(|entry| plugin.report.path.with_file_name(&entry.source));
            PackedPlugin { id, version, library }
        };
        self.plugins.iter().zip(&self.libraries).map(describe).collect()
    }

    /// The archive's files, in its order.
    pub fn files(&self) -> Vec<PackedFile> {
        let describe =
            |(plugin, files, entry): (&Packaged, &dyn PackageFiles, &Entry)| PackedFile {
                name: self.name_of(plugin, entry),
                size: if is_manifest(plugin, entry) {
                    plugin.bytes.len() as u64
                } else {
                    files.size(&entry.source)
                },
            };
        self.plugins.iter().flat_map(files_in_order).map(describe).collect()
    }

    /// The reports on the folder, which may hold warnings.
    pub fn into_reports(self) -> Vec<FileReport> {
        Package { overall: None, plugins: self.plugins }.into_reports()
    }
}

pub(super) fn is_manifest(plugin: &Packaged, entry: &Entry) -> bool {
    plugin.report.path.file_name() == Some(entry.name.as_ref())
}

/// The manifest comes first, since some hosts take the first entry that is named like one.
pub(super) fn files_in_order(plugin: &Packaged) -> Vec<(&Packaged, &dyn PackageFiles, &Entry)> {
    let entries = plugin.contents.iter().filter(|entry| entry.kind == EntryKind::File);
    let mut all =
        Vec::from_iter(entries.filter_map(|entry| Some((plugin, plugin.files.as_deref()?, entry))));
    all.sort_by_key(|(.., entry)| !is_manifest(plugin, entry));
    all
}
