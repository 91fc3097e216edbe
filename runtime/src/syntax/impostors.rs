//! Accidents that leave something else under a manifest's name. A parser would blame a character.

use crate::diagnostics::{Finding, builtin};

/// How such a file starts, in lower case; what it is; and what to do.
const IMPOSTORS: [(&str, &str, &str); 4] = [
    ("<!doctype html", "a web page", "download the raw file, not the page that shows it"),
    ("<html", "a web page", "download the raw file, not the page that shows it"),
    ("{\\rtf", "rich text (RTF)", "save it as plain text"),
    ("version https://git-lfs", "a Git LFS pointer", "run `git lfs pull`"),
];
const CONFLICT: &str = "<<<<<<<";

/// What `text` is instead of a manifest, if its start tells.
pub(crate) fn impostor(text: &str) -> Option<Finding> {
    let start = text.len() - text.trim_start().len();
    IMPOSTORS.iter().find_map(|(opening, what, help)| {
        let span = start..start + opening.len();
        text.get(span.clone()).filter(|found| found.eq_ignore_ascii_case(opening))?;
        let message = format!("the file is {what}, not a manifest");
        Some(Finding::at_span(&builtin::SYNTAX, span, message).with_help(*help))
    })
}

/// The first conflict marker of a text that could not be read.
pub(crate) fn merge_conflict(text: &str) -> Option<Finding> {
    let starts_line = |at: &usize| *at == 0 || text[..*at].ends_with(['\n', '\r']);
    let at = text.match_indices(CONFLICT).map(|(at, _)| at).find(starts_line)?;
    let message = "the file holds an unresolved merge conflict";
    let finding = Finding::at_span(&builtin::SYNTAX, at..at + CONFLICT.len(), message);
    Some(finding.with_help("keep one side, and remove the marker lines"))
}
