//! The cursor in a syntax whose structure is made of lines, with `#` for comments.

use std::ops::Range;

use super::{Attempt, Cursor, Role};
use crate::text::line_around;

/// The line that someone is typing in.
pub(super) struct Line<'t> {
    text: &'t str,
    line: Range<usize>,
    token: Range<usize>,
}

impl<'t> Line<'t> {
    /// `None` inside a comment.
    pub fn at(text: &'t str, offset: usize, ends_word: fn(char) -> bool) -> Option<Self> {
        let line = line_around(text, offset);
        let (mut start, mut quote) = (line.start, None);
        for (position, c) in text[line.start..offset].char_indices() {
            let at = line.start + position;
            match quote {
                Some(open) => quote = quote.filter(|_| c != open),
                None if at == start && c == '#' => return None,
                None if at == start && matches!(c, '"' | '\'') => quote = Some(c),
                None if ends_word(c) => start = at + c.len_utf8(),
                None => {}
            }
        }
        let rest = &text[offset..line.end.max(offset)];
        let length = match quote {
            Some(open) => rest.find(open).map_or(0, |at| at + 1),
            None => rest.find(ends_word).unwrap_or(rest.len()),
        };
        Some(Self { text, token: start..offset + length, line })
    }

    pub fn before(&self) -> &'t str {
        &self.text[self.line.start..self.token.start]
    }

    pub fn after(&self) -> &'t str {
        &self.text[self.token.end..self.line.end.max(self.token.end)]
    }

    /// Tries each role, with the stand-in for a key or for a value.
    pub fn cursor(self, roles: &[Role], has_value: bool, [key, value]: [&str; 2]) -> Cursor {
        let (before, after) = (&self.text[..self.token.start], &self.text[self.token.end..]);
        let mut open = Vec::new();
        for c in self.before().chars() {
            match c {
                '[' => open.push(']'),
                '{' => open.push('}'),
                ']' | '}' => drop(open.pop()),
                _ => {}
            }
        }
        let closers: String = open.iter().rev().collect();
        let attempt = |role: &Role| {
            let stand_in = if *role == Role::Key { key } else { value };
            let endings = [
                after.to_owned(),
                format!("{closers}{after}"),
                self.after().to_owned(),
                closers.clone(),
            ];
            Attempt {
                role: *role,
                texts: endings.map(|ending| format!("{before}{stand_in}{ending}")).into(),
            }
        };
        Cursor {
            token: self.token.clone(),
            has_value,
            attempts: roles.iter().map(attempt).collect(),
        }
    }
}
