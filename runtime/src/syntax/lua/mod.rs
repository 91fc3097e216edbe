//! Lua manifests: a literal table is read as data, and anything else runs in a sandbox.

#[cfg(feature = "computed-lua")]
mod chunk;
mod clean;
mod lexer;
mod literal;
#[cfg(feature = "computed-lua")]
mod pattern_cost;
#[cfg(feature = "computed-lua")]
mod random;
#[cfg(feature = "computed-lua")]
mod sandbox;
#[cfg(feature = "computed-lua")]
mod snapshot;
mod table;
mod write;

use super::tree::Parse;
use super::{EditorHint, Language};
use crate::document::Notation;

pub(super) static LANGUAGE: Language = Language {
    name: "Lua",
    id: "lua",
    extensions: &["lua"],
    notation: Notation {
        string_literal: write::string_literal,
        key_literal: write::key_literal,
        assignment: " = ",
        object: "a table with keys",
        list: "{ … }",
        has_bare_strings: false,
        quotes_numbers_safely: false,
        is_program: true,
    },
    read_clean: clean::read,
    read,
    write: |node| Ok(write::document(node)),
    waives: &[],
    refuses_repeats: false,
    lookalikes: &[],
    editor_hint: EditorHint::TypeAnnotation,
};

fn read(text: &str, may_run: bool) -> Parse<'_> {
    let (literal, first_computed) = literal::read(text);
    match first_computed {
        Some(span) if may_run => computed(text, literal, span),
        _ => literal,
    }
}

#[cfg(feature = "computed-lua")]
fn computed<'a>(text: &str, mut literal: Parse<'a>, _: std::ops::Range<usize>) -> Parse<'a> {
    match sandbox::run(text) {
        Ok(parse) => parse,
        Err(failure) => {
            // Where the text is no valid Lua either, the literal reader has the better words.
            let is_syntax = failure.rule.id() == crate::diagnostics::builtin::SYNTAX.id();
            let is_explained = literal.findings.entries.iter().any(|entry| entry.is_error());
            if !is_syntax || !is_explained {
                literal.findings = failure.into();
            }
            literal
        }
    }
}

#[cfg(not(feature = "computed-lua"))]
fn computed<'a>(_: &str, mut literal: Parse<'a>, span: std::ops::Range<usize>) -> Parse<'a> {
    let message = "this is not a literal value, and this program does not run computed Lua";
    let help = "return one table of literal values; only the `plugspec` program, and a Rust host \
                with the `computed-lua` feature, can run other Lua";
    literal.findings.push(
        crate::diagnostics::Finding::at_span(
            &crate::diagnostics::builtin::LUA_EVALUATION,
            span,
            message,
        )
        .with_help(help),
    );
    literal
}
