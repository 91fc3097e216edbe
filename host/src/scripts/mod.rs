//! What can be told of a script without running it.

#[cfg(feature = "scripts")]
mod nesting;
#[cfg(feature = "scripts")]
mod parse;

use std::ops::Range;

use plugspec_runtime::internal::Finding;

/// How a script is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Dialect {
    /// A classic script, whose top-level names are global.
    Global,
    CommonJs,
    /// A source file of a build, as its extension says.
    Source,
}

pub(crate) struct Declaration {
    pub name: String,
    pub span: Range<usize>,
    /// By `let`, `const` or `class`, which make no property of the global object.
    pub is_lexical: bool,
    pub is_function: bool,
}

/// The lists of names hold only those that were asked about.
#[derive(Default)]
pub(crate) struct Script {
    pub text: String,
    /// Why the host cannot load it.
    pub flaw: Option<Finding>,
    /// At its top level.
    pub declarations: Vec<Declaration>,
    /// Identifiers, keys and strings, each where it first stands.
    pub mentions: Vec<(String, Range<usize>)>,
    /// Names that it reads.
    pub used: Vec<String>,
    /// Names that it may make global other than by declaring them at its top.
    pub assigned: Vec<String>,
    /// Whether it may make any name global.
    pub is_opaque: bool,
    /// `None` if that cannot be told.
    pub exports: Option<Vec<String>>,
}

impl Script {
    #[cfg_attr(
        not(feature = "scripts"),
        expect(unused_variables, reason = "only a parser needs them")
    )]
    pub fn read(bytes: Vec<u8>, path: &str, dialect: Dialect, wanted: &[&str]) -> Self {
        let mut text = String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        #[cfg(feature = "scripts")]
        let script = parse::script(&text, path, dialect, wanted).unwrap_or_else(|flaw| Self {
            flaw: Some(*flaw),
            is_opaque: true,
            ..Self::search(&text, wanted)
        });
        #[cfg(not(feature = "scripts"))]
        let script = Self::search(&text, wanted);
        Self { text, ..script }
    }

    /// Without a parser, any whole word may be anything.
    fn search(text: &str, wanted: &[&str]) -> Self {
        let is_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$');
        let first = |name: &&str| {
            let mut spans = text.match_indices(name).map(|(at, _)| at..at + name.len());
            let whole = spans.find(|span| {
                !text[..span.start].ends_with(is_word) && !text[span.end..].starts_with(is_word)
            });
            Some(((*name).to_owned(), whole?))
        };
        let mentions: Vec<_> = wanted.iter().filter_map(first).collect();
        let used: Vec<_> = mentions.iter().map(|(name, _)| name.clone()).collect();
        Self { mentions, assigned: used.clone(), used, ..Self::default() }
    }

    pub fn mention(&self, name: &str) -> Option<Range<usize>> {
        self.mentions.iter().find(|(known, _)| *known == name).map(|(_, span)| span.clone())
    }

    pub fn declaration(&self, name: &str) -> Option<&Declaration> {
        self.declarations.iter().find(|declaration| declaration.name == name)
    }

    /// Whether a tool has squeezed it, and so has probably renamed what it imports.
    pub fn is_minified(&self) -> bool {
        let spaces = self.text.bytes().filter(u8::is_ascii_whitespace).count();
        let is_tight =
            self.text.len() > 12 * spaces && self.text.matches([';', '{', ',']).count() > 2;
        is_tight || self.text.lines().any(|line| line.len() > 1000)
    }
}
