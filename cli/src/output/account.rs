//! The findings and failures of a command whose result is something else.

use std::io::Write;

use anyhow::Result;
use plugspec_host::{Error, FileReport};
use schemars::JsonSchema;
use serde::Serialize;

use super::json::File;
use crate::arguments::Listing;
use crate::fault::reports_in;
use crate::program::Outcome;
use crate::terminal::{self, inert_json, shown};

/// The result of a command. It is printed after a failure too. Later releases may add keys.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Document<'a, T> {
    #[serde(flatten)]
    result: T,
    /// The files that have findings, as `check` reports them.
    files: Vec<File<'a>>,
    /// Why the job, or a part of it, was not done.
    failures: Vec<String>,
}

/// For people, all goes to standard error at once. For JSON, it is kept until the end.
pub(crate) struct Account {
    style: Listing,
    files: Vec<FileReport>,
    failures: Vec<String>,
    outcome: Outcome,
}

impl Account {
    pub fn new(style: Listing) -> Self {
        Self { style, files: Vec::new(), failures: Vec::new(), outcome: Outcome::Clean }
    }

    pub fn is_for_people(&self) -> bool {
        self.style == Listing::Pretty
    }

    pub fn is_clean(&self) -> bool {
        self.outcome == Outcome::Clean
    }

    /// Makes the exit code at least this.
    pub fn raise(&mut self, outcome: Outcome) {
        self.outcome = self.outcome.max(outcome);
    }

    pub fn report(&mut self, files: impl IntoIterator<Item = FileReport>) {
        match self.style {
            Listing::Pretty => files.into_iter().for_each(|file| terminal::diagnose(&file)),
            Listing::Json => self.keep(files),
        }
    }

    fn keep(&mut self, files: impl IntoIterator<Item = FileReport>) {
        self.files.extend(files.into_iter().filter(|file| !file.report.diagnostics().is_empty()));
    }

    /// A verdict on a package is a finding; anything else kept the job from being done.
    pub fn refuse(&mut self, error: impl Into<anyhow::Error>) {
        let error = error.into();
        let is_verdict =
            matches!(error.downcast_ref(), Some(Error::Invalid(_) | Error::Downgrade { .. }));
        self.fail(&error, if is_verdict { Outcome::Findings } else { Outcome::Failed });
    }

    pub fn fail(&mut self, error: &anyhow::Error, outcome: Outcome) {
        let has_findings = self.record(error, outcome);
        if self.is_for_people() || !has_findings {
            terminal::complain(error);
        }
    }

    /// As [`Self::fail`], without a word to people. Returns whether the error has findings.
    pub fn record(&mut self, error: &anyhow::Error, outcome: Outcome) -> bool {
        self.raise(outcome);
        self.failures.push(format!("{error:#}"));
        let files = reports_in(error);
        self.keep(files.iter().cloned());
        !files.is_empty()
    }

    /// Prints the JSON, if that is asked for.
    pub fn close(self, result: impl Serialize, out: &mut impl Write) -> Result<Outcome> {
        if !self.is_for_people() {
            let files = self.files.iter().map(|file| File::new(shown(&file.path), file)).collect();
            let document = Document { result, files, failures: self.failures };
            writeln!(out, "{}", inert_json(serde_json::to_string(&document)?))?;
        }
        Ok(self.outcome)
    }
}
