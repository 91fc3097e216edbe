//! What an extension is given.

use std::cell::OnceCell;
use std::path::Path;
use std::{fmt, io};

use plugspec_runtime::internal::{Inspection, Reading, quoted, size, text_of};
use plugspec_runtime::{Syntax, limits};
use serde_json::Value;

use crate::files::{Entry, EntryKind, PackageFiles};

/// The plugin that is being checked or described.
#[derive(Debug)]
pub struct Subject<'a> {
    pub(crate) document: &'a Reading<'a>,
    path: &'a Path,
    is_valid: bool,
    host_release: Option<&'a str>,
    pub(crate) locale: Option<&'a str>,
    package: Option<Contents<'a>>,
    manifest: OnceCell<Value>,
}

impl<'a> Subject<'a> {
    pub(crate) fn new(
        document: &'a Reading<'a>,
        path: &'a Path,
        inspection: &Inspection<'a>,
        package: Option<Contents<'a>>,
    ) -> Self {
        let (is_valid, host_release) = (inspection.is_valid(), inspection.release());
        let (locale, manifest) = Default::default();
        Self { document, path, is_valid, host_release, locale, package, manifest }
    }

    /// The manifest's path. Inside an archive, that is the archive's path and then the entry's name.
    pub fn path(&self) -> &Path {
        self.path
    }

    /// The manifest's values as they are written, without defaults, whatever its syntax.
    pub fn manifest(&self) -> &Value {
        self.manifest.get_or_init(|| self.document.root().to_value())
    }

    /// The manifest as its format's type, if it fits that in spite of any errors.
    #[cfg(feature = "shipped-extensions")]
    pub(crate) fn decoded<T: plugspec_runtime::support::Decode>(&self) -> Option<T> {
        plugspec_runtime::support::decode(self.document.root())
    }

    /// The manifest's text, from which a generated `Manifest::parse` makes a typed value. In an
    /// editor, it may not have been saved.
    pub fn text(&self) -> &str {
        self.document.text()
    }

    /// The language of [`Self::text`].
    pub fn syntax(&self) -> Syntax {
        self.document.syntax()
    }

    /// Whether the manifest satisfies its schema. If it does not, any value may be missing or of
    /// another type, and that has been reported.
    pub fn is_valid(&self) -> bool {
        self.is_valid
    }

    /// The release of the host that the check is for.
    pub fn host_release(&self) -> Option<&str> {
        self.host_release
    }

    /// The language tag in which a description is wanted, if one is named.
    pub fn locale(&self) -> Option<&str> {
        self.locale
    }

    /// `None` if the manifest is checked alone, or has none of its format's file names.
    pub fn package(&self) -> Option<&Contents<'a>> {
        self.package.as_ref()
    }
}

/// The files that would be packed, alike in a folder and in an archive. Links are not among them.
pub struct Contents<'a> {
    pub(crate) files: &'a dyn PackageFiles,
    /// In order of name.
    pub(crate) entries: &'a [Entry],
}

impl fmt::Debug for Contents<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.names()).finish()
    }
}

impl Contents<'_> {
    /// Each file's path from the manifest's folder, with `/` on every system, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let files = self.entries.iter().filter(|entry| entry.kind == EntryKind::File);
        files.map(|entry| entry.name.as_str())
    }

    /// Whether `name` is one of [`Self::names`].
    pub fn has(&self, name: &str) -> bool {
        self.source(name).is_some()
    }

    /// A file's length in bytes.
    pub fn size(&self, name: &str) -> Option<u64> {
        self.source(name).map(|source| self.files.size(source))
    }

    /// A file's bytes.
    ///
    /// # Errors
    ///
    /// If there is no such file, it cannot be read, or it is larger than [`limits::SCRIPT_BYTES`].
    pub fn read(&self, name: &str) -> io::Result<Vec<u8>> {
        let named = |kind, cause: &dyn fmt::Display| {
            io::Error::new(kind, format!("cannot read {}: {cause}", quoted(name)))
        };
        let source = self
            .source(name)
            .ok_or_else(|| named(io::ErrorKind::NotFound, &"it is not in the package"))?;
        match self.files.read_start(source, limits::SCRIPT_BYTES + 1) {
            Ok(bytes) if bytes.len() <= limits::SCRIPT_BYTES => Ok(bytes),
            Ok(_) => {
                let limit = size(limits::SCRIPT_BYTES as u64);
                let cause = format!("it is larger than the limit of {limit}");
                Err(named(io::ErrorKind::FileTooLarge, &cause))
            }
            Err(error) => Err(named(error.kind(), &error)),
        }
    }

    /// A file's text, also where it was saved with a byte-order mark or as UTF-16.
    ///
    /// # Errors
    ///
    /// As for [`Self::read`].
    pub fn read_text(&self, name: &str) -> io::Result<String> {
        Ok(text_of(&self.read(name)?).into_owned())
    }

    fn source(&self, name: &str) -> Option<&str> {
        let position = self.entries.binary_search_by(|entry| entry.name.as_str().cmp(name)).ok()?;
        let entry = &self.entries[position];
        (entry.kind == EntryKind::File).then_some(&entry.source)
    }
}
