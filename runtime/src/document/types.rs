//! The types of JSON Schema.

use std::ops::{BitAnd, BitOr};

use super::{Kind, Node};

/// A set of JSON Schema types. `NUMBER` includes `INTEGER`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Types(u8);

impl std::fmt::Debug for Types {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{{{}}}", Vec::from_iter(self.each().map(|(name, _)| name)).join(", "))
    }
}

#[expect(missing_docs, reason = "named as in JSON Schema")]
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
}

impl Types {
    /// Each type, with its name in a schema.
    pub const NAMES: [(&str, Self); 7] = [
        ("string", Self::STRING),
        ("number", Self::NUMBER),
        ("integer", Self::INTEGER),
        ("boolean", Self::BOOLEAN),
        ("array", Self::ARRAY),
        ("object", Self::OBJECT),
        ("null", Self::NULL),
    ];

    /// The narrowest set that holds a node.
    pub fn of(node: Node) -> Self {
        if node.is_integer() { Self::INTEGER } else { Self::of_kind(node.kind()) }
    }

    /// The types that a node of this kind may be of.
    #[inline]
    pub fn of_kind(kind: Kind) -> Self {
        match kind {
            Kind::Null => Self::NULL,
            Kind::True | Kind::False => Self::BOOLEAN,
            Kind::Number => Self::NUMBER,
            Kind::String | Kind::Key => Self::STRING,
            Kind::Array => Self::ARRAY,
            Kind::Object => Self::OBJECT,
            Kind::EmptyTable => Self::ARRAY | Self::OBJECT,
            Kind::Missing => Self::NONE,
        }
    }

    /// Whether a node is of one of these types.
    #[inline]
    pub fn admits(self, node: Node) -> bool {
        let shared = self & Self::of_kind(node.kind());
        shared != Self::NONE && (shared != Self::INTEGER || node.is_integer())
    }

    /// Whether every type of `other` is among these.
    #[inline]
    pub fn includes(self, other: Self) -> bool {
        self & other == other
    }

    /// Whether some value is of both.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    /// These types, less those of `other`.
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// Each type in the set, with its name.
    pub fn each(self) -> impl Iterator<Item = (&'static str, Self)> {
        let is_implied = move |one| one == Self::INTEGER && self.includes(Self::NUMBER);
        Self::NAMES.into_iter().filter(move |(_, one)| self.includes(*one) && !is_implied(*one))
    }

    /// What a message calls each type, given the syntax's word for an object.
    pub fn nouns(self, object: &'static str) -> impl Iterator<Item = &'static str> {
        self.each().map(move |(_, one)| match one {
            Self::STRING => "a string",
            Self::NUMBER => "a number",
            Self::INTEGER => "an integer",
            Self::BOOLEAN => "a boolean",
            Self::ARRAY => "a list",
            Self::OBJECT => object,
            _ => "null",
        })
    }
}

impl BitOr for Types {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Types {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl FromIterator<Self> for Types {
    fn from_iter<I: IntoIterator<Item = Self>>(sets: I) -> Self {
        sets.into_iter().fold(Self::NONE, BitOr::bitor)
    }
}
