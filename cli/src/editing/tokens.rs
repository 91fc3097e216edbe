//! The tokens of JSON, Lua and TOML, however damaged, with the brackets that are open at each.

use std::ops::Range;

use plugspec_runtime::Syntax;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// A bare word or number, a string, or a key of Lua in brackets.
    Atom,
    /// A string that is not closed, up to the end of its line.
    OpenString,
    Comment {
        is_closed: bool,
    },
    /// Only in TOML, and only where it ends something.
    LineEnd,
    Sign(char),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

impl Token {
    pub fn is_comment(&self) -> bool {
        matches!(self.kind, Kind::Comment { .. })
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, Kind::Atom | Kind::OpenString)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bracket {
    Braces,
    List,
    /// One or both of those around a header of TOML.
    Header,
}

#[derive(Clone)]
pub(super) struct Tokens<'t> {
    text: &'t str,
    syntax: Syntax,
    at: usize,
    /// The innermost last.
    pub open: Vec<Bracket>,
    follows_assignment: bool,
}

impl<'t> Tokens<'t> {
    pub fn new(text: &'t str, syntax: Syntax) -> Self {
        Self { text, syntax, at: 0, open: Vec::new(), follows_assignment: false }
    }

    /// Whether only a value can come next.
    pub fn expects_value(&self) -> bool {
        self.follows_assignment || self.open.last() == Some(&Bracket::List)
    }

    fn is_between_toml_values(&self) -> bool {
        self.syntax == Syntax::Toml && self.open.last().is_none_or(|one| *one == Bracket::Header)
    }

    pub fn peek(&self) -> Option<Token> {
        let keeps_lines = self.is_between_toml_values();
        let is_gap = |c: char| c.is_whitespace() && !(keeps_lines && matches!(c, '\n' | '\r'));
        let rest = self.text[self.at..].trim_start_matches(is_gap);
        let (start, first) = (self.text.len() - rest.len(), rest.chars().next()?);
        let (kind, length) =
            self.comment(rest).or_else(|| self.string(rest)).unwrap_or_else(|| {
                match rest.find(|c| !self.is_in_word(c)).unwrap_or(rest.len()) {
                    0 if first.is_whitespace() => (Kind::LineEnd, 1),
                    0 => (Kind::Sign(first), first.len_utf8()),
                    length => (Kind::Atom, length),
                }
            });
        Some(Token { kind, span: start..start + length })
    }

    /// Goes past the token that [`Self::peek`] has given.
    pub fn advance(&mut self, token: &Token) {
        self.at = token.span.end;
        match token.kind {
            Kind::Comment { .. } => return,
            Kind::Sign('{') => self.open.push(Bracket::Braces),
            Kind::Sign('[') if self.is_between_toml_values() && !self.follows_assignment => {
                self.open.push(Bracket::Header)
            }
            Kind::Sign('[') => self.open.push(Bracket::List),
            Kind::Sign('}' | ']') => _ = self.open.pop(),
            Kind::LineEnd => self.open.clear(),
            _ => {}
        }
        self.follows_assignment = matches!(token.kind, Kind::Sign(':' | '='));
    }

    fn is_in_word(&self, c: char) -> bool {
        match c {
            '_' | '$' | '-' => true,
            '.' | '+' => self.syntax != Syntax::Toml || self.expects_value(),
            ':' => self.syntax == Syntax::Toml && self.expects_value(),
            _ => c.is_alphanumeric(),
        }
    }

    fn comment(&self, rest: &str) -> Option<(Kind, usize)> {
        let block = match (self.syntax, rest.as_bytes()) {
            (Syntax::Toml, [b'#', ..]) | (Syntax::Json | Syntax::Jsonc, [b'/', b'/', ..]) => None,
            (Syntax::Lua, [b'-', b'-', ..]) => {
                long_bracket(&rest[2..]).map(|(is_closed, length)| (is_closed, 2 + length))
            }
            (Syntax::Json | Syntax::Jsonc, [b'/', b'*', ..]) => Some(closed_by(rest, 2, "*/")),
            _ => return None,
        };
        let (is_closed, length) = block.unwrap_or_else(|| (false, line_length(rest)));
        Some((Kind::Comment { is_closed }, length))
    }

    fn string(&self, rest: &str) -> Option<(Kind, usize)> {
        let (is_closed, length) = match (self.syntax, rest.as_bytes()) {
            (Syntax::Toml, [b'"', b'"', b'"', ..]) => quoted(rest, 3, true),
            (Syntax::Toml, [b'\'', b'\'', b'\'', ..]) => quoted(rest, 3, false),
            (Syntax::Toml, [b'\'', ..]) => quoted(rest, 1, false),
            (_, [b'"' | b'\'', ..]) => quoted(rest, 1, true),
            (Syntax::Lua, [b'[', ..]) => long_bracket(rest).or_else(|| bracketed_key(rest))?,
            _ => return None,
        };
        Some(if is_closed { (Kind::Atom, length) } else { (Kind::OpenString, line_length(rest)) })
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        self.peek().inspect(|token| self.advance(token))
    }
}

fn line_length(text: &str) -> usize {
    memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len())
}

/// Whether `closer` comes after the first bytes, and the length up to its end.
fn closed_by(text: &str, opening: usize, closer: &str) -> (bool, usize) {
    text[opening..]
        .find(closer)
        .map_or((false, text.len()), |at| (true, opening + at + closer.len()))
}

/// A string that starts with so many `quotes`. Only with three may it take several lines.
fn quoted(text: &str, quotes: usize, has_escapes: bool) -> (bool, usize) {
    let (bytes, mut at) = (text.as_bytes(), quotes);
    while let Some(byte) = bytes.get(at) {
        match byte {
            b'\\' if has_escapes => at += 1,
            b'\n' | b'\r' if quotes == 1 => break,
            _ if *byte == bytes[0] && bytes[at..].starts_with(&bytes[..quotes]) => {
                // The content of a long string may end in quotes of its own.
                let run = bytes[at..].iter().take_while(|next| *next == byte).count();
                return (true, at + if quotes == 1 { 1 } else { run });
            }
            _ => {}
        }
        at += 1;
    }
    (false, text.len())
}

/// Lua's `[[…]]` or `[=[…]=]`.
fn long_bracket(text: &str) -> Option<(bool, usize)> {
    let level = text.strip_prefix('[')?.bytes().take_while(|byte| *byte == b'=').count();
    let is_long = text[1 + level..].starts_with('[');
    is_long.then(|| closed_by(text, level + 2, &format!("]{}]", "=".repeat(level))))
}

/// Lua's `["…"]`.
fn bracketed_key(text: &str) -> Option<(bool, usize)> {
    let string = Some(text[1..].trim_start()).filter(|rest| rest.starts_with(['"', '\'']))?;
    let (is_closed, length) = quoted(string, 1, true);
    let rest = string[length..].trim_start().strip_prefix(']').unwrap_or(&string[length..]);
    Some((is_closed, text.len() - rest.len()))
}
