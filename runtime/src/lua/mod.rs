//! Lua manifests: a literal table is read as data, and anything else runs in a sandbox.

mod clean;
mod lexer;
mod literal;
#[cfg(feature = "computed-lua")]
mod pattern_cost;
#[cfg(feature = "computed-lua")]
mod program;
#[cfg(feature = "computed-lua")]
mod sandbox;
#[cfg(feature = "computed-lua")]
mod snapshot;
mod table;
mod write;

pub(crate) use clean::read as read_clean;
pub use write::{document, key_literal, string_literal};

use crate::tree::Reading;

/// Reads `text`, and tells whether that took running it.
pub(crate) fn read(text: &str, may_run: bool) -> (Reading<'_>, bool) {
    let (literal, first_computed) = literal::read(text);
    match first_computed {
        Some(span) if may_run => computed(text, literal, span),
        _ => (literal, false),
    }
}

#[cfg(feature = "computed-lua")]
fn computed<'a>(
    text: &str,
    mut literal: Reading<'a>,
    _: std::ops::Range<usize>,
) -> (Reading<'a>, bool) {
    match sandbox::run(text) {
        Ok(reading) => (reading, true),
        Err(failure) => {
            // Where the text is no valid Lua either, the literal reader has the better words.
            let is_syntax = failure.rule.id() == crate::rules::SYNTAX.id();
            let is_explained = literal.findings.entries.iter().any(|entry| entry.is_error());
            if !is_syntax || !is_explained {
                literal.findings = failure.into();
            }
            (literal, false)
        }
    }
}

#[cfg(not(feature = "computed-lua"))]
fn computed<'a>(
    _: &str,
    mut literal: Reading<'a>,
    span: std::ops::Range<usize>,
) -> (Reading<'a>, bool) {
    let message = "this is not a literal value, and this program does not run Lua";
    let help = "return one table of literal values, or build with the `computed-lua` feature";
    literal.findings.push(
        crate::finding::Finding::at_span(&crate::rules::LUA_EVALUATION, span, message)
            .with_help(help),
    );
    (literal, false)
}
