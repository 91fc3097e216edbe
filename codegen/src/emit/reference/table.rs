//! Markdown tables.

use crate::emit::prose::cell;

pub(super) fn code(text: impl std::fmt::Display) -> String {
    cell(&format!("`{text}`"))
}

pub(super) fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let head = format!("| {} |\n|{}\n", header.join(" | "), "---|".repeat(header.len()));
    rows.fold(head, |all, row| format!("{all}| {} |\n", row.join(" | ")))
}
