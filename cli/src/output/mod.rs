//! Reports in each output style. All of them stream, so memory does not grow with a search.

mod github;
pub(crate) mod json;
mod sarif;

use std::io::{self, Write};

use plugspec_host::FileReport;
use plugspec_runtime::internal::{printable, render};

pub(crate) use json::Summary;

use crate::arguments::Style;
use crate::program::Program;
use crate::terminal::{self, inert_json, shown};

pub(crate) struct Printer<'a> {
    style: Style,
    program: Program<'a>,
    /// Whether the JSON array in progress has an element.
    has_elements: bool,
    sarif: sarif::Log,
}

impl<'a> Printer<'a> {
    pub fn new(style: Style, program: Program<'a>) -> Self {
        Self { style, program, has_elements: false, sarif: sarif::Log::default() }
    }

    pub fn begin(&self, out: &mut impl Write) -> io::Result<()> {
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

    pub fn end(&self, summary: &Summary, out: &mut impl Write) -> io::Result<()> {
        match self.style {
            Style::Json => writeln!(out, "\n],\"summary\":{}}}", serde_json::to_string(summary)?),
            Style::Sarif => writeln!(out, "\n{}", self.sarif.closing(self.program)),
            _ if summary.files == 0 => Ok(()),
            Style::Pretty => writeln!(out, "{}", sentence(summary)),
            Style::Concise | Style::Github => {
                out.flush().map(|()| terminal::note(&sentence(summary)))
            }
        }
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
