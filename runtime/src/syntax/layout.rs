//! Where the members of an object stand in its text: their separators, lines and comments.

#![cfg_attr(
    not(feature = "rewrite"),
    expect(dead_code, reason = "only migrations need some of it")
)]

use std::ops::Range;

use crate::document::Node;
use crate::syntax::{Reading, Syntax};
use crate::text::line_around;

/// A member as it is written.
pub(crate) struct Entry {
    pub key: Range<usize>,
    /// Where its value ends.
    pub end: usize,
    /// The comma after it.
    pub separator: Option<usize>,
    /// The lines that it has to itself, without the last line end.
    pub lines: Option<Range<usize>>,
    /// The comment that ends its last line, with the space before that.
    pub remark: Range<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub document: &'a Reading<'a>,
}

impl<'a> Source<'a> {
    pub fn text(self) -> &'a str {
        self.document.text()
    }

    pub fn is_yaml(self) -> bool {
        self.document.syntax() == Syntax::Yaml
    }

    /// Whether an object is YAML's kind without braces.
    pub fn is_block(self, object: Node) -> bool {
        self.is_yaml() && !self.text()[object.span().start..].starts_with('{')
    }

    /// Whether a key stands in a header of TOML, such as `[a.b]`.
    pub fn is_in_header(self, key: Node) -> bool {
        if self.document.syntax() != Syntax::Toml {
            return false;
        }
        let before = self.text()[..key.span().start].trim_end_matches([' ', '\t']);
        // Only a dotted key is worth a look at the start of its line, which may be far away.
        let opening = match before.ends_with('.') {
            true => before[self.line(before.len()).start..].trim_start(),
            false => &before[before.floor_char_boundary(before.len().saturating_sub(1))..],
        };
        opening.starts_with('[') && !opening.contains('{')
    }

    /// Whether an alias brought it here, so that its span is another node's.
    pub fn is_copy(self, node: Node) -> bool {
        self.document.alias_of(node.index()).is_some()
    }

    pub fn line(self, offset: usize) -> Range<usize> {
        let line = line_around(self.text(), offset);
        line.start..line.start + self.text()[line].trim_end_matches(['\r', '\n']).len()
    }

    /// Where the line after the one at `offset` starts.
    pub fn next_line(self, offset: usize) -> usize {
        self.text()[offset..].find('\n').map_or(self.text().len(), |at| offset + at + 1)
    }

    /// The white space that would reach to `offset` on its line.
    pub fn indent(self, offset: usize) -> String {
        let before = &self.text()[self.line(offset).start..offset];
        before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect()
    }

    /// The length of the comment that `rest` starts with.
    fn comment_length(self, rest: &str) -> Option<usize> {
        let (line, block) = match self.document.syntax() {
            Syntax::Lua => ("--", Some(("--[[", "]]"))),
            Syntax::Yaml | Syntax::Toml => ("#", None),
            _ => ("//", Some(("/*", "*/"))),
        };
        match block {
            Some((open, close)) if rest.starts_with(open) => Some(rest.find(close)? + close.len()),
            _ => rest.starts_with(line).then(|| rest.find(['\r', '\n']).unwrap_or(rest.len())),
        }
    }

    /// The offset past comments and white space; with `within_line`, not past a line end.
    fn skip(self, mut offset: usize, within_line: bool) -> usize {
        let is_gap = |c: char| c.is_whitespace() && !(within_line && matches!(c, '\r' | '\n'));
        loop {
            let rest = self.text()[offset..].trim_start_matches(is_gap);
            offset = self.text().len() - rest.len();
            match self.comment_length(rest) {
                Some(length) => offset += length,
                None => return offset,
            }
        }
    }

    /// Where the text of a value ends, which for an alias is not where its span does.
    pub fn end_of(self, value: Node) -> usize {
        let span = self.document.alias_of(value.index()).unwrap_or(value.span());
        match value.key() {
            // A YAML value may be left out, and then its colon is the last of it.
            Some(key) if span.is_empty() => {
                let colon = self.skip(key.span().end, true);
                if self.text()[colon..].starts_with(':') { colon + 1 } else { key.span().end }
            }
            _ => {
                let own = span.start + self.text()[span].trim_end().len();
                // Without closing brackets, a value ends with the last one inside it.
                match self.document.syntax() {
                    Syntax::Yaml if !self.is_copy(value) => {
                        value.children().last().map_or(own, |last| own.max(self.end_of(last)))
                    }
                    Syntax::Toml => {
                        value.children().map(|one| self.end_of(one)).fold(own, usize::max)
                    }
                    _ => own,
                }
            }
        }
    }

    /// `None` for a member that a merge key brought.
    pub fn entry(self, value: Node) -> Option<Entry> {
        let key = value.key().filter(|key| !self.is_copy(*key))?.span();
        let (text, end) = (self.text(), self.end_of(value));
        let separator =
            Some(self.skip(end, false)).filter(|at| text[*at..].starts_with([',', ';']));
        let after = separator.filter(|at| text[end..*at].trim_matches([' ', '\t']).is_empty());
        let after = after.map_or(end, |at| at + 1);
        let remark = after..self.skip(after, true);
        let ends_line = remark.end == text.len() || text[remark.end..].starts_with(['\r', '\n']);
        let before = text[..key.start].trim_end_matches([' ', '\t']);
        let starts_line = before.is_empty() || before.ends_with('\n');
        let lines = (starts_line && ends_line).then_some(before.len()..remark.end);
        let remark = if ends_line { remark } else { after..after };
        Some(Entry { key, end, separator, lines, remark })
    }

    /// Where the comments start that fill the lines just above the one that starts at `line`.
    pub fn comments_above(self, mut line: usize) -> usize {
        while let Some(above) = line.checked_sub(1).map(|end| self.line(end))
            && let content = self.text()[above.clone()].trim()
            && self.comment_length(content) == Some(content.len())
        {
            line = above.start;
        }
        line
    }
}
