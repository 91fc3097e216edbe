//! What one branch of a union says of a value.

use crate::diagnostics::{Expected, Finding, Ledger};
use crate::document::{Node, Types};
use crate::keywords::Claim;
use crate::text::TextList;

#[derive(Clone, Debug)]
pub(super) struct Trial<'d> {
    /// The keys that the branch knows.
    pub keys: &'d [&'d str],
    pub findings: Ledger,
    pub claims: Vec<Claim<'d>>,
    pub standard_errors: usize,
}

impl Expected {
    /// Whether it asks for another value altogether.
    pub(super) fn replaces(&self) -> bool {
        self.types != Types::NONE || self.constants() > 0
    }

    pub(super) fn constants(&self) -> usize {
        self.names.len() + self.others.len()
    }

    /// What allows all that one of `all` does. Keys to add are left out.
    pub(super) fn any_of(all: &[&Self]) -> Self {
        Self {
            types: all.iter().map(|one| one.types).collect(),
            names: TextList::union(all.iter().map(|one| &one.names)),
            others: TextList::union(all.iter().map(|one| &one.others)),
            requirements: TextList::union(all.iter().map(|one| &one.requirements)),
            keys: TextList::default(),
        }
    }
}

impl Trial<'_> {
    pub(super) fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings.entries.iter().filter(|finding| finding.is_error())
    }

    /// The error that a value keeps, apart from the keys that it lacks.
    pub(super) fn error_at(&self, node: usize) -> Option<&Finding> {
        self.errors().find(|finding| finding.node == Some(node) && !finding.independent)
    }

    pub(super) fn expected_at(&self, node: usize) -> Option<&Expected> {
        self.error_at(node)?.expected.as_deref()
    }

    pub(super) fn refuses(&self, node: Node) -> bool {
        self.expected_at(node.index()).is_some_and(Expected::replaces)
    }

    /// For each finding of a missing key in `node`, the keys that would do.
    pub(super) fn missing(&self, node: Node) -> impl Iterator<Item = &TextList> {
        let own =
            self.errors().filter(move |one| one.independent && one.node == Some(node.index()));
        own.filter_map(|one| Some(&one.expected.as_ref()?.keys))
    }
}
