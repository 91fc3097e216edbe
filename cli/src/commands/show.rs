//! `show`: a manifest with its defaults.

use std::collections::HashMap;
use std::io::Write;
use std::path::Path;

use anyhow::Result;
use plugspec_host::{Checker, FileReport};
use plugspec_runtime::internal::{Node, Reading};
use plugspec_runtime::{Diagnostic, Severity};
use serde_json::Value;

use crate::program::Outcome;
use crate::terminal::{diagnose, inert_json, note, shown};

/// An archive of several plugins gives a list.
pub(crate) fn show(checker: &Checker, path: &Path, out: &mut impl Write) -> Result<Outcome> {
    let manifests = if path == "-" {
        vec![crate::check::read_stdin(checker)?]
    } else {
        checker.manifests(path)?
    };
    manifests.iter().for_each(|(file, _)| diagnose(file));
    let mut values = Vec::new();
    for (file, bytes) in manifests {
        let Some(format) = file.format.filter(|_| file.report.is_valid()) else {
            return Ok(Outcome::Findings);
        };
        let syntax = crate::program::syntax_of(format, &file.path);
        let document = Reading::new(&bytes, syntax);
        let allowed = checker.allowed_in(&file.path);
        let is_allowed =
            |one: &Diagnostic| one.severity == Severity::Warning || one.rule.is_among(&allowed);
        let loaded = match format.load_as(syntax, &bytes) {
            Ok(loaded) => loaded.manifest,
            // Only a manifest that satisfies its schema has defaults to fill in.
            Err(report) if report.diagnostics().iter().all(is_allowed) => {
                note(&format!(
                    "`{}` is shown without defaults, since it has errors that are allowed",
                    shown(&file.path)
                ));
                document.root().to_value()
            }
            Err(report) => {
                diagnose(&FileReport::new(
                    file.path.clone(),
                    file.handle(),
                    report,
                    document.text(),
                ));
                return Ok(Outcome::Findings);
            }
        };
        values.push(as_written(&loaded, Some(document.root())));
    }
    let text = if values.len() == 1 { values.remove(0) } else { indented(["[", "]"], values) };
    writeln!(out, "{}", inert_json(text))?;
    Ok(Outcome::Clean)
}

/// Indented JSON in which each number has the digits that the manifest gives it.
fn as_written(value: &Value, written: Option<Node>) -> String {
    match value {
        Value::Array(items) => {
            let mut written = written.into_iter().flat_map(Node::items);
            indented(
                ["[", "]"],
                items.iter().map(|item| as_written(item, written.next())).collect(),
            )
        }
        Value::Object(members) => {
            let written: HashMap<_, _> = written
                .into_iter()
                .flat_map(Node::members)
                .map(|(key, value)| (key.name(), value))
                .collect();
            let member = |(key, value): (&String, _)| {
                format!(
                    "{}: {}",
                    Value::from(key.as_str()),
                    as_written(value, written.get(key.as_str()).copied())
                )
            };
            indented(["{", "}"], members.iter().map(member).collect())
        }
        Value::Number(number) if number.is_f64() => written
            .filter(|node| node.is_number())
            .map_or_else(|| value.to_string(), Node::scalar_json),
        _ => value.to_string(),
    }
}

fn indented([open, close]: [&str; 2], entries: Vec<String>) -> String {
    match entries.is_empty() {
        true => format!("{open}{close}"),
        false => format!("{open}\n  {}\n{close}", entries.join(",\n").replace('\n', "\n  ")),
    }
}
