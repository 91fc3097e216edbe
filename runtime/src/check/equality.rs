//! JSON Schema's equality: `1` is `1.0`, and the order of keys does not matter.

use std::borrow::Cow;
use std::hash::Hash;

use foldhash::HashMap;

use crate::document::{Document, Syntax};
use crate::node::{Kind, Node};

/// A value in a form that compares and hashes by meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Identity<'d> {
    Text(Cow<'d, str>),
    Number((bool, i128)),
    Constant(Option<bool>),
    Array(Vec<Identity<'d>>),
    Object(Vec<(&'d str, Identity<'d>)>),
}

impl<'d> Identity<'d> {
    pub fn of(node: Node<'d>) -> Self {
        if let Some(number) = node.as_number() {
            return Self::Number(number.identity());
        }
        match node.kind() {
            Kind::String | Kind::Key => Self::Text(node.name().into()),
            Kind::Array => Self::Array(node.items().map(Self::of).collect()),
            Kind::Object | Kind::EmptyTable => {
                let mut members: Vec<_> =
                    node.members().map(|(key, value)| (key.name(), Self::of(value))).collect();
                members.sort_unstable_by_key(|(name, _)| *name);
                Self::Object(members)
            }
            _ => Self::Constant(node.as_bool()),
        }
    }
}

/// Calls `repeat` with the first holder of each key that comes again, and the later one.
pub(crate) fn each_repeat<K: Eq + Hash, T: Copy>(entries: &[(K, T)], mut repeat: impl FnMut(T, T)) {
    // Comparing a handful costs less than hashing them.
    if entries.len() <= 8 {
        for (position, (key, again)) in entries.iter().enumerate() {
            if let Some((_, first)) = entries[..position].iter().find(|(earlier, _)| earlier == key)
            {
                repeat(*first, *again);
            }
        }
        return;
    }
    let mut seen = HashMap::with_capacity_and_hasher(entries.len(), Default::default());
    for (key, holder) in entries {
        seen.entry(key).and_modify(|first| repeat(*first, *holder)).or_insert(*holder);
    }
}

pub(super) fn each_repeated_item<'d>(node: Node<'d>, repeat: impl FnMut(Node<'d>, Node<'d>)) {
    each_repeat(&node.items().map(|item| (Identity::of(item), item)).collect::<Vec<_>>(), repeat);
}

/// Whether no two items of an array are equal.
pub fn all_distinct(node: Node) -> bool {
    let mut distinct = true;
    each_repeated_item(node, |_, _| distinct = false);
    distinct
}

/// Whether `node` equals the JSON text `json`.
pub fn equals_json(node: Node, json: &str) -> bool {
    (json == "[]" && node.kind() == Kind::EmptyTable)
        || Identity::of(node) == Identity::of(Document::read(json.as_bytes(), Syntax::Json).root())
}
