//! SARIF 2.1.0. The results come first, so that the rules can list just those in use.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use plugspec_runtime::{Diagnostic, Position, Rule};
use serde_json::{Value, json};

use crate::program::Program;

pub(super) const OPENING: &str = r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{"columnKind":"unicodeCodePoints","results":["#;
const PATH: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

#[derive(Default)]
pub(super) struct Log {
    rules: Vec<&'static Rule>,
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
        let uri = url::Url::from_file_path(Path::new(path))
            .map_or_else(|()| utf8_percent_encode(path, PATH).to_string(), String::from);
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
                "message": { "text": label.message },
            })
        });
        json!({
            "ruleId": diagnostic.rule.id(),
            "ruleIndex": index,
            "level": diagnostic.severity.as_str(),
            "message": { "text": without_links(&format!("{}\nhelp: {}", diagnostic.message, diagnostic.help)) },
            "locations": [{ "physicalLocation": place(diagnostic.start, diagnostic.end) }],
            "relatedLocations": labels.collect::<Value>(),
            "properties": { "pointer": diagnostic.pointer },
        })
    }

    pub fn closing(&self, program: Program) -> String {
        let rules = self.rules.iter().map(|rule| {
            json!({
                "id": rule.id(),
                "shortDescription": { "text": rule.summary() },
                "help": { "text": rule.help() },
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
        format!(r#"],"tool":{tool}}}]}}"#)
    }
}

/// Even in plain text, SARIF reads `[text](target)` as a link.
fn without_links(text: &str) -> String {
    if text.contains("](") {
        text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]")
    } else {
        text.to_owned()
    }
}
