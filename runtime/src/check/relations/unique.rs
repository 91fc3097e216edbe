//! `x-unique`: no two items are the same.

use super::Relations;
use crate::check::failures::duplicate;
use crate::document::{Identity, Node, Number, Step, digest_of, digest_of_number, joined, walk};
use crate::keywords::{Claim, Column, Fallback, Unique};
use crate::text::{FirstHolders, Normalize, Sieve, digest};

/// What one column holds for an item.
enum Cell<'d> {
    Value(Node<'d>),
    Position(usize),
}

impl<'d> Cell<'d> {
    #[inline(always)]
    fn of(column: &Column, item: Node<'d>, position: usize) -> Option<Self> {
        let given = if let Some(key) = column.key { item.get(key) } else { Some(item) };
        match (given.filter(|node| !node.is_null()), column.fallback) {
            (Some(node), _) => Some(Self::Value(node)),
            (None, Some(Fallback::Key(key))) => item.get(key).map(Self::Value),
            (None, Some(Fallback::Index)) if item.is_object() => Some(Self::Position(position)),
            (None, _) => None,
        }
    }

    /// Its identity, and the node that supplies it.
    fn identity(self, column: &Column, item: Node<'d>) -> (Identity<'d>, Node<'d>) {
        match self {
            Self::Position(position) => {
                (Identity::Number(Number::Int(position as i128).identity()), item)
            }
            Self::Value(node) if node.is_string() => {
                (Identity::Text(Normalize::apply(column.normalize, node.name())), node)
            }
            Self::Value(node) => (Identity::of(node), node),
        }
    }

    /// The same for cells of the same identity.
    #[inline(always)]
    fn digest(self, column: &Column) -> u64 {
        match self {
            Self::Position(position) => digest_of_number(Number::Int(position as i128)),
            Self::Value(node) if node.is_string() && !column.normalize.is_empty() => {
                digest(Normalize::apply(column.normalize, node.name()).as_bytes())
            }
            Self::Value(node) => digest_of(node),
        }
    }
}

impl<'d> Relations<'_, 'd> {
    pub(super) fn unique(&mut self, claim: &Claim<'d>, unique: &Unique<'d>) {
        if unique.each == [Step::Each] && claim.node.children().nth(1).is_none() {
            return;
        }
        let mut sieve = Sieve::new();
        let mut add = |item, position| {
            let mut row = None;
            for column in unique.by {
                let Some(cell) = Cell::of(column, item, position) else { return };
                let digest = cell.digest(column);
                row = Some(row.map_or(digest, |earlier| joined(earlier, digest)));
            }
            sieve.add(row.unwrap_or_default());
        };
        walk(claim.node, unique.each, 0, &mut add, &mut |_| {});
        if sieve.may_repeat() {
            self.report_repeats(claim, unique);
        }
    }

    #[cold]
    fn report_repeats(&mut self, claim: &Claim<'d>, unique: &Unique<'d>) {
        let mut holders = FirstHolders::new();
        let mut add = |item, position| {
            let cell = |column| {
                let (identity, node) = Cell::of(column, item, position)?.identity(column, item);
                self.is_sound(node).then_some((identity, node))
            };
            let cells = unique.by.iter().map(cell).collect::<Option<(Vec<_>, Vec<_>)>>();
            if let Some((cells, nodes)) = cells
                && let Some(&again) = nodes.last()
                && let Some(first) = holders.add(cells, again)
                && !self.judge.findings.counts_unworded(claim.rule, Some(again.index()))
            {
                self.judge.findings.push(duplicate(claim.rule, first, again));
            }
        };
        walk(claim.node, unique.each, 0, &mut add, &mut |_| {});
    }
}
