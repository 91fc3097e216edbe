//! What is wrong with a schema, and where.

use std::fmt;
use std::path::{Path, PathBuf};

use plugspec_runtime::internal::{Document, Finding, Node, render};
use plugspec_runtime::{Fix, Origin, Report, Rule, Severity};

static SCHEMA: Rule = Rule::new("schema", Severity::Error, Origin::Specification, "", "");

/// A message about one place in a schema.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub file: usize,
    /// Its node's index.
    pub node: usize,
    pub message: String,
    pub help: String,
    /// The schema may be right, but it needs something that plugspec does not do.
    pub unsupported: bool,
    pub fix: Option<Box<Fix>>,
}

impl Problem {
    /// Offers, as a guess, to replace a string or a key of the same file with `text`.
    pub fn writing(self, node: Node, text: &str) -> Self {
        Self { fix: Finding::unplaced(&SCHEMA, "").with_text(node, text, false).into_fix(), ..self }
    }

    /// Offers, as a guess, to take the quotes off a string of the same file.
    pub fn unquoting(self, node: Node) -> Self {
        let finding =
            Finding::unplaced(&SCHEMA, "").with_source(node, node.name().to_owned(), false);
        Self { fix: finding.into_fix(), ..self }
    }

    /// Asks whether the `written` part of the string at `node` should be `meant`, and offers that.
    pub fn suggesting(self, node: Node, written: &str, meant: Option<&str>) -> Self {
        let Some(meant) = meant else { return self };
        let (text, asked) =
            (node.name(), Self { help: format!("did you mean `{meant}`?"), ..self });
        // A part that had to be decoded is not found as it is.
        let Some(start) = written.as_ptr().addr().checked_sub(text.as_ptr().addr()) else {
            return asked;
        };
        match text.get(..start).zip(text.get(start + written.len()..)) {
            Some((before, after)) => asked.writing(node, &[before, meant, after].concat()),
            None => asked,
        }
    }
}

/// The key or value that an error is about.
#[derive(Clone, Debug)]
pub(crate) struct Culprit {
    pub path: PathBuf,
    pub pointer: String,
    pub is_key: bool,
    pub is_object: bool,
}

/// The problems of one schema file, as a plugin's author would see a manifest's.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct FileProblems {
    pub path: PathBuf,
    pub text: String,
    pub report: Report,
}

impl FileProblems {
    pub(crate) fn new(
        path: &Path,
        document: &Document,
        problems: &[&Problem],
        severity: Severity,
    ) -> Self {
        let mut seen = foldhash::HashSet::default();
        let distinct = problems.iter().filter(|one| seen.insert((one.node, &one.message)));
        let findings = distinct.map(|Problem { node, message, help, fix, .. }| {
            let node = document.node(*node);
            let message = format!("{message} (at `#{}`)", node.pointer());
            Finding::at(&SCHEMA, node, message)
                .with_help(help)
                .with_severity(severity)
                .with_fix_of(fix.clone())
        });
        let report = Report::new(Some(document), findings.collect());
        Self { path: path.to_owned(), text: document.text().to_owned(), report }
    }
}

/// Adds `more` to the problems of the same files, or after them.
pub(crate) fn merge(files: &mut Vec<FileProblems>, more: Vec<FileProblems>) {
    for new in more {
        match files.iter_mut().find(|known| known.path == new.path) {
            Some(known) => known.report.absorb(new.report),
            None => files.push(new),
        }
    }
}

impl fmt::Display for FileProblems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(&self.report, &self.path.display().to_string(), &self.text, false))
    }
}

/// Why nothing was generated. It displays as diagnostics with file, line and cause.
pub struct Error {
    /// What has no place in a file.
    text: String,
    files: Vec<FileProblems>,
    unsupported: Option<String>,
    pub(crate) culprits: Vec<Culprit>,
}

impl Error {
    pub(crate) fn other(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::of(Vec::new(), &[], Vec::new()) }
    }

    pub(crate) fn of(
        files: Vec<FileProblems>,
        problems: &[Problem],
        culprits: Vec<Culprit>,
    ) -> Self {
        let is_refusal = problems.iter().all(|problem| problem.unsupported);
        let unsupported = problems.first().filter(|_| is_refusal).map(|one| one.message.clone());
        Self { text: String::new(), files, unsupported, culprits }
    }

    /// Adds what a later reading of the same schema has found.
    pub(crate) fn absorb(&mut self, later: Self) {
        if later.unsupported.is_none() && !later.files.is_empty() {
            self.unsupported = None;
        }
        merge(&mut self.files, later.files);
    }

    /// The reason, if the schema may be right but needs a feature that is not supported.
    pub fn unsupported(&self) -> Option<&str> {
        self.unsupported.as_deref()
    }

    /// The places in schema files. None if a file could not even be read.
    #[doc(hidden)]
    pub fn files(&self) -> &[FileProblems] {
        &self.files
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let placed = String::from_iter(self.files.iter().map(ToString::to_string));
        f.write_str((placed + &self.text).trim_end())
    }
}

/// The same as `Display`, so that `?` in a build script's `main` prints readable diagnostics.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
