//! What a check is asked for, and what it says of one file. `../src/api.d.ts` describes the JSON.

use std::ops::Range;

use plugspec_runtime::internal::{GUESSER, builtin, render};
use plugspec_runtime::{Diagnostic, Report};
use serde::{Deserialize, Serialize};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Choices {
    pub allow: Vec<String>,
    pub host_release: Option<String>,
}

impl Choices {
    pub fn parse(json: Option<String>) -> serde_json::Result<Self> {
        json.map_or_else(|| Ok(Self::default()), |json| serde_json::from_str(&json))
    }
}

/// A check that a file needed, and that this module lacks.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Skipped {
    CodePages,
    ComputedLua,
    #[cfg(not(feature = "full"))]
    SettingsSchemas,
    YamlAndToml,
    #[cfg(feature = "full")]
    Archives,
    #[cfg(feature = "full")]
    Binaries,
    #[cfg(feature = "full")]
    Scripts,
}

pub struct Verdict {
    path: String,
    format: &'static str,
    report: Report,
    /// What the report's spans index.
    text: String,
    pub skipped: Vec<Skipped>,
}

#[derive(Serialize)]
struct VerdictJson<'v> {
    path: &'v str,
    format: &'v str,
    errors: usize,
    warnings: usize,
    diagnostics: Vec<DiagnosticJson<'v>>,
    omitted: usize,
    skipped: &'v [Skipped],
    #[serde(skip_serializing_if = "Option::is_none")]
    rendered: Option<String>,
}

/// The keys of `plugspec check --output json`, and the offsets.
#[derive(Serialize)]
struct DiagnosticJson<'v> {
    rule: &'v str,
    severity: &'v str,
    message: &'v str,
    help: &'v str,
    pointer: &'v str,
    at_key: bool,
    line: usize,
    column: usize,
    end_line: usize,
    end_column: usize,
    labels: Vec<LabelJson<'v>>,
    fixable: bool,
    offset: usize,
    end_offset: usize,
}

#[derive(Serialize)]
struct LabelJson<'v> {
    message: &'v str,
    line: usize,
    column: usize,
    offset: usize,
    end_offset: usize,
}

impl Verdict {
    #[inline]
    pub fn new(path: &str, format: &'static str, report: Report, text: &str) -> Self {
        let skipped = report.diagnostics().iter().find_map(skipped_by).into_iter().collect();
        let text = if report.diagnostics().is_empty() { "" } else { text }.to_owned();
        Self { path: path.to_owned(), format, report, text, skipped }
    }

    pub fn is_blank(&self) -> bool {
        self.report.diagnostics().is_empty() && self.skipped.is_empty()
    }

    pub fn rendered(&self) -> String {
        render(&self.report, &self.path, &self.text, true)
    }

    pub fn json(&self, with_rendering: bool) -> String {
        let Self { path, format, report, text, skipped } = self;
        let offsets = Offsets::new(text, report);
        let json = VerdictJson {
            path,
            format,
            errors: report.errors(),
            warnings: report.warnings(),
            diagnostics: report.diagnostics().iter().map(|one| described(one, &offsets)).collect(),
            omitted: report.omitted(),
            skipped,
            rendered: with_rendering.then(|| self.rendered()),
        };
        serde_json::to_string(&json).expect("its keys are strings")
    }
}

/// The check that would have said more than this finding does.
fn skipped_by(diagnostic: &Diagnostic) -> Option<Skipped> {
    // A finding on UTF-16 has no width.
    let is_at_a_byte = || diagnostic.span.as_ref().is_some_and(|span| !span.is_empty());
    match diagnostic.rule.id() {
        id if id == builtin::LUA_EVALUATION.id() => Some(Skipped::ComputedLua),
        id if id == builtin::ENCODING.id() && GUESSER.get().is_none() && is_at_a_byte() => {
            Some(Skipped::CodePages)
        }
        _ => None,
    }
}

fn described<'v>(diagnostic: &'v Diagnostic, offsets: &Offsets) -> DiagnosticJson<'v> {
    let labels = diagnostic.labels.iter().map(|label| {
        let [offset, end_offset] = offsets.of(&label.span);
        let (message, line, column) = (&label.message, label.start.line, label.start.column);
        LabelJson { message, line, column, offset, end_offset }
    });
    let [offset, end_offset] = diagnostic.span.as_ref().map_or([0, 0], |span| offsets.of(span));
    DiagnosticJson {
        rule: diagnostic.rule.id(),
        severity: diagnostic.severity.as_str(),
        message: &diagnostic.message,
        help: &diagnostic.help,
        pointer: &diagnostic.pointer,
        at_key: diagnostic.at_key,
        line: diagnostic.start.line,
        column: diagnostic.start.column,
        end_line: diagnostic.end.line,
        end_column: diagnostic.end.column,
        labels: labels.collect(),
        fixable: diagnostic.fix.as_ref().is_some_and(|fix| fix.safe),
        offset,
        end_offset,
    }
}

/// Each offset of a report in bytes and in UTF-16 units, found in one pass over the text.
struct Offsets(Vec<(usize, usize)>);

impl Offsets {
    fn new(text: &str, report: &Report) -> Self {
        let spans = report.diagnostics().iter().flat_map(|diagnostic| {
            diagnostic.span.iter().chain(diagnostic.labels.iter().map(|label| &label.span))
        });
        let mut wanted = Vec::from_iter(spans.flat_map(|span| [span.start, span.end]));
        wanted.sort_unstable();
        let (mut rest, mut done, mut units) = (text.as_bytes(), 0, 0);
        let advance = |offset: usize| {
            let (passed, later) = rest.split_at((offset - done).min(rest.len()));
            // A continuation byte counts for nothing, and four bytes make a surrogate pair.
            let width = |byte: &u8| usize::from(byte & 0xC0 != 0x80) + usize::from(*byte >= 0xF0);
            units += passed.iter().map(width).sum::<usize>();
            (rest, done) = (later, offset);
            (offset, units)
        };
        Self(wanted.into_iter().map(advance).collect())
    }

    fn of(&self, span: &Range<usize>) -> [usize; 2] {
        let units = |offset| self.0[self.0.partition_point(|(known, _)| *known < offset)].1;
        [units(span.start), units(span.end)]
    }
}
