//! Migrates a manifest's text, and keeps its comments and layout.
//!
//! No editor here is trusted: its text is read again, and must hold the values that the migration gives.

mod spans;
mod toml;

use super::operations::{Operation, Operations};
use super::values;
use crate::diagnostics::{Finding, builtin};
use crate::document::{Node, are_equal};
use crate::keywords::{Action, JsonText, Migration};
use crate::syntax::{Reading, Syntax};

/// The new text, or the first migration that cannot be written.
pub(crate) fn rewrite(migrations: &[Migration], old: &Reading) -> Result<String, Finding> {
    let mut text = old.text().to_owned();
    for migration in migrations {
        let before = Reading::new(text.as_bytes(), old.syntax());
        let operations = Operations::of(migration, &before)?;
        let Some((_, words)) = operations.summary() else { continue };
        text = edited(&operations, &before).ok_or_else(|| unwritable(&words, &before))?;
    }
    Ok(text)
}

/// The text in which `object` has one more member, if that can be written.
pub fn with_member(document: &Reading, object: Node, key: &str, json: &str) -> Option<String> {
    let insertion = Operation::Insert { object, missing: 1, moved: None };
    let (action, value) =
        (Action::Set(vec![key], JsonText(json)), Reading::new(json.as_bytes(), Syntax::Json));
    edited(&Operations { action, value, all: vec![(object, insertion)] }, document)
}

/// The text in which `object` lacks one of its members, if that can be written.
pub fn without_member(document: &Reading, object: Node, key: &str) -> Option<String> {
    let all = vec![(object, Operation::Remove(object.get(key)?))];
    let (action, value) = (Action::Remove(vec![key]), Reading::new(b"null", Syntax::Json));
    edited(&Operations { action, value, all }, document)
}

fn edited(operations: &Operations, before: &Reading) -> Option<String> {
    let text = match before.syntax() {
        _ if before.is_computed() => None,
        Syntax::Toml => toml::edited(operations, before),
        _ => spans::edited(operations, before),
    }?;
    let expected = before.with_values(values::after(operations, before));
    let after = Reading::new(text.as_bytes(), before.syntax());
    let is_sound = after.damage().errors() <= before.damage().errors() && !after.is_broken();
    (is_sound && are_equal(after.root(), expected.root())).then_some(text)
}

fn unwritable(words: &str, document: &Reading) -> Finding {
    let cause = if document.is_computed() {
        "the manifest is computed, not one literal table".to_owned()
    } else if !document.repeats().is_empty() {
        "the manifest repeats a key".to_owned()
    } else if document.copied_nodes().next().is_some() {
        "an alias would change with it, or lose its anchor".to_owned()
    } else {
        format!(
            "that cannot be written in this {} without changing other values",
            document.syntax()
        )
    };
    Finding::at_span(&builtin::MIGRATION, 0..0, format!("cannot {words}: {cause}"))
}

/// What ends the first line of a text.
pub fn line_end(text: &str) -> &'static str {
    let first_line = text.split_inclusive('\n').next().unwrap_or_default();
    if first_line.ends_with("\r\n") { "\r\n" } else { "\n" }
}

/// The text in which every line ends alike.
pub fn with_line_ends(text: &str, line_end: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', line_end)
}
