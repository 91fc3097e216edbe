//! YAML 1.2 with its core schema, on granit-parser.

mod masked;
mod read;
mod scalars;
mod settle;
mod simple;
mod slips;
mod tags;
mod write;

use super::{EditorHint, Language, Syntax};
use crate::diagnostics::builtin;
use crate::document::Notation;

pub(super) static LANGUAGE: Language = Language {
    name: "YAML",
    id: "yaml",
    extensions: &["yaml", "yml"],
    notation: Notation {
        string_literal: write::string_literal,
        key_literal: write::string_literal,
        assignment: ": ",
        object: "a mapping",
        list: "[ … ]",
        has_bare_strings: true,
        quotes_numbers_safely: true,
        is_program: false,
    },
    read_clean: simple::read,
    read: |text, _| read::read(text),
    write: |node| Ok(write::document(node)),
    waives: &[&builtin::BYTE_ORDER_MARK, &builtin::ENCODING],
    refuses_repeats: true,
    lookalikes: &[Syntax::Toml],
    editor_hint: EditorHint::Comment("# yaml-language-server: $schema="),
};
