//! From bytes to a document and back. Each syntax is a folder that gives one [`Language`].

mod brackets;
mod cursor;
mod encoding;
mod impostors;
pub(crate) mod json;
mod lua;
mod reading;
mod scanner;
mod tree;

use std::fmt;

use serde_json::Value;

pub use cursor::{Attempt, Cursor, Role};
pub use reading::Reading;
pub(crate) use reading::too_large;

use crate::document::{Notation, Tape};
use tree::Parse;

/// The language a manifest is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// JSON.
    Json,
    /// A Lua program that returns a table.
    Lua,
}

/// All that the layers above know of a syntax.
struct Language {
    name: &'static str,
    /// Its name in `x-format.syntax` and on a Markdown fence.
    id: &'static str,
    extensions: &'static [&'static str],
    notation: Notation,
    /// The fast reader, which gives up at the first oddity.
    read_clean: fn(&str) -> Option<Tape>,
    /// The forgiving reader. The flag says whether the text may be run.
    read: fn(&str, bool) -> Parse<'_>,
    write: fn(&Value) -> Result<String, String>,
    cursor: fn(&str, usize) -> Option<Cursor>,
    editor_hint: EditorHint,
}

/// How a manifest tells an editor what describes it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditorHint {
    /// Its `$schema` key names the editor schema.
    SchemaKey,
    /// A LuaLS annotation names a type of the meta file.
    TypeAnnotation,
}

impl Syntax {
    #[inline]
    fn language(self) -> &'static Language {
        match self {
            Self::Json => &json::LANGUAGE,
            Self::Lua => &lua::LANGUAGE,
        }
    }
}

#[doc(hidden)]
impl Syntax {
    pub const ALL: [Self; 2] = [Self::Json, Self::Lua];

    pub fn id(self) -> &'static str {
        self.language().id
    }

    /// The syntax that a file's extension stands for.
    pub fn of_file(name: &str) -> Option<Self> {
        let (_, extension) = name.rsplit_once('.')?;
        let is_its = |known: &&str| known.eq_ignore_ascii_case(extension);
        Self::ALL.into_iter().find(|syntax| syntax.language().extensions.iter().any(is_its))
    }

    /// The text of a file that holds `value`, or why this syntax cannot hold it.
    pub fn write(self, value: &Value) -> Result<String, String> {
        (self.language().write)(value)
    }

    pub fn string_literal(self, text: &str) -> String {
        (self.language().notation.string_literal)(text)
    }

    /// What is being typed at `offset`. `None` inside a comment.
    pub fn cursor(self, text: &str, offset: usize) -> Option<Cursor> {
        (self.language().cursor)(text, offset)
    }

    pub fn editor_hint(self) -> EditorHint {
        self.language().editor_hint
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.language().name)
    }
}
