//! Migrates a manifest's text, and keeps its comments and layout.
//!
//! No editor here is trusted: its text is read again, and must hold the values that the migration gives.

mod spans;
mod toml;

use super::operations::Operations;
use super::values;
use crate::diagnostics::{Finding, builtin};
use crate::document::are_equal;
use crate::keywords::Migration;
use crate::syntax::{Reading, Syntax};

/// The new text, or the first migration that cannot be written.
pub(crate) fn rewrite(migrations: &[Migration], old: &Reading) -> Result<String, Finding> {
    let mut text = old.text().to_owned();
    for migration in migrations {
        let before = Reading::new(text.as_bytes(), old.syntax());
        let operations = Operations::of(migration, &before)?;
        let Some((_, words)) = operations.summary() else { continue };
        let expected = before.with_values(values::after(&operations, &before));
        let edited = match old.syntax() {
            _ if before.is_computed() => None,
            Syntax::Toml => toml::edited(&operations, &before),
            _ => spans::edited(&operations, &before),
        };
        let is_right = |edited: &String| {
            let after = Reading::new(edited.as_bytes(), old.syntax());
            let is_sound =
                after.damage().errors() <= before.damage().errors() && !after.is_broken();
            is_sound && are_equal(after.root(), expected.root())
        };
        text = edited.filter(is_right).ok_or_else(|| unwritable(&words, &before))?;
    }
    Ok(text)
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
fn line_end(text: &str) -> &'static str {
    let first_line = text.split_inclusive('\n').next().unwrap_or_default();
    if first_line.ends_with("\r\n") { "\r\n" } else { "\n" }
}

fn with_line_ends(text: &str, line_end: &str) -> String {
    text.replace("\r\n", "\n").replace('\n', line_end)
}
