//! The shapes of valid values: what types, declarations and reference pages are made from.
//!
//! A shape holds at least every value that its subschema accepts. Where no precise one does,
//! it is [`Shape::Any`], with a note.

mod derive;

use serde_json::Value;

use crate::model::{Constant, Id, Types};
use crate::problem::Problem;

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
    pub description: Option<String>,
    pub schema: Id,
    pub body: Body,
}

pub(crate) enum Body {
    Record(Vec<Field>),
    /// One of some strings.
    Choice(Vec<Choice>),
    /// Records told apart by a tag. Each starts with the `shared` first fields.
    Tagged {
        tag: String,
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
    pub aliases: Vec<String>,
}

pub(crate) struct Alternative {
    pub name: String,
    pub description: Option<String>,
    pub types: Types,
    pub shape: Shape,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub key: String,
    /// In snake case, and unique in its record.
    pub name: String,
    pub description: Option<String>,
    pub schemas: Vec<Id>,
    pub shape: Shape,
    pub presence: Presence,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Presence {
    Required,
    Optional,
    Default(Value),
    /// The value of this required sibling.
    DefaultFrom(String),
    DefaultPosition,
}

impl Choice {
    pub fn text(&self) -> &str {
        self.constant.value.as_str().unwrap_or_default()
    }

    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.text()).chain(self.aliases.iter().map(String::as_str))
    }
}

impl Shape {
    pub fn without_null(&self) -> &Self {
        if let Self::Nullable(inner) = self { inner } else { self }
    }
}

impl Shapes {
    /// Whether `value` is one of `shape`. A record that is still being derived holds nothing.
    fn holds(&self, shape: &Shape, value: &Value) -> bool {
        match (shape, value) {
            (Shape::Any, _)
            | (Shape::Nullable(_), Value::Null)
            | (Shape::Boolean, Value::Bool(_)) => true,
            (Shape::Number, Value::Number(_)) | (Shape::String, Value::String(_)) => true,
            (Shape::Nullable(inner), _) => self.holds(inner, value),
            (Shape::Integer(name), Value::Number(number)) => {
                let range = derive::INTEGERS.iter().find(|(known, ..)| known == name);
                number
                    .as_i128()
                    .zip(range)
                    .is_some_and(|(value, (_, min, max))| (*min..=*max).contains(&value))
            }
            (Shape::List(item), Value::Array(items)) => {
                items.iter().all(|value| self.holds(item, value))
            }
            (Shape::Map(item), Value::Object(map)) => {
                map.values().all(|value| self.holds(item, value))
            }
            (Shape::Named(index), _) => match &self.named[*index].body {
                Body::Record(fields) => self.record_holds(fields, value),
                Body::Choice(choices) => {
                    choices.iter().flat_map(Choice::spellings).any(|text| value == text)
                }
                Body::Tagged { tag, variants, .. } => variants.iter().any(|(choice, fields)| {
                    value[tag] == choice.text() && self.record_holds(fields, value)
                }),
                Body::Either(alternatives) => {
                    alternatives.iter().any(|one| self.holds(&one.shape, value))
                }
                Body::Wrapper(_) => false,
            },
            _ => false,
        }
    }

    fn record_holds(&self, fields: &[Field], value: &Value) -> bool {
        let holds = |field: &Field| match value.get(&field.key) {
            Some(member) => self.holds(&field.shape, member),
            None => field.presence != Presence::Required,
        };
        value.is_object() && fields.iter().all(holds)
    }
}
