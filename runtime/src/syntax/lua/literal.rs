//! Reads `return { … }` as data, without running anything.

use std::borrow::Cow;
use std::ops::Range;

use super::{lexer, table};
use crate::diagnostics::{Finding, builtin};
use crate::limits;
use crate::syntax::scanner::{Scanner, is_curly_quote};
use crate::syntax::tree::{Data, Member, Parse, Tree, too_deep};

/// Reads as much as is literal. Also returns the first place that is not, if there is one.
pub(super) fn read(text: &str) -> (Parse<'_>, Option<Range<usize>>) {
    let mut reader = Reader { scan: Scanner::new(text), computed: None };
    if reader.next().is_none() && !reader.scan.is_broken() {
        let finding = Finding::at_span(&builtin::EMPTY_FILE, 0..0, "the file is empty");
        return (Parse::refused(finding), None);
    }
    let start = reader.scan.at;
    if reader.scan.take_while(lexer::is_name) != "return" {
        reader.scan.at = start;
        if reader.next() != Some('{') {
            reader.not_literal();
            // A table further on still serves completion if the program turns out broken.
            let table =
                ["return {", "{"].into_iter().find_map(|opening| text[start..].find(opening));
            reader.scan.at = table.map_or(start, |offset| start + offset);
            reader.scan.take_while(|c| c != '{');
        }
    }
    let tree = reader.value(0);
    if reader.next() == Some(';') {
        reader.scan.eat(';');
    }
    if reader.next().is_some() {
        reader.not_literal();
    }
    (reader.scan.finish(tree), reader.computed)
}

struct Reader<'a> {
    scan: Scanner<'a>,
    computed: Option<Range<usize>>,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<char> {
        lexer::next(&mut self.scan)
    }

    fn not_literal(&mut self) {
        if !self.scan.is_broken() {
            self.computed = Some(self.scan.here());
        }
        self.scan.guess();
    }

    /// Reports a value that is no data, and leaves a gap for it.
    fn or_missing(&mut self, data: Result<Data<'a>, Finding>) -> Data<'a> {
        data.unwrap_or_else(|finding| {
            self.scan.note(finding);
            Data::Missing
        })
    }

    fn value(&mut self, depth: usize) -> Tree<'a> {
        let before = self.scan.at;
        let first = self.next();
        let start = self.scan.at;
        let data = match first {
            Some('{') if depth >= limits::NESTING => {
                self.scan.fail(too_deep(self.scan.here()));
                self.scan.at = self.scan.text.len();
                Data::Missing
            }
            Some('{') => self.table(depth + 1),
            None | Some(',' | '}') => {
                self.scan.fail(self.scan.expected("a value"));
                return Tree { span: before..start, data: Data::Missing };
            }
            _ => self.string().or_else(|| self.number()).unwrap_or_else(|| self.word()),
        };
        Tree { span: start..self.scan.at, data }
    }

    fn string(&mut self) -> Option<Data<'a>> {
        let start = self.scan.at;
        let bytes = match self.scan.peek()? {
            quote @ ('"' | '\'') => lexer::short_string(&mut self.scan, quote),
            quote if is_curly_quote(quote) => {
                let Some(content) = self.scan.curly_string() else {
                    self.scan.fail(self.scan.expected("a string in straight quotes"));
                    self.scan.take_while(|c| c != '\n');
                    return Some(Data::Missing);
                };
                let message = "Lua does not allow curly (typographic) quotes";
                let fix = ("use straight double quotes", !content.contains('\\'));
                self.scan.habit(
                    &builtin::QUOTES,
                    start..self.scan.at,
                    || message,
                    fix,
                    &super::write::string_literal(content),
                );
                content.into()
            }
            _ => lexer::long_bracket(&mut self.scan)?.into_bytes(),
        };
        Some(self.or_missing(table::string(bytes, start..self.scan.at).map(Data::String)))
    }

    fn number(&mut self) -> Option<Data<'a>> {
        let (start, rest) = (self.scan.at, self.scan.rest());
        let unsigned = rest.strip_prefix('-').map_or(rest, |rest| rest.trim_start_matches(' '));
        if !lexer::starts_number(unsigned) {
            return None;
        }
        self.scan.at += rest.len() - unsigned.len();
        let sign = if rest.starts_with('-') { -1.0 } else { 1.0 };
        let number = lexer::number(&mut self.scan);
        let span = start..self.scan.at;
        Some(self.or_missing(match number {
            Some(number) => table::number(sign * number, span),
            None => {
                let finding =
                    Finding::at_span(&builtin::SYNTAX, span, "this is not a valid number");
                Err(finding.with_help("put text, such as a version, in quotes"))
            }
        }))
    }

    fn word(&mut self) -> Data<'a> {
        let start = self.scan.at;
        match self.scan.take_while(lexer::is_name) {
            "true" => Data::Bool(true),
            "false" => Data::Bool(false),
            "nil" => Data::Nil,
            word => {
                self.scan.at = start;
                self.not_literal();
                self.scan.at += word.len();
                Data::Missing
            }
        }
    }

    fn table(&mut self, depth: usize) -> Data<'a> {
        let opening = self.scan.here();
        self.scan.eat('{');
        let (mut items, mut members) = (Vec::new(), Vec::new());
        loop {
            self.scan.skip_rest_if_hopeless();
            if self.next().is_none() {
                self.scan
                    .fail(self.scan.expected("`}`").with_label(opening, "this is never closed"));
                break;
            }
            if self.scan.eat('}') {
                break;
            }
            let start = self.scan.at;
            match self.key(depth) {
                Some((key, key_span)) => {
                    members.push(Member { key, key_span, value: self.value(depth) })
                }
                None => match self.value(depth) {
                    // A lone name is how a key looks while it is being typed.
                    Tree { data: Data::Missing, span } if self.scan.is_broken() => {
                        let value = Tree { span: span.end..span.end, data: Data::Missing };
                        members.push(Member {
                            key: self.scan.text[span.clone()].into(),
                            key_span: span,
                            value,
                        });
                    }
                    item => items.push(item),
                },
            }
            self.separator(start);
        }
        table::table(items, members, |finding| self.scan.note(finding))
    }

    /// Reads `name =` or `["name"] =` if one starts here.
    fn key(&mut self, depth: usize) -> Option<(Cow<'a, str>, Range<usize>)> {
        let (start, rest) = (self.scan.at, self.scan.rest());
        let key = if rest.starts_with('[') && !rest[1..].starts_with(['[', '=']) {
            self.scan.at += 1;
            let key = self.value(depth).data;
            self.next();
            match key {
                Data::String(key) if self.scan.eat(']') => key,
                _ => {
                    self.not_literal();
                    return None;
                }
            }
        } else {
            let name = self.scan.take_while(lexer::is_name);
            let after = lexer::upcoming(self.scan.text, self.scan.at);
            if !lexer::is_bare_key(name)
                || !after.starts_with(['=', '＝'])
                || after.starts_with("==")
            {
                self.scan.at = start;
                return None;
            }
            name.into()
        };
        let span = start..self.scan.at;
        self.next();
        if !self.scan.eat('=') {
            self.not_literal();
        }
        Some((key, span))
    }

    fn separator(&mut self, entry_start: usize) {
        let end = self.scan.at;
        let Some(next) = self.next() else { return };
        if next == '}' || self.scan.eat(',') || self.scan.eat(';') {
            return;
        }
        let name = self.scan.rest().split(|c| !lexer::is_name(c)).next().unwrap_or_default();
        let starts_entry = "{[\"'".contains(next) || !matches!(name, "" | "and" | "or");
        if starts_entry {
            self.scan.missing_comma(end);
        } else {
            self.not_literal();
        }
        if !starts_entry || self.scan.at == entry_start {
            self.scan.at = self.scan.here().end;
        }
    }
}
