//! The fast route: indented YAML with each scalar on one line, read without the parser.
//!
//! It gives up at anything else, and never judges a text to be wrong. A container ends at a line
//! with another column than its own. If no outer one takes that line, text is left at the end.

use std::cmp::Ordering;
use std::ops::Range;

use super::scalars::{KEY_BYTES, Plain, is_ordinary, resolve};
use crate::document::{Kind, Slot, Tape};
use crate::limits;
use crate::syntax::entries;
use crate::syntax::repeated_keys::drop_superseded;

pub(super) fn read(text: &str, tape: &mut Tape) -> Option<()> {
    tape.slots.reserve(text.len() / 12 + 8);
    tape.store.reserve(text.len());
    let mut reader = Reader { text, at: 0, column: None, tape };
    reader.skip_to_content()?;
    if reader.column == Some(0) && reader.rest().starts_with(b"---") {
        reader.at += 3;
        reader.end_line()?;
    }
    reader.container(0)?;
    reader.column.is_none().then_some(())
}

/// Ends the container in slot `open` after its closing bracket, or else with its last value.
fn close(tape: &mut Tape, open: usize, bracket_end: Option<usize>) -> Option<()> {
    let last_value = || entries::of(tape, open).last()?.iter().find(|slot| slot.kind != Kind::Key);
    let end = bracket_end.or_else(|| Some(last_value()?.span().end))?;
    if tape.slots[open].kind == Kind::Object {
        drop_superseded(tape, open);
    }
    tape.close(open, end.max(tape.slots[open].start as usize));
    Some(())
}

struct Scalar<'a> {
    span: Range<usize>,
    content: &'a str,
    is_plain: bool,
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    /// Where the next entry starts in its line. `None` at the end of the text.
    column: Option<usize>,
    tape: &'a mut Tape,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn eat(&mut self, wanted: u8) -> bool {
        let is_there = self.rest().first() == Some(&wanted);
        self.at += usize::from(is_there);
        is_there
    }

    fn skip_spaces(&mut self) -> usize {
        let count = self.rest().iter().take_while(|byte| **byte == b' ').count();
        self.at += count;
        count
    }

    /// Skips ordinary characters for which `is_wanted` holds.
    #[inline]
    fn skip_while(&mut self, is_wanted: impl Fn(char) -> bool) {
        let rest = &self.text[self.at..];
        self.at += rest.find(|c| !is_ordinary(c) || !is_wanted(c)).unwrap_or(rest.len());
    }

    /// Whether `indicator` is next, and white space or the end follows it.
    fn is_at(&self, indicator: u8) -> bool {
        matches!(self.rest(), [next] | [next, b' ' | b'\r' | b'\n', ..] if *next == indicator)
    }

    fn is_at_line_end(&self) -> bool {
        matches!(self.rest(), [] | [b'#' | b'\r' | b'\n', ..])
    }

    /// Goes from the start of a line, or the end of one, past blank lines and comments.
    fn skip_to_content(&mut self) -> Option<()> {
        loop {
            self.column = Some(self.skip_spaces());
            match self.rest() {
                [] => break self.column = None,
                [b'#', ..] => self.skip_comment()?,
                [b'\n', ..] | [b'\r', b'\n', ..] => self.at += 1,
                _ => break,
            }
        }
        Some(())
    }

    fn skip_comment(&mut self) -> Option<()> {
        self.skip_while(|_| true);
        self.is_at_line_end().then_some(())
    }

    /// Goes on to the next entry, if at most a comment is left on this line.
    fn end_line(&mut self) -> Option<()> {
        self.skip_spaces();
        let ends = match self.rest() {
            [b'#', ..] => self.text[..self.at].ends_with(' '),
            [b'\r', after @ ..] => after.starts_with(b"\n"),
            _ => self.is_at_line_end(),
        };
        if ends { self.skip_to_content() } else { None }
    }

    fn open(&mut self, kind: Kind, opening: Range<usize>, depth: usize) -> Option<usize> {
        self.tape.slots.push(Slot::new(kind, opening));
        (depth < limits::NESTING).then(|| self.tape.slots.len() - 1)
    }

    fn container(&mut self, depth: usize) -> Option<()> {
        let (column, is_list) = (self.column?, self.is_at(b'-'));
        let kind = if is_list { Kind::Array } else { Kind::Object };
        let open = self.open(kind, self.at..self.at, depth)?;
        while self.column == Some(column) && self.is_at(b'-') == is_list {
            if is_list { self.item(column, depth + 1)? } else { self.member(column, depth + 1)? }
        }
        close(self.tape, open, None)
    }

    fn item(&mut self, column: usize, depth: usize) -> Option<()> {
        self.at += 1;
        let spaces = self.skip_spaces();
        if self.is_at_line_end() {
            self.end_line()?;
            return if self.column? > column { self.container(depth) } else { None };
        }
        let start = self.at;
        let starts_container = self.is_at(b'-') || self.key().is_some();
        self.at = start;
        if !starts_container {
            return self.rest_of_line(depth);
        }
        self.column = Some(column + 1 + spaces);
        self.container(depth)
    }

    fn member(&mut self, column: usize, depth: usize) -> Option<()> {
        let key = self.key().filter(|key| key.content != "<<")?;
        self.tape.push_stored(Kind::Key, key.span, key.content);
        self.skip_spaces();
        if !self.is_at_line_end() {
            return self.rest_of_line(depth);
        }
        self.end_line()?;
        match self.column?.cmp(&column) {
            Ordering::Greater => self.container(depth),
            Ordering::Equal if self.is_at(b'-') => self.unindented_list(depth),
            _ => None,
        }
    }

    /// The parser starts such a list at its first item, if that stands beside the dash.
    fn unindented_list(&mut self, depth: usize) -> Option<()> {
        let (open, dash) = (self.tape.slots.len(), self.at);
        self.container(depth)?;
        let first = self.tape.slots[open + 1].start;
        self.tape.slots[open].start = first;
        (!self.text[dash..first as usize].contains('\n')).then_some(())
    }

    /// Reads a key and its colon.
    fn key(&mut self) -> Option<Scalar<'a>> {
        let key = self.scalar(false)?;
        (key.span.len() <= KEY_BYTES && self.is_at(b':') && self.eat(b':')).then_some(key)
    }

    fn rest_of_line(&mut self, depth: usize) -> Option<()> {
        match self.rest() {
            [b'[', ..] => self.bracketed(Kind::Array, b']', depth)?,
            [b'{', b'}', ..] => self.bracketed(Kind::Object, b'}', depth)?,
            _ => self.value(false)?,
        }
        self.end_line()
    }

    /// Reads scalars in brackets.
    fn bracketed(&mut self, kind: Kind, closing: u8, depth: usize) -> Option<()> {
        let open = self.open(kind, self.at..self.at + 1, depth)?;
        self.at += 1;
        self.skip_spaces();
        while !self.eat(closing) {
            self.value(true)?;
            self.skip_spaces();
            if !self.eat(b',') && self.rest().first() != Some(&closing) {
                return None;
            }
            self.skip_spaces();
        }
        close(self.tape, open, Some(self.at))
    }

    fn value(&mut self, is_in_brackets: bool) -> Option<()> {
        let Scalar { span, content, is_plain } = self.scalar(is_in_brackets)?;
        let meaning = if is_plain { resolve(content) } else { Plain::Text };
        meaning.push(self.tape, span, content)
    }

    fn scalar(&mut self, is_in_brackets: bool) -> Option<Scalar<'a>> {
        let start = self.at;
        match self.rest() {
            [quote @ (b'"' | b'\''), ..] => {
                self.at += 1;
                self.skip_while(|c| c != char::from(*quote) && (c != '\\' || *quote == b'\''));
                let content = &self.text[start + 1..self.at];
                self.eat(*quote).then_some(Scalar {
                    span: start..self.at,
                    content,
                    is_plain: false,
                })
            }
            [b'-' | b'.', second, ..] if second.is_ascii_alphanumeric() => {
                self.plain(is_in_brackets)
            }
            [b'.', b'/', ..] | [b'.', b'.', b'/', ..] => self.plain(is_in_brackets),
            [first, ..] if !b"-.?:,[]{}#&*!|>%@`".contains(first) => self.plain(is_in_brackets),
            _ => None,
        }
    }

    fn plain(&mut self, is_in_brackets: bool) -> Option<Scalar<'a>> {
        let start = self.at;
        loop {
            self.skip_while(|c| match c {
                ':' | '#' => false,
                ',' | '[' | ']' | '{' | '}' => !is_in_brackets,
                _ => true,
            });
            match self.rest() {
                [b':', ..] if !is_in_brackets && !self.is_at(b':') => self.at += 1,
                [b'#', ..] if !self.text[..self.at].ends_with(' ') => self.at += 1,
                _ => break,
            }
        }
        let content = self.text[start..self.at].trim_end_matches(' ');
        self.at = start + content.len();
        (!content.is_empty()).then_some(Scalar { span: start..self.at, content, is_plain: true })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether this route takes `text`. If so, the parser must give the same tape.
    fn is_taken(text: &str) -> bool {
        let (mut own, mut parsed) = (Tape::default(), Tape::default());
        if read(text, &mut own).is_none() {
            return false;
        }
        let parse = super::super::read::read(text);
        assert!(!parse.broken && parse.findings.is_empty(), "{text:?}");
        parse.tree.flatten(&mut parsed);
        assert_eq!(format!("{own:?}"), format!("{parsed:?}"), "{text:?}");
        true
    }

    #[test]
    fn what_it_takes_is_what_the_parser_reads_wherever_a_character_is_changed() {
        let sound = "---\n# top\nid: a.b  # note\n'k 1': \"名\"\nlist:\n- 1\n- - x\n  - []\n-\n  \
                     a: {}\n- b: [-2, 'c', d e]\n  b:\n   - ~\n\nto: h://x#y\n";
        let changes = "a -:#'\"\\[]{},.?&*!|>%@`<\t\r\n\0\u{85}\u{a0}\u{2028}\u{feff}é".chars();
        let longer = ["", "\n ", "\n  ", ": ", "- ", "\n---\n", "\n...\n"].map(String::from);
        let changes = Vec::from_iter(changes.map(String::from).chain(longer));
        let mut taken = 0;
        for sound in [sound.to_owned(), sound.replace('\n', "\r\n")] {
            assert!(is_taken(&sound));
            for (place, old) in sound.char_indices() {
                let rests = [&sound[place..], &sound[place + old.len_utf8()..], ""];
                for change in &changes {
                    let texts = rests.map(|rest| [&sound[..place], change, rest].concat());
                    taken += texts.iter().filter(|text| is_taken(text)).count();
                }
            }
        }
        assert!(taken > 5_000, "only {taken} texts took this route");
    }

    #[test]
    fn it_stops_at_the_limits_of_nesting_and_of_a_key() {
        let nested = |depth| "- ".repeat(depth) + "a";
        assert!(is_taken(&nested(limits::NESTING)) && !is_taken(&nested(limits::NESTING + 1)));
        let keyed = |length| "k".repeat(length) + ": a";
        assert!(is_taken(&keyed(KEY_BYTES)) && !is_taken(&keyed(1_025)));
    }
}
