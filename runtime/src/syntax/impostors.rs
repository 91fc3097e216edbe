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

/// `failure`, unless what came along when the text was pasted from a page explains it better.
#[cfg(any(feature = "toml", feature = "yaml"))]
pub(crate) fn or_pasted(text: &str, failure: Finding) -> Finding {
    use crate::text::line_around;

    let start = text.len() - text.trim_start().len();
    if text[start..].starts_with("```") {
        let message = "the text is wrapped in a Markdown code fence";
        return Finding::at_span(&builtin::SYNTAX, start..start + 3, message)
            .with_help("remove the fence's lines");
    }
    // A parser may notice only on the next line.
    let line = line_around(text, failure.span.as_ref().map_or(0, |span| span.start));
    let start = line_around(text, text[..line.start].trim_end_matches(['\r', '\n']).len()).start;
    let is_odd_gap = |(at, space): &(usize, &str)| {
        let before = text[start..start + at].trim_end_matches(' ');
        let after = text[start + at + space.len()..].trim_start_matches(' ');
        before.is_empty() || before.ends_with([':', '=', '-', '\n']) || after.starts_with('=')
    };
    let Some((at, space)) =
        text[start..line.end].match_indices(['\u{a0}', '\u{3000}']).find(is_odd_gap)
    else {
        return failure;
    };
    let name = super::scanner::space_name(space.chars().next().unwrap_or_default());
    let span = start + at..start + at + space.len();
    Finding::at_span(&builtin::SYNTAX, span, format!("{name} stands where a plain space belongs"))
        .with_help("replace it with a plain space")
}
