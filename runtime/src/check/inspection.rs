//! One document judged by one format, before the findings become a report.

use std::hash::BuildHasher;

use foldhash::HashSet;

use super::Checker;
use super::keywords::Claim;
use crate::document::{Document, too_large};
use crate::finding::{Finding, shown};
use crate::format::{Definition, RepeatedKeys};
use crate::node::{Kind, Node};
use crate::report::Report;
use crate::rule::Severity;
use crate::rules;

/// The findings on a document. Whoever can see its package may add more.
#[derive(Debug)]
pub struct Inspection<'d> {
    document: &'d Document<'d>,
    checker: Checker<'d>,
}

impl<'d> Inspection<'d> {
    pub(crate) fn new(document: &'d Document<'d>, format: &'static Definition) -> Self {
        let mut checker = Checker::new(&format.reader);
        let mut from_reading = document.findings.clone();
        if document.byte_len > format.reader.max_bytes {
            from_reading = vec![too_large(format.reader.max_bytes)];
        } else if !document.broken {
            (format.validate)(&mut checker, document.root());
            if !checker.claims.is_empty() {
                checker.check_relations(document.root());
            }
            from_reading.extend(repeated_keys(document, &checker));
        }
        if !from_reading.is_empty() {
            let tolerated = format.reader.tolerates;
            from_reading.retain(|finding| !tolerated.contains(&finding.rule.id()));
            checker.findings.append(&mut from_reading);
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
        let errors =
            self.checker.findings.iter().filter(|finding| finding.severity == Severity::Error);
        let faulty: HashSet<usize> = errors.filter_map(|finding| finding.node).collect();
        move |node| !faulty.contains(&node.index())
    }

    /// Adds what was found in the package, where some warnings count as errors.
    pub fn add_package_findings(&mut self, findings: Vec<Finding>) {
        self.checker.findings.extend(findings);
        for finding in
            self.checker.findings.iter_mut().filter(|finding| finding.rule.error_in_package)
        {
            finding.severity = Severity::Error;
        }
    }

    pub(crate) fn into_findings(self) -> Vec<Finding> {
        let mut findings = self.checker.findings;
        if findings.is_empty() {
            return findings;
        }
        // A node keeps its first error. Warnings stay only on nodes without one.
        let is_error =
            |finding: &&Finding| finding.severity == Severity::Error && !finding.independent;
        let faulty: HashSet<usize> =
            findings.iter().filter(is_error).filter_map(|finding| finding.node).collect();
        let (mut reported, hasher) = (HashSet::default(), foldhash::quality::FixedState::default());
        findings.retain(|finding| {
            let Some(index) = finding.node else { return true };
            let is_outranked = finding.severity == Severity::Warning
                && !finding.independent
                && faulty.contains(&index);
            let identity = if finding.independent || finding.severity == Severity::Warning {
                &*finding.message
            } else {
                ""
            };
            Node::new(self.document, index).kind() != Kind::Missing
                && !is_outranked
                && reported.insert((index, hasher.hash_one(identity)))
        });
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
        findings.retain(|finding| document.broken || !finding.is_among(allowed));
        Report::new(Some(document), findings)
    }
}

fn repeated_keys<'a>(
    document: &'a Document,
    checker: &'a Checker,
) -> impl Iterator<Item = Finding> + 'a {
    document.tape.repeats.iter().map(|repeat| {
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
    })
}
