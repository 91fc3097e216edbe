//! JSON Schema's equality: `1` is `1.0`, and the order of keys does not matter.

use super::number::NumberIdentity;
use super::{Kind, Node, Number};
use crate::text::{FirstHolders, Sieve, digest};
use std::borrow::Cow;

/// A value in a form that compares and hashes by meaning.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity<'d> {
    Text(Cow<'d, str>),
    Number(NumberIdentity),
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

/// The same for values of the same [`Identity`], and found without building that.
#[inline]
pub(crate) fn digest_of(node: Node) -> u64 {
    if node.is_string() { digest(node.name_bytes()) } else { digest_of_other(node) }
}

fn digest_of_other(node: Node) -> u64 {
    if let Some(number) = node.as_number() {
        return digest_of_number(number);
    }
    match node.kind() {
        Kind::Array => node.items().map(digest_of).fold(1, joined),
        Kind::Object | Kind::EmptyTable => {
            let members =
                node.members().map(|(key, value)| joined(digest_of(key), digest_of(value)));
            members.fold(2, u64::wrapping_add)
        }
        _ => joined(3, node.as_bool().map_or(2, u64::from)),
    }
}

pub(crate) fn digest_of_number(number: Number) -> u64 {
    match number.identity() {
        NumberIdentity::Whole(whole) => digest(&whole.to_le_bytes()),
        _ => digest(&number.as_f64().to_le_bytes()),
    }
}

/// The digest of two things in this order, given that of each.
#[inline]
pub(crate) fn joined(first: u64, second: u64) -> u64 {
    digest(&(u128::from(first) << 64 | u128::from(second)).to_le_bytes())
}

/// `false` only if no two items of an array are equal.
fn may_repeat_an_item(node: Node) -> bool {
    const FEW_NODES: usize = 7;
    if node.size() <= FEW_NODES && node.items().all(Node::is_string) {
        let mut rest = node.items();
        while let Some(item) = rest.next() {
            let name = item.name_bytes();
            if rest.clone().any(|later| later.is_named(name)) {
                return true;
            }
        }
        return false;
    }
    let mut sieve = Sieve::new();
    node.items().for_each(|item| sieve.add(digest_of(item)));
    sieve.may_repeat()
}

#[inline]
pub(crate) fn each_repeated_item<'d>(node: Node<'d>, repeat: impl FnMut(Node<'d>, Node<'d>)) {
    if node.items().nth(1).is_some() && may_repeat_an_item(node) {
        compare_items(node, repeat);
    }
}

#[cold]
fn compare_items<'d>(node: Node<'d>, mut repeat: impl FnMut(Node<'d>, Node<'d>)) {
    let mut holders = FirstHolders::new();
    for item in node.items() {
        if let Some(first) = holders.add(Identity::of(item), item) {
            repeat(first, item);
        }
    }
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
