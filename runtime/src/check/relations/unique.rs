//! `x-unique`: no two items are the same.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::fast::FixedState;

use super::Relations;
use crate::check::failures::duplicate;
use crate::document::{Identity, Node, walk};
use crate::keywords::{Claim, Column, Fallback, Unique};
use crate::text::{Normalize, each_repeat};

/// One column of an item's identity, and the node that supplies it.
#[inline(always)]
fn cell<'d>(column: &Column, item: Node<'d>, position: usize) -> Option<(Identity<'d>, Node<'d>)> {
    let given = if let Some(key) = column.key { item.get(key) } else { Some(item) };
    let given = given.filter(|node| !node.is_null());
    let node = match (given, column.fallback) {
        (Some(node), _) => node,
        (None, Some(Fallback::Key(key))) => item.get(key)?,
        (None, Some(Fallback::Index)) if item.is_object() => {
            return Some((Identity::Number((true, position as i128)), item));
        }
        (None, _) => return None,
    };
    let identity = match node.as_str() {
        Some(text) if column.normalize.is_empty() => Identity::Text(text.into()),
        Some(text) => Identity::Text(Normalize::apply(column.normalize, text)),
        None => Identity::of(node),
    };
    Some((identity, node))
}

impl<'d> Relations<'_, 'd> {
    pub(super) fn unique(&mut self, claim: &Claim<'d>, unique: &Unique) {
        // Hashing needs no storage for the values, and nearly always shows that all differ.
        let (hasher, hashes) = (FixedState::default(), &mut self.hashes);
        hashes.clear();
        let mut add = |item, position| {
            let mut state = hasher.build_hasher();
            for column in unique.by {
                match cell(column, item, position) {
                    Some((Identity::Text(text), _)) => state.write(text.as_bytes()),
                    Some((identity, _)) => identity.hash(&mut state),
                    None => return,
                }
            }
            if hashes.capacity() == 0 {
                hashes.reserve_exact(64);
            }
            hashes.push(state.finish());
        };
        walk(claim.node, unique.each, 0, &mut add, &mut |_| {});
        hashes.sort_unstable();
        if hashes.windows(2).any(|pair| pair[0] == pair[1]) {
            self.report_repeats(claim, unique);
        }
    }

    #[cold]
    fn report_repeats(&mut self, claim: &Claim<'d>, unique: &Unique) {
        let mut entries = Vec::new();
        let mut add = |item, position| {
            let cell =
                |column| cell(column, item, position).filter(|(_, node)| self.is_sound(*node));
            let cells = unique.by.iter().map(cell).collect::<Option<(Vec<_>, Vec<_>)>>();
            entries.extend(cells.and_then(|(cells, nodes)| Some((cells, *nodes.last()?))));
        };
        walk(claim.node, unique.each, 0, &mut add, &mut |_| {});
        each_repeat(&entries, |first, again| {
            self.judge.findings.push(duplicate(claim.rule, first, again))
        });
    }
}
