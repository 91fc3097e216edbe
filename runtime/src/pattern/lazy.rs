//! Patterns that are too much for a tabulated state machine. Each is compiled on first use.

use std::sync::OnceLock;

use regex_syntax::hir::Hir;

use super::{Automaton, backtrack, budget};

/// A pattern, matched in linear time where [`Automaton`] can take it, and otherwise by backtracking.
#[derive(Debug)]
pub struct LazyPattern {
    source: &'static str,
    translated: &'static str,
    tree: OnceLock<Option<Hir>>,
    automaton: OnceLock<Option<Automaton<'static>>>,
}

impl LazyPattern {
    /// `translated` is `source` in the syntax that [`Automaton`] describes.
    pub const fn new(source: &'static str, translated: &'static str) -> Self {
        Self { source, translated, tree: OnceLock::new(), automaton: OnceLock::new() }
    }

    /// Its syntax tree.
    pub fn tree(&self) -> Option<&Hir> {
        self.tree.get_or_init(|| regex_syntax::parse(self.translated).ok()).as_ref()
    }

    /// Whether the pattern matches anywhere in `text`.
    pub fn is_match(&'static self, text: &str) -> bool {
        let Some(tree) = self.tree() else { return false };
        let automaton = self.automaton.get_or_init(|| Automaton::new(tree));
        budget::spend(self.source, text, |steps| match automaton {
            Some(automaton) => automaton.is_match(text, steps),
            None => backtrack::is_match(tree, text, steps),
        })
    }
}
