//! Questions about a value that have a yes or a no for an answer.

use std::ops::Not;
use std::sync::Arc;

use plugspec_runtime::support::{Kind, Node, Number, StringFormat};

use super::{Index, Marker, Predicate};
use crate::model::{Bound, Count, Id, Types};
use crate::pattern::Pattern;
use crate::texts::Texts;

#[derive(Debug)]
pub(crate) enum Test {
    Constant(bool),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    ExactlyOne(Vec<Test>),
    /// The second if the first holds, else the third.
    IfElse(Box<[Test; 3]>),
    Call(Predicate),

    Is(Types),
    /// It is one of these strings.
    Among(Box<Index>),
    Equals(Literal),
    /// Of a value known to be a number.
    Within(Bound, Numeral),
    MoreThan(Measure, usize),
    /// Of a value known to be a string. With the subschema that has the pattern.
    Matches(Arc<Pattern>, Id),

    /// Of a value known to be a string.
    HasFormat(StringFormat),
    /// The check is for one of these releases of the host.
    Release(Texts),
    Distinct,
    /// So many items pass.
    Contains(Box<Test>, Count),
    /// The item at this position passes, if it is there.
    Item(usize, Box<Test>),
    /// Every item from this position on passes.
    Items(usize, Box<Test>),

    Has(Box<str>),
    /// The member under this key passes, if it is there.
    Member(Box<str>, Box<Test>),
    Members(Box<MemberTests>),
    /// Every key passes.
    Keys(Box<Test>),
    /// Every child that is left unmarked passes.
    Unevaluated(Children, Vec<Mark>, Box<Test>),
}

/// A number in decimal.
#[derive(Debug)]
pub(crate) struct Numeral(Box<str>);

impl Numeral {
    pub fn number(&self) -> Number<'_> {
        Number::parse(&self.0)
    }
}

impl From<Number<'_>> for Numeral {
    fn from(number: Number) -> Self {
        Self(number.to_string().into())
    }
}

/// A constant that is no string.
#[derive(Debug)]
pub(crate) enum Literal {
    Null,
    Boolean(bool),
    Number(Numeral),
    EmptyArray,
    /// Another array or an object, as JSON.
    Json(Box<str>),
}

impl From<Node<'_>> for Literal {
    fn from(constant: Node) -> Self {
        match constant.kind() {
            Kind::Null => Self::Null,
            Kind::True | Kind::False => Self::Boolean(constant.kind() == Kind::True),
            Kind::Number => Self::Number(constant.number().into()),
            Kind::Array if constant.size() == 1 => Self::EmptyArray,
            _ => Self::Json(constant.exact_json().into()),
        }
    }
}

/// What is counted of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    Characters,
    Items,
    Keys,
    /// Without a manifest's `$schema`.
    OwnKeys,
}

/// One pass over an object.
#[derive(Debug)]
pub(crate) struct MemberTests {
    pub keys: Index,
    /// For the value under each of `keys`.
    pub listed: Vec<Test>,
    /// For each member whose key passes the first.
    pub matched: Vec<(Test, Test)>,
    /// For the members that are neither listed nor matched.
    pub rest: Test,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Children {
    Members,
    Items,
}

/// Notes children as evaluated.
#[derive(Debug)]
pub(crate) enum Mark {
    All,
    /// This many items at the start.
    Leading(usize),
    /// The items that pass.
    Items(Test),
    /// The members whose key passes.
    Members(Test),
    /// A manifest's `$schema`.
    SchemaKey,
    If(Test, Vec<Mark>, Vec<Mark>),
    Call(Marker),
}

impl Test {
    pub const TRUE: Self = Self::Constant(true);

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Constant(true))
    }

    pub(super) fn has(key: &str) -> Self {
        Self::Has(key.into())
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::Constant(true) => {}
                Self::Constant(false) => return part,
                Self::All(parts) => kept.extend(parts),
                _ => kept.push(part),
            }
        }
        if kept.len() > 1 { Self::All(kept) } else { kept.pop().unwrap_or(Self::TRUE) }
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for part in parts {
            match part {
                Self::Constant(false) => {}
                Self::Constant(true) => return part,
                Self::Any(parts) => kept.extend(parts),
                _ => kept.push(part),
            }
        }
        if kept.len() > 1 { Self::Any(kept) } else { kept.pop().unwrap_or(Self::Constant(false)) }
    }

    pub(super) fn implies(self, consequence: Self) -> Self {
        Self::any([!self, consequence])
    }

    /// `wrap(self)`, which must hold whenever `self` always does.
    pub(super) fn unless_trivial(self, wrap: impl FnOnce(Box<Self>) -> Self) -> Self {
        if self.is_true() { self } else { wrap(self.into()) }
    }

    /// Whether a value that is known to be of `known` is of `types`.
    pub(super) fn is(types: Types, known: Types) -> Self {
        match types & known {
            _ if types.includes(known) => Self::TRUE,
            Types::NONE => Self::Constant(false),
            shared => Self::Is(shared),
        }
    }
}

impl Not for Test {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Not(test) => *test,
            test => Self::Not(test.into()),
        }
    }
}
