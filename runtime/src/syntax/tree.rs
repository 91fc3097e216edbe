//! What the unhurried readers build, and values made in code.

use std::borrow::Cow;
use std::ops::Range;

use serde_json::Value;

use super::repeated_keys::Namesakes;
use crate::diagnostics::{Finding, Ledger, builtin};
use crate::document::{Kind, Node, Slot, Tape};
use crate::limits;

#[derive(Clone, Debug)]
pub(crate) struct Tree<'a> {
    pub span: Range<usize>,
    pub data: Data<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Data<'a> {
    /// Something the reader has already reported, or a gap where a value belongs.
    Missing,
    Null,
    Bool(bool),
    /// In JSON's spelling.
    Number(Cow<'a, str>),
    String(Cow<'a, str>),
    Array(Vec<Tree<'a>>),
    Object(Vec<Member<'a>>),
    EmptyTable,
    /// A whole document that is flat already.
    Flat(Box<Tape>),
}

#[derive(Clone, Debug)]
pub(crate) struct Member<'a> {
    pub key: Cow<'a, str>,
    pub key_span: Range<usize>,
    pub value: Tree<'a>,
}

/// A reader's result: always a tree, even beside errors.
pub(crate) struct Parse<'a> {
    pub tree: Tree<'a>,
    pub findings: Ledger,
    /// The tree is a guess: good for completion and recognition, not for verdicts.
    pub broken: bool,
    /// The values came from running a program, and have no places of their own.
    pub computed: bool,
    /// The text holds no value, which stands for null where a schema allows that.
    pub may_be_null: bool,
}

impl<'a> Parse<'a> {
    pub fn sound(tree: Tree<'a>, findings: Ledger) -> Self {
        Self { tree, findings, broken: false, computed: false, may_be_null: false }
    }

    pub fn refused(finding: Finding) -> Self {
        let tree = Tree { span: 0..0, data: Data::Missing };
        Self { tree, findings: finding.into(), broken: true, computed: false, may_be_null: false }
    }
}

pub(crate) fn too_deep(span: Range<usize>) -> Finding {
    let message = format!("values are nested deeper than the limit of {} levels", limits::NESTING);
    Finding::at_span(&builtin::NESTING_LIMIT, span, message)
}

impl Data<'static> {
    /// A node's own data, with `span` for each key and `child` for each value inside it.
    pub fn of(
        node: Node,
        span: &dyn Fn(Node) -> Range<usize>,
        child: &dyn Fn(Node) -> Option<Tree<'static>>,
    ) -> Self {
        let member = |(key, value): (Node, Node)| {
            Some(Member {
                key: key.name().to_owned().into(),
                key_span: span(key),
                value: child(value)?,
            })
        };
        match node.kind() {
            Kind::Missing => Self::Missing,
            Kind::Null => Self::Null,
            Kind::True | Kind::False => Self::Bool(node.kind() == Kind::True),
            Kind::Number => Self::Number(node.number_text().unwrap_or_default().to_owned().into()),
            Kind::String | Kind::Key => Self::String(node.name().to_owned().into()),
            Kind::Array => Self::Array(node.items().filter_map(child).collect()),
            Kind::Object => Self::Object(node.members().filter_map(member).collect()),
            Kind::EmptyTable => Self::EmptyTable,
        }
    }
}

impl Tree<'static> {
    /// A copy of a node, less the values that are not to be kept.
    pub fn of(node: Node, keeps: &dyn Fn(Node) -> bool) -> Self {
        let data = Data::of(node, &|key| key.span(), &|child| {
            keeps(child).then(|| Self::of(child, keeps))
        });
        Self { span: node.span(), data }
    }
}

impl<'a> Tree<'a> {
    /// `None` if `value` is nested past the limit.
    pub fn from_value(value: &'a Value, depth: usize) -> Option<Self> {
        let child = |value| Self::from_value(value, depth + 1);
        let data = match value {
            Value::Array(_) | Value::Object(_) if depth >= limits::NESTING => return None,
            Value::Null => Data::Null,
            Value::Bool(flag) => Data::Bool(*flag),
            Value::Number(number) => Data::Number(number.to_string().into()),
            Value::String(text) => Data::String(text.into()),
            Value::Array(items) => Data::Array(items.iter().map(child).collect::<Option<_>>()?),
            Value::Object(members) => {
                let member = |(key, value): (&'a String, _)| {
                    Some(Member { key: key.into(), key_span: 0..0, value: child(value)? })
                };
                Data::Object(members.iter().map(member).collect::<Option<_>>()?)
            }
        };
        Some(Self { span: 0..0, data })
    }

    pub fn has_members(&self) -> bool {
        match &self.data {
            Data::Object(members) => !members.is_empty(),
            Data::Flat(tape) => tape.slots[0].kind == Kind::Object && tape.slots[0].size > 1,
            _ => false,
        }
    }

    pub fn flatten(self, tape: &mut Tape) {
        let Self { span, data } = self;
        let open = tape.slots.len();
        let mut push = |kind| tape.slots.push(Slot::new(kind, span.clone()));
        match data {
            Data::Missing => push(Kind::Missing),
            Data::Null => push(Kind::Null),
            Data::Bool(true) => push(Kind::True),
            Data::Bool(false) => push(Kind::False),
            Data::EmptyTable => push(Kind::EmptyTable),
            Data::Flat(whole) => *tape = *whole,
            Data::Number(text) => tape.push_stored(Kind::Number, span, &text),
            Data::String(text) => tape.push_stored(Kind::String, span, &text),
            Data::Array(items) => {
                push(Kind::Array);
                items.into_iter().for_each(|item| item.flatten(tape));
                tape.close(open, span.end);
            }
            Data::Object(members) => {
                push(Kind::Object);
                flatten_members(members, tape);
                tape.close(open, span.end);
            }
        }
    }
}

fn flatten_members(members: Vec<Member>, tape: &mut Tape) {
    let narrow = |span: &Range<usize>| span.start as u32..span.end as u32;
    let namesakes =
        Namesakes::among(members.iter().map(|member| (&*member.key, narrow(&member.key_span))));
    for (position, member) in members.into_iter().enumerate() {
        if namesakes.is_superseded(position) {
            continue;
        }
        namesakes.note(position, tape.slots.len(), &mut tape.repeats);
        tape.push_stored(Kind::Key, member.key_span, &member.key);
        member.value.flatten(tape);
    }
}
