//! Patterns that are too much for a tabulated state machine. Each is compiled on first use.

use std::sync::OnceLock;

use regex_syntax::hir::Hir;

use super::Program;

/// A pattern in the syntax that [`Program`] describes, matched in linear time.
#[derive(Debug)]
pub struct Simulator {
    pattern: &'static str,
    tree: OnceLock<Option<Hir>>,
    program: OnceLock<Option<Program<'static>>>,
}

impl Simulator {
    /// The generator has checked that `pattern` makes a [`Program`].
    pub const fn new(pattern: &'static str) -> Self {
        Self { pattern, tree: OnceLock::new(), program: OnceLock::new() }
    }

    /// Whether the pattern matches anywhere in `text`.
    pub fn is_match(&'static self, text: &str) -> bool {
        let tree = self.tree.get_or_init(|| regex_syntax::parse(self.pattern).ok());
        let program = self.program.get_or_init(|| Program::new(tree.as_ref()?));
        program.as_ref().is_some_and(|program| program.is_match(text))
    }
}

/// Any ECMA-262 pattern, matched with no bound on time.
#[derive(Debug)]
pub struct Backtracker(&'static str, &'static str, OnceLock<Option<regress::Regex>>);

impl Backtracker {
    /// The generator has checked that `pattern` compiles with `flags`.
    pub const fn new(pattern: &'static str, flags: &'static str) -> Self {
        Self(pattern, flags, OnceLock::new())
    }

    /// Whether the pattern matches anywhere in `text`.
    pub fn is_match(&self, text: &str) -> bool {
        let regex = self.2.get_or_init(|| regress::Regex::with_flags(self.0, self.1).ok());
        regex.as_ref().is_some_and(|regex| regex.find(text).is_some())
    }
}
