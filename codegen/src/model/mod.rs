//! One checked model of a schema, the same for every dialect and every output.
//!
//! Subschemas name each other by index. Their text stays in the files, which an [`OwnedModel`] holds.

mod analysis;
pub(crate) mod extensions;
mod loops;
mod lower;
mod owned;
mod schema_key;
mod scopes;

use std::fmt;
use std::ops::Index;
use std::sync::{Arc, OnceLock};

use plugspec_runtime::internal::{Facts, Node};
pub(crate) use plugspec_runtime::support::Types;
use plugspec_runtime::support::{Keyword, Number, StringFormat};

pub(crate) use analysis::{Tagged, disjoint};
use extensions::Extensions;
pub(crate) use owned::OwnedModel;
pub(crate) use schema_key::SchemaKey;

use crate::edition::Conventions;
use crate::keywords::is_namesake;
use crate::load::{Location, Sources};
use crate::texts::Texts;

/// A subschema's position in [`Model::schemas`].
pub(crate) type Id = usize;

pub(crate) const ROOT: Id = 0;

pub(crate) struct Model<'s> {
    pub sources: Sources<'s>,
    pub facts: Facts<'s>,
    pub conventions: Conventions,
    pub schemas: Vec<Schema<'s>>,
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.schemas.iter().enumerate()).finish()
    }
}

impl<'s> Index<Id> for Model<'s> {
    type Output = Schema<'s>;

    fn index(&self, id: Id) -> &Schema<'s> {
        &self.schemas[id]
    }
}

#[derive(Debug)]
pub(crate) struct Schema<'s> {
    pub at: Location<'s>,
    pub x: &'s Extensions<'s>,
    /// The `x-path` that its default stands for when the value is absent.
    pub default_path: Option<&'s Keyword<'s>>,
    keywords: Arc<Keywords<'s>>,
    types_in_all: OnceLock<Types>,
    known_keys: OnceLock<Texts>,
}

/// What a subschema asks of a value.
#[derive(Clone, Debug, Default)]
pub(crate) struct Keywords<'s> {
    /// The schema `false`.
    pub never: bool,
    /// It is `never` because checking would go round a loop of references from here.
    pub is_endless: bool,
    pub types: Option<Types>,
    /// `enum`, `const`, or a union of nothing but described constants.
    pub constants: Option<Vec<Constant<'s>>>,
    pub bounds: Vec<(Bound, Number<'s>)>,
    pub length: Count,
    pub pattern: Option<&'s str>,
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
    pub required: Vec<&'s str>,
    pub properties: Vec<(&'s str, Id)>,
    pub pattern_properties: Vec<(&'s str, Id)>,
    pub additional_properties: Option<Id>,
    pub property_names: Option<Id>,
    pub dependent_required: Vec<(&'s str, Vec<&'s str>)>,
    pub dependent_schemas: Vec<(&'s str, Id)>,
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

impl<'s> std::ops::Deref for Schema<'s> {
    type Target = Keywords<'s>;

    fn deref(&self) -> &Keywords<'s> {
        &self.keywords
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Constant<'s> {
    pub value: Node<'s>,
    pub description: Option<&'s str>,
    pub title: Option<&'s str>,
    pub x: &'s Extensions<'s>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Count {
    pub min: u32,
    pub max: Option<u32>,
}

impl Count {
    pub fn admits(self, count: usize) -> bool {
        count >= self.min as usize && self.max.is_none_or(|max| count <= max as usize)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    pub fn admits<'t>(self, number: Number<'t>, limit: Number<'t>) -> bool {
        match self {
            Self::Minimum => number >= limit,
            Self::ExclusiveMinimum => number > limit,
            Self::Maximum => number <= limit,
            Self::ExclusiveMaximum => number < limit,
            Self::MultipleOf => number.is_multiple_of(limit),
        }
    }
}

#[derive(Clone, Debug)]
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditional {
    pub test: Id,
    pub then: Option<Id>,
    pub otherwise: Option<Id>,
}

impl<'s> Schema<'s> {
    /// The value of a keyword as it is written, unless it only shares the name of one of ours.
    pub fn get(&self, keyword: &str) -> Option<Node<'s>> {
        self.at.node.get(keyword).filter(|value| !is_namesake(keyword, *value))
    }

    pub fn text(&self, keyword: &str) -> Option<&'s str> {
        self.get(keyword)?.as_str()
    }

    pub fn title(&self) -> Option<&'s str> {
        self.text("title")
    }

    pub fn description(&self) -> Option<&'s str> {
        self.text("description").or_else(|| self.text("markdownDescription"))
    }

    /// What the schema advises in its place, which may be empty, if it is deprecated.
    pub fn deprecation(&self) -> Option<&'s str> {
        let is_flagged = || self.get("deprecated").and_then(Node::as_bool) == Some(true);
        self.text("deprecationMessage").or_else(|| is_flagged().then_some(""))
    }

    /// Whether it plainly accepts every value.
    pub fn is_trivial(&self) -> bool {
        self.at.node.as_bool() == Some(true) || self.has_only(&["title", "description", "$comment"])
    }

    pub fn examples(&self) -> impl Iterator<Item = Node<'s>> + use<'s> {
        self.get("examples").into_iter().flat_map(Node::items)
    }

    /// Whether it has no keyword but `allowed`.
    pub fn has_only(&self, allowed: &[&str]) -> bool {
        let node = self.at.node;
        node.is_object() && node.members().all(|(key, _)| allowed.contains(&key.name()))
    }
}

impl<'s> Keywords<'s> {
    pub fn property(&self, name: &str) -> Option<Id> {
        self.properties.iter().find(|(key, _)| *key == name).map(|(_, id)| *id)
    }

    /// Whether its `type` takes integers and no other numbers.
    pub fn is_integer(&self) -> bool {
        self.types.is_some_and(|types| types & Types::NUMBER == Types::INTEGER)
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
