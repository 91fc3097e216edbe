//! JSON Schema's equality: `1` is `1.0`, and the order of keys does not matter.

use super::{Kind, Node};
use crate::text::each_repeat;
use std::borrow::Cow;

/// A value in a form that compares and hashes by meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity<'d> {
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

pub(crate) fn each_repeated_item<'d>(node: Node<'d>, repeat: impl FnMut(Node<'d>, Node<'d>)) {
    each_repeat(&node.items().map(|item| (Identity::of(item), item)).collect::<Vec<_>>(), repeat);
}

/// Whether no two items of an array are equal.
pub fn all_distinct(node: Node) -> bool {
    let mut distinct = true;
    each_repeated_item(node, |_, _| distinct = false);
    distinct
}

/// Whether `node` has the value of `constant`. Lua's `{}` equals an empty array or object.
pub fn are_equal(node: Node, constant: Node) -> bool {
    match constant.kind() {
        Kind::Array => {
            node.is_array()
                && node.items().count() == constant.items().count()
                && node.items().zip(constant.items()).all(|(own, other)| are_equal(own, other))
        }
        Kind::Object => node.is_object() && Identity::of(node) == Identity::of(constant),
        Kind::Number => node.as_number() == constant.as_number(),
        Kind::String => node.as_str() == constant.as_str(),
        kind => node.kind() == kind,
    }
}
