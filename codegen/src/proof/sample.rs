//! The values that the search makes. Unlike serde_json's, they keep every digit and share parts.

use std::fmt;
use std::rc::Rc;

use plugspec_runtime::support::{Kind, Node, Number, Types};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sample {
    String(Rc<str>),
    /// In decimal, and the same text for equal numbers.
    Number(Rc<str>),
    Boolean(bool),
    Object(Rc<[(Rc<str>, Sample)]>),
    Array(Rc<[Sample]>),
    Null,
    /// Lua's `{}`, which is an array and an object at once.
    EmptyTable,
}

/// What a sample is, without its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    String,
    Number,
    Boolean,
    Object,
    Array,
    Null,
    EmptyTable,
}

impl Sort {
    /// Those that make the plainest examples first.
    pub const OF_JSON: [Self; 6] =
        [Self::String, Self::Number, Self::Boolean, Self::Object, Self::Array, Self::Null];

    pub fn types(self) -> Types {
        match self {
            Self::String => Types::STRING,
            Self::Number => Types::NUMBER,
            Self::Boolean => Types::BOOLEAN,
            Self::Object => Types::OBJECT,
            Self::Array => Types::ARRAY,
            Self::Null => Types::NULL,
            Self::EmptyTable => Types::ARRAY | Types::OBJECT,
        }
    }
}

impl Sample {
    pub fn of(node: Node) -> Self {
        match node.kind() {
            Kind::Null | Kind::Missing => Self::Null,
            Kind::True | Kind::False => Self::Boolean(node.kind() == Kind::True),
            Kind::Number => Self::number(node.number()),
            Kind::String | Kind::Key => Self::String(node.name().into()),
            Kind::Array => Self::Array(node.items().map(Self::of).collect()),
            Kind::Object => Self::Object(
                node.members().map(|(key, value)| (key.name().into(), Self::of(value))).collect(),
            ),
            Kind::EmptyTable => Self::EmptyTable,
        }
    }

    pub fn number(number: Number) -> Self {
        Self::Number(numeral(number))
    }

    pub fn text(text: &str) -> Self {
        Self::String(text.into())
    }

    pub fn sort(&self) -> Sort {
        match self {
            Self::String(_) => Sort::String,
            Self::Number(_) => Sort::Number,
            Self::Boolean(_) => Sort::Boolean,
            Self::Object(_) => Sort::Object,
            Self::Array(_) => Sort::Array,
            Self::Null => Sort::Null,
            Self::EmptyTable => Sort::EmptyTable,
        }
    }

    pub fn as_str(&self) -> Option<&Rc<str>> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    pub fn as_number(&self) -> Option<Number<'_>> {
        if let Self::Number(numeral) = self { Some(Number::parse(numeral)) } else { None }
    }

    pub fn items(&self) -> &[Self] {
        if let Self::Array(items) = self { items } else { &[] }
    }

    pub fn members(&self) -> &[(Rc<str>, Self)] {
        if let Self::Object(members) = self { members } else { &[] }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.members().iter().find(|(own, _)| **own == *key).map(|(_, value)| value)
    }

    fn children(&self) -> impl Iterator<Item = &Self> {
        self.items().iter().chain(self.members().iter().map(|(_, value)| value))
    }

    /// Equality as JSON Schema has it, to which the order of keys is nothing.
    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Array(own), Self::Array(others)) => {
                own.len() == others.len() && own.iter().zip(&**others).all(|(a, b)| a.equals(b))
            }
            (Self::Object(own), Self::Object(others)) => {
                let is_shared = |(key, value): &(Rc<str>, Self)| {
                    other.get(key).is_some_and(|same| value.equals(same))
                };
                own.len() == others.len() && own.iter().all(is_shared)
            }
            _ => self == other,
        }
    }

    /// How many values it is made of, or `None` if that is more than `limit`.
    pub fn size_within(&self, limit: usize) -> Option<usize> {
        let add =
            |size: usize, child: &Self| Some(size + child.size_within(limit.checked_sub(size)?)?);
        self.children().try_fold(1, add).filter(|size| *size <= limit)
    }

    /// How many arrays and objects stand around its innermost value.
    pub fn depth(&self) -> usize {
        self.children().map(|child| child.depth() + 1).max().unwrap_or(0)
    }
}

pub(super) fn numeral(number: Number) -> Rc<str> {
    number.as_i128().map_or_else(|| number.to_string(), |whole| whole.to_string()).into()
}

/// As JSON on one line.
impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |position| if position == 0 { "" } else { ", " };
        match self {
            Self::String(text) => Value::from(&**text).fmt(f),
            Self::Number(numeral) => f.write_str(numeral),
            Self::Boolean(value) => value.fmt(f),
            Self::Null => f.write_str("null"),
            Self::Array(items) => {
                f.write_str("[")?;
                for (position, item) in items.iter().enumerate() {
                    write!(f, "{}{item}", comma(position))?;
                }
                f.write_str("]")
            }
            Self::Object(_) | Self::EmptyTable => {
                f.write_str("{")?;
                for (position, (key, value)) in self.members().iter().enumerate() {
                    write!(f, "{}{}: {value}", comma(position), Value::from(&**key))?;
                }
                f.write_str("}")
            }
        }
    }
}
