//! One checked model of a schema, the same for every dialect and every output.

mod analysis;
pub(crate) mod extensions;
mod lower;
mod scopes;

use std::ops::Index;
use std::sync::OnceLock;

use plugspec_runtime::internal::{Facts, Node};
pub(crate) use plugspec_runtime::support::Types;
use plugspec_runtime::support::{Number, StringFormat};

pub(crate) use analysis::Tagged;
use extensions::Extensions;

use crate::load::{Location, Sources};
use crate::options::Edition;

/// A subschema's position in [`Model::schemas`].
pub(crate) type Id = usize;

pub(crate) const ROOT: Id = 0;

pub(crate) struct Model {
    pub sources: Sources,
    pub facts: Facts,
    pub edition: Edition,
    pub schemas: Vec<Schema>,
}

impl Index<Id> for Model {
    type Output = Schema;

    fn index(&self, id: Id) -> &Schema {
        &self.schemas[id]
    }
}

pub(crate) struct Schema {
    pub at: Location,
    pub x: &'static Extensions,
    keywords: &'static Keywords,
    types_in_all: OnceLock<Types>,
    known_keys: OnceLock<Vec<&'static str>>,
}

/// What a subschema asks of a value.
#[derive(Default)]
pub(crate) struct Keywords {
    /// The schema `false`.
    pub never: bool,
    pub types: Option<Types>,
    /// `enum`, `const`, or a union of nothing but described constants.
    pub constants: Option<Vec<Constant>>,
    pub bounds: Vec<(Bound, Number)>,
    pub length: Count,
    pub pattern: Option<&'static str>,
    /// Only where it is asserted.
    pub format: Option<StringFormat>,
    pub item_count: Count,
    pub unique_items: bool,
    pub prefix_items: Vec<Id>,
    pub items: Option<Id>,
    pub contains: Option<(Id, Count)>,
    /// Since draft 2020-12, what `contains` accepts is not left to `unevaluatedItems`.
    pub contains_evaluates: bool,
    pub unevaluated_items: Option<Id>,
    pub property_count: Count,
    pub required: Vec<&'static str>,
    pub properties: Vec<(&'static str, Id)>,
    pub pattern_properties: Vec<(&'static str, Id)>,
    pub additional_properties: Option<Id>,
    pub property_names: Option<Id>,
    pub dependent_required: Vec<(&'static str, Vec<&'static str>)>,
    pub dependent_schemas: Vec<(&'static str, Id)>,
    pub unevaluated_properties: Option<Id>,
    pub references: Vec<Id>,
    pub all_of: Vec<Id>,
    pub unions: Vec<Union>,
    pub not: Option<Id>,
    pub conditional: Option<Conditional>,
    pub warnings: Vec<Id>,
    pub refusals: Vec<Id>,
    /// What the value should be. One that is not gets warnings, and no field.
    pub expected: Option<Id>,
}

impl std::ops::Deref for Schema {
    type Target = Keywords;

    fn deref(&self) -> &Keywords {
        self.keywords
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Constant {
    pub value: Node<'static>,
    pub description: Option<&'static str>,
    pub title: Option<&'static str>,
    pub x: &'static Extensions,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Count {
    pub min: u32,
    pub max: Option<u32>,
}

impl Count {
    pub fn admits(self, count: usize) -> bool {
        count >= self.min as usize && self.max.is_none_or(|max| count <= max as usize)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bound {
    Minimum,
    ExclusiveMinimum,
    Maximum,
    ExclusiveMaximum,
    MultipleOf,
}

impl Bound {
    pub const ALL: [Self; 5] = [
        Self::Minimum,
        Self::ExclusiveMinimum,
        Self::Maximum,
        Self::ExclusiveMaximum,
        Self::MultipleOf,
    ];

    pub fn keyword(self) -> &'static str {
        ["minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "multipleOf"][self as usize]
    }

    pub fn words(self) -> &'static str {
        ["at least", "above", "at most", "below", "a multiple of"][self as usize]
    }

    #[inline]
    pub fn admits(self, number: Number, limit: Number) -> bool {
        match self {
            Self::Minimum => number >= limit,
            Self::ExclusiveMinimum => number > limit,
            Self::Maximum => number <= limit,
            Self::ExclusiveMaximum => number < limit,
            Self::MultipleOf => number.is_multiple_of(limit),
        }
    }
}

pub(crate) struct Union {
    /// `oneOf`, as opposed to `anyOf`.
    pub exclusive: bool,
    pub branches: Vec<Id>,
}

impl Union {
    pub fn keyword(&self) -> &'static str {
        if self.exclusive { "oneOf" } else { "anyOf" }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Conditional {
    pub test: Id,
    pub then: Option<Id>,
    pub otherwise: Option<Id>,
}

impl Schema {
    /// The value of a keyword as it is written.
    pub fn get(&self, keyword: &str) -> Option<Node<'static>> {
        self.at.node.get(keyword)
    }

    pub fn text(&self, keyword: &str) -> Option<&'static str> {
        self.get(keyword)?.as_str()
    }

    pub fn title(&self) -> Option<&'static str> {
        self.text("title")
    }

    pub fn description(&self) -> Option<&'static str> {
        self.text("description").or_else(|| self.text("markdownDescription"))
    }

    /// What the schema advises in its place, which may be empty, if it is deprecated.
    pub fn deprecation(&self) -> Option<&'static str> {
        let is_flagged = || self.get("deprecated").and_then(Node::as_bool) == Some(true);
        self.text("deprecationMessage").or_else(|| is_flagged().then_some(""))
    }

    /// Whether it plainly accepts every value.
    pub fn is_trivial(&self) -> bool {
        self.at.node.as_bool() == Some(true) || self.has_only(&["title", "description", "$comment"])
    }

    pub fn examples(&self) -> impl Iterator<Item = Node<'static>> + use<> {
        self.get("examples").into_iter().flat_map(Node::items)
    }

    /// Whether it has no keyword but `allowed`.
    pub fn has_only(&self, allowed: &[&str]) -> bool {
        let node = self.at.node;
        node.is_object() && node.members().all(|(key, _)| allowed.contains(&key.name()))
    }
}

impl Keywords {
    pub fn property(&self, name: &str) -> Option<Id> {
        self.properties.iter().find(|(key, _)| *key == name).map(|(_, id)| *id)
    }

    /// The subschemas that always apply to the same value.
    pub fn parts(&self) -> impl Iterator<Item = Id> {
        self.references.iter().chain(&self.all_of).copied()
    }

    /// The subschemas that may describe the same value.
    pub fn in_place(&self) -> impl Iterator<Item = Id> {
        let branches = self.unions.iter().flat_map(|union| union.branches.iter().copied());
        let outcomes = self.conditional.into_iter().flat_map(|one| [one.then, one.otherwise]);
        let dependents = self.dependent_schemas.iter().map(|(_, id)| *id);
        self.parts().chain(branches).chain(outcomes.flatten()).chain(dependents)
    }

    /// The subschemas that are only tried on the same value.
    pub fn probes(&self) -> impl Iterator<Item = Id> {
        self.not.into_iter().chain(self.conditional.map(|conditional| conditional.test))
    }

    /// Every subschema that looks at the same value.
    pub fn same_value(&self) -> impl Iterator<Item = Id> {
        self.in_place()
            .chain(self.probes())
            .chain(self.warnings.iter().chain(&self.refusals).chain(&self.expected).copied())
    }

    /// The subschemas of members, keys and items.
    pub fn children(&self) -> impl Iterator<Item = Id> {
        let members = self.properties.iter().chain(&self.pattern_properties).map(|(_, id)| *id);
        let others = [self.items, self.unevaluated_items, self.contains.map(|(id, _)| id)];
        let rest = [self.additional_properties, self.property_names, self.unevaluated_properties];
        members
            .chain(self.prefix_items.iter().copied())
            .chain(others.into_iter().chain(rest).flatten())
    }
}
