//! Edits JSON, Lua and YAML by the spans of their keys and values.

use std::ops::Range;

use super::{line_end, with_line_ends};
use crate::document::{Kind, Node};
use crate::migration::operations::{Operation, Operations};
use crate::syntax::layout::{Entry, Source};
use crate::syntax::{Reading, Syntax};

struct Editor<'a> {
    source: Source<'a>,
    operations: &'a Operations<'a>,
    /// One level of indentation.
    step: String,
    edits: Vec<(Range<usize>, String)>,
}

/// A member that is to be written somewhere.
struct Arrival<'a> {
    /// Each inside the one before.
    keys: &'a [&'a str],
    /// What follows the last key, with its later lines indented as from that key.
    rest: String,
    /// The comments above it.
    comments: Vec<&'a str>,
    remark: &'a str,
}

pub(super) fn edited(operations: &Operations, document: &Reading) -> Option<String> {
    let (source, text) = (Source { document }, document.text());
    let indents = text.lines().filter(|line| !line.trim().is_empty());
    let mut indents = indents.map(|line| &line[..line.len() - line.trim_start().len()]);
    let step = indents.find(|indent| !indent.is_empty()).unwrap_or("  ").to_owned();
    let mut editor = Editor { source, operations, step, edits: Vec::new() };
    // What an alias copies changes with its original.
    for (object, operation) in operations.all.iter().filter(|(object, _)| !source.is_copy(*object))
    {
        editor.perform(*object, *operation);
    }
    editor.edits.sort_by_key(|(span, _)| (span.start, span.end));
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    let line_end = line_end(text);
    for (span, new) in editor.edits {
        result.extend([text.get(copied..span.start)?, &with_line_ends(&new, line_end)]);
        copied = span.end;
    }
    Some(result + &text[copied..])
}

/// The object inside `ancestor` that has `member`.
fn owner<'a>(ancestor: Node<'a>, member: Node) -> Node<'a> {
    let inner = ancestor.children().find(|child| *child != member && child.contains(member));
    inner.map_or(ancestor, |inner| owner(inner, member))
}

impl<'a> Editor<'a> {
    fn edit(&mut self, span: Range<usize>, new: impl Into<String>) {
        self.edits.push((span, new.into()));
    }

    fn perform(&mut self, within: Node<'a>, operation: Operation<'a>) -> Option<()> {
        match operation {
            Operation::Remove(member) => self.remove(owner(within, member), member, None),
            Operation::Replace(node) => self.replace(node),
            Operation::Insert { object, missing, moved: None } => {
                let rest = [
                    self.source.document.assignment(),
                    &self.literal(self.operations.value.root()),
                ]
                .concat();
                let keys = self.operations.new_keys(missing);
                self.append(object, &Arrival { keys, rest, comments: Vec::new(), remark: "" })
            }
            Operation::Insert { object, missing, moved: Some(member) } => {
                self.shift(owner(within, member), member, object, self.operations.new_keys(missing))
            }
        }
    }

    /// A value on one line.
    fn literal(&self, node: Node) -> String {
        let document = self.source.document;
        let is_lua = document.syntax() == Syntax::Lua;
        let entries = node.children().map(|child| match child.key() {
            Some(key) => {
                [&document.key_literal(key.name()), document.assignment(), &self.literal(child)]
                    .concat()
            }
            None => self.literal(child),
        });
        match (node.kind(), Vec::from_iter(entries).join(", ")) {
            (Kind::String, _) => document.string_literal(node.name()),
            (Kind::Array, entries) if !is_lua => format!("[{entries}]"),
            (Kind::Array | Kind::Object, entries) if entries.is_empty() => "{}".to_owned(),
            (Kind::Array | Kind::Object, entries) => format!("{{ {entries} }}"),
            _ => node.scalar_json(),
        }
    }

    fn replace(&mut self, node: Node) -> Option<()> {
        let (source, literal) = (self.source, self.literal(self.operations.value.root()));
        let is_below_key = source.is_yaml() && (node.size() > 1 || !node.is_editable());
        match node.key().filter(|_| is_below_key) {
            Some(_) => {
                let entry = source.entry(node)?;
                self.edit(entry.key.end..entry.end, format!(": {literal}"))
            }
            None if source.is_copy(node) => {}
            None => self.edit(node.span().start..source.end_of(node), literal),
        }
        Some(())
    }

    /// Moves a member from `old_owner` to `keys` in `object`.
    fn shift(
        &mut self,
        old_owner: Node,
        member: Node,
        object: Node,
        keys: &'a [&'a str],
    ) -> Option<()> {
        let (source, text) = (self.source, self.source.text());
        let entry = source.entry(member)?;
        if let ([key], true) = (keys, object == old_owner) {
            self.edit(entry.key, source.document.key_literal(key));
            return Some(());
        }
        let written = &text[entry.key.end..entry.end];
        let rest = match written.contains('\n') {
            false => written.to_owned(),
            true if source.is_block(old_owner) && !source.is_block(object) => {
                format!(": {}", self.literal(member))
            }
            true => written.replace(&format!("\n{}", source.indent(entry.key.start)), "\n"),
        };
        let remark = &text[entry.remark.clone()];
        let mut arrival = Arrival { keys, rest, comments: Vec::new(), remark };
        let has_lines = self.has_lines(object);
        // Comments at the top of a file are about all of it.
        let above =
            entry.lines.as_ref().map(|lines| source.comments_above(lines.start)..lines.start);
        let above = above.filter(|above| has_lines && above.start > 0);
        arrival
            .comments
            .extend(above.iter().flat_map(|above| text[above.clone()].lines()).map(str::trim));
        if object != old_owner {
            self.append(object, &arrival)?;
            let start = above.map_or(entry.key.start, |above| above.start);
            return self.remove(old_owner, member, has_lines.then_some(start));
        }
        // On a long line, finding it would take long.
        let indent = if has_lines { source.indent(entry.key.start) } else { String::new() };
        let start = above
            .filter(|above| !above.is_empty())
            .map_or(entry.key.start, |above| above.start + indent.len());
        let separator =
            if entry.remark.start > entry.end { &text[entry.end..entry.remark.start] } else { "" };
        let new = self.written(
            &arrival,
            has_lines.then_some(&indent),
            source.is_block(object),
            separator,
        );
        self.edit(start..if has_lines { entry.remark.end } else { entry.remark.start }, new);
        Some(())
    }

    /// Whether an object has its members on lines of their own.
    fn has_lines(&self, object: Node) -> bool {
        let last = || self.source.entry(object.children().last()?)?.lines;
        self.source.is_block(object) || last().is_some()
    }

    /// The text of a member and of its `separator`. With an `indent` it may take lines, and has its comments.
    fn written(
        &self,
        arrival: &Arrival,
        indent: Option<&str>,
        is_block: bool,
        separator: &str,
    ) -> String {
        let document = self.source.document;
        let names = Vec::from_iter(arrival.keys.iter().map(|key| document.key_literal(key)));
        let (last, outer) =
            names.split_last().map_or(("", &[][..]), |(last, outer)| (last.as_str(), outer));
        let assignment = document.assignment();
        let Some(indent) = indent else {
            let nest = |inner, key: &String| format!("{key}{assignment}{{ {inner} }}");
            return outer.iter().rfold(format!("{last}{}", arrival.rest), nest) + separator;
        };
        // The lines of a long string in Lua are part of its value.
        let has_long_string = document.syntax() == Syntax::Lua
            && ["[[", "[="].iter().any(|open| arrival.rest.contains(open));
        let indented = |text: &str, by: &str| {
            let lines = text.split('\n').enumerate();
            let is_moved = |number: usize, line: &str| {
                number > 0 && !line.trim().is_empty() && !has_long_string
            };
            let lines = lines.map(|(number, line)| {
                if is_moved(number, line) { format!("{by}{line}") } else { line.to_owned() }
            });
            Vec::from_iter(lines).join("\n")
        };
        let comments =
            String::from_iter(arrival.comments.iter().map(|comment| format!("{comment}\n")));
        let own_separator = if outer.is_empty() { separator } else { "" };
        let innermost =
            format!("{comments}{last}{}{own_separator}{}", arrival.rest, arrival.remark);
        let nest = |inner: String, key: &String| {
            let inner = format!("\n{}{}", self.step, indented(&inner, &self.step));
            if is_block {
                format!("{key}:{inner}")
            } else {
                format!("{key}{assignment}{{{inner}\n}}")
            }
        };
        let whole = outer.iter().rfold(innermost, nest);
        indented(&whole, indent) + if outer.is_empty() { "" } else { separator }
    }

    fn append(&mut self, object: Node, arrival: &Arrival) -> Option<()> {
        let source = self.source;
        let last = object.children().filter_map(|member| source.entry(member)).last();
        let closer = source.text().floor_char_boundary(object.span().end.saturating_sub(1));
        match last {
            _ if source.is_block(object) => {
                let indent = source.indent(last.map_or(object.span().start, |last| last.key.start));
                let end = source.line(source.end_of(object)).end;
                let new = self.written(arrival, Some(&indent), true, "");
                self.edit(end..end, format!("\n{indent}{new}"));
            }
            Some(Entry { key, end, separator, lines: Some(lines), .. }) => {
                let indent = source.indent(key.start);
                let own_separator = separator.map_or("", |at| &source.text()[at..=at]);
                let new = self.written(arrival, Some(&indent), false, own_separator);
                self.edit(end..end, if separator.is_some() { "" } else { "," });
                self.edit(lines.end..lines.end, format!("\n{indent}{new}"));
            }
            Some(Entry { end, .. }) => {
                self.edit(end..end, format!(", {}", self.written(arrival, None, false, "")))
            }
            None if source.text()[..closer].trim_end_matches([' ', '\t']).ends_with('\n') => {
                let indent = source.indent(closer) + &self.step;
                let new = self.written(arrival, Some(&indent), false, "");
                let end = source.text()[..closer].trim_end().len();
                self.edit(end..source.line(closer).start, format!("\n{indent}{new}\n"));
            }
            None => {
                let inside = object.span().start + 1;
                let gap = if source.text()[inside..].starts_with('}') { " " } else { "" };
                self.edit(
                    inside..inside,
                    format!(" {}{gap}", self.written(arrival, None, false, "")),
                );
            }
        }
        Some(())
    }

    /// The member's comments stay, unless they have gone elsewhere from an offset on.
    fn remove(&mut self, object: Node, member: Node, comments_from: Option<usize>) -> Option<()> {
        let (source, text) = (self.source, self.source.text());
        let entry = source.entry(member)?;
        let remark = text[entry.remark.clone()].trim_start();
        let remark = if comments_from.is_some() { "" } else { remark };
        let is_block = source.is_block(object);
        let is_only = object.children().nth(1).is_none();
        let after = if entry.remark.is_empty() { entry.remark.start } else { entry.remark.end };
        let start = comments_from.unwrap_or(entry.key.start);
        match &entry.lines {
            _ if is_block && is_only => {
                let start = start + (text[start..].len() - text[start..].trim_start().len());
                self.edit(start..after, format!("{{}} {remark}").trim_end())
            }
            Some(_) if !remark.is_empty() => self.edit(entry.key.start..after, remark),
            Some(lines) if lines.start == 0 => self.edit(0..source.next_line(lines.end), ""),
            Some(lines) => self.edit(source.line(lines.start.min(start) - 1).end..lines.end, ""),
            // It follows the dash of an item, where the next member then stands.
            None if is_block && remark.is_empty() => {
                self.edit(entry.key.start..text.len() - text[after..].trim_start().len(), "")
            }
            None => {
                let gap = text[after..].len() - text[after..].trim_start_matches(' ').len();
                let gap = if entry.separator.is_some() { gap } else { 0 };
                let lead = text[..entry.key.start].trim_end_matches(' ').len();
                let is_last = entry.separator.is_none() && !is_block;
                self.edit(if is_last { lead } else { entry.key.start }..after + gap, remark)
            }
        }
        let previous = object.children().take_while(|other| *other != member).last();
        let stray = match entry.separator {
            Some(at) => (at >= after).then_some(at),
            None => previous.and_then(|previous| source.entry(previous)?.separator),
        };
        self.edits.extend(stray.map(|at| (at..at + 1, String::new())));
        Some(())
    }
}
