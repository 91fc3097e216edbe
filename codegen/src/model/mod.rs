//! One checked model of a schema, the same for every dialect and every emitter.

mod analysis;
pub(crate) mod extensions;
mod lower;
pub(crate) mod selector;

use std::ops::Index;

use serde_json::{Number, Value};

pub(crate) use analysis::{Tagged, Types};
use extensions::{Extensions, Facts};

use crate::load::{Location, Sources};

/// A subschema's position in [`Model::schemas`].
pub(crate) type Id = usize;

pub(crate) const ROOT: Id = 0;

pub(crate) struct Model {
    pub sources: Sources,
    pub facts: Facts,
    pub schemas: Vec<Schema>,
}

impl Index<Id> for Model {
    type Output = Schema;

    fn index(&self, id: Id) -> &Schema {
        &self.schemas[id]
    }
}

#[derive(Default)]
pub(crate) struct Schema {
    pub at: Location,
    pub title: Option<String>,
    pub description: Option<String>,
    pub default: Option<Value>,
    pub examples: Vec<Value>,
    pub x: Extensions,

    /// The schema `false`.
    pub never: bool,
    pub types: Option<Types>,
    /// `enum`, `const`, or a union of nothing but described constants.
    pub constants: Option<Vec<Constant>>,
    pub bounds: Vec<(Bound, Number)>,
    pub length: Count,
    pub pattern: Option<String>,

    pub item_count: Count,
    pub unique_items: bool,
    pub prefix_items: Vec<Id>,
    pub items: Option<Id>,
    pub contains: Option<(Id, Count)>,
    pub unevaluated_items: Option<Id>,

    pub property_count: Count,
    pub required: Vec<String>,
    pub properties: Vec<(String, Id)>,
    pub pattern_properties: Vec<(String, Id)>,
    pub additional_properties: Option<Id>,
    pub property_names: Option<Id>,
    pub dependent_required: Vec<(String, Vec<String>)>,
    pub dependent_schemas: Vec<(String, Id)>,
    pub unevaluated_properties: Option<Id>,

    pub references: Vec<Id>,
    pub all_of: Vec<Id>,
    pub unions: Vec<Union>,
    pub not: Option<Id>,
    pub conditional: Option<Conditional>,
    pub warnings: Vec<Id>,
}

#[derive(Clone)]
pub(crate) struct Constant {
    pub value: Value,
    pub description: Option<String>,
    pub x: Extensions,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Count {
    pub min: usize,
    pub max: Option<usize>,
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
    pub fn property(&self, name: &str) -> Option<Id> {
        self.properties.iter().find(|(key, _)| key == name).map(|(_, id)| *id)
    }

    /// The subschemas that always apply to the same value.
    pub fn parts(&self) -> impl Iterator<Item = Id> {
        self.references.iter().chain(&self.all_of).copied()
    }

    /// The subschemas that may describe the same value.
    pub fn in_place(&self) -> impl Iterator<Item = Id> {
        let branches = self.unions.iter().flat_map(|union| union.branches.iter().copied());
        let outcomes = self
            .conditional
            .into_iter()
            .flat_map(|conditional| [conditional.then, conditional.otherwise]);
        self.parts()
            .chain(branches)
            .chain(outcomes.flatten())
            .chain(self.dependent_schemas.iter().map(|(_, id)| *id))
    }

    /// The subschemas that are only tried on the same value.
    pub fn probes(&self) -> impl Iterator<Item = Id> {
        self.not.into_iter().chain(self.conditional.map(|conditional| conditional.test))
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
