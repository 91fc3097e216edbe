//! JSON: a fast reader for clean text, and a forgiving one for what that turns down.

mod clean;
mod damaged;
mod scalars;
mod tokens;
mod write;

use serde_json::Value;

pub(crate) use clean::is_clean;
pub(super) use scalars::number as scan_number;

use super::{EditorHint, Language, Syntax, WAIVES_MARK};
use crate::document::Notation;

pub(super) static LANGUAGE: Language = STRICT;

pub(super) static WITH_COMMENTS: Language = Language {
    name: "JSON with comments",
    id: "jsonc",
    extensions: &["jsonc"],
    read: |text, _| damaged::read(text, true),
    waives: &WAIVES_MARK,
    ..STRICT
};

pub(super) const STRICT: Language = Language {
    name: "JSON",
    id: "json",
    extensions: &["json"],
    notation: Notation {
        string_literal,
        key_literal: string_literal,
        assignment: ": ",
        object: "an object",
        list: "[ … ]",
        has_bare_strings: false,
        quotes_numbers_safely: false,
        is_program: false,
    },
    read_clean: clean::read,
    read: |text, _| damaged::read(text, false),
    write: |node| Ok(write::document(node)),
    waives: &[],
    refuses_repeats: false,
    lookalikes: &[Syntax::Toml, Syntax::Yaml],
    editor_hint: EditorHint::SchemaKey,
};

fn string_literal(text: &str) -> String {
    Value::from(text).to_string()
}
