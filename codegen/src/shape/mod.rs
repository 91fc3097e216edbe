//! The shapes of valid values: what types, declarations and reference pages are made from.
//!
//! A shape holds at least every value that its subschema accepts. Where no precise one does,
//! it is [`Shape::Any`], with a note. What edition 1 gets is released, and never changes.

mod collections;
mod defaults;
mod derive;
mod naming;
mod records;
mod scalars;
mod unions;
mod value;

use plugspec_runtime::support::Node;

use crate::error::Problem;
use crate::model::{Constant, Id, Types};

/// Whether a value satisfies a subschema.
pub(crate) type Accepts<'a> = &'a dyn Fn(Id, Node) -> bool;

pub(crate) struct Shapes {
    /// The first is the manifest.
    pub named: Vec<NamedType>,
    pub notes: Vec<Problem>,
    /// Whether maps keep the order of the file.
    pub keeps_order: bool,
    /// Whether the host takes null under an optional key for its absence.
    pub host_drops_null: bool,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Shape {
    Any,
    Boolean,
    /// With the name of the Rust type.
    Integer(&'static str),
    Number,
    String,
    List(Box<Shape>),
    Map(Box<Shape>),
    Nullable(Box<Shape>),
    Named(usize),
}

pub(crate) struct NamedType {
    pub name: String,
    pub description: Option<&'static str>,
    pub schema: Id,
    pub body: Body,
}

pub(crate) enum Body {
    Record(Record),
    /// One of some strings.
    Choice(Vec<Choice>),
    /// One of some integers.
    Codes(Vec<Choice>),
    Tagged(TaggedUnion),
    /// The first alternative that a value fits.
    Either(Vec<Alternative>),
    /// The first `required` items are always there. `tail` is a list of those after the last.
    Tuple {
        items: Vec<Shape>,
        required: usize,
        tail: Option<Shape>,
    },
    /// A manifest that is none of the above, or a list or map that holds itself.
    Wrapper(Shape),
}

/// Records told apart by a tag. Each starts with the `shared` first fields.
pub(crate) struct TaggedUnion {
    pub tag: &'static str,
    pub shared: usize,
    pub variants: Vec<(Choice, Record)>,
    /// The name of the plain enum of its tags.
    pub kind_name: String,
}

pub(crate) struct Record {
    pub fields: Vec<Field>,
    /// The keys that a tag or a record around this one takes.
    pub inherited: Vec<&'static str>,
    /// What takes the other keys: a map, or with `has_form` a union of records.
    pub rest: Shape,
    pub rest_name: String,
    pub has_form: bool,
}

pub(crate) struct Choice {
    pub name: String,
    pub constant: Constant,
    pub aliases: Vec<&'static str>,
}

pub(crate) struct Alternative {
    pub name: String,
    pub description: Option<&'static str>,
    pub types: Types,
    /// A value must satisfy one of these, if there are any.
    pub guards: Vec<Id>,
    /// The only key of the object, under which the shape stands.
    pub key: Option<&'static str>,
    pub shape: Shape,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub key: &'static str,
    /// In snake case, and unique in its record.
    pub name: String,
    pub description: Option<&'static str>,
    pub schemas: Vec<Id>,
    pub shape: Shape,
    pub presence: Presence,
    /// Whether a valid value may not fit, and then stays among the extra keys.
    pub is_guarded: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Presence {
    Required,
    Optional,
    Default(Node<'static>),
    /// The value of this required sibling.
    DefaultFrom(&'static str),
    DefaultPosition,
}

impl Choice {
    /// A string's content, or an integer's digits.
    pub fn text(&self) -> &str {
        self.constant.value.as_str().or(self.constant.value.number_text()).unwrap_or_default()
    }

    pub fn code(&self) -> i128 {
        self.constant.value.as_number().and_then(|number| number.as_i128()).unwrap_or_default()
    }

    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.text()).chain(self.aliases.iter().copied())
    }
}

impl Field {
    /// Whether null means the same as leaving the key out.
    pub fn null_is_absent(&self, host_drops_null: bool) -> bool {
        let is_dropped = match self.presence {
            Presence::Required => false,
            Presence::Optional | Presence::Default(_) => host_drops_null,
            Presence::DefaultFrom(_) | Presence::DefaultPosition => true,
        };
        is_dropped && matches!(self.shape, Shape::Nullable(_))
    }
}

impl Record {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.fields.iter().map(|field| &field.shape).chain([&self.rest])
    }
}

impl Body {
    /// The shapes that it is made of, in the order of their declaration.
    pub fn shapes(&self) -> Vec<&Shape> {
        match self {
            Self::Record(record) => record.shapes().collect(),
            Self::Choice(_) | Self::Codes(_) => Vec::new(),
            Self::Tagged(union) => {
                union.variants.iter().flat_map(|(_, record)| record.shapes()).collect()
            }
            Self::Either(alternatives) => alternatives.iter().map(|one| &one.shape).collect(),
            Self::Tuple { items, tail, .. } => items.iter().chain(tail).collect(),
            Self::Wrapper(shape) => vec![shape],
        }
    }
}

impl Shape {
    pub fn without_null(&self) -> &Self {
        if let Self::Nullable(inner) = self { inner } else { self }
    }

    /// What is inside all its lists, maps and options.
    pub fn core(&self) -> &Self {
        match self {
            Self::List(inner) | Self::Map(inner) | Self::Nullable(inner) => inner.core(),
            _ => self,
        }
    }
}

impl Presence {
    /// Unlike `==`, it compares defaults by value, wherever they are written.
    fn is_same(self, other: Self) -> bool {
        match (self, other) {
            (Self::Default(own), Self::Default(other)) => {
                plugspec_runtime::support::are_equal(own, other)
            }
            _ => self == other,
        }
    }
}
