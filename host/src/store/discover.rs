//! What a plugins folder holds.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use plugspec_runtime::{Format, FormatHandle, Loaded, Report, Syntax};

use super::transaction::WORK_FOLDER;
use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::read_manifest;
use crate::package::identity;
use crate::report::FileReport;

/// An installed plugin whose manifest is valid.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plugin {
    /// Its id.
    pub id: String,
    /// Its version as written, if it states one.
    pub version: Option<String>,
    /// Its format. For a schema that was compiled at run time, the reference is good while this
    /// plugin or a [`FormatHandle`] lives.
    pub format: &'static Format,
    /// Its folder.
    pub folder: PathBuf,
    /// The manifest's bytes, for that format's `Manifest::parse`.
    pub manifest: Vec<u8>,
    /// Reasons why its host may not treat it as installed.
    pub remarks: Vec<String>,
    /// The manifest's file name.
    pub(super) file_name: String,
    /// Keeps `format` alive.
    pub(super) handle: FormatHandle,
}

/// The contents of a plugins folder. One bad plugin never hides the others.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// In order of id.
    pub plugins: Vec<Plugin>,
    /// Folders that cannot be read, are invalid, or repeat an id.
    pub problems: Vec<Error>,
}

impl Plugin {
    /// The manifest as JSON, with defaults applied.
    ///
    /// # Errors
    ///
    /// If it breaks a rule that the store's checker allows.
    pub fn load(&self) -> Result<Loaded<serde_json::Value>, Report> {
        self.format.load_as(self.syntax(), &self.manifest)
    }

    /// The language of [`Self::manifest`].
    pub fn syntax(&self) -> Syntax {
        self.format.syntax_of(&self.file_name)
    }
}

/// A folder with one of our manifests, valid or not.
pub(super) struct Found {
    pub folder: PathBuf,
    pub id: Option<String>,
    pub version: Option<String>,
    pub report: FileReport,
    pub bytes: Vec<u8>,
}

impl Found {
    pub fn new(folder: PathBuf, report: FileReport, bytes: Vec<u8>) -> Self {
        let (id, version) = identity(&report, &bytes);
        Self { folder, id, version, report, bytes }
    }

    /// Without a readable id, the folder's name stands for it.
    pub fn is(&self, id: &str) -> bool {
        self.id
            .as_ref()
            .map_or(self.folder.file_name().is_some_and(|name| name == id), |own| own == id)
    }

    pub fn into_plugin(self) -> Result<Plugin, Error> {
        let Some(format) = self.report.handle().filter(|_| self.report.is_valid()) else {
            return Err(Error::Invalid(self.report.flatten()));
        };
        let name = self.folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let id = self.id.unwrap_or(name.clone());
        let is_misnamed = format.facts().package.folder_is_id && id != name;
        let remarks =
            is_misnamed.then(|| "its folder is not named after its id".to_owned()).into_iter();
        let remarks = remarks.chain(super::receipt::remark(format, &self.folder)).collect();
        Ok(Plugin {
            id,
            version: self.version,
            format: format.as_static(),
            handle: format.clone(),
            folder: self.folder,
            manifest: self.bytes,
            remarks,
            file_name: self
                .report
                .path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
        })
    }
}

/// Looks into each folder directly inside `store`, in order of name.
pub(super) fn scan(checker: &Checker, store: &Path) -> Result<Vec<Result<Found, Error>>, Error> {
    let entries = fs::read_dir(store)
        .and_then(Iterator::collect::<io::Result<Vec<_>>>)
        .doing("read", store)?;
    let mut folders: Vec<_> = entries
        .iter()
        .filter(|entry| entry.file_name() != WORK_FOLDER)
        .map(fs::DirEntry::path)
        .collect();
    folders.sort();
    // What is installed stays listed, whatever an extension has since come to demand.
    let checker = Checker { extensions: Vec::new(), ..checker.clone() };
    let (names, mut found) = (checker.file_names(), Vec::new());
    for folder in folders.into_iter().filter(|folder| folder.is_dir()) {
        if let Err(cause) = fs::read_dir(&folder) {
            found.push(Err(cause).doing("read", &folder));
            continue;
        }
        let mut manifests =
            names.iter().map(|name| folder.join(name)).filter(|path| path.is_file());
        found.extend(manifests.find_map(|path| match read_manifest(&path) {
            Ok(bytes) => Some(Ok(Found::new(
                folder.clone(),
                checker.check_bytes(&path, &bytes, false)?,
                bytes,
            ))),
            Err(error) => Some(Err(error)),
        }));
    }
    Ok(found)
}

pub(super) fn listing(found: Vec<Result<Found, Error>>) -> Listing {
    let (mut listing, mut valid) = (Listing::default(), Vec::new());
    for plugin in found.into_iter().map(|found| found?.into_plugin()) {
        plugin.map_or_else(|problem| listing.problems.push(problem), |plugin| valid.push(plugin));
    }
    // Of two folders with one id, the one named after it counts.
    valid.sort_by_cached_key(|plugin| (plugin.id.clone(), !plugin.folder.ends_with(&plugin.id)));
    let mut homes = HashMap::new();
    for plugin in valid {
        match homes
            .entry((plugin.id.clone(), plugin.format.id()))
            .or_insert_with(|| plugin.folder.clone())
        {
            home if *home == plugin.folder => listing.plugins.push(plugin),
            home => {
                let (folder, home) = (plugin.folder.display(), home.display());
                listing.problems.push(Error::Refused(format!(
                    "`{folder}` repeats the id `{}` of `{home}`",
                    plugin.id
                )));
            }
        }
    }
    listing
}
