//! Writes a skeleton in a syntax, laid out like the text around it.

use plugspec_codegen::Skeleton;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{line_around, line_end};
use serde_json::Value;

use super::spot::Spot;

/// A longer list of choices is of more use as a completion of its own.
const MOST_CHOICES: usize = 24;

/// What an editor does with the text of a completion.
#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities {
    /// It takes the protocol's snippets, with their tab stops.
    pub has_snippets: bool,
    /// It is known not to indent the lines after the first.
    pub keeps_indentation: bool,
}

pub(super) struct Snippet<'t> {
    syntax: Syntax,
    has_snippets: bool,
    /// Of the line that is being written. `None` keeps everything on it.
    indent: Option<String>,
    /// One level of indentation.
    step: &'t str,
    line_end: &'static str,
    /// Whether a value of YAML follows its key on one line.
    follows_key: bool,
    stops: usize,
    pub text: String,
}

impl<'t> Snippet<'t> {
    /// For the start of a line of `text`.
    pub fn new(text: &'t str, syntax: Syntax, abilities: Abilities) -> Self {
        let lines = text.lines().take(200).filter(|line| !line.trim().is_empty());
        let mut indents = lines.map(|line| &line[..line.len() - line.trim_start().len()]);
        let is_step = |indent: &&str| {
            !indent.is_empty() && (syntax != Syntax::Yaml || !indent.contains('\t'))
        };
        Self {
            syntax,
            has_snippets: abilities.has_snippets,
            indent: Some(String::new()),
            step: indents.find(is_step).unwrap_or("  "),
            line_end: line_end(text),
            follows_key: false,
            stops: 0,
            text: String::new(),
        }
    }

    /// For the token of a spot.
    pub fn at(spot: &Spot<'t>, abilities: Abilities) -> Self {
        let (syntax, start) = (spot.document.syntax(), spot.cursor.token.start);
        let before = &spot.text[line_around(spot.text, start).start..start];
        let content = before.trim_start_matches([' ', '\t']);
        let margin = &before[..before.len() - content.len()];
        let indent = match syntax {
            Syntax::Yaml => block_indent(spot, before),
            Syntax::Toml => spot.cursor.header.map(|_| margin.to_owned()).or_else(|| {
                (content.is_empty() && spot.cursor.closers.is_empty()).then(|| margin.to_owned())
            }),
            _ => (!content.contains(['{', '[', ','])).then(|| margin.to_owned()),
        };
        let is_kept = abilities.keeps_indentation || margin.is_empty();
        let follows_key = syntax == Syntax::Yaml && before.trim_end().ends_with(':');
        Self {
            indent: indent.filter(|_| is_kept),
            follows_key,
            ..Self::new(spot.text, syntax, abilities)
        }
    }

    /// A new one for the same place.
    pub fn fresh(&self) -> Self {
        Self { indent: self.indent.clone(), stops: 0, text: String::new(), ..*self }
    }

    pub fn push(&mut self, text: &str) -> &mut Self {
        self.push_escaping(text, "\\$")
    }

    fn push_escaping(&mut self, text: &str, special: &str) -> &mut Self {
        for c in text.chars() {
            self.text.extend((self.has_snippets && special.contains(c)).then_some('\\'));
            self.text.push(c);
        }
        self
    }

    /// Whether entries can go on lines of their own.
    pub fn has_lines(&self) -> bool {
        self.indent.is_some()
    }

    pub fn new_line(&mut self) -> &mut Self {
        self.text.extend([self.line_end, self.indent.as_deref().unwrap_or_default()]);
        self
    }

    pub fn key(&mut self, name: &str) -> &mut Self {
        self.push(&self.syntax.key_literal(name))
    }

    /// Members of the object that is open.
    pub fn members(&mut self, members: &[(String, Skeleton)]) -> &mut Self {
        let has_commas = !self.has_lines() || !matches!(self.syntax, Syntax::Yaml | Syntax::Toml);
        for (position, (key, value)) in members.iter().enumerate() {
            if position > 0 {
                self.push(if has_commas { "," } else { "" }).separate();
            }
            self.member(key, value, false);
        }
        self
    }

    /// With `is_open`, an empty container of YAML is left for the lines that are to follow.
    pub fn member(&mut self, key: &str, value: &Skeleton, is_open: bool) -> &mut Self {
        self.key(key);
        if self.is_block(value, is_open) {
            return self.push(":").below(value);
        }
        self.push(self.syntax.assignment()).inline(value)
    }

    /// A value in place of the token.
    pub fn value(&mut self, value: &Skeleton) -> &mut Self {
        match self.is_block(value, false) {
            true if self.follows_key => self.below(value),
            true => self.block(value),
            false => self.inline(value),
        }
    }

    /// A string that is to be continued.
    pub fn unfinished(&mut self, text: &str) -> &mut Self {
        let literal = self.syntax.string_literal(text);
        let start = literal.strip_suffix('"').unwrap_or(&literal);
        self.push(start).stop("").push(&literal[start.len()..])
    }

    fn is_block(&self, value: &Skeleton, is_open: bool) -> bool {
        let has_lines = match value {
            Skeleton::List(items) => is_open || !items.is_empty(),
            Skeleton::Object(members) => is_open || !members.is_empty(),
            Skeleton::Fixed(_) | Skeleton::Gap(_) => false,
        };
        has_lines && self.syntax == Syntax::Yaml && self.has_lines()
    }

    fn separate(&mut self) -> &mut Self {
        if self.has_lines() { self.new_line() } else { self.push(" ") }
    }

    fn indented(&mut self, by: &str, write: impl FnOnce(&mut Self)) -> &mut Self {
        let outer = self.indent.clone();
        self.indent.iter_mut().for_each(|indent| indent.push_str(by));
        write(self);
        self.indent = outer;
        self
    }

    fn below(&mut self, value: &Skeleton) -> &mut Self {
        self.indented(self.step, |inner| _ = inner.new_line().block(value))
    }

    fn block(&mut self, value: &Skeleton) -> &mut Self {
        match value {
            Skeleton::List(items) if items.is_empty() => self.push("- ").stop(""),
            Skeleton::List(items) => {
                for (position, item) in items.iter().enumerate() {
                    if position > 0 {
                        self.new_line();
                    }
                    self.push("- ").indented("  ", |inner| match inner.is_block(item, false) {
                        true => _ = inner.block(item),
                        false => _ = inner.inline(item),
                    });
                }
                self
            }
            Skeleton::Object(members) if !members.is_empty() => self.members(members),
            _ => self.stop(""),
        }
    }

    /// A scalar, or a container in brackets.
    fn inline(&mut self, value: &Skeleton) -> &mut Self {
        // A table in braces must stay on one line in TOML 1.0.
        if self.syntax == Syntax::Toml
            && let Some(indent) = self.indent.take()
        {
            self.inline(value).indent = Some(indent);
            return self;
        }
        let step = self.step;
        let (open, close) = if self.syntax == Syntax::Lua { ("{", "}") } else { ("[", "]") };
        match value {
            Skeleton::Fixed(scalar) => self.push(&self.literal(scalar)),
            Skeleton::Gap(choices) => self.gap(choices),
            Skeleton::Object(members) if members.is_empty() => self.push("{").stop("").push("}"),
            Skeleton::Object(members) => {
                self.push("{").indented(step, |inner| _ = inner.separate().members(members));
                self.separate().push("}")
            }
            Skeleton::List(items) if items.is_empty() => self.push(open).stop("").push(close),
            Skeleton::List(items) => {
                let is_flat =
                    |item: &Skeleton| matches!(item, Skeleton::Fixed(_) | Skeleton::Gap(_));
                let is_spread = self.has_lines() && !items.iter().all(is_flat);
                self.push(open).indented(step, |inner| {
                    for (position, item) in items.iter().enumerate() {
                        match (is_spread, position) {
                            (true, 0) => inner.new_line(),
                            (true, _) => inner.push(",").new_line(),
                            (false, 0) => inner,
                            (false, _) => inner.push(", "),
                        }
                        .inline(item);
                    }
                });
                if is_spread { self.new_line().push(close) } else { self.push(close) }
            }
        }
    }

    fn literal(&self, scalar: &Value) -> String {
        match (scalar, self.syntax) {
            (Value::String(text), _) => self.syntax.string_literal(text),
            (Value::Null, Syntax::Lua) => "nil".to_owned(),
            (Value::Null, Syntax::Toml) => "\"\"".to_owned(),
            _ => scalar.to_string(),
        }
    }

    fn gap(&mut self, choices: &[Value]) -> &mut Self {
        let literals = Vec::from_iter(choices.iter().map(|choice| self.literal(choice)));
        let is_quoted = literals.iter().all(|literal| literal.starts_with('"'));
        let quote = if is_quoted { "\"" } else { "" };
        let mut contents = literals.iter().map(|one| &one[quote.len()..one.len() - quote.len()]);
        self.push(quote);
        let is_choice = (2..=MOST_CHOICES).contains(&choices.len())
            && contents.clone().all(|one| !one.is_empty());
        if !self.has_snippets || !is_choice {
            return self.stop(contents.next().unwrap_or_default()).push(quote);
        }
        self.stops += 1;
        self.text += &format!("${{{}|", self.stops);
        for (position, content) in contents.enumerate() {
            self.push(if position > 0 { "," } else { "" }).push_escaping(content, "\\,|");
        }
        self.push("|}").push(quote)
    }

    /// A tab stop, with the text that it selects.
    fn stop(&mut self, placeholder: &str) -> &mut Self {
        if !self.has_snippets {
            return self.push(placeholder);
        }
        self.stops += 1;
        self.text += &format!("${{{}{}", self.stops, if placeholder.is_empty() { "" } else { ":" });
        self.push_escaping(placeholder, "\\$}").push("}")
    }
}

/// The indentation of the key or the entry at a spot of YAML. `None` between brackets.
fn block_indent(spot: &Spot, before: &str) -> Option<String> {
    let text = spot.document.text();
    let mut around = spot.node().lineage().into_iter().rev().skip(1);
    if around.any(|(_, outer)| text[outer.span().start..].starts_with(['[', '{'])) {
        return None;
    }
    let content = before.trim_start_matches([' ', '-']);
    let is_bare = content.is_empty()
        || (content.trim_end().ends_with(':') && !content.starts_with(['&', '!']));
    is_bare.then(|| " ".repeat(before.len() - content.len()))
}
