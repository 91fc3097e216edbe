//! What is wrong with a schema, and where.

use std::fmt;

use plugspec_runtime::internal::{Finding, Node, Reading, render};
use plugspec_runtime::{Origin, Report, Rule, Severity, Syntax};

use crate::load::{Location, Sources};

static SCHEMA: Rule = Rule::new("schema", Severity::Error, Origin::Specification, "", "");

/// A message about one place in a schema.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub at: Location,
    pub message: String,
    pub help: String,
    /// The schema may be right, but it needs something that the generator does not do.
    pub unsupported: bool,
}

impl Problem {
    pub fn new(at: Location, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { at, message: message.into(), help: help.into(), unsupported: false }
    }

    pub fn unsupported(at: Location, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self { unsupported: true, ..Self::new(at, message, help) }
    }

    /// The problem with its source line, as a plugin's author would see one.
    pub fn render(&self, sources: &Sources, severity: Severity) -> String {
        let file = &sources.files[self.at.file];
        let document = Reading::new(file.text.as_bytes(), Syntax::Json);
        let message = format!("{} (at `#{}`)", self.message, self.at.pointer);
        let finding = Finding::at(&SCHEMA, nearest_node(document.root(), &self.at), message);
        let report = Report::new(
            Some(&document),
            vec![finding.with_help(&self.help).with_severity(severity)],
        );
        render(&report, &file.path.display().to_string(), document.text(), false)
    }
}

fn nearest_node<'d>(root: Node<'d>, at: &Location) -> Node<'d> {
    let step = |node: Node<'d>, segment: String| {
        node.get(&segment).or_else(|| node.items().nth(segment.parse().ok()?)).ok_or(node)
    };
    at.segments().try_fold(root, step).unwrap_or_else(|last| last)
}

/// Why nothing was generated. It displays as diagnostics with file, line and cause.
pub struct Error {
    text: String,
    unsupported: Option<String>,
}

impl Error {
    pub(crate) fn other(text: impl Into<String>) -> Self {
        Self { text: text.into(), unsupported: None }
    }

    pub(crate) fn of(problems: &[Problem], sources: &Sources) -> Self {
        let rendered: Vec<_> =
            problems.iter().map(|problem| problem.render(sources, Severity::Error)).collect();
        let is_refusal = problems.iter().all(|problem| problem.unsupported);
        let unsupported =
            problems.first().filter(|_| is_refusal).map(|problem| problem.message.clone());
        Self { text: rendered.join("\n"), unsupported }
    }

    /// The reason, if the schema may be right but needs a feature that is not supported.
    pub fn unsupported(&self) -> Option<&str> {
        self.unsupported.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.trim_end())
    }
}

/// The same as `Display`, so that `?` in a build script's `main` prints readable diagnostics.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
