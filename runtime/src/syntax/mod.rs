//! From bytes to a document and back. Each syntax is a folder that gives one [`Language`].

#[cfg(not(all(feature = "toml", feature = "yaml")))]
mod absent;
mod encoding;
mod entries;
mod impostors;
pub(crate) mod json;
pub(crate) mod layout;
mod lua;
mod reading;
pub(crate) mod reorder;
mod repeated_keys;
mod scanner;
#[cfg(feature = "toml")]
mod toml;
mod tree;
#[cfg(feature = "yaml")]
mod yaml;

use std::fmt;

use serde_json::Value;

pub(crate) use encoding::encode_like;
pub use encoding::{GUESSER, Guesser, guess_code_page, text_of};
pub use reading::Reading;
pub(crate) use reading::too_large;

use crate::diagnostics::{Rule, builtin};
use crate::document::{Node, Notation, Tape};
#[cfg(not(feature = "toml"))]
use absent::toml;
#[cfg(not(feature = "yaml"))]
use absent::yaml;
use tree::Parse;
pub(crate) use tree::{Data, Member, Tree};

/// The language a manifest is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// JSON.
    Json,
    /// A Lua program that returns a table.
    Lua,
    /// JSON with comments and trailing commas.
    Jsonc,
    /// YAML 1.2. It needs the `yaml` feature of `plugspec-runtime`.
    Yaml,
    /// TOML 1.1. It needs the `toml` feature of `plugspec-runtime`.
    Toml,
}

/// All that the layers above know of a syntax.
struct Language {
    name: &'static str,
    /// Its name in `x-format.syntax` and on a Markdown fence.
    id: &'static str,
    extensions: &'static [&'static str],
    notation: Notation,
    /// The fast reader, which fills an empty tape, and gives up at the first oddity.
    read_clean: fn(&str, &mut Tape) -> Option<()>,
    /// The forgiving reader. The flag says whether the text may be run.
    read: fn(&str, bool) -> Parse<'_>,
    write: fn(Node) -> Result<String, String>,
    /// The rules about encodings that its specification does not have.
    waives: &'static [&'static Rule],
    /// Whether its specification forbids a repeated key.
    refuses_repeats: bool,
    /// What people save under its extension by mistake.
    lookalikes: &'static [Syntax],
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
    /// A comment that starts like this names the editor schema.
    Comment(&'static str),
}

static WAIVES_MARK: [&Rule; 1] = [&builtin::BYTE_ORDER_MARK];

impl Syntax {
    #[inline]
    fn language(self) -> &'static Language {
        match self {
            Self::Json => &json::LANGUAGE,
            Self::Lua => &lua::LANGUAGE,
            Self::Jsonc => &json::WITH_COMMENTS,
            Self::Yaml => &yaml::LANGUAGE,
            Self::Toml => &toml::LANGUAGE,
        }
    }

    pub(crate) fn refuses_repeats(self) -> bool {
        self.language().refuses_repeats
    }
}

#[doc(hidden)]
impl Syntax {
    pub const ALL: [Self; 5] = [Self::Json, Self::Jsonc, Self::Lua, Self::Toml, Self::Yaml];

    /// The feature of this crate that reads it, if it needs one.
    pub fn feature(self) -> Option<&'static str> {
        matches!(self, Self::Yaml | Self::Toml).then(|| self.id())
    }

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
        self.write_node(Reading::of_value(value).root())
    }

    /// As [`Self::write`], in the order of a document.
    pub fn write_node(self, node: Node) -> Result<String, String> {
        (self.language().write)(node)
    }

    /// Whether the fast reader takes `text`.
    pub fn has_fast_route(self, text: &str) -> bool {
        (self.language().read_clean)(text, &mut Tape::default()).is_some()
    }

    pub fn string_literal(self, text: &str) -> String {
        (self.language().notation.string_literal)(text)
    }

    pub fn key_literal(self, name: &str) -> String {
        (self.language().notation.key_literal)(name)
    }

    /// What stands between a key and its value.
    pub fn assignment(self) -> &'static str {
        self.language().notation.assignment
    }

    pub fn editor_hint(self) -> EditorHint {
        self.language().editor_hint
    }
}

/// A schema is YAML if its name says so, and otherwise may have comments.
pub fn schema_syntax(path: &std::path::Path) -> Syntax {
    let by_name = Syntax::of_file(&path.to_string_lossy());
    by_name.filter(|syntax| *syntax == Syntax::Yaml).unwrap_or(Syntax::Jsonc)
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.language().name)
    }
}
