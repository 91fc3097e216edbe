//! Where the cursor is in a half-typed file, and how to make that file whole enough to read.

use std::ops::Range;

use plugspec_runtime::Syntax;

pub(super) struct Cursor<'t> {
    text: &'t str,
    syntax: Syntax,
    /// The string or word being typed, which a completion replaces. It may be empty.
    pub token: Range<usize>,
    /// What would close the brackets that are open, the innermost last.
    closers: Vec<char>,
    /// The last character of the token before.
    previous: char,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    Key,
    Value,
}

impl<'t> Cursor<'t> {
    /// `None` inside a comment.
    pub fn new(text: &'t str, syntax: Syntax, offset: usize) -> Option<Self> {
        let mut cursor =
            Self { text, syntax, token: offset..offset, closers: Vec::new(), previous: ' ' };
        let mut at = 0;
        while let Some(first) = text[at..].chars().next().filter(|_| at <= offset) {
            let rest = &text[at..];
            if let Some(length) = comment(rest, syntax).filter(|_| at < offset) {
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

    /// What may stand here. In a Lua table, only the schema can tell.
    pub fn slots(&self) -> &'static [Slot] {
        match (self.syntax, self.closers.last(), self.previous) {
            (_, None, _) => &[],
            (_, _, ':' | '=') | (_, Some(']'), _) => &[Slot::Value],
            (Syntax::Lua, ..) => &[Slot::Key, Slot::Value],
            _ => &[Slot::Key],
        }
    }

    /// Whether a value already follows the key being typed.
    pub fn has_value(&self) -> bool {
        self.text[self.token.end..].trim_start().starts_with([':', '='])
    }

    /// The text with a stand-in for the token: first with all that follows, then cut off and closed.
    pub fn repairs(&self, slot: Slot) -> [String; 3] {
        let (before, after) = (&self.text[..self.token.start], &self.text[self.token.end..]);
        let (name, value) = match (slot, self.syntax) {
            (Slot::Value, _) => ("\"?\"", ""),
            (Slot::Key, Syntax::Lua) => ("_", "=0"),
            (Slot::Key, _) => ("\"?\"", ":0"),
        };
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

fn comment(text: &str, syntax: Syntax) -> Option<usize> {
    let (short, long, close) =
        if syntax == Syntax::Lua { ("--", "--[[", "]]") } else { ("//", "/*", "*/") };
    match text.strip_prefix(long) {
        Some(body) => {
            Some(body.find(close).map_or(text.len(), |at| long.len() + at + close.len() - 1))
        }
        None => text.starts_with(short).then(|| line(text)),
    }
}
