//! The file that is being written, with its format.

use std::path::{Path, PathBuf};

use plugspec_codegen::{Generator, Opened};
use plugspec_host::internal::read_limited;
use plugspec_runtime::internal::{Inspection, Reading, SharedFiles, resolve_path, text_of};
use plugspec_runtime::{FormatHandle, Syntax};

/// A manifest, or anything else that has a schema: the settings, and a schema itself.
#[derive(Clone, Copy)]
pub(crate) struct Manifest<'a> {
    /// It judges as `schema` does, and faster if it is built in.
    pub format: &'a FormatHandle,
    pub schema: &'a Opened,
    pub syntax: Syntax,
    pub text: &'a str,
    pub path: &'a Path,
    /// As the editor has them. `None` if the manifest lies in no folder on disk.
    pub files: Option<&'a SharedFiles>,
    /// What reads it, if it is a schema.
    pub generator: Option<&'a Generator>,
}

impl<'a> Manifest<'a> {
    /// `None` for a Lua program that is more than a table, since its values have no places.
    pub fn reading(self) -> Option<Reading<'static>> {
        let document = Reading::as_written(self.text.to_owned(), self.syntax);
        (self.syntax != Syntax::Lua || !document.is_broken()).then_some(document)
    }

    pub fn inspect<'d>(self, document: &'d Reading) -> Inspection<'d>
    where
        'a: 'd,
    {
        self.format.engine().inspect(Default::default(), document)
    }

    /// Where a path in the manifest leads. `None` if it is not relative.
    pub fn locate(self, relative: &str) -> Option<PathBuf> {
        if relative.starts_with(['/', '\\']) || relative.contains(':') {
            return None;
        }
        let mut path = self.path.parent()?.to_owned();
        for segment in resolve_path(relative) {
            if segment == ".." { _ = path.pop() } else { path.push(segment) }
        }
        Some(path)
    }

    /// The text of another file.
    pub fn read(self, path: &Path) -> Option<String> {
        let files = self.files.filter(|files| files.is_file(path))?;
        Some(text_of(&files.open(path).and_then(read_limited).ok()?).into_owned())
    }
}
