//! A rule in JavaScript, as an extension.

use std::cell::RefCell;
use std::collections::BTreeMap;

use plugspec_host::extension::{Extension, Failure, Finding, Origin, Rule, Severity, Subject};
use plugspec_runtime::Format;
use plugspec_runtime::internal::{interned, printable, quoted};
use serde::Deserialize;
use serde_json::{Value, json};
use wasm_bindgen::JsError;

use super::caller::Caller;
use super::checking;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StatedRule {
    id: String,
    is_error: bool,
    help: String,
}

/// What came of running a rule.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Findings(Vec<StatedFinding>),
    Failure(String),
}

#[derive(Deserialize)]
struct StatedFinding {
    message: String,
    help: Option<String>,
    pointer: Option<String>,
    file: Option<String>,
    line: Option<usize>,
}

pub struct CallersRule {
    format: &'static str,
    position: usize,
    rule: &'static Rule,
}

impl CallersRule {
    pub fn new(format: &Format, position: usize, stated: &StatedRule) -> Result<Self, JsError> {
        let is_name = |name: &str| {
            let is_plain = |byte: u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-');
            !name.is_empty() && name.bytes().all(is_plain)
        };
        let (id, prefix) = (&stated.id, format!("{}/", format.id()));
        let complaint = if !id.strip_prefix(&prefix).is_some_and(is_name) {
            format!("must be `{prefix}` and a name of small letters, digits and `-`")
        } else if format.rules().iter().any(|rule| rule.id() == id) {
            "is that of a rule of the schema".to_owned()
        } else {
            return Ok(Self { format: format.id(), position, rule: kept_for_good(stated) });
        };
        Err(JsError::new(&format!("the rule id {} {complaint}", quoted(id))))
    }

    fn finding(&self, stated: StatedFinding) -> Finding {
        let StatedFinding { message, help, pointer, file, line } = stated;
        let finding = match file {
            Some(file) => Finding::at_line(self.rule, file, line.unwrap_or(1), message),
            None => Finding::at_pointer(self.rule, pointer.unwrap_or_default(), message),
        };
        help.into_iter().fold(finding, Finding::with_help)
    }
}

/// Reports hold rules as `&'static`, so each distinct one is kept once.
fn kept_for_good(StatedRule { id, is_error, help }: &StatedRule) -> &'static Rule {
    thread_local! {
        static ALL: RefCell<BTreeMap<(&'static str, bool, &'static str), &'static Rule>> =
            const { RefCell::new(BTreeMap::new()) };
    }
    let (id, help) = (interned(id), interned(&printable(help)));
    let severity = if *is_error { Severity::Error } else { Severity::Warning };
    let new = || &*Box::leak(Box::new(Rule::new(id, severity, Origin::Host, "", help)));
    ALL.with_borrow_mut(|all| *all.entry((id, *is_error, help)).or_insert_with(new))
}

impl Extension for CallersRule {
    fn format(&self) -> &str {
        self.format
    }

    fn rules(&self) -> Vec<&'static Rule> {
        vec![self.rule]
    }

    fn check(&self, subject: &Subject) -> Result<Vec<Finding>, Failure> {
        let described = json!({
            "path": checking::shown(subject.path()),
            "manifest": subject.manifest(),
            "text": subject.text(),
            "valid": subject.is_valid(),
            "hostRelease": subject.host_release(),
            "files": subject.package().map(|package| Value::from_iter(package.names())),
        });
        let read = |name: String, as_text: bool| match subject.package() {
            Some(package) if as_text => Ok(package.read_text(&name)?.into_bytes()),
            Some(package) => Ok(package.read(&name)?),
            None => Err(JsError::new("the manifest is checked without its package")),
        };
        let outcome = Caller::current().judge(self.position, &described.to_string(), &read);
        let cause = match serde_json::from_str(&outcome) {
            Ok(Outcome::Findings(all)) => {
                return Ok(all.into_iter().map(|one| self.finding(one)).collect());
            }
            Ok(Outcome::Failure(cause)) => cause,
            Err(error) => format!("a finding is malformed: {error}"),
        };
        Err(format!("{}: {cause}", quoted(self.rule.id())).into())
    }
}
