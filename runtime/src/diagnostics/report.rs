//! The result of a check.

use std::fmt;
use std::ops::Range;

use crate::diagnostics::{Finding, Fix, Ledger, Rule, Severity};
use crate::document::{Document, Kind, Node};
use crate::limits;
use crate::text::{Position, Positions};

/// A second place that a diagnostic concerns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Why to look there, such as "first used here".
    pub message: String,
    /// As in [`Diagnostic::span`].
    pub span: Range<usize>,
    /// Where the span starts.
    pub start: Position,
}

/// One mistake.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The broken rule.
    pub rule: &'static Rule,
    /// Whether it makes the manifest invalid.
    pub severity: Severity,
    /// What is wrong, on one line.
    pub message: String,
    /// What to do.
    pub help: String,
    /// The JSON Pointer of the value; for a missing key, of the object that lacks it.
    pub pointer: String,
    /// Whether the key at `pointer` is at fault, rather than its value.
    pub at_key: bool,
    /// Bytes of the text as UTF-8 without a byte-order mark. `None` for a package as a whole.
    pub span: Option<Range<usize>>,
    /// Where the span starts; 1:1 without one.
    pub start: Position,
    /// Just after the span's end.
    pub end: Position,
    /// Other places concerned.
    pub labels: Vec<Label>,
    /// A change that would resolve it.
    pub fix: Option<Fix>,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { start: Position { line, column }, severity, rule, message, .. } = self;
        write!(f, "{line}:{column}: {severity}[{}]: {message}", rule.id())
    }
}

/// Everything a check found, in source order.
#[derive(Clone, Debug, Default)]
pub struct Report {
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Report {
    /// Whether there is no error. There may be warnings.
    #[inline]
    pub fn is_valid(&self) -> bool {
        self.errors == 0
    }

    /// At most [`limits::DIAGNOSTICS`]; errors are kept before warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The number of errors, omitted ones included.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// The number of warnings, omitted ones included.
    pub fn warnings(&self) -> usize {
        self.warnings
    }

    /// How many diagnostics were counted but not kept.
    pub fn omitted(&self) -> usize {
        self.errors + self.warnings - self.diagnostics.len()
    }

    #[doc(hidden)]
    pub fn new(document: Option<&Document>, findings: Vec<Finding>) -> Self {
        Self::of(document, Ledger::from_iter(findings))
    }

    /// The report on a file that is no manifest, such as a script.
    #[doc(hidden)]
    pub fn on_text(text: &str, findings: Vec<Finding>) -> Self {
        Self::placed(text, None, Ledger::from_iter(findings))
    }

    /// Adds a later report on the same text.
    #[doc(hidden)]
    pub fn absorb(&mut self, other: Self) {
        self.errors += other.errors;
        self.warnings += other.warnings;
        let room = limits::DIAGNOSTICS - self.diagnostics.len();
        self.diagnostics.extend(other.diagnostics.into_iter().take(room));
        self.diagnostics.sort_by_key(|one| one.span.as_ref().map(|span| span.start));
    }

    pub(crate) fn of(document: Option<&Document>, ledger: Ledger) -> Self {
        Self::placed(document.map_or("", Document::text), document, ledger)
    }

    fn placed(text: &str, document: Option<&Document>, ledger: Ledger) -> Self {
        let (errors, warnings) = (ledger.total(Severity::Error), ledger.total(Severity::Warning));
        let mut findings = ledger.entries;
        keep_the_gravest(&mut findings);
        findings.sort_by_key(place);

        let offsets = findings.iter().flat_map(|finding| {
            let span = finding.span.clone().unwrap_or_default();
            finding.labels.iter().map(|(span, _)| span.start).chain([span.start, span.end])
        });
        let positions = Positions::new(text, offsets);
        let diagnostics =
            findings.into_iter().map(|finding| complete(finding, document, &positions));
        Self { diagnostics: diagnostics.collect(), errors, warnings }
    }
}

fn place(finding: &Finding) -> (Option<usize>, Option<usize>) {
    (finding.span.as_ref().map(|span| span.start), finding.node)
}

/// Cuts `findings` down to the limit: errors stay before warnings, and earlier before later.
fn keep_the_gravest(findings: &mut Vec<Finding>) {
    if findings.len() > limits::DIAGNOSTICS {
        findings.sort_by_key(|finding| (finding.severity, place(finding)));
        findings.truncate(limits::DIAGNOSTICS);
    }
}

fn complete(finding: Finding, document: Option<&Document>, positions: &Positions) -> Diagnostic {
    let span = finding.span.clone().unwrap_or_default();
    let node = document.map(|document| match finding.node {
        Some(index) => Node::new(document, index),
        None if document.broken || span.end == 0 => document.root(),
        // The middle of the span, so that a comma belongs to the container, not to a neighbour.
        None => document.node_at(span.start + span.len().min(1)),
    });
    let label = |(span, message): (Range<usize>, &str)| Label {
        message: message.to_owned(),
        start: positions.of(span.start),
        span,
    };
    let pointer = node.map(Node::pointer).unwrap_or_default();
    // Without a place of its own in the text, a value can only be found by its pointer.
    let is_unplaced = !pointer.is_empty() && document.is_some_and(Document::is_computed);
    let place = if is_unplaced {
        format!(" (at {})", crate::text::quoted(&pointer))
    } else {
        String::new()
    };
    Diagnostic {
        rule: finding.rule,
        severity: finding.severity,
        message: finding.message.into_string() + &place,
        help: finding.help.map_or_else(|| finding.rule.help().to_owned(), String::from),
        pointer,
        at_key: node.is_some_and(|node| node.kind() == Kind::Key),
        span: finding.span,
        start: positions.of(span.start),
        end: positions.of(span.end),
        labels: finding.labels.into_iter().map(label).collect(),
        fix: finding.fix.map(|fix| *fix),
    }
}

/// One line per diagnostic.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines: Vec<String> = self.diagnostics.iter().map(ToString::to_string).collect();
        if self.omitted() > 0 {
            lines.push(format!("and {} more", self.omitted()));
        }
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Report {}

/// A valid manifest and the warnings on it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// The typed value, with defaults applied.
    pub manifest: T,
    /// A report without errors.
    pub warnings: Report,
}
