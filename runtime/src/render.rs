//! Diagnostics with their source lines, in the manner of rustc.

use std::fmt::Write;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::lines::Position;
use crate::report::{Diagnostic, Report};
use crate::rule::Severity;
use crate::text::{is_control, printable};

/// How many bytes are shown on each side of a mark in a very long line.
const CONTEXT: usize = 200;

/// Renders `report` on the decoded `text` of the file at `path`, with ANSI colours if `styled`.
pub fn render(report: &Report, path: &str, text: &str, styled: bool) -> String {
    let renderer = if styled { Renderer::styled() } else { Renderer::plain() };
    let path = printable(path);
    let mut output = String::new();
    for diagnostic in report.diagnostics() {
        let _ = writeln!(output, "{}\n", renderer.render(&[group(diagnostic, &path, text)]));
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
    let marks: Vec<Mark> =
        [Mark { span, start: diagnostic.start, label: None }].into_iter().chain(labels).collect();
    group.element(excerpt(&marks, text).path(path)).element(help)
}

/// The marked lines alone, so that the cost does not grow with the file. Others are left empty.
fn excerpt<'a>(marks: &[Mark<'a>], text: &str) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let mut ordered: Vec<&Mark> = marks.iter().collect();
    ordered.sort_by_key(|mark| mark.span.start);
    let first_line = ordered[0].start.line;
    let (mut source, mut annotations, mut line) = (String::new(), Vec::new(), first_line);
    for on_line in ordered.chunk_by(|a, b| a.start.line == b.start.line) {
        let Position { line: number, .. } = on_line[0].start;
        if number == line + 2 {
            let above = text[..line_start(text, on_line[0].span.start)]
                .trim_end_matches('\n')
                .trim_end_matches('\r');
            let above = &above[line_start(above, above.len())..];
            source.push('\n');
            source.extend(above[..above.floor_char_boundary(CONTEXT)].chars().map(visible));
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
            // One character for each keeps the column right; the renderer trims the line.
            let near = text.floor_char_boundary(span.start.saturating_sub(CONTEXT)).max(copied);
            source.push_str(&".".repeat(text[copied..near].chars().count()));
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

fn line_start(text: &str, offset: usize) -> usize {
    text.as_bytes()[..offset]
        .iter()
        .rposition(|byte| matches!(byte, b'\n' | b'\r'))
        .map_or(0, |at| at + 1)
}

/// The renderer draws ASCII controls as symbols, but passes other controls through.
fn visible(c: char) -> char {
    if is_control(c) && !c.is_ascii() { char::REPLACEMENT_CHARACTER } else { c }
}
