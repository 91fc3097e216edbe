//! Patterns that are too much for a tabulated state machine. Each is compiled on first use.

use std::borrow::Cow;
use std::sync::OnceLock;

use regex_syntax::hir::Hir;

use super::{Automaton, Budget, backtrack, simulate};

/// A pattern, matched in linear time where [`Automaton`] can take it, and otherwise by backtracking.
#[derive(Debug)]
pub struct LazyPattern {
    source: Cow<'static, str>,
    translated: Cow<'static, str>,
    tree: OnceLock<Option<Hir>>,
    automaton: OnceLock<Option<Automaton>>,
}

impl LazyPattern {
    /// `translated` is `source` in the syntax that [`Automaton`] describes.
    pub const fn new(source: &'static str, translated: &'static str) -> Self {
        Self::of(Cow::Borrowed(source), Cow::Borrowed(translated))
    }

    /// As [`Self::new`], for a schema that is read at run time.
    pub fn owning(source: String, translated: String) -> Self {
        Self::of(source.into(), translated.into())
    }

    const fn of(source: Cow<'static, str>, translated: Cow<'static, str>) -> Self {
        Self { source, translated, tree: OnceLock::new(), automaton: OnceLock::new() }
    }

    /// Its syntax tree.
    pub fn tree(&self) -> Option<&Hir> {
        self.tree.get_or_init(|| regex_syntax::parse(&self.translated).ok()).as_ref()
    }

    /// Whether the pattern matches anywhere in `text`.
    pub(crate) fn is_match(&self, text: &str, budget: &mut Budget) -> bool {
        let Some(tree) = self.tree() else { return false };
        let verdict = match self.automaton.get_or_init(|| Automaton::new(tree)) {
            Some(automaton) => simulate::is_match(automaton, text, budget),
            None => backtrack::is_match(tree, text, &mut budget.steps),
        };
        if verdict.is_none() {
            budget.exhaust(&self.source, text);
        }
        verdict == Some(true)
    }
}
