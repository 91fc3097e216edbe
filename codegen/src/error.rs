//! What is wrong with a schema, and where.

use std::fmt;
use std::path::{Path, PathBuf};

use plugspec_runtime::internal::{Document, Finding, render};
use plugspec_runtime::{Origin, Report, Rule, Severity};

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
        let findings = distinct.map(|Problem { node, message, help, .. }| {
            let node = document.node(*node);
            let message = format!("{message} (at `#{}`)", node.pointer());
            Finding::at(&SCHEMA, node, message).with_help(help).with_severity(severity)
        });
        let report = Report::new(Some(document), findings.collect());
        Self { path: path.to_owned(), text: document.text().to_owned(), report }
    }
}

impl fmt::Display for FileProblems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render(&self.report, &self.path.display().to_string(), &self.text, false))
    }
}

/// Why nothing was generated. It displays as diagnostics with file, line and cause.
pub struct Error {
    text: String,
    files: Vec<FileProblems>,
    unsupported: Option<String>,
}

impl Error {
    pub(crate) fn other(text: impl Into<String>) -> Self {
        Self { text: text.into(), files: Vec::new(), unsupported: None }
    }

    pub(crate) fn of(files: Vec<FileProblems>, problems: &[Problem]) -> Self {
        let is_refusal = problems.iter().all(|problem| problem.unsupported);
        let unsupported = problems.first().filter(|_| is_refusal).map(|one| one.message.clone());
        Self { text: files.iter().map(ToString::to_string).collect(), files, unsupported }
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
