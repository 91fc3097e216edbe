//! `--output json`. The comments here are the descriptions in `plugspec schema --report`.

use plugspec_host::FileReport;
use plugspec_runtime::Severity;
use schemars::JsonSchema;
use serde::Serialize;

/// The result of `check`. Later releases may add keys.
#[derive(JsonSchema)]
#[expect(dead_code, reason = "it is written a piece at a time")]
pub(crate) struct Report<'a> {
    /// In the order of the arguments, and by path within a search.
    files: Vec<File<'a>>,
    summary: Summary,
}

/// One manifest, or an archive as a whole.
#[derive(Serialize, JsonSchema)]
pub(crate) struct File<'a> {
    /// Inside an archive: its path, `/` and the entry's name.
    path: String,
    /// The format's id; null if the file is too damaged to tell.
    format: Option<&'static str>,
    /// In source order.
    diagnostics: Vec<Diagnostic<'a>>,
    /// How many more there are than are listed.
    omitted: usize,
}

/// One mistake. Lines and columns count from 1, columns in characters.
#[derive(Serialize, JsonSchema)]
struct Diagnostic<'a> {
    /// The stable id of the rule.
    rule: &'static str,
    severity: Level,
    /// What is wrong.
    message: &'a str,
    /// What to do.
    help: &'a str,
    /// The JSON Pointer of the value; for a missing key, of the object that lacks it.
    pointer: &'a str,
    /// Whether the key at `pointer` is at fault, rather than its value.
    at_key: bool,
    line: usize,
    column: usize,
    end_line: usize,
    /// The column after the last character.
    end_column: usize,
    /// Other places concerned.
    labels: Vec<Label<'a>>,
    /// Whether it has a fix that cannot change the author's meaning.
    fixable: bool,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Level {
    Error,
    Warning,
}

#[derive(Serialize, JsonSchema)]
struct Label<'a> {
    message: &'a str,
    line: usize,
    column: usize,
}

/// Totals, with omitted diagnostics counted in.
#[derive(Default, Serialize, JsonSchema)]
pub(crate) struct Summary {
    pub files: usize,
    pub errors: usize,
    pub warnings: usize,
    /// Manifests of other formats that a search passed over.
    pub skipped: usize,
    /// Files that `--fix` rewrote.
    pub fixed: usize,
    /// Listed diagnostics that are `fixable`.
    pub fixable: usize,
}

fn is_fixable(diagnostic: &plugspec_runtime::Diagnostic) -> bool {
    diagnostic.fix.as_ref().is_some_and(|fix| fix.safe)
}

impl Summary {
    pub fn add(&mut self, report: &plugspec_runtime::Report) {
        self.files += 1;
        self.errors += report.errors();
        self.warnings += report.warnings();
        self.fixable +=
            report.diagnostics().iter().filter(|diagnostic| is_fixable(diagnostic)).count();
    }
}

impl<'a> File<'a> {
    pub fn new(path: String, file: &'a FileReport) -> Self {
        let diagnostics = file.report.diagnostics().iter().map(|diagnostic| Diagnostic {
            rule: diagnostic.rule.id(),
            severity: if diagnostic.severity == Severity::Error {
                Level::Error
            } else {
                Level::Warning
            },
            message: &diagnostic.message,
            help: &diagnostic.help,
            pointer: &diagnostic.pointer,
            at_key: diagnostic.at_key,
            line: diagnostic.start.line,
            column: diagnostic.start.column,
            end_line: diagnostic.end.line,
            end_column: diagnostic.end.column,
            labels: diagnostic
                .labels
                .iter()
                .map(|label| Label {
                    message: &label.message,
                    line: label.start.line,
                    column: label.start.column,
                })
                .collect(),
            fixable: is_fixable(diagnostic),
        });
        Self {
            path,
            format: file.format.map(|format| format.id()),
            diagnostics: diagnostics.collect(),
            omitted: file.report.omitted(),
        }
    }
}
