//! TOML 1.1, on the toml crate.

mod read;

use super::{EditorHint, Language, Syntax, WAIVES_MARK};
use crate::document::{Node, Notation};

pub(super) static LANGUAGE: Language = Language {
    name: "TOML",
    id: "toml",
    extensions: &["toml"],
    notation: Notation {
        string_literal,
        key_literal,
        assignment: " = ",
        object: "a table",
        list: "[ … ]",
        has_bare_strings: false,
        quotes_numbers_safely: true,
        is_program: false,
    },
    read_clean: |_, _| None,
    read: |text, _| read::read(text),
    write,
    waives: &WAIVES_MARK,
    refuses_repeats: true,
    lookalikes: &[Syntax::Json, Syntax::Yaml],
    editor_hint: EditorHint::Comment("#:schema "),
};

fn write(root: Node) -> Result<String, String> {
    toml::to_string_pretty(&root).map_err(|error| match error.to_string() {
        cause if cause.contains("unit") => "TOML has no null; leave the key out".to_owned(),
        cause => format!("TOML cannot hold this value: {cause}"),
    })
}

fn string_literal(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\x7f', "\\u007f")
}

fn key_literal(name: &str) -> String {
    let is_bare = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    if is_bare && !name.is_empty() { name.to_owned() } else { string_literal(name) }
}
