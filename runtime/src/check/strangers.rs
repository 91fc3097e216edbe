//! The keys of an object that its schema does not know, and what each may be a slip for.
//!
//! Every key that the object lacks asks about them, so the answers are kept.

use crate::document::Node;
use crate::text::nearest;

/// How many of them are compared with the known keys.
const COMPARED: usize = 64;

#[derive(Debug)]
pub(super) struct Strangers<'d> {
    object: Node<'d>,
    /// The address and the length of the list of known keys.
    known: (usize, usize),
    /// In the order of their nodes.
    keys: Vec<Node<'d>>,
    /// For each of the first keys, the position of the nearest known key that the object lacks.
    meant: Option<Vec<Option<usize>>>,
}

fn identity(known: &[&str]) -> (usize, usize) {
    (known.as_ptr().addr(), known.len())
}

impl<'d> Strangers<'d> {
    pub fn of(object: Node<'d>, known: &[&str]) -> Self {
        let mut keys = Vec::from_iter(object.members().map(|(key, _)| key));
        keys.retain(|key| !known.contains(&key.name()));
        Self { object, known: identity(known), keys, meant: None }
    }

    pub fn are_of(&self, object: Node, known: &[&str]) -> bool {
        self.object == object && self.known == identity(known)
    }

    /// Whether finding them again would cost more than keeping them.
    pub fn are_costly(&self) -> bool {
        self.keys.len() > 1 || self.object.members().nth(16).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn has(&self, node: Option<usize>) -> bool {
        node.is_some_and(|node| self.keys.binary_search_by_key(&node, |key| key.index()).is_ok())
    }

    /// The first key that is a slip for one of `wanted`, and that one.
    pub fn misspelling<'k>(
        &mut self,
        wanted: &[&str],
        known: &[&'k str],
    ) -> Option<(Node<'d>, &'k str)> {
        self.keys.first()?;
        let meant = self.meant.get_or_insert_with(|| {
            let absent = Vec::from_iter(known.iter().filter(|name| !self.object.has(name)));
            let meant = |key: &Node| {
                let name = nearest(key.name(), absent.iter().map(|name| **name))?;
                known.iter().position(|own| *own == name)
            };
            self.keys.iter().take(COMPARED).map(meant).collect()
        });
        let mut slips =
            self.keys.iter().zip(meant).filter_map(|(key, meant)| Some((*key, known[(*meant)?])));
        slips.find(|(_, meant)| wanted.contains(meant))
    }
}
