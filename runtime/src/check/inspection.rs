//! One document judged by one format, before the findings become a report.

use super::Checker;
use super::keywords::Claim;
use crate::document::{Document, too_large};
use crate::finding::{Finding, shown};
use crate::findings::{Entry, Findings};
use crate::format::{Definition, RepeatedKeys};
use crate::node::{Kind, Node};
use crate::report::Report;
use crate::rule::Severity;
use crate::rules;
use crate::tape::Repeat;

/// The findings on a document. Whoever can see its package may add more.
#[derive(Debug)]
pub struct Inspection<'d> {
    document: &'d Document<'d>,
    checker: Checker<'d>,
}

impl<'d> Inspection<'d> {
    pub(crate) fn new(document: &'d Document<'d>, format: &'static Definition) -> Self {
        let mut checker = Checker::new(&format.reader);
        if document.byte_len > format.reader.max_bytes {
            checker.findings.push(too_large(format.reader.max_bytes));
            return Self { document, checker };
        }
        if !document.broken {
            (format.validate)(&mut checker, document.root());
            if !checker.claims.is_empty() {
                checker.check_relations(document.root());
            }
        }
        let is_refused = |entry: &&Entry| !format.reader.tolerates.contains(&entry.rule.id());
        let from_reading = document.findings.entries.iter().filter(is_refused);
        checker.findings.entries.extend(from_reading.cloned());
        for repeat in document.tape.repeats.iter().filter(|_| !document.broken) {
            checker.findings.push(repeated_key(document, &checker, repeat));
        }
        Self { document, checker }
    }

    /// The document that was judged.
    pub fn document(&self) -> &'d Document<'d> {
        self.document
    }

    /// The verdict of the standard JSON Schema keywords alone.
    pub fn satisfies_standard_keywords(&self) -> bool {
        self.checker.standard_errors == 0
    }

    /// The cross-field and package keywords that apply, each with its node.
    pub fn claims(&self) -> &[Claim<'d>] {
        &self.checker.claims
    }

    /// Tells whether a node is free of errors so far.
    pub fn soundness(&self) -> impl Fn(Node) -> bool + use<> {
        let faulty = self.checker.findings.nodes(Entry::is_error);
        move |node| !faulty.contains(&node.index())
    }

    /// Adds what was found in the package, where some warnings count as errors.
    pub fn add_package_findings(&mut self, findings: Vec<Finding>) {
        self.checker.findings.extend(findings);
        for entry in &mut self.checker.findings.entries {
            if entry.rule.error_in_package {
                entry.severity = Severity::Error;
            }
        }
    }

    pub(crate) fn into_findings(self) -> Findings {
        let mut findings = self.checker.findings;
        // The reader has reported each gap.
        let is_gap = |index| Node::new(self.document, index).kind() == Kind::Missing;
        findings.entries.retain(|entry| !entry.node.is_some_and(is_gap));
        findings.drop_echoes();
        findings
    }

    /// The report, without findings of the `allowed` rules.
    pub fn into_report(self, allowed: &[String]) -> Report {
        if self.checker.findings.is_empty() {
            return Report::default();
        }
        let document = self.document;
        let mut findings = self.into_findings();
        // The values of a broken document went unchecked, so it must not pass.
        findings.entries.retain(|entry| document.broken || !entry.rule.is_among(allowed));
        Report::of(Some(document), findings)
    }
}

fn repeated_key(document: &Document, checker: &Checker, repeat: &Repeat) -> Finding {
    let key = Node::new(document, repeat.key as usize);
    let is_refused = match checker.reader.repeated_keys {
        RepeatedKeys::LastWins => false,
        RepeatedKeys::KnownRefused => checker.known_repeats.contains(&key.index()),
        RepeatedKeys::Refused => true,
    };
    let (severity, help) = match is_refused {
        true => (Severity::Error, "keep one of them; the host refuses a repeated key"),
        false => (Severity::Warning, "keep one of them; only the last counts"),
    };
    let finding =
        Finding::at(&rules::REPEATED_KEY, key, format!("the key {} is repeated", shown(key)));
    Finding { span: Some(repeat.again.clone()), ..finding }
        .with_label(repeat.first.clone(), "first used here")
        .with_severity(severity)
        .with_help(help)
        .independent()
}
