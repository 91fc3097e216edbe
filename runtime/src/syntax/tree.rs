//! What the unhurried readers build, and values made in code.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::{HashMap, HashMapExt};
use serde_json::Value;

use crate::diagnostics::{Finding, Ledger, builtin};
use crate::document::{Kind, Repeat, Slot, Tape};
use crate::limits;
use crate::text::each_repeat;

#[derive(Clone, Debug)]
pub(crate) struct Tree<'a> {
    pub span: Range<usize>,
    pub data: Data<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Data<'a> {
    /// Something the reader has already reported, or a gap where a value belongs.
    Missing,
    /// Lua's `nil`: a key that holds it is absent.
    Nil,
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
    /// A value that may stand in several places.
    #[cfg(feature = "yaml")]
    Shared(std::sync::Arc<Tree<'a>>, Sharing),
}

/// How a shared value got to its place. Its [`Tree::span`] is the alias's.
#[cfg(feature = "yaml")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sharing {
    /// It is written here.
    Original,
    /// It is written here, in a way that a fix cannot replace.
    Verbatim,
    Alias,
    /// A merge key brought it, and its key too.
    Merged,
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
}

impl<'a> Parse<'a> {
    pub fn sound(tree: Tree<'a>, findings: Ledger) -> Self {
        Self { tree, findings, broken: false, computed: false }
    }

    pub fn refused(finding: Finding) -> Self {
        let tree = Tree { span: 0..0, data: Data::Missing };
        Self { tree, findings: finding.into(), broken: true, computed: false }
    }
}

pub(crate) fn too_deep(span: Range<usize>) -> Finding {
    let message = format!("values are nested deeper than the limit of {} levels", limits::NESTING);
    Finding::at_span(&builtin::NESTING_LIMIT, span, message)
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
            Data::Nil | Data::Null => push(Kind::Null),
            Data::Bool(true) => push(Kind::True),
            Data::Bool(false) => push(Kind::False),
            Data::EmptyTable => push(Kind::EmptyTable),
            Data::Flat(whole) => *tape = *whole,
            Data::Number(text) => tape.push_stored(Kind::Number, span, &text),
            Data::String(text) => tape.push_stored(Kind::String, span, &text),
            #[cfg(feature = "yaml")]
            Data::Shared(tree, sharing) => {
                std::sync::Arc::unwrap_or_clone(tree).flatten(tape);
                match sharing {
                    Sharing::Original => {}
                    Sharing::Verbatim => tape.slots[open].is_editable = false,
                    Sharing::Alias => tape.mark_copied(open, span),
                    Sharing::Merged => tape.mark_copied(open - 1, span),
                }
            }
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

/// Keeps the last of each repeated key, as hosts do, and notes the others.
fn flatten_members(members: Vec<Member>, tape: &mut Tape) {
    let keys = members.iter().map(|member| &*member.key);
    let mut repeats = repeats(keys, |position| members[position].key_span.clone());
    for (position, member) in members.into_iter().enumerate() {
        let places = repeats.remove(&position);
        if matches!(member.value.data, Data::Nil) || places.as_ref().is_some_and(Vec::is_empty) {
            continue;
        }
        note_repeats(tape, tape.slots.len(), &places.unwrap_or_default());
        tape.push_stored(Kind::Key, member.key_span, &member.key);
        member.value.flatten(tape);
    }
}

/// As [`flatten_members`], for an object that ends the tape and has yet to be closed. The repeats
/// inside it start at `inner_repeats`.
pub(crate) fn drop_repeated_members(tape: &mut Tape, open: usize, inner_repeats: usize) {
    let end = tape.slots.len();
    let has_two_members = end - open > 4;
    if !has_two_members || !tape.repeats_a_key(open, "") {
        return;
    }
    let is_inside = |key: &usize| *key < end;
    let next_key = |key: &usize| Some(tape.after(key + 1)).filter(is_inside);
    let keys = Vec::from_iter(std::iter::successors(Some(open + 1).filter(is_inside), next_key));

    let slot = |position: usize| &tape.slots[keys[position]];
    let names = (0..keys.len()).map(|position| tape.content(slot(position), "", 0));
    let mut repeats =
        repeats(names, |position| slot(position).start as usize..slot(position).end as usize);

    let mut inner = tape.repeats.split_off(inner_repeats).into_iter().peekable();
    let mut kept_end = open + 1;
    for (position, key) in keys.iter().enumerate() {
        let member = *key..keys.get(position + 1).copied().unwrap_or(end);
        let own = Vec::from_iter(std::iter::from_fn(|| {
            inner.next_if(|one| (one.key as usize) < member.end)
        }));
        let places = repeats.remove(&position);
        if places.as_ref().is_some_and(Vec::is_empty) {
            continue;
        }
        note_repeats(tape, kept_end, &places.unwrap_or_default());
        let shift = (member.start - kept_end) as u32;
        tape.repeats.extend(own.into_iter().map(|one| Repeat { key: one.key - shift, ..one }));
        tape.slots.copy_within(member.clone(), kept_end);
        kept_end += member.len();
    }
    tape.slots.truncate(kept_end);
}

fn note_repeats(tape: &mut Tape, key: usize, places: &[Range<usize>]) {
    let [first, later @ ..] = places else { return };
    let repeat = |again: &Range<usize>| Repeat {
        key: key as u32,
        first: first.clone(),
        again: again.clone(),
    };
    tape.repeats.extend(later.iter().map(repeat));
}

/// By position: the last of a repeated key has the places of all, and the others have none.
fn repeats<'k>(
    keys: impl Iterator<Item = &'k str>,
    span_of: impl Fn(usize) -> Range<usize>,
) -> HashMap<usize, Vec<Range<usize>>> {
    let (mut groups, mut places) = (HashMap::<usize, Vec<usize>>::new(), HashMap::new());
    let keys: Vec<_> = keys.zip(0..).collect();
    each_repeat(&keys, |first, again| {
        groups.entry(first).or_insert_with(|| vec![first]).push(again)
    });
    for group in groups.into_values() {
        places.extend(group.iter().map(|position| (*position, Vec::new())));
        let spans = group.iter().map(|position| span_of(*position));
        places.insert(group[group.len() - 1], spans.collect());
    }
    places
}
