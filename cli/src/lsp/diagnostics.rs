//! Reports as the protocol's diagnostics and quick fixes.

use std::ops::Range;

use lsp_server::{Message, Notification};
use plugspec_runtime::{Diagnostic, Severity};
use serde_json::{Value, json};

use super::Open;
use crate::Program;

pub(super) fn publish(program: Program, uri: &str, open: &Open) -> Message {
    let diagnostics: Value = open
        .report
        .diagnostics()
        .iter()
        .map(|diagnostic| convert(program, uri, open, diagnostic))
        .collect();
    let mut params = json!({ "uri": uri });
    params["diagnostics"] = diagnostics;
    if open.version.is_i64() {
        params["version"] = open.version.clone();
    }
    Notification { method: "textDocument/publishDiagnostics".to_owned(), params }.into()
}

fn convert(program: Program, uri: &str, open: &Open, diagnostic: &Diagnostic) -> Value {
    let span = diagnostic.span.clone().unwrap_or_default();
    let (start, end) = (
        open.text.position_on(diagnostic.start.line - 1, span.start),
        open.text.position_on(diagnostic.end.line - 1, span.end),
    );
    let labels = diagnostic.labels.iter().map(|label| json!({ "message": label.message, "location": { "uri": uri, "range": open.text.range(label.span.clone()) } }));
    json!({
        "range": { "start": start, "end": end },
        "severity": if diagnostic.severity == Severity::Error { 1 } else { 2 },
        "code": diagnostic.rule.id(),
        "source": program.name,
        "message": format!("{}\nhelp: {}", diagnostic.message, diagnostic.help),
        "relatedInformation": labels.collect::<Value>(),
    })
}

/// Safe fixes and guesses alike, for the diagnostics that touch `range`.
pub(super) fn quick_fixes(program: Program, uri: &str, open: &Open, range: Range<usize>) -> Value {
    let touches = |diagnostic: &&Diagnostic| {
        diagnostic
            .span
            .as_ref()
            .is_some_and(|span| span.start <= range.end && range.start <= span.end)
    };
    let actions = open.report.diagnostics().iter().filter(touches).filter_map(|diagnostic| {
        let fix = diagnostic.fix.as_ref()?;
        let mut edits: Vec<_> = fix.edits.iter().map(|edit| json!({ "range": open.text.range(edit.span.clone()), "newText": edit.replacement })).collect();
        if edits.is_empty() && open.text.mark_len() > 0 {
            edits.push(json!({ "range": { "start": { "line": 0, "character": 0 }, "end": { "line": 0, "character": 1 } }, "newText": "" }));
        }
        let mut title = fix.title.clone();
        title.get_mut(..1)?.make_ascii_uppercase();
        Some(json!({
            "title": title,
            "kind": "quickfix",
            "isPreferred": fix.safe,
            "diagnostics": [convert(program, uri, open, diagnostic)],
            "edit": { "changes": { uri: edits } },
        }))
    });
    actions.collect()
}
