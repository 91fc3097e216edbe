//! Diagnostics with their source lines, in the manner of rustc.

use std::fmt::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::diagnostics::{Diagnostic, Report, Severity};
use crate::text::{Position, is_control, printable};

/// How many bytes are shown on each side of a mark in a very long line.
const CONTEXT: usize = 200;
/// Marks more lines apart than this get excerpts of their own.
const GAP: usize = 1000;

/// Renders `report` on the decoded `text` of the file at `path`, with ANSI colours if `styled`.
pub fn render(report: &Report, path: &str, text: &str, styled: bool) -> String {
    let renderer = if styled { Renderer::styled() } else { Renderer::plain() };
    let path = printable(path);
    let mut output = String::new();
    for diagnostic in report.diagnostics() {
        let rendered = renderer.render(&[group(diagnostic, &path, text)]);
        // The renderer counts columns in the excerpt, which may lack the start of a long line.
        let place = format!("{path}:{}:", diagnostic.start.line);
        let _ = match rendered
            .split_once('\n')
            .and_then(|(title, rest)| Some((title, rest.split_once(&place)?)))
        {
            Some((title, (arrow, rest))) => {
                let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit());
                writeln!(output, "{title}\n{arrow}{place}{}{rest}\n", diagnostic.start.column)
            }
            None => writeln!(output, "{rendered}\n"),
        };
    }
    if report.omitted() > 0 {
        let _ = writeln!(
            output,
            "note: {} more diagnostics in {path} are not shown\n",
            report.omitted()
        );
    }
    output
}

struct Mark<'a> {
    span: Range<usize>,
    start: Position,
    label: Option<&'a str>,
}

fn group<'a>(diagnostic: &'a Diagnostic, path: &'a str, text: &str) -> Group<'a> {
    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let group =
        Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.rule.id()));
    let help = Level::HELP.message(printable(&diagnostic.help));
    let Some(span) = diagnostic.span.clone().filter(|_| !text.trim_start().is_empty()) else {
        return group.element(Origin::path(path)).element(help);
    };
    let labels = diagnostic.labels.iter().map(|label| Mark {
        span: label.span.clone(),
        start: label.start,
        label: Some(&label.message),
    });
    let mut marks: Vec<Mark> =
        [Mark { span, start: diagnostic.start, label: None }].into_iter().chain(labels).collect();
    marks.sort_by_key(|mark| mark.span.start);
    let mut near: Vec<_> = marks.chunk_by(|a, b| b.start.line - a.start.line <= GAP).collect();
    near.sort_by_key(|marks| marks.iter().all(|mark| mark.label.is_some()));
    group.elements(near.into_iter().map(|marks| excerpt(marks, text).path(path))).element(help)
}

/// The marked lines alone, so that the cost does not grow with the file. Others are left empty.
fn excerpt<'a>(marks: &[Mark<'a>], text: &str) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let first_line = marks[0].start.line;
    let (mut source, mut annotations, mut line) = (String::new(), Vec::new(), first_line);
    for on_line in marks.chunk_by(|a, b| a.start.line == b.start.line) {
        let Position { line: number, .. } = on_line[0].start;
        if number == line + 2 && on_line[0].start.column >= CONTEXT / 2 {
            source.push_str("\n...");
            line += 1;
        } else if number == line + 2 {
            let above = text[..line_start(text, on_line[0].span.start)]
                .trim_end_matches('\n')
                .trim_end_matches('\r');
            source.push('\n');
            source.extend(above[line_start(above, above.len())..].chars().map(visible));
            line += 1;
        }
        source.push_str(&"\n".repeat(number - line));
        line = number;

        let mut copied = line_start(text, on_line[0].span.start);
        let mut end = copied;
        for mark in on_line {
            let reach = text.floor_char_boundary(mark.span.start + 2 * CONTEXT);
            end = mark.span.start
                + text[mark.span.start..reach]
                    .find(['\n', '\r'])
                    .unwrap_or(reach - mark.span.start);
            let span = mark.span.start.max(copied)
                ..mark.span.end.min(end).max(mark.span.start.max(copied));
            let near = text.floor_char_boundary(span.start.saturating_sub(CONTEXT)).max(copied);
            source.push_str(if near > copied { "..." } else { "" });
            source.extend(text[near..span.start].chars().map(visible));
            let start = source.len();
            source.extend(text[span.clone()].chars().map(visible));
            let kind = if mark.label.is_some() {
                AnnotationKind::Context
            } else {
                AnnotationKind::Primary
            };
            annotations.push(kind.span(start..source.len()).label(mark.label));
            copied = span.end;
        }
        source.extend(text[copied..end.max(copied)].chars().map(visible));
    }
    Snippet::source(source).line_start(first_line).annotations(annotations)
}

/// Looks back only a little further than is shown.
fn line_start(text: &str, offset: usize) -> usize {
    let from = text.floor_char_boundary(offset.saturating_sub(2 * CONTEXT));
    text[from..offset].rfind(['\n', '\r']).map_or(from, |at| from + at + 1)
}

/// The renderer draws ASCII controls as symbols, but passes other controls through.
fn visible(c: char) -> char {
    if is_control(c) && !c.is_ascii() { char::REPLACEMENT_CHARACTER } else { c }
}
