//! Reports in each output style. All of them stream, so memory does not grow with a search.

mod account;
pub(crate) mod description;
mod github;
pub(crate) mod json;
mod sarif;

use std::io::{self, Write};

use plugspec_host::FileReport;
use plugspec_runtime::internal::{printable, render};

pub(crate) use account::{Account, Document};
pub(crate) use json::Summary;

use crate::arguments::Style;
use crate::program::{Outcome, Program};
use crate::terminal::{self, inert_json, shown};

pub(crate) struct Printer<'a> {
    style: Style,
    program: Program<'a>,
    has_begun: bool,
    /// Whether the JSON array in progress has an element.
    has_elements: bool,
    sarif: sarif::Log,
}

impl<'a> Printer<'a> {
    pub fn new(style: Style, program: Program<'a>) -> Self {
        Self { style, program, has_begun: false, has_elements: false, sarif: sarif::Log::default() }
    }

    pub fn begin(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.has_begun = true;
        match self.style {
            Style::Json => write!(out, r#"{{"files":["#),
            Style::Sarif => write!(out, "{}", sarif::OPENING),
            _ => Ok(()),
        }
    }

    pub fn shows(&self, file: &FileReport) -> bool {
        self.style == Style::Json || !file.report.diagnostics().is_empty()
    }

    pub fn file(&mut self, file: &FileReport, out: &mut impl Write) -> io::Result<()> {
        let (path, mut diagnostics, omitted) =
            (shown(&file.path), file.report.diagnostics().iter(), file.report.omitted());
        match self.style {
            Style::Pretty => {
                return write!(
                    out,
                    "{}",
                    render(&file.report, &path, &file.text, terminal::stdout_has_colour())
                );
            }
            Style::Json => return self.element(&json::File::new(path, file), out),
            Style::Sarif => {
                self.sarif.omitted(&path, omitted);
                return diagnostics.try_for_each(|diagnostic| {
                    let result = self.sarif.result(&path, diagnostic);
                    self.element(&result, out)
                });
            }
            Style::Concise => diagnostics
                .try_for_each(|diagnostic| writeln!(out, "{}:{diagnostic}", printable(&path)))?,
            Style::Github => diagnostics.try_for_each(|diagnostic| {
                writeln!(out, "{}", github::annotation(&path, diagnostic))
            })?,
        }
        if omitted > 0 {
            writeln!(out, "{}: {omitted} more diagnostics are not shown", printable(&path))
        } else {
            Ok(())
        }
    }

    fn element(&mut self, element: &impl serde::Serialize, out: &mut impl Write) -> io::Result<()> {
        let comma = if std::mem::replace(&mut self.has_elements, true) { "," } else { "" };
        write!(out, "{comma}\n{}", inert_json(serde_json::to_string(element)?))
    }

    pub fn end(&mut self, summary: &Summary, out: &mut impl Write) -> io::Result<()> {
        match self.style {
            Style::Json => writeln!(out, "\n],\"summary\":{}}}", serde_json::to_string(summary)?),
            Style::Sarif => {
                self.sarif.note(&sentence(summary));
                Ok(())
            }
            _ if summary.files == 0 => Ok(()),
            Style::Pretty => writeln!(out, "{}", sentence(summary)),
            Style::Concise | Style::Github => {
                out.flush().map(|()| terminal::note(&sentence(summary)))
            }
        }
    }

    /// For the styles that tell of the run itself, beside what goes to standard error.
    pub fn remark(&mut self, text: &str) {
        self.sarif.note(text);
    }

    /// As [`Self::remark`], for what kept a part of the job from being done.
    pub fn failure(&mut self, error: &anyhow::Error) {
        self.sarif.failure(&format!("{error:#}"));
    }

    /// Ends a SARIF log, which is whole however early the run has failed.
    pub fn close(&mut self, outcome: Outcome, out: &mut impl Write) -> io::Result<()> {
        if self.style != Style::Sarif {
            return Ok(());
        }
        if !self.has_begun {
            self.begin(out)?;
        }
        writeln!(out, "\n{}", inert_json(self.sarif.closing(self.program, outcome)))
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn sentence(summary: &Summary) -> String {
    let (files, errors, warnings) = (
        counted(summary.files, "file"),
        counted(summary.errors, "error"),
        counted(summary.warnings, "warning"),
    );
    let mut text = format!("checked {files}: {errors}, {warnings}");
    let remarks = [
        (summary.fixed, format!("; fixed {}", counted(summary.fixed, "file"))),
        (summary.fixable, format!("; {} can be fixed with `--fix`", summary.fixable)),
        (
            summary.skipped,
            format!("; skipped {} of other formats", counted(summary.skipped, "manifest")),
        ),
    ];
    text.extend(remarks.into_iter().filter(|(count, _)| *count > 0).map(|(_, remark)| remark));
    text
}
