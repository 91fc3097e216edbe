//! The format or checker that a command's flags and its folder's settings select.

use std::path::Path;

use anyhow::Result;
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

    /// An archive may be of any format that its settings know.
    pub fn archive_checker(self, selection: Selection, archive: &Path) -> Result<Checker> {
        let finder = self.finder(selection);
        let settings = finder.around(archive)?;
        Ok(finder
            .forced(&settings)?
            .map_or_else(|| settings.recognising(), |forced| forced.checker))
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
