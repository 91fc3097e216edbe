//! SARIF 2.1.0. The results come first, so that the rules can list just those in use.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use plugspec_runtime::{Diagnostic, Position, Rule};
use serde_json::{Value, json};

use crate::program::{Outcome, Program};

pub(super) const OPENING: &str = r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"columnKind":"unicodeCodePoints","results":["#;
const PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

#[derive(Default)]
pub(super) struct Log {
    rules: Vec<&'static Rule>,
    notifications: Vec<Value>,
}

impl Log {
    pub fn result(&mut self, path: &str, diagnostic: &Diagnostic) -> Value {
        let index =
            self.rules.iter().position(|rule| rule.id() == diagnostic.rule.id()).unwrap_or_else(
                || {
                    self.rules.push(diagnostic.rule);
                    self.rules.len() - 1
                },
            );
        let uri = uri(path);
        let place = |start: Position, end: Position| {
            let region = json!({
                "startLine": start.line,
                "startColumn": start.column,
                "endLine": end.line,
                "endColumn": end.column,
            });
            json!({ "artifactLocation": { "uri": uri }, "region": region })
        };
        let labels = diagnostic.labels.iter().map(|label| {
            json!({
                "physicalLocation": place(label.start, label.start),
                "message": message(&label.message),
            })
        });
        json!({
            "ruleId": diagnostic.rule.id(),
            "ruleIndex": index,
            "level": diagnostic.severity.as_str(),
            "message": message(&format!("{}\nhelp: {}", diagnostic.message, diagnostic.help)),
            "locations": [{ "physicalLocation": place(diagnostic.start, diagnostic.end) }],
            "relatedLocations": labels.collect::<Value>(),
            "properties": { "pointer": diagnostic.pointer },
        })
    }

    /// Tells of a file's findings that are beyond the limit.
    pub fn omitted(&mut self, path: &str, count: usize) {
        self.notifications.extend((count > 0).then(|| {
            json!({
                "level": "warning",
                "message": message(&format!("{path}: {count} more diagnostics are not shown")),
                "locations": [{ "physicalLocation": { "artifactLocation": { "uri": uri(path) } } }],
            })
        }));
    }

    pub fn note(&mut self, text: &str) {
        self.notifications.push(json!({ "level": "note", "message": message(text) }));
    }

    pub fn failure(&mut self, text: &str) {
        self.notifications.push(json!({ "level": "error", "message": message(text) }));
    }

    pub fn closing(&self, program: Program, outcome: Outcome) -> String {
        let rules = self.rules.iter().map(|rule| {
            let in_full =
                format!("{}\norigin: {}\nhelp: {}", rule.summary(), rule.origin(), rule.help());
            json!({
                "id": rule.id(),
                "shortDescription": message(&rule.summary()),
                "fullDescription": message(&in_full),
                "help": message(rule.help()),
                "defaultConfiguration": { "level": rule.severity().as_str() },
            })
        });
        let tool = json!({
            "driver": {
                "name": program.name,
                "version": program.version,
                "rules": rules.collect::<Value>(),
            },
        });
        let invocation = json!({
            "executionSuccessful": outcome != Outcome::Failed,
            "exitCode": outcome as u8,
            "toolExecutionNotifications": self.notifications,
        });
        format!(r#"],"tool":{tool},"invocations":[{invocation}]}}]}}"#)
    }
}

fn uri(path: &str) -> String {
    let relative = |()| utf8_percent_encode(path, PATH).to_string();
    url::Url::from_file_path(Path::new(path)).map_or_else(relative, String::from)
}

/// Even in plain text, SARIF reads `{0}` as a placeholder and `[text](target)` as a link.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    }
    json!({ "text": text })
}
