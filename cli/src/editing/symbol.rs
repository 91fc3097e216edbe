//! A name, with every place where it is declared or used.

use std::ops::Range;
use std::path::PathBuf;

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Kind, Node, Normalize, Reading, printable, quoted};

use super::names::spans_of;

pub(crate) struct Symbol {
    pub name: String,
    /// Where it was asked for.
    pub span: Range<usize>,
    /// Each with its text.
    pub files: Vec<(PathBuf, String)>,
    /// The declarations come first.
    pub mentions: Vec<Mention>,
    /// The names of the others of its kind.
    pub(super) taken: Vec<String>,
}

pub(crate) struct Mention {
    /// Its position among the symbol's files.
    pub file: usize,
    pub span: Range<usize>,
    pub is_declaration: bool,
    /// `None` if it stands for the name without spelling it, and so cannot follow a new one.
    pub(super) spelling: Option<Spelling>,
}

/// How a name is written at one place.
#[derive(Clone)]
pub(super) struct Spelling {
    pub syntax: Syntax,
    pub kind: Kind,
    pub prefix: String,
    pub normalize: Vec<Normalize>,
}

impl Spelling {
    pub fn of(syntax: Syntax, kind: Kind) -> Self {
        Self { syntax, kind, prefix: String::new(), normalize: Vec::new() }
    }

    /// What takes the place of `old`. `None` if the name cannot be written here.
    fn source(&self, name: &str, old: &str) -> Option<String> {
        let text = [&self.prefix, &*Normalize::apply(&self.normalize, name)].concat();
        let is_plain = printable(&text) == text && !text.contains(['\'', '\\']);
        Some(match self.kind {
            Kind::Number => name.parse::<i64>().ok()?.to_string(),
            _ if is_plain && old.starts_with('\'') => format!("'{text}'"),
            Kind::Key => self.syntax.key_literal(&text),
            _ => self.syntax.string_literal(&text),
        })
    }
}

impl Symbol {
    pub(super) fn new(name: &str, span: Range<usize>) -> Self {
        let (files, mentions, taken) = Default::default();
        Self { name: name.to_owned(), span, files, mentions, taken }
    }

    /// The position of a file, which is added if it is new.
    pub(super) fn file(&mut self, path: PathBuf, text: &str) -> usize {
        self.files.iter().position(|(known, _)| *known == path).unwrap_or_else(|| {
            self.files.push((path, text.to_owned()));
            self.files.len() - 1
        })
    }

    /// Adds each place where `node` is written.
    pub(super) fn add(
        &mut self,
        file: usize,
        document: &Reading,
        node: Node,
        is_declaration: bool,
        spelling: Option<Spelling>,
    ) {
        let mention = |span| Mention { file, span, is_declaration, spelling: spelling.clone() };
        self.mentions.extend(spans_of(document, node).into_iter().map(mention));
    }

    /// With each place once, though several keywords or aliases may lead to it.
    pub(super) fn finished(mut self) -> Self {
        self.mentions.sort_by_key(|one| (one.file, one.span.start, !one.is_declaration));
        self.mentions.dedup_by_key(|one| (one.file, one.span.start));
        self.mentions.sort_by_key(|one| !one.is_declaration);
        self
    }

    /// The new text of each mention, or why the symbol cannot have that name.
    pub fn renamed(&self, name: &str) -> Result<Vec<(&Mention, String)>, String> {
        if name.trim().is_empty() {
            return Err("the new name is empty".to_owned());
        }
        if name != self.name && self.taken.iter().any(|taken| taken == name) {
            return Err(format!("the name {} is in use already", quoted(name)));
        }
        let mut edits = Vec::new();
        for mention @ Mention { file, span, spelling, .. } in &self.mentions {
            let old = &self.files[*file].1[span.clone()];
            let spelling = spelling
                .as_ref()
                .ok_or_else(|| format!("{} needs exactly this name", quoted(old)))?;
            edits.push((
                mention,
                spelling.source(name, old).ok_or("the new name must be an integer")?,
            ));
        }
        Ok(edits)
    }
}
