//! A pattern, in each form that the search needs.

use regex_syntax::hir::Hir;

use crate::pattern::{self, Pattern, Table};

pub(super) struct Matcher {
    pub pattern: Pattern,
    pub tree: Option<Hir>,
    /// `None` if it has no small state machine.
    pub table: Option<Table>,
}

impl Matcher {
    pub fn new(source: &str) -> Self {
        let tree = pattern::tree(source);
        let table = tree.as_ref().and_then(|tree| Table::new(tree, false));
        Self { pattern: Pattern::new(source), tree, table }
    }
}
