//! Changes to a manifest's text that resolve a diagnostic.

use std::ops::Range;

/// A replacement of some bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What to replace, as in [`Diagnostic::span`](crate::Diagnostic::span).
    pub span: Range<usize>,
    /// What to put there.
    pub replacement: String,
}

impl Edit {
    pub(crate) fn new(span: Range<usize>, replacement: impl Into<String>) -> Self {
        Self { span, replacement: replacement.into() }
    }
}

/// A change that would resolve a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, for a menu.
    pub title: String,
    /// Whether it cannot change the author's meaning. Otherwise it is a guess.
    pub safe: bool,
    /// In order, without overlap. None if saving the text as UTF-8 is the whole fix.
    pub edits: Vec<Edit>,
    /// Whether it only reorders keys.
    pub(crate) reorders: bool,
}
