//! The shapes of valid values: what types, declarations and reference pages are made from.
//!
//! A shape holds at least every value that its subschema accepts. Where no precise one does,
//! it is [`Shape::Any`], with a note.

mod derive;

use plugspec_runtime::support::{Node, Number};

use crate::error::Problem;
use crate::model::{Constant, Id, Types};

pub(crate) struct Shapes {
    /// The first is the manifest.
    pub named: Vec<NamedType>,
    pub notes: Vec<Problem>,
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
    Record(Vec<Field>),
    /// One of some strings.
    Choice(Vec<Choice>),
    /// Records told apart by a tag. Each starts with the `shared` first fields.
    Tagged {
        tag: &'static str,
        shared: usize,
        variants: Vec<(Choice, Vec<Field>)>,
    },
    /// Shapes told apart by their JSON type.
    Either(Vec<Alternative>),
    /// A manifest that is none of the above.
    Wrapper(Shape),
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
    pub fn text(&self) -> &str {
        self.constant.value.as_str().unwrap_or_default()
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

impl Shape {
    /// `number` as an integer, if the Rust type called `name` holds it.
    pub fn integer(name: &str, number: Number) -> Option<Number> {
        let (_, min, max) = derive::INTEGERS.iter().find(|(known, ..)| *known == name)?;
        number.as_i128().filter(|whole| (min..=max).contains(&whole)).map(Number::Int)
    }

    pub fn without_null(&self) -> &Self {
        if let Self::Nullable(inner) = self { inner } else { self }
    }
}

impl Shapes {
    /// Whether `value` is one of `shape`. A record that is still being derived holds nothing.
    fn holds(&self, shape: &Shape, value: Node) -> bool {
        match shape {
            Shape::Any => true,
            Shape::Boolean => value.is_boolean(),
            Shape::Number => value.is_number(),
            Shape::String => value.is_string(),
            Shape::Nullable(inner) => value.is_null() || self.holds(inner, value),
            Shape::Integer(name) => {
                let is_plain = |number: &Number| matches!(number, Number::Int(_));
                value
                    .as_number()
                    .filter(is_plain)
                    .and_then(|number| Shape::integer(name, number))
                    .is_some()
            }
            Shape::List(item) => value.is_array() && value.items().all(|one| self.holds(item, one)),
            Shape::Map(item) => {
                value.is_object() && value.children().all(|one| self.holds(item, one))
            }
            Shape::Named(index) => match &self.named[*index].body {
                Body::Record(fields) => self.record_holds(fields, value),
                Body::Choice(choices) => choices
                    .iter()
                    .flat_map(Choice::spellings)
                    .any(|text| value.as_str() == Some(text)),
                Body::Tagged { tag, variants, .. } => variants.iter().any(|(choice, fields)| {
                    value.get(tag).and_then(Node::as_str) == Some(choice.text())
                        && self.record_holds(fields, value)
                }),
                Body::Either(alternatives) => {
                    alternatives.iter().any(|one| self.holds(&one.shape, value))
                }
                Body::Wrapper(_) => false,
            },
        }
    }

    fn record_holds(&self, fields: &[Field], value: Node) -> bool {
        let holds = |field: &Field| match value.get(field.key) {
            Some(member) => self.holds(&field.shape, member),
            None => field.presence != Presence::Required,
        };
        value.is_object() && fields.iter().all(holds)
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
