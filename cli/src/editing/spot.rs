//! The place of the cursor in a document, which is made whole for that if it is half typed.

use std::cell::LazyCell;
use std::ops::Range;

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Kind, Node, Reading, line_around};

use super::cursor::{Cursor, Role};
use super::names::name_at;

/// The key or string that takes the place of a half-typed one.
pub(super) const STAND_IN: &str = "__";

/// One way to take what is being typed.
pub(super) struct Spot<'t> {
    pub text: &'t str,
    pub offset: usize,
    pub cursor: Cursor,
    /// The text as it is, or with a stand-in for the token.
    pub document: Reading<'static>,
    node: usize,
}

impl<'t> Spot<'t> {
    /// If the text is readable, it stays so with another key or value at each of these.
    pub fn all(text: &'t str, syntax: Syntax, offset: usize) -> Vec<Self> {
        let Some(cursor) = Cursor::at(text, syntax, offset) else { return Vec::new() };
        let as_it_is = || Reading::as_written(text.to_owned(), syntax);
        // A string of several lines is more than an edit at the cursor may replace.
        let is_one_line = |token: &Range<usize>| !text[token.clone()].contains(['\n', '\r']);
        let mut is_known_sound = None;
        if cursor.may_be_whole {
            let document = as_it_is();
            is_known_sound = Some(!document.is_broken());
            let standing = name_at(&document, offset).filter(|_| !document.is_broken());
            if let Some((token, node)) = standing.map(|(token, node)| (token, node.index())) {
                let is_one_line = is_one_line(&token);
                let cursor = Cursor { token, has_value: true, lead: "", tail: "", ..cursor };
                let spot = Self { text, offset, cursor, document, node };
                return Vec::from_iter(is_one_line.then_some(spot));
            }
        }
        if !is_one_line(&cursor.token) {
            return Vec::new();
        }
        let is_sound = LazyCell::new(|| is_known_sound.unwrap_or_else(|| !as_it_is().is_broken()));
        let mut spots = Vec::new();
        for role in cursor.roles {
            let stand_in = StandIn { text, syntax, offset, cursor: &cursor, role: *role };
            let after = &text[cursor.token.end..];
            let spot = stand_in.followed_by(cursor.tail, after);
            spots.extend(spot.or_else(|| (!*is_sound).then(|| stand_in.in_damaged_text())?));
            // Among other keys, it can be nothing else.
            if spots.iter().filter_map(Self::object).any(|object| object.members().nth(1).is_some())
            {
                break;
            }
        }
        spots
    }

    /// The key or the value.
    pub fn node(&self) -> Node<'_> {
        self.document.node(self.node)
    }

    /// The object that has the key. `None` at a value.
    pub fn object(&self) -> Option<Node<'_>> {
        let key = Some(self.node()).filter(|node| node.kind() == Kind::Key)?;
        Some(key.lineage().into_iter().nth_back(1)?.1)
    }

    /// The quote that the token starts with, and in Lua any bracket before that.
    pub fn opening(&self) -> &'t str {
        let token = &self.text[self.cursor.token.clone()];
        let quote = token.strip_prefix('[').unwrap_or(token).strip_prefix(['"', '\'']);
        &token[..token.len() - quote.unwrap_or(token).len()]
    }

    /// The token without its quotes.
    pub fn written(&self) -> &'t str {
        let content = &self.text[self.cursor.token.clone()][self.opening().len()..];
        if self.opening().is_empty() { content } else { content.trim_end_matches(['"', '\'', ']']) }
    }

    /// As much of [`Self::written`] as stands before the cursor.
    pub fn typed(&self) -> &'t str {
        let length = self.offset.saturating_sub(self.cursor.token.start + self.opening().len());
        self.written().get(..length).unwrap_or(self.written())
    }
}

/// Puts something that is sure to be read in place of the token.
struct StandIn<'c, 't> {
    text: &'t str,
    syntax: Syntax,
    offset: usize,
    cursor: &'c Cursor,
    role: Role,
}

impl<'t> StandIn<'_, 't> {
    /// Closes the brackets, and failing that cuts off what follows.
    fn in_damaged_text(&self) -> Option<Spot<'t>> {
        let Cursor { token, closers, tail, .. } = self.cursor;
        let after = &self.text[token.end..];
        let rest_of_line = &self.text[token.end..line_around(self.text, token.end).end];
        let closed =
            (!closers.is_empty()).then(|| self.followed_by("", &format!("{closers}{after}")));
        let cut_off = || {
            let alone = StandIn {
                cursor: &Cursor { has_value: self.cursor.header.is_some(), ..self.cursor.clone() },
                ..*self
            };
            let spot =
                self.followed_by(tail, rest_of_line).or_else(|| alone.followed_by("", closers))?;
            Some(Spot { cursor: self.cursor.clone(), ..spot })
        };
        closed.flatten().or_else(cut_off)
    }

    fn followed_by(&self, tail: &'static str, rest: &str) -> Option<Spot<'t>> {
        let Self { text, syntax, offset, cursor, role } = *self;
        let name = match (syntax, role) {
            (Syntax::Yaml, _) | (Syntax::Lua | Syntax::Toml, Role::Key) => STAND_IN.to_owned(),
            _ => syntax.string_literal(STAND_IN),
        };
        let needs_value = role == Role::Key && !cursor.has_value;
        let value = if needs_value { [syntax.assignment(), "0"].concat() } else { String::new() };
        let mut whole = text[..cursor.token.start].to_owned() + cursor.lead;
        cursor.missing_comma.into_iter().for_each(|at| whole.insert(at, ','));
        let start = whole.len();
        whole.extend([&name, &value, tail, rest]);

        let document = Reading::as_written(whole, syntax);
        let (span, node) = name_at(&document, start + 1).filter(|_| !document.is_broken())?;
        // In YAML, it may have become a part of the text around it.
        let is_apart =
            span == (start..start + name.len()) && (!needs_value || node.value().is_number());
        let is_found = is_apart && (node.kind() == Kind::Key) == (role == Role::Key);
        let (node, cursor) = (node.index(), Cursor { tail, ..cursor.clone() });
        is_found.then_some(Spot { text, offset, cursor, document, node })
    }
}
