//! A place in a schema file.

use std::fmt;
use std::hash::{Hash, Hasher};

use plugspec_runtime::internal::Node;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Location<'s> {
    pub file: usize,
    pub node: Node<'s>,
}

impl Eq for Location<'_> {}

impl Hash for Location<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.file, self.node.index()).hash(state);
    }
}

impl fmt::Debug for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}#{}", self.file, self.node.pointer())
    }
}

impl<'s> Location<'s> {
    /// Another node of the same file.
    pub fn with(self, node: Node<'s>) -> Self {
        Self { node, ..self }
    }

    /// The value under `key`, or this place if there is none.
    pub fn child(self, key: &str) -> Self {
        self.with(self.node.get(key).unwrap_or(self.node))
    }

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.node.contains(other.node)
    }

    /// The keys that lead here from the root. An item has none.
    fn keys(self) -> Vec<Option<&'s str>> {
        self.node.lineage().into_iter().map(|(_, node)| node.key().map(Node::name)).collect()
    }

    /// The name of a `$defs` or `definitions` entry.
    pub fn definition_name(self) -> Option<&'s str> {
        match self.keys()[..] {
            [.., Some("$defs" | "definitions"), name] => name,
            _ => None,
        }
    }

    /// The innermost key that an author chose, as opposed to a keyword.
    pub fn nearest_name(self) -> Option<&'s str> {
        self.keys().windows(2).rev().find_map(|pair| match pair {
            [Some("$defs" | "definitions" | "properties"), name] => *name,
            _ => None,
        })
    }
}
