//! Questions about a value that have a yes or a no for an answer.

use std::ops::Not;

use plugspec_runtime::support::{Node, Number, StringFormat};

use super::{Index, Marker, Predicate};
use crate::model::{Bound, Count, Id, Types};
use crate::pattern::Pattern;

pub(crate) enum Test {
    Constant(bool),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
    ExactlyOne(Vec<Test>),
    /// The second if the first holds, else the third.
    IfElse(Box<[Test; 3]>),
    Call(&'static Predicate),

    Is(Types),
    /// It is one of these strings.
    Among(Box<Index>),
    Equals(Node<'static>),
    /// Of a value known to be a number.
    Within(Bound, Number),
    MoreThan(Measure, usize),
    /// Of a value known to be a string. With the subschema that has the pattern.
    Matches(&'static Pattern, Id),

    /// Of a value known to be a string.
    HasFormat(StringFormat),
    /// The check is for one of these releases of the host.
    Release(&'static [&'static str]),
    Distinct,
    /// So many items pass.
    Contains(Box<Test>, Count),
    /// The item at this position passes, if it is there.
    Item(usize, Box<Test>),
    /// Every item from this position on passes.
    Items(usize, Box<Test>),

    Has(&'static str),
    /// The member under this key passes, if it is there.
    Member(&'static str, Box<Test>),
    Members(Box<MemberTests>),
    /// Every key passes.
    Keys(Box<Test>),
    /// Every child that is left unmarked passes.
    Unevaluated(Children, Vec<Mark>, Box<Test>),
}

/// What is counted of a value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Characters,
    Items,
    Keys,
    /// Without a manifest's `$schema`.
    OwnKeys,
}

/// One pass over an object.
pub(crate) struct MemberTests {
    pub keys: Index,
    /// For the value under each of `keys`.
    pub listed: Vec<Test>,
    /// For each member whose key passes the first.
    pub matched: Vec<(Test, Test)>,
    /// For the members that are neither listed nor matched.
    pub rest: Test,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Children {
    Members,
    Items,
}

/// Notes children as evaluated.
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
    Call(&'static Marker),
}

impl Test {
    pub const TRUE: Self = Self::Constant(true);

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Constant(true))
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
