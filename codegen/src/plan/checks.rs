//! Steps that report on a value.

use std::fmt;
use std::sync::OnceLock;

use plugspec_runtime::Rule;

use super::{Index, Mark, Measure, Routine, Test};
use crate::model::{Id, Types};
use crate::texts::Texts;

#[derive(Debug)]
pub(crate) enum Check {
    Act(Act),
    If(Test, Vec<Check>, Vec<Check>),
    Call(Routine),
    /// The checks, with something added to what they find.
    Noted(Note, Vec<Check>),
    /// The checks, with warnings for errors.
    Lenient(Vec<Check>),
    ByTag(Box<ByTag>),
    Choice(Box<Choice>),

    /// On the item at this position, if it is there.
    Item(usize, Vec<Check>),
    /// On every item from this position on.
    Items(usize, Vec<Check>),
    UnevaluatedItems(Vec<Mark>, Vec<Check>),

    /// On the member under this key, if it is there.
    Member(Box<str>, Vec<Check>),
    Pass(Box<Pass>),
    /// On every key.
    Keys(Vec<Check>),
    UnevaluatedMembers(Vec<Mark>, Rest),
}

/// A call of the runtime's `Judge` method of the same name. An [`Id`] stands for the keys that the
/// subschema knows.
pub(crate) enum Act {
    Must(&'static Rule, Box<str>),
    WrongLength(&'static Rule, Measure, Box<str>),
    WrongType(&'static Rule, Types),
    NotAmong {
        rule: &'static Rule,
        names: Texts,
        others: Texts,
    },
    Missing(&'static Rule, Texts, Id),
    Forbidden(&'static Rule),
    /// With the pointer of the loop in the schema.
    Endless(Box<str>),
    Retired(Box<str>),
    Deprecated(Box<str>),
    DeprecatedValue(Box<str>),
    OtherVariantsKey {
        key: Box<str>,
        tag: Box<str>,
    },
    UniqueItems(&'static Rule),
    PlainInteger,
    Utf16Length(&'static Rule, usize),
    EmbeddedJson {
        max_depth: usize,
    },
    Path(Claim),
    Defer(&'static Rule, Claim),
}

/// On one line, with a rule as its id.
impl fmt::Debug for Act {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Must(rule, words) => write!(f, "Must({}, {words:?})", rule.id()),
            Self::WrongLength(rule, measure, words) => {
                write!(f, "WrongLength({}, {measure:?}, {words:?})", rule.id())
            }
            Self::WrongType(rule, types) => write!(f, "WrongType({}, {types:?})", rule.id()),
            Self::NotAmong { rule, names, others } => {
                write!(f, "NotAmong({}, {names:?}, {others:?})", rule.id())
            }
            Self::Missing(rule, keys, owner) => {
                write!(f, "Missing({}, {keys:?}, {owner})", rule.id())
            }
            Self::Forbidden(rule) => write!(f, "Forbidden({})", rule.id()),
            Self::Endless(pointer) => write!(f, "Endless({pointer:?})"),
            Self::Retired(help) => write!(f, "Retired({help:?})"),
            Self::Deprecated(advice) => write!(f, "Deprecated({advice:?})"),
            Self::DeprecatedValue(advice) => write!(f, "DeprecatedValue({advice:?})"),
            Self::OtherVariantsKey { key, tag } => write!(f, "OtherVariantsKey({key:?}, {tag:?})"),
            Self::UniqueItems(rule) => write!(f, "UniqueItems({})", rule.id()),
            Self::PlainInteger => f.write_str("PlainInteger"),
            Self::Utf16Length(rule, limit) => write!(f, "Utf16Length({}, {limit})", rule.id()),
            Self::EmbeddedJson { max_depth } => write!(f, "EmbeddedJson({max_depth})"),
            Self::Path(claim) => write!(f, "Path({claim:?})"),
            Self::Defer(rule, claim) => write!(f, "Defer({}, {claim:?})", rule.id()),
        }
    }
}

/// Names an `x-` keyword that is queued, which [`Plan::keyword`](super::Plan::keyword) gives.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Claim {
    /// By its subschema, and its place among that one's.
    Stated(Id, usize),
    /// The path that this subschema's default stands for.
    DefaultPath(Id),
}

#[derive(Debug)]
pub(crate) enum Note {
    /// The condition under which the checks apply.
    Because(Box<str>),
    /// The schema's own words for a mistake in the value.
    Message(Box<str>),
}

impl Note {
    pub(super) fn around(note: Option<Self>, checks: Vec<Check>) -> Vec<Check> {
        match note {
            Some(note) if !checks.is_empty() => vec![Check::Noted(note, checks)],
            _ => checks,
        }
    }
}

/// One pass over an object.
#[derive(Debug)]
pub(crate) struct Pass {
    pub keys: Index,
    /// For the value under each of `keys`.
    pub listed: Vec<Vec<Check>>,
    /// For each member whose key passes the test.
    pub matched: Vec<(Test, Vec<Check>)>,
    /// For the members that are neither listed nor matched.
    pub rest: Rest,
    /// The subschema whose keys the host refuses to see twice.
    pub refuses_repeats: Option<Id>,
}

#[derive(Debug)]
pub(crate) enum Rest {
    Checks(Vec<Check>),
    /// The key is reported, beside those that the subschema knows and the patterns that it has.
    Unknown(&'static Rule, Id, Box<str>),
}

/// A union in which the string under one key selects the branch.
#[derive(Debug)]
pub(crate) struct ByTag {
    pub tag: Box<str>,
    pub names: Index,
    /// For each of `names`, its place in `branches`.
    pub selected: Vec<usize>,
    pub branches: Vec<Vec<Check>>,
    /// On a tag that is none of them.
    pub unknown: Act,
}

/// A union whose branches are tried in turn.
#[derive(Debug)]
pub(crate) struct Choice {
    pub rule: &'static Rule,
    /// Whether it is a mistake for several to hold.
    pub exclusive: bool,
    pub branches: Vec<Branch>,
    /// The keys of each branch, found when a value first fails.
    pub(super) keys: OnceLock<Vec<Texts>>,
}

#[derive(Debug)]
pub(crate) struct Branch {
    pub test: Test,
    pub routine: Routine,
    /// Whether the routine is run even if the test holds, for warnings and rules between values.
    pub speaks: bool,
}

impl From<Act> for Vec<Check> {
    fn from(act: Act) -> Self {
        vec![Check::Act(act)]
    }
}

impl Rest {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Checks(checks) if checks.is_empty())
    }
}

impl Test {
    /// Checks that run `body` if this holds.
    pub(super) fn then(self, body: Vec<Check>) -> Vec<Check> {
        self.then_else(body, Vec::new())
    }

    /// Checks that run `body` if this does not hold.
    pub(super) fn or_else(self, body: Vec<Check>) -> Vec<Check> {
        self.then_else(Vec::new(), body)
    }

    pub(super) fn then_else(self, body: Vec<Check>, otherwise: Vec<Check>) -> Vec<Check> {
        match self {
            Self::Constant(true) => body,
            Self::Constant(false) => otherwise,
            _ if body.is_empty() && otherwise.is_empty() => body,
            Self::Not(test) => vec![Check::If(*test, otherwise, body)],
            test => vec![Check::If(test, body, otherwise)],
        }
    }
}

pub(super) fn unless_empty(
    body: Vec<Check>,
    wrap: impl FnOnce(Vec<Check>) -> Check,
) -> Option<Check> {
    (!body.is_empty()).then(|| wrap(body))
}
