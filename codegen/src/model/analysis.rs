//! Questions that several emitters ask of the model.

use std::collections::BTreeSet;
use std::ops::{BitAnd, BitOr};

use serde_json::Value;

use super::{Id, Model, Union};

/// A set of JSON types. `NUMBER` includes `INTEGER`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Types(u8);

impl Types {
    pub const NONE: Self = Self(0);
    pub const STRING: Self = Self(1);
    pub const INTEGER: Self = Self(2);
    pub const NUMBER: Self = Self(2 | 4);
    pub const BOOLEAN: Self = Self(8);
    pub const ARRAY: Self = Self(16);
    pub const OBJECT: Self = Self(32);
    pub const NULL: Self = Self(64);
    pub const ALL: Self = Self(127);

    const NAMES: [(&str, Self); 7] = [
        ("string", Self::STRING),
        ("number", Self::NUMBER),
        ("integer", Self::INTEGER),
        ("boolean", Self::BOOLEAN),
        ("array", Self::ARRAY),
        ("object", Self::OBJECT),
        ("null", Self::NULL),
    ];

    /// The value of a `type` keyword.
    pub fn named(keyword: &Value) -> Self {
        let is_named = |name: &str| {
            keyword == name || keyword.as_array().is_some_and(|list| list.contains(&name.into()))
        };
        Self::NAMES
            .into_iter()
            .filter(|(name, _)| is_named(name))
            .fold(Self::NONE, |all, (_, one)| all | one)
    }

    pub fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::NULL,
            Value::Bool(_) => Self::BOOLEAN,
            Value::Number(number) if number.as_f64().is_some_and(|float| float.fract() == 0.0) => {
                Self::INTEGER
            }
            Value::Number(_) => Self::NUMBER,
            Value::String(_) => Self::STRING,
            Value::Array(_) => Self::ARRAY,
            Value::Object(_) => Self::OBJECT,
        }
    }

    pub fn includes(self, other: Self) -> bool {
        self & other == other
    }

    pub fn overlaps(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    pub fn without_null(self) -> Self {
        Self(self.0 & !Self::NULL.0)
    }

    /// Each type in the set, with its name.
    pub fn each(self) -> impl Iterator<Item = (&'static str, Self)> {
        let is_implied = move |one| one == Self::INTEGER && self.includes(Self::NUMBER);
        Self::NAMES.into_iter().filter(move |(_, one)| self.includes(*one) && !is_implied(*one))
    }
}

impl BitOr for Types {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Types {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// A union of objects in which the string under one required key selects the branch.
pub(crate) struct Tagged<'m> {
    pub tag: &'m str,
    pub branches: Vec<(Id, Vec<&'m str>)>,
}

/// Every id that `next` leads to from `start`, `start` first.
fn closure<I: IntoIterator<Item = Id>>(start: Id, next: impl Fn(Id) -> I) -> Vec<Id> {
    let (mut found, mut seen, mut done) = (vec![start], BTreeSet::from([start]), 0);
    while let Some(id) = found.get(done).copied() {
        found.extend(next(id).into_iter().filter(|id| seen.insert(*id)));
        done += 1;
    }
    found
}

impl Model {
    /// A subschema and all that always applies with it.
    pub fn conjuncts(&self, id: Id) -> Vec<Id> {
        closure(id, |id| self[id].parts())
    }

    /// A subschema and all that may describe the same value.
    pub fn family(&self, id: Id) -> Vec<Id> {
        closure(id, |id| self[id].in_place())
    }

    /// All that checking a value against a subschema can involve.
    pub fn reach(&self, id: Id) -> Vec<Id> {
        closure(id, |id| self.same_value(id).chain(self[id].children()))
    }

    fn same_value(&self, id: Id) -> impl Iterator<Item = Id> {
        self[id].in_place().chain(self[id].probes()).chain(self[id].warnings.iter().copied())
    }

    /// Whether a subschema leads back to itself without descending into the value.
    pub fn loops_in_place(&self, id: Id) -> bool {
        self.same_value(id).any(|next| closure(next, |id| self.same_value(id)).contains(&id))
    }

    pub fn is_recursive(&self, id: Id) -> bool {
        self.same_value(id).chain(self[id].children()).any(|next| self.reach(next).contains(&id))
    }

    /// The keys that a subschema's family lists, in order.
    pub fn known_keys(&self, id: Id) -> Vec<&str> {
        let family = self.family(id);
        let listed =
            family.iter().flat_map(|id| &self[*id].properties).map(|(key, _)| key.as_str());
        let required = family.iter().flat_map(|id| &self[*id].required).map(String::as_str);
        let mut seen = BTreeSet::new();
        listed.chain(required).filter(|key| seen.insert(*key)).collect()
    }

    /// The types that a valid value can have, or more.
    pub fn types(&self, id: Id) -> Types {
        let any = |types: &mut dyn Iterator<Item = Types>| types.fold(Types::NONE, BitOr::bitor);
        self.conjuncts(id).into_iter().map(|id| &self[id]).fold(Types::ALL, |types, schema| {
            let own = if schema.never { Types::NONE } else { schema.types.unwrap_or(Types::ALL) };
            let constants = schema
                .constants
                .iter()
                .map(|list| any(&mut list.iter().map(|one| Types::of(&one.value))));
            let unions = schema
                .unions
                .iter()
                .map(|union| any(&mut union.branches.iter().map(|id| self.types(*id))));
            constants.chain(unions).fold(types & own, BitAnd::bitand)
        })
    }

    pub fn requires(&self, id: Id, key: &str) -> bool {
        self.conjuncts(id).into_iter().any(|id| self[id].required.iter().any(|name| name == key))
    }

    /// The strings that a subschema allows, if it allows nothing else.
    fn strings(&self, id: Id) -> Option<Vec<&str>> {
        let constants =
            self.conjuncts(id).into_iter().find_map(|id| self[id].constants.as_ref())?;
        constants.iter().map(|constant| constant.value.as_str()).collect()
    }

    /// How `union`, which stands in `owner`, treats objects, if a tag decides that.
    pub fn tagged(&self, owner: Id, union: &Union) -> Option<Tagged<'_>> {
        let branches: Vec<_> = union
            .branches
            .iter()
            .copied()
            .filter(|id| self.types(*id).overlaps(Types::OBJECT))
            .collect();
        self.known_keys(*branches.first().filter(|_| branches.len() > 1)?).into_iter().find_map(
            |tag| {
                let mut seen = BTreeSet::new();
                let selected = branches.iter().map(|branch| {
                    let mut described =
                        self.conjuncts(*branch).into_iter().filter_map(|id| self[id].property(tag));
                    let names = described.find_map(|id| self.strings(id))?;
                    let is_required = self.requires(owner, tag) || self.requires(*branch, tag);
                    let is_distinct =
                        !names.is_empty() && names.iter().all(|name| seen.insert(*name));
                    (is_required && is_distinct).then_some((*branch, names))
                });
                Some(Tagged { tag, branches: selected.collect::<Option<_>>()? })
            },
        )
    }
}
