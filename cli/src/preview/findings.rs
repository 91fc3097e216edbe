//! Findings as the page gets them, each with its source line.

use std::ops::Range;

use plugspec_host::FileReport;
use plugspec_runtime::internal::printable;
use serde_json::{Value, json};

use crate::terminal::shown;

const MOST_FINDINGS: usize = 200;
/// How many characters are shown of what is marked, and on either side of it.
const MOST_CHARACTERS: usize = 100;

pub(super) fn drawn(files: &[FileReport]) -> Value {
    let all =
        files.iter().flat_map(|file| file.report.diagnostics().iter().map(move |one| (file, one)));
    let findings = all.take(MOST_FINDINGS).map(|(file, diagnostic)| {
        let source = diagnostic.span.clone().and_then(|span| source_line(&file.text, span));
        json!({
            "severity": diagnostic.severity.to_string(),
            "rule": diagnostic.rule.id(),
            "message": diagnostic.message,
            "help": diagnostic.help,
            "path": shown(&file.path),
            "line": diagnostic.start.line,
            "column": diagnostic.start.column,
            "source": source,
        })
    });
    json!({
        "errors": files.iter().map(|file| file.report.errors()).sum::<usize>(),
        "warnings": files.iter().map(|file| file.report.warnings()).sum::<usize>(),
        "findings": Value::from_iter(findings),
    })
}

/// The line on which `span` starts: what is before the span, in it, and after it.
fn source_line(text: &str, span: Range<usize>) -> Option<[String; 3]> {
    let (before, rest) = text.split_at_checked(span.start)?;
    let before = before.rsplit(['\n', '\r']).next()?.trim_start();
    let rest = rest.split(['\n', '\r']).next()?;
    let (marked, after) = rest.split_at_checked(span.len().min(rest.len()))?;
    Some(
        [ending(before), beginning(marked), beginning(after)]
            .map(|part| printable(&part.replace('\t', " ")).into_owned()),
    )
}

fn beginning(text: &str) -> String {
    let cut = text.char_indices().nth(MOST_CHARACTERS);
    cut.map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}

fn ending(text: &str) -> String {
    let cut = text.char_indices().nth_back(MOST_CHARACTERS);
    cut.map_or_else(|| text.to_owned(), |(at, last)| format!("…{}", &text[at + last.len_utf8()..]))
}
