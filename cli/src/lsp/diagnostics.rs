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
    let labels = diagnostic.labels.iter().map(|label| {
        let location = json!({ "uri": uri, "range": open.text.range(label.span.clone()) });
        json!({ "message": label.message, "location": location })
    });
    json!({
        "range": open.text.range(diagnostic.span.clone().unwrap_or_default()),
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
        let edit = |range: Value, text: &str| json!({ "range": range, "newText": text });
        let edits = fix.edits.iter();
        let mut edits: Vec<_> =
            edits.map(|one| edit(open.text.range(one.span.clone()), &one.replacement)).collect();
        if edits.is_empty() && open.text.mark_len() > 0 {
            let [start, end] = [0, 1].map(|character| json!({ "line": 0, "character": character }));
            edits.push(edit(json!({ "start": start, "end": end }), ""));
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
