//! The format or checker that a command's flags and its folder's settings select.

use std::path::Path;

use anyhow::{Result, ensure};
use plugspec_host::Checker;
use plugspec_runtime::FormatHandle;

use super::{Finder, Flags};
use crate::arguments::{OwnSchema, Selection};
use crate::program::Program;

impl<'a> Program<'a> {
    pub fn finder(self, selection: Selection) -> Finder<'a> {
        Finder::new(self, Flags { selection, checker: self.recognising() })
    }

    pub fn checker(self, selection: Selection, path: &Path) -> Result<Checker> {
        self.finder(selection).checker(path)
    }

    /// A plugins folder may hold plugins of any format that its settings know.
    pub fn store_checker(self, selection: Selection, store: &Path) -> Result<Checker> {
        let finder = self.finder(selection);
        let settings = finder.around(store)?;
        // The settings' release of the host must not hide what is installed.
        let recognising = || settings.recognising().for_any_release();
        Ok(finder.forced(&settings)?.map_or_else(recognising, |forced| forced.checker))
    }

    pub fn archive_checker(self, selection: Selection, archive: &Path) -> Result<Checker> {
        self.finder(selection).archive_checker(archive)
    }

    /// The format of `--schema`, or else the one with this id.
    pub fn named(self, id: Option<&str>, own: &OwnSchema) -> Result<FormatHandle> {
        let formats = self.known_formats(own.clone())?;
        match id.filter(|_| own.schema.is_none()) {
            Some(id) => Program { formats: &formats, ..self }.format(id),
            None => Ok(formats[0].clone()),
        }
    }

    /// The format of `--schema`, or else all that are known in the current folder.
    pub fn known_formats(self, own: OwnSchema) -> Result<Vec<FormatHandle>> {
        let finder = self.finder(Selection { own, ..Selection::default() });
        let settings = finder.around(Path::new("."))?;
        Ok(finder
            .forced(&settings)?
            .map_or_else(|| settings.formats(), |forced| vec![forced.format]))
    }
}

impl Finder<'_> {
    /// An archive may be of any format that its settings know.
    fn archive_checker(&self, archive: &Path) -> Result<Checker> {
        let settings = self.around(archive)?;
        Ok(self.forced(&settings)?.map_or_else(|| settings.recognising(), |forced| forced.checker))
    }

    /// The checker for a manifest, a plugin's folder or an archive.
    pub fn plugin_checker(&self, path: &Path) -> Result<Checker> {
        ensure!(path != "-", "a plugin cannot be read from standard input; name its manifest");
        let is_archive = path.is_file() && self.around(path)?.recognising().is_package(path);
        if is_archive { self.archive_checker(path) } else { self.checker(path) }
    }
}
