//! Patterns that are too much for a tabulated state machine. Each is compiled on first use.

use std::sync::OnceLock;

use regex_syntax::hir::Hir;

use super::{Program, backtrack, budget};

/// A pattern, matched in linear time where [`Program`] can take it, and otherwise by backtracking.
#[derive(Debug)]
pub struct LazyPattern {
    source: &'static str,
    translated: &'static str,
    tree: OnceLock<Option<Hir>>,
    program: OnceLock<Option<Program<'static>>>,
}

impl LazyPattern {
    /// `translated` is `source` in the syntax that [`Program`] describes.
    pub const fn new(source: &'static str, translated: &'static str) -> Self {
        Self { source, translated, tree: OnceLock::new(), program: OnceLock::new() }
    }

    /// Its syntax tree.
    pub fn tree(&self) -> Option<&Hir> {
        self.tree.get_or_init(|| regex_syntax::parse(self.translated).ok()).as_ref()
    }

    /// Whether the pattern matches anywhere in `text`.
    pub fn is_match(&'static self, text: &str) -> bool {
        let Some(tree) = self.tree() else { return false };
        let program = self.program.get_or_init(|| Program::new(tree));
        budget::spend(self.source, text, |steps| match program {
            Some(program) => program.is_match(text, steps),
            None => backtrack::is_match(tree, text, steps),
        })
    }
}
