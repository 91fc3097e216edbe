//! What the text alone tells of the place where someone is typing.

use std::ops::Range;

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::line_around;

use super::tokens::{Bracket, Kind, Token, Tokens};

/// What a token is to its container.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Key,
    /// A member's value, or an item.
    Value,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cursor {
    /// The string or word being typed, which a completion replaces. It may be empty.
    pub token: Range<usize>,
    /// What it may be, the likeliest first.
    pub roles: &'static [Role],
    /// Whether a key here needs no value written, because one follows or it is in a header.
    pub has_value: bool,
    /// Whether a dot and another key of TOML follow.
    pub is_dotted: bool,
    pub header: Option<Header>,
    /// Whether the token may be whole, and so the text may be readable as it is.
    pub may_be_whole: bool,
    /// Where the entry before it lacks a comma.
    pub missing_comma: Option<usize>,
    /// What the text lacks just before it and just after it.
    pub lead: &'static str,
    pub tail: &'static str,
    /// What would close the brackets that are open, the innermost first.
    pub closers: String,
}

/// The header of TOML that the cursor is in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    /// `]` or `]]`.
    pub closers: &'static str,
    /// Where as many of them end as are there.
    pub end: usize,
}

impl Header {
    pub fn is_of_list(self) -> bool {
        self.closers == "]]"
    }
}

impl Cursor {
    /// `None` where nothing can be completed, as in a comment.
    pub fn at(text: &str, syntax: Syntax, offset: usize) -> Option<Self> {
        match syntax {
            Syntax::Yaml => Self::in_yaml(text, offset),
            _ => Self::among_brackets(text, syntax, offset),
        }
    }

    fn among_brackets(text: &str, syntax: Syntax, offset: usize) -> Option<Self> {
        let (mut tokens, mut previous, mut current) = (Tokens::new(text, syntax), None, None);
        while let Some(token) = tokens.peek().filter(|token| token.span.start <= offset) {
            match token.kind {
                _ if token.is_text() && offset <= token.span.end => current = Some(token.clone()),
                _ if token.span.start == offset => break,
                Kind::Comment { is_closed }
                    if offset < token.span.end + usize::from(!is_closed) =>
                {
                    return None;
                }
                Kind::Comment { .. } => {}
                _ => previous = Some(token.clone()),
            }
            if current.is_some() {
                break;
            }
            tokens.advance(&token);
        }
        let token = match &current {
            // What follows an open string on its line is most likely not its own.
            Some(Token { kind: Kind::OpenString, span }) => span.start..offset.max(span.start + 1),
            Some(Token { span, .. }) => span.clone(),
            None => offset..offset,
        };
        let roles: &[Role] = match (syntax, tokens.open.last()) {
            (Syntax::Json | Syntax::Jsonc | Syntax::Lua, None) => return None,
            _ if tokens.expects_value() => &[Role::Value],
            // Only the schema can tell a record from a list.
            (Syntax::Lua, _) => &[Role::Key, Role::Value],
            _ => &[Role::Key],
        };
        let open = tokens.open.clone();
        tokens.advance(&Token { kind: Kind::Atom, span: token.clone() });
        let next = tokens.find(|one| !one.is_comment()).map(|one| one.kind);

        let is_dotted = next == Some(Kind::Sign('.'));
        let has_value = is_dotted || matches!(next, Some(Kind::Sign(':' | '=')));
        let ends_entry = |one: &Token| one.is_text() || matches!(one.kind, Kind::Sign('}' | ']'));
        let starts_entry =
            matches!(next, Some(Kind::Atom | Kind::OpenString | Kind::Sign('{' | '[')));
        let has_commas = open.last().is_some_and(|bracket| *bracket != Bracket::Header);
        let closer = |bracket: &Bracket| if *bracket == Bracket::Braces { '}' } else { ']' };
        let cursor = Self {
            roles: if has_value { &roles[..1] } else { roles },
            has_value,
            is_dotted,
            header: None,
            may_be_whole: has_value && current.is_some_and(|one| one.kind == Kind::Atom),
            missing_comma: previous
                .filter(|one| has_commas && ends_entry(one))
                .map(|one| one.span.end),
            lead: if token.is_empty() && text[..offset].ends_with([':', '=']) { " " } else { "" },
            tail: if has_commas && starts_entry { "," } else { "" },
            closers: open.iter().rev().map(closer).collect(),
            token,
        };
        Some(if open.last() == Some(&Bracket::Header) { cursor.in_header(text) } else { cursor })
    }

    fn in_header(self, text: &str) -> Self {
        let closers = if self.closers.len() > 1 { "]]" } else { "]" };
        let rest = text[self.token.end..].trim_start_matches([' ', '\t']);
        let present = rest.bytes().take(closers.len()).take_while(|byte| *byte == b']').count();
        let end = if present == 0 { self.token.end } else { text.len() - rest.len() + present };
        let tail = if self.is_dotted { "" } else { &closers[present..] };
        let may_be_whole = !self.token.is_empty() && tail.is_empty();
        Self { header: Some(Header { closers, end }), has_value: true, may_be_whole, tail, ..self }
    }

    /// In YAML, the line so far tells a key from a value.
    fn in_yaml(text: &str, offset: usize) -> Option<Self> {
        let (line, token) = (line_around(text, offset), yaml_word(text, offset)?);
        let (before, after) =
            (&text[line.start..token.start], text[token.end..line.end].trim_start());
        let lead = before.trim_start_matches([' ', '-']).trim_end();
        let is_at_end = after.is_empty() || after.starts_with('#');
        let has_value = after.starts_with(':');
        let written = &text[token.clone()];
        // Anchors, aliases, tags, dashes and the headers of block scalars are no names.
        if written.starts_with(['&', '*', '!', '|', '>', '%'])
            || matches!(written, "-" | "---" | "<<")
        {
            return None;
        }
        let roles: &[Role] = match lead.chars().next_back() {
            _ if has_value => &[Role::Key],
            None | Some(',' | '{') => &[Role::Key, Role::Value],
            _ => &[Role::Value],
        };
        let mut closers = String::new();
        for c in before.chars() {
            match c {
                '[' => closers.insert(0, ']'),
                '{' => closers.insert(0, '}'),
                ']' | '}' if !closers.is_empty() => _ = closers.remove(0),
                _ => {}
            }
        }
        let starts_entry = !is_at_end && !after.starts_with([',', ']', '}', ':']);
        Some(Self {
            roles,
            has_value,
            // A word alone on its line is most likely half of a key.
            may_be_whole: !(lead.is_empty() && is_at_end),
            lead: if before.ends_with(':') { " " } else { "" },
            tail: if starts_entry && !closers.is_empty() { "," } else { "" },
            closers,
            token,
            ..Self::default()
        })
    }
}

/// The word or quoted string at `offset`. `None` in a comment.
fn yaml_word(text: &str, offset: usize) -> Option<Range<usize>> {
    let ends_word = |c: char| c.is_whitespace() || ",[]{}:".contains(c);
    let line = line_around(text, offset);
    let (mut start, mut quote, mut is_escaped) = (line.start, None, false);
    for (position, c) in text[line.clone()].char_indices() {
        let at = line.start + position;
        match quote {
            Some(open) => {
                quote = quote.filter(|_| c != open || is_escaped);
                is_escaped = open == '"' && c == '\\' && !is_escaped;
            }
            None if at == start && c == '#' => return (offset <= at).then_some(offset..offset),
            None if at == start && matches!(c, '"' | '\'') => quote = Some(c),
            None if ends_word(c) && at >= offset => return Some(start..at),
            None if ends_word(c) => start = at + c.len_utf8(),
            None => {}
        }
    }
    Some(start..if quote.is_some() { offset.max(start + 1) } else { line.end })
}
