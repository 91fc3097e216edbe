//! One document judged by one format, before the findings become a report.

use super::{Judge, Occasion};
use crate::diagnostics::{Finding, Fix, Ledger, Report, Severity, builtin, shown};
use crate::document::{Document, Kind, Node, Repeat};
use crate::keywords::{Claim, Path, Reader, RepeatedKeys};
use crate::syntax::{Reading, too_large};

/// The findings on a document. Whoever can see its package may add more.
#[derive(Debug)]
pub struct Inspection<'d> {
    document: &'d Document<'d>,
    judge: Judge<'d>,
}

impl<'d> Inspection<'d> {
    /// Runs `validate` on a document that could be read, and adds what reading found.
    #[inline]
    pub fn new(
        document: &'d Reading<'d>,
        reader: &'d Reader<'d>,
        occasion: Occasion<'d>,
        validate: impl FnOnce(&mut Judge<'d>),
    ) -> Self {
        let mut inspection = Self { document, judge: Judge::new(reader, occasion) };
        inspection.examine(document, validate);
        inspection
    }

    fn examine(&mut self, document: &'d Reading<'d>, validate: impl FnOnce(&mut Judge<'d>)) {
        let (reader, judge) = (self.judge.reader, &mut self.judge);
        if document.byte_len > reader.max_bytes {
            return judge.findings.push(too_large(reader.max_bytes));
        }
        if !document.broken || document.may_be_null {
            validate(judge);
            #[cfg(feature = "complex-patterns")]
            if let Some(finding) =
                judge.tables.as_ref().and_then(|tables| spent_budget(tables, document))
            {
                (judge.findings, judge.claims) = (finding.into(), Vec::new());
            }
            if !judge.claims.is_empty() {
                judge.check_relations(document);
            }
        }
        if !document.findings.is_empty() {
            let mut from_reading = document.findings.clone();
            // A file without a value is null if that is valid, and otherwise just empty.
            if document.may_be_null {
                match judge.findings.total(Severity::Error) {
                    0 => from_reading.silence(|rule| rule.id() == builtin::EMPTY_FILE.id()),
                    _ => (judge.findings, judge.claims) = Default::default(),
                }
            }
            from_reading.silence(|rule| reader.tolerates.contains(&rule.id()));
            judge.findings.append(from_reading);
        }
        for repeat in document.repeats() {
            report_repeated_key(document, judge, repeat);
        }
    }

    /// Rewords the findings whose help would remove a required key. `judge` gives those on another document.
    #[inline]
    pub(crate) fn vet_removals(
        &mut self,
        document: &Reading,
        is_ever_required: &dyn Fn(&str) -> bool,
        judge: &dyn Fn(&Reading) -> Ledger,
    ) {
        if !self.judge.findings.is_empty() {
            super::removals::vet(&mut self.judge.findings, document, is_ever_required, judge);
        }
    }

    /// The document that was judged.
    pub fn document(&self) -> &'d Document<'d> {
        self.document
    }

    /// The release of the host that the check is for.
    pub fn release(&self) -> Option<&'d str> {
        self.judge.release
    }

    /// The verdict of the standard JSON Schema keywords alone.
    pub fn satisfies_standard_keywords(&self) -> bool {
        self.judge.standard_errors == 0
    }

    /// Whether there is no error so far.
    pub fn is_valid(&self) -> bool {
        self.judge.findings.total(Severity::Error) == 0
    }

    /// The cross-field and package keywords that apply, each with its node.
    pub fn claims(&self) -> &[Claim<'d>] {
        &self.judge.claims
    }

    /// The folder at which the path of a claim starts. `None` if its base has a mistake.
    pub fn base_of(&self, node: Node, path: &Path) -> Option<&'d str> {
        let identity = (node.index(), std::ptr::from_ref(path).addr());
        match path.base {
            Some(_) => self.judge.tables.as_ref()?.bases.get(&identity).copied(),
            None => Some(""),
        }
    }

    /// Tells whether a node is free of errors so far.
    pub fn soundness(&self) -> impl Fn(Node) -> bool + use<> {
        let faulty = self.judge.findings.nodes(Finding::is_error);
        move |node| !faulty.contains(node.index())
    }

    /// Adds a finding on the document.
    pub fn add(&mut self, finding: Finding) {
        self.judge.findings.push(finding);
    }

    /// Adds what was found in the package, where some warnings count as errors.
    pub fn add_package_findings(&mut self, findings: Vec<Finding>) {
        self.judge.findings.extend(findings);
        self.judge.findings.regrade(Severity::Error, |rule| rule.error_in_package);
    }

    pub(crate) fn into_findings(self) -> Ledger {
        let mut findings = self.judge.findings;
        // The reader has reported each gap.
        let is_gap = |index| Node::new(self.document, index).kind() == Kind::Missing;
        findings.entries.retain(|entry| !entry.node.is_some_and(is_gap));
        findings.drop_echoes();
        if !self.document.tape.copies.is_empty() {
            findings.join_copies(self.document);
        }
        findings
    }

    /// Each object that lacks a key, with the keys of which one would do. The occasion must keep
    /// what is expected.
    pub fn missing_keys(&self) -> Vec<(Node<'d>, Vec<&str>)> {
        let of_finding = self.judge.findings.entries.iter().filter_map(|finding| {
            let keys = finding.expected.as_ref()?.keys.to_vec();
            Some((Node::new(self.document, finding.node?), keys))
                .filter(|(_, keys)| !keys.is_empty())
        });
        of_finding.collect()
    }

    /// Each error's place, message, help and fix.
    pub fn into_errors(self) -> Vec<(Node<'d>, String, String, Option<Fix>)> {
        let document = self.document;
        let errors = self.into_findings().entries.into_iter().filter(Finding::is_error);
        let parts = errors.filter_map(|finding| {
            let help = finding.help.map_or_else(|| finding.rule.help().to_owned(), String::from);
            let fix = finding.fix.map(|fix| *fix);
            Some((Node::new(document, finding.node?), finding.message.into(), help, fix))
        });
        parts.collect()
    }

    /// The report, without findings of the `allowed` rules.
    #[inline]
    pub fn into_report(self, allowed: &[String]) -> Report {
        if self.judge.findings.is_empty() { Report::default() } else { self.reported(allowed) }
    }

    fn reported(self, allowed: &[String]) -> Report {
        let document = self.document;
        let mut findings = self.into_findings();
        // The values of a broken document went unchecked, so it must not pass.
        findings.silence(|rule| !document.broken && rule.is_among(allowed));
        Report::of(Some(document), findings)
    }
}

/// With the budget spent, no verdict on a pattern can be trusted.
#[cfg(feature = "complex-patterns")]
fn spent_budget(tables: &super::Tables, document: &Document) -> Option<Finding> {
    let (pattern, address) = tables.pattern_budget.spent_on.as_ref()?;
    let mut nodes = (0..document.root().size()).map(|index| Node::new(document, index));
    let node =
        nodes.find(|node| node.as_str().is_some_and(|text| text.as_ptr().addr() == *address));
    let message = format!(
        "matching the pattern {} takes more steps than the limit",
        crate::text::quoted(pattern)
    );
    Some(Finding::at(&builtin::PATTERN_LIMIT, node.unwrap_or(document.root()), message))
}

fn report_repeated_key(document: &Reading, judge: &mut Judge, repeat: &Repeat) {
    let key = Node::new(document, repeat.key as usize);
    let is_refused = match judge.reader.repeated_keys {
        RepeatedKeys::LastWins => false,
        RepeatedKeys::KnownRefused => {
            judge.tables.as_ref().is_some_and(|tables| tables.known_repeats.contains(&key.index()))
        }
        RepeatedKeys::Refused => true,
    };
    let (severity, help) = match is_refused {
        _ if document.syntax().refuses_repeats() => {
            (Severity::Error, "keep one of them; this syntax forbids a repeated key")
        }
        true => (Severity::Error, "keep one of them; the host refuses a repeated key"),
        false => (Severity::Warning, "keep one of them; only the last counts"),
    };
    if judge.findings.counts_unworded_as(&builtin::REPEATED_KEY, severity, None) {
        return;
    }
    let finding =
        Finding::at(&builtin::REPEATED_KEY, key, format!("the key {} is repeated", shown(key)));
    let finding = Finding { span: Some(repeat.span()), ..finding }
        .with_label(repeat.first_span(), "first used here")
        .with_severity(severity)
        .with_help(help);
    judge.findings.push(finding.independent());
}
