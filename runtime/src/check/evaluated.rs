//! The bookkeeping of `unevaluatedProperties` and `unevaluatedItems`.

use crate::document::{Node, SCHEMA_KEY};

/// Which members or items of a node some keyword has looked at, by position.
#[derive(Debug)]
pub struct Evaluated(Vec<bool>);

impl Evaluated {
    /// Nothing of `node` has been looked at.
    pub fn none(node: Node) -> Self {
        Self(vec![false; node.children().count()])
    }

    /// Marks everything.
    pub fn all(&mut self) {
        self.0.fill(true);
    }

    /// Marks the first `count` items.
    pub fn leading(&mut self, count: usize) {
        self.0.iter_mut().take(count).for_each(|seen| *seen = true);
    }

    /// Marks the members whose key passes `test`.
    pub fn members<'d>(&mut self, node: Node<'d>, mut test: impl FnMut(Node<'d>) -> bool) {
        self.0.iter_mut().zip(node.members()).for_each(|(seen, (key, _))| *seen |= test(key));
    }

    /// Marks the items that pass `test`.
    pub fn items<'d>(&mut self, node: Node<'d>, mut test: impl FnMut(Node<'d>) -> bool) {
        self.0.iter_mut().zip(node.items()).for_each(|(seen, item)| *seen |= test(item));
    }

    /// Marks what [`Node::own_members`] leaves out.
    pub fn schema_key(&mut self, node: Node) {
        self.members(node, |key| node.index() == 0 && key.name() == SCHEMA_KEY);
    }

    /// Those of `children`, the node's members or items, that are not marked.
    pub fn rest<T, I>(&mut self, children: I) -> impl Iterator<Item = T> + use<T, I>
    where
        I: Iterator<Item = T>,
    {
        let marks = std::mem::take(&mut self.0);
        children.zip(marks).filter(|(_, seen)| !seen).map(|(child, _)| child)
    }
}
