//! The cursor in a syntax whose structure is made of brackets.

use std::ops::Range;

use super::{Attempt, Cursor, Role};

/// How one such syntax differs from the others.
pub(super) struct Brackets {
    pub line_comment: &'static str,
    pub block_comment: (&'static str, &'static str),
    /// A key, and what gives it a value.
    pub stand_in_member: (&'static str, &'static str),
    /// What may start an entry between braces.
    pub in_braces: &'static [Role],
}

struct Scan<'t> {
    text: &'t str,
    token: Range<usize>,
    /// What would close the brackets that are open, the innermost last.
    closers: Vec<char>,
    /// The last character of the token before.
    previous: char,
}

impl Brackets {
    /// `None` inside a comment.
    pub fn cursor(&self, text: &str, offset: usize) -> Option<Cursor> {
        let scan = Scan::new(text, self, offset)?;
        let roles = match (scan.closers.last(), scan.previous) {
            (None, _) => &[],
            (_, ':' | '=') | (Some(']'), _) => &[Role::Value][..],
            _ => self.in_braces,
        };
        let attempt = |role: &Role| {
            let stand_in = if *role == Role::Key { self.stand_in_member } else { ("\"?\"", "") };
            Attempt { role: *role, texts: scan.repairs(stand_in).into() }
        };
        let attempts = roles.iter().map(attempt).collect();
        Some(Cursor { has_value: scan.has_value(), token: scan.token, attempts })
    }

    /// The length of the comment that `text` starts with.
    fn comment(&self, text: &str) -> Option<usize> {
        let (open, close) = self.block_comment;
        match text.strip_prefix(open) {
            Some(body) => {
                Some(body.find(close).map_or(text.len(), |at| open.len() + at + close.len() - 1))
            }
            None => text.starts_with(self.line_comment).then(|| line(text)),
        }
    }
}

impl<'t> Scan<'t> {
    fn new(text: &'t str, syntax: &Brackets, offset: usize) -> Option<Self> {
        let mut cursor = Self { text, token: offset..offset, closers: Vec::new(), previous: ' ' };
        let mut at = 0;
        while let Some(first) = text[at..].chars().next().filter(|_| at <= offset) {
            let rest = &text[at..];
            if let Some(length) = syntax.comment(rest).filter(|_| at < offset) {
                at = Some(at + length).filter(|end| *end < offset)?;
                continue;
            }
            let is_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
            let length = match first {
                '"' | '\'' => {
                    Some(string(rest, first).unwrap_or_else(|| line(rest).min(offset - at).max(1)))
                }
                _ => is_word(first).then(|| rest.find(|c| !is_word(c)).unwrap_or(rest.len())),
            };
            if let Some(length) = length.filter(|length| at + length >= offset) {
                cursor.token = at..at + length;
                break;
            }
            match first {
                _ if at == offset => break,
                '{' => cursor.closers.push('}'),
                '[' => cursor.closers.push(']'),
                '}' | ']' => drop(cursor.closers.pop()),
                _ => {}
            }
            cursor.previous = if first.is_whitespace() { cursor.previous } else { first };
            at += length.unwrap_or(first.len_utf8());
        }
        Some(cursor)
    }

    fn has_value(&self) -> bool {
        self.text[self.token.end..].trim_start().starts_with([':', '='])
    }

    /// The text with a stand-in for the token: first with all that follows, then cut off and closed.
    fn repairs(&self, (name, value): (&str, &str)) -> [String; 3] {
        let (before, after) = (&self.text[..self.token.start], &self.text[self.token.end..]);

        let stand_in = if self.has_value() { name.to_owned() } else { format!("{name}{value}") };
        let closers: String = self.closers.iter().rev().collect();
        [
            format!("{before}{stand_in}{after}"),
            format!("{before}{stand_in},{after}"),
            format!("{before}{name}{value}{closers}"),
        ]
    }
}

fn line(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

/// The length of the string that `text` starts with, if it is closed on its line.
fn string(text: &str, quote: char) -> Option<usize> {
    let mut escaped = true;
    let end = text.char_indices().take_while(|(_, c)| !matches!(c, '\n' | '\r')).find(|(_, c)| {
        let closes = *c == quote && !escaped;
        escaped = *c == '\\' && !escaped;
        closes
    });
    end.map(|(at, _)| at + 1)
}
