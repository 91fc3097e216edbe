//! Reads `return { … }` as data, without running anything.
//!
//! It writes straight onto a tape, where [`Kind::Null`] stands for `nil` until its table closes.

use std::ops::Range;

use super::table::{self, Item, Shape};
use super::{clean, lexer};
use crate::diagnostics::{Finding, builtin};
use crate::document::{Kind, Slot, Tape};
use crate::limits;
use crate::syntax::entries;
use crate::syntax::repeated_keys::drop_superseded;
use crate::syntax::scanner::{Scanner, is_curly_quote};
use crate::syntax::tree::{Data, Parse, Tree, too_deep};

/// Reads as much as is literal. Also returns the first place that is not, if there is one.
pub(super) fn read(text: &str) -> (Parse<'_>, Option<Range<usize>>) {
    let mut reader = Reader { scan: Scanner::new(text), tape: Tape::default(), computed: None };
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
    reader.value(0);
    if reader.next() == Some(';') {
        reader.scan.eat(';');
    }
    if reader.next().is_some() {
        reader.not_literal();
    }
    let tree = Tree { span: 0..text.len(), data: Data::Flat(reader.tape.into()) };
    (reader.scan.finish(tree), reader.computed)
}

struct Reader<'a> {
    scan: Scanner<'a>,
    tape: Tape,
    computed: Option<Range<usize>>,
}

impl Reader<'_> {
    fn next(&mut self) -> Option<char> {
        lexer::next(&mut self.scan)
    }

    fn not_literal(&mut self) {
        if !self.scan.is_broken() {
            self.computed = Some(self.scan.here());
        }
        self.scan.guess();
    }

    /// Pushes a slot for the text from `start` to here.
    fn push(&mut self, kind: Kind, start: usize) {
        self.tape.slots.push(Slot::new(kind, start..self.scan.at));
    }

    fn value(&mut self, depth: usize) {
        let before = self.scan.at;
        let first = self.next();
        let start = self.scan.at;
        match first {
            Some('{') if depth >= limits::NESTING => {
                self.scan.fail(too_deep(self.scan.here()));
                self.scan.at = self.scan.text.len();
                self.push(Kind::Missing, start);
            }
            Some('{') => self.table(depth + 1),
            None | Some(',' | '}') => {
                self.scan.fail(self.scan.expected("a value"));
                self.push(Kind::Missing, before);
            }
            Some(quote @ ('"' | '\'')) => {
                let content = lexer::short_string(&mut self.scan, quote);
                self.push_string(&content, start);
            }
            Some(quote) if is_curly_quote(quote) => self.curly_string(),
            Some(_) if lexer::starts_number(unsigned(self.scan.rest())) => self.number(),
            Some(_) => match lexer::long_bracket(&mut self.scan) {
                Some(content) => self.push_string(content.as_bytes(), start),
                None => self.word(),
            },
        }
    }

    fn push_string(&mut self, content: &[u8], start: usize) {
        let span = start..self.scan.at;
        match str::from_utf8(content) {
            Ok(text) => self.tape.push_stored(Kind::String, span, text),
            Err(_) => {
                self.scan.note_lazily(&builtin::ENCODING, |_| table::not_text(span));
                self.push(Kind::Missing, start);
            }
        }
    }

    fn curly_string(&mut self) {
        let start = self.scan.at;
        let Some(content) = self.scan.curly_string() else {
            self.scan.fail(self.scan.expected("a string in straight quotes"));
            self.scan.take_while(|c| c != '\n');
            return self.push(Kind::Missing, start);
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
        self.push_string(content.as_bytes(), start);
    }

    fn number(&mut self) {
        let (text, start, rest) = (self.scan.text, self.scan.at, self.scan.rest());
        if let Some(end) = clean::plain_number_end(text, start)
            && !text[end..].starts_with(lexer::is_in_numeral)
        {
            self.scan.at = end;
            return self.push(Kind::Number, start);
        }
        self.scan.at += rest.len() - unsigned(rest).len();
        let sign = if rest.starts_with('-') { -1.0 } else { 1.0 };
        let value = lexer::number(&mut self.scan).map(|magnitude| sign * magnitude);
        let span = start..self.scan.at;
        if let Some(spelling) = value.and_then(table::number) {
            return self.tape.push_stored(Kind::Number, span, &spelling);
        }
        match value {
            Some(value) => {
                self.scan.note_lazily(&builtin::NUMBER_RANGE, |_| table::not_finite(value, span));
            }
            None => self.scan.note_lazily(&builtin::SYNTAX, |_| malformed_number(span)),
        }
        self.push(Kind::Missing, start);
    }

    fn word(&mut self) {
        let start = self.scan.at;
        let kind = match self.scan.take_while(lexer::is_name) {
            "true" => Kind::True,
            "false" => Kind::False,
            "nil" => Kind::Null,
            word => {
                self.scan.at = start;
                self.not_literal();
                self.scan.at += word.len();
                Kind::Missing
            }
        };
        self.push(kind, start);
    }

    fn table(&mut self, depth: usize) {
        let (opening, open) = (self.scan.here(), self.tape.slots.len());
        self.push(Kind::EmptyTable, opening.start);
        self.scan.eat('{');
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
            self.entry(depth);
            self.separator(start);
        }
        self.tape.slots[open].kind = self.list_or_record(open);
        self.tape.close(open, self.scan.at);
    }

    fn entry(&mut self, depth: usize) {
        let (has_key, first) = (self.key(depth), self.tape.slots.len());
        self.value(depth);
        // A lone name is how a key looks while it is being typed.
        if !has_key && self.tape.slots[first].kind == Kind::Missing && self.scan.is_broken() {
            let name = self.tape.slots.remove(first).span();
            self.tape.push_stored(Kind::Key, name.clone(), &self.scan.text[name.clone()]);
            self.tape.slots.push(Slot::new(Kind::Missing, name.end..name.end));
        }
    }

    /// Drops what Lua's hosts ignore from the table in slot `open`, and says what is left.
    fn list_or_record(&mut self, open: usize) -> Kind {
        let is_member = |entry: &[Slot]| entry[0].kind == Kind::Key;
        let holds_nil = |member: &[Slot]| member[1].kind == Kind::Null;
        let all = entries::of(&self.tape, open);
        let items = all.clone().filter(|entry| !is_member(entry));
        let members = all.filter(|entry| is_member(entry) && !holds_nil(entry));
        let shape = table::shape(
            items.map(|item| Item { span: item[0].span(), is_nil: item[0].kind == Kind::Null }),
            members.map(|member| (self.tape.content(&member[0], "", 0), member[0].span())),
            |finding| self.scan.note(finding),
        );
        let tape = &mut self.tape;
        match shape {
            Shape::List { length } => {
                let mut room = 0..length;
                entries::retain(tape, open, |entry, _, _| {
                    !is_member(entry) && room.next().is_some()
                });
                Kind::Array
            }
            Shape::Record => {
                entries::retain(tape, open, |entry, _, _| is_member(entry));
                // A later `nil` supersedes a value too, so it stays until now.
                drop_superseded(tape, open);
                entries::retain(tape, open, |member, _, _| !holds_nil(member));
                Kind::Object
            }
            Shape::Empty => {
                entries::retain(tape, open, |_, _, _| false);
                Kind::EmptyTable
            }
        }
    }

    /// Reads `name =` or `["name"] =` if one starts here, and says whether it did.
    fn key(&mut self, depth: usize) -> bool {
        let rest = self.scan.rest();
        let is_bracketed = rest.starts_with('[') && !rest[1..].starts_with(['[', '=']);
        let is_key = if is_bracketed { self.bracketed_key(depth) } else { self.bare_key() };
        if is_key {
            self.next();
            if !self.scan.eat('=') {
                self.not_literal();
            }
        }
        is_key
    }

    fn bracketed_key(&mut self, depth: usize) -> bool {
        let (start, slot, repeats) = (self.scan.at, self.tape.slots.len(), self.tape.repeats.len());
        self.scan.at += 1;
        self.value(depth);
        self.next();
        let key = &mut self.tape.slots[slot];
        if key.kind == Kind::String && self.scan.eat(']') {
            (key.kind, key.start, key.end) = (Kind::Key, start as u32, self.scan.at as u32);
            return true;
        }
        self.tape.slots.truncate(slot);
        self.tape.repeats.truncate(repeats);
        self.not_literal();
        false
    }

    fn bare_key(&mut self) -> bool {
        let start = self.scan.at;
        let name = self.scan.take_while(lexer::is_name);
        let is_assigned = || {
            let after = lexer::upcoming(self.scan.text, self.scan.at);
            after.starts_with(['=', '＝']) && !after.starts_with("==")
        };
        if lexer::is_bare_key(name) && is_assigned() {
            self.tape.push_stored(Kind::Key, start..self.scan.at, name);
            return true;
        }
        self.scan.at = start;
        false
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

/// The text after a minus sign, if it starts with one.
fn unsigned(text: &str) -> &str {
    text.strip_prefix('-').map_or(text, |rest| rest.trim_start_matches(' '))
}

fn malformed_number(span: Range<usize>) -> Finding {
    Finding::at_span(&builtin::SYNTAX, span, "this is not a valid number")
        .with_help("put text, such as a version, in quotes")
}
