//! A cursor into a document.

use std::ops::{Range, RangeInclusive};

use serde_json::Value;

use crate::document::{Document, Misfit, Number, Slot};
use crate::text::are_same;

/// The key by which a manifest tells editors its schema.
pub const SCHEMA_KEY: &str = "$schema";

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `null`.
    Null,
    /// `true`.
    True,
    /// `false`.
    False,
    /// A number.
    Number,
    /// A string value.
    String,
    /// The name of an object's member.
    Key,
    /// An array.
    Array,
    /// An object.
    Object,
    /// Lua's `{}`, which is an empty array and an empty object at once.
    EmptyTable,
    /// A gap or unreadable value that the reader has reported.
    Missing,
}

/// A key or value in a [`Document`].
#[derive(Clone, Copy)]
pub struct Node<'d> {
    pub(crate) document: &'d Document<'d>,
    slot: &'d Slot,
}

/// Its value alone, without the document around it.
impl std::fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.to_value())
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.slot, other.slot)
    }
}

impl<'d> Node<'d> {
    #[inline]
    pub(crate) fn new(document: &'d Document<'d>, index: usize) -> Self {
        Self { document, slot: &document.tape.slots[index] }
    }

    /// Its number in its document, where each container comes before its content.
    #[inline]
    pub fn index(self) -> usize {
        (std::ptr::from_ref(self.slot).addr() - self.document.tape.slots.as_ptr().addr())
            / size_of::<Slot>()
    }

    /// The top-level value of its document.
    pub fn root(self) -> Self {
        self.document.root()
    }

    /// How many keys and values it is made of, itself included.
    pub fn size(self) -> usize {
        self.slot.size as usize
    }

    /// Whether `other`, of the same document, is this node or lies inside it.
    pub fn contains(self, other: Node) -> bool {
        (self.index()..self.index() + self.size()).contains(&other.index())
    }

    /// What this node is.
    #[inline]
    pub fn kind(self) -> Kind {
        self.slot.kind
    }

    /// Its bytes in [`Document::text`].
    pub fn span(self) -> Range<usize> {
        self.slot.span()
    }

    /// Whether a fix may replace its span: not if it was computed, or copied from another place.
    pub fn is_editable(self) -> bool {
        self.slot.is_editable && !self.document.computed
    }

    /// Whether it is `null`.
    #[inline]
    pub fn is_null(self) -> bool {
        self.kind() == Kind::Null
    }

    /// Whether it is a string or a key.
    #[inline]
    pub fn is_string(self) -> bool {
        matches!(self.kind(), Kind::String | Kind::Key)
    }

    /// Whether it is a boolean.
    #[inline]
    pub fn is_boolean(self) -> bool {
        matches!(self.kind(), Kind::True | Kind::False)
    }

    /// Whether it is a number.
    #[inline]
    pub fn is_number(self) -> bool {
        self.kind() == Kind::Number
    }

    /// Whether it is a number without a fractional part.
    #[inline]
    pub fn is_integer(self) -> bool {
        self.as_integer().is_some()
    }

    /// Whether it is an array.
    #[inline]
    pub fn is_array(self) -> bool {
        matches!(self.kind(), Kind::Array | Kind::EmptyTable)
    }

    /// Whether it is an object.
    #[inline]
    pub fn is_object(self) -> bool {
        matches!(self.kind(), Kind::Object | Kind::EmptyTable)
    }

    /// The value of a boolean.
    #[inline]
    pub fn as_bool(self) -> Option<bool> {
        match self.kind() {
            Kind::True => Some(true),
            Kind::False => Some(false),
            _ => None,
        }
    }

    /// The content of a string or key.
    #[inline(always)]
    pub fn as_str(self) -> Option<&'d str> {
        if self.is_string() { Some(self.name()) } else { None }
    }

    /// The content of a node known to be a key or a string.
    #[inline(always)]
    pub fn name(self) -> &'d str {
        self.document.tape.content(self.slot, &self.document.text, 1)
    }

    /// [`Self::name`] as bytes, which costs less.
    #[inline(always)]
    pub fn name_bytes(self) -> &'d [u8] {
        self.document.tape.bytes(self.slot, &self.document.text, 1)
    }

    /// Whether a node known to be a key or a string has this content.
    #[inline]
    pub fn is_named(self, name: &[u8]) -> bool {
        self.slot.short_length == name.len() as u16 && are_same(name, self.name_bytes())
    }

    /// A number as it is spelled.
    #[inline]
    pub fn number_text(self) -> Option<&'d str> {
        (self.kind() == Kind::Number)
            .then(|| self.document.tape.content(self.slot, &self.document.text, 0))
    }

    /// The value of a number.
    #[inline]
    pub fn as_number(self) -> Option<Number<'d>> {
        self.is_number().then(|| self.number())
    }

    /// The value of a node known to be a number.
    #[inline]
    pub fn number(self) -> Number<'d> {
        match self.small_natural() {
            Some(natural) => Number::Int(natural.into()),
            None => self.parsed_number(),
        }
    }

    /// The value of a number that is nothing but a few digits.
    fn small_natural(self) -> Option<u64> {
        let digits = self.document.tape.bytes(self.slot, &self.document.text, 0);
        let add = |sum: u64, digit: &u8| {
            digit.is_ascii_digit().then(|| sum * 10 + u64::from(digit - b'0'))
        };
        matches!(digits.len(), 1..19).then(|| digits.iter().try_fold(0, add)).flatten()
    }

    fn parsed_number(self) -> Number<'d> {
        Number::parse(self.document.tape.content(self.slot, &self.document.text, 0))
    }

    /// The value of a number without a fractional part.
    #[inline]
    pub fn as_integer(self) -> Option<Number<'d>> {
        self.as_number().filter(|number| number.is_integer())
    }

    /// The value of a whole number within `limits`. One outside them is noted for the report.
    #[inline]
    pub fn integer_within(self, limits: RangeInclusive<i128>) -> Option<i128> {
        let fitting = self.as_integer()?.as_i128().filter(|whole| limits.contains(whole));
        if fitting.is_none() {
            self.document.misfit.get_or_init(|| Box::new((self.index(), Misfit::Integer(limits))));
        }
        fitting
    }

    /// Notes for the report that its defaults exceed the limit.
    pub fn note_excess_of_defaults(self) {
        self.document.misfit.get_or_init(|| Box::new((self.index(), Misfit::Defaults)));
    }

    /// An array's items; none for anything else.
    #[inline]
    pub fn items(self) -> impl Iterator<Item = Node<'d>> + Clone {
        let mut rest = self.descendants(Kind::Array);
        std::iter::from_fn(move || {
            let slot = rest.first()?;
            rest = rest.get(slot.size as usize..)?;
            Some(Node { slot, ..self })
        })
    }

    /// An object's keys and values; none for anything else.
    #[inline]
    pub fn members(self) -> impl Iterator<Item = (Node<'d>, Node<'d>)> + Clone {
        let mut rest = self.descendants(Kind::Object);
        std::iter::from_fn(move || {
            let [key, value, ..] = rest else { return None };
            rest = rest.get(1 + value.size as usize..)?;
            Some((Node { slot: key, ..self }, Node { slot: value, ..self }))
        })
    }

    /// [`Self::members`], less the `$schema` at the top of a document, which is for editors.
    #[inline]
    pub fn own_members(self) -> impl Iterator<Item = (Node<'d>, Node<'d>)> + Clone {
        self.members_sparing(true)
    }

    /// [`Self::own_members`] if `spares_schema_key`, and otherwise [`Self::members`].
    #[inline(always)]
    pub fn members_sparing(
        self,
        spares_schema_key: bool,
    ) -> impl Iterator<Item = (Node<'d>, Node<'d>)> + Clone {
        let is_spared = spares_schema_key && self.index() == 0;
        self.members().filter(move |(key, _)| !is_spared || !key.is_named(SCHEMA_KEY.as_bytes()))
    }

    /// An array's items or an object's values.
    pub fn children(self) -> impl Iterator<Item = Node<'d>> + Clone {
        self.items().chain(self.members().map(|(_, value)| value))
    }

    #[inline(always)]
    fn descendants(self, kind: Kind) -> &'d [Slot] {
        if self.kind() != kind {
            return &[];
        }
        &self.document.tape.slots[self.index() + 1..self.index() + self.slot.size as usize]
    }

    /// The value of an object's member.
    #[inline]
    pub fn get(self, name: &str) -> Option<Node<'d>> {
        for (key, value) in self.members() {
            if key.is_named(name.as_bytes()) {
                return Some(value);
            }
        }
        None
    }

    /// Whether an object has a member.
    #[inline]
    pub fn has(self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// The key that this value stands under.
    pub fn key(self) -> Option<Node<'d>> {
        let before = Node::new(self.document, self.index().checked_sub(1)?);
        (before.kind() == Kind::Key).then_some(before)
    }

    /// The value under this key, or this node if it is a value.
    pub fn value(self) -> Node<'d> {
        Node::new(self.document, self.index() + usize::from(self.kind() == Kind::Key))
    }

    /// The values from the root down to this one, each with its position in its parent.
    pub fn lineage(self) -> Vec<(usize, Node<'d>)> {
        let target = self.value().index();
        let mut current = self.document.root();
        let mut lineage = vec![(0, current)];
        while current.index() != target {
            let children = current.children();
            let Some(step) =
                children.enumerate().take_while(|(_, child)| child.index() <= target).last()
            else {
                break;
            };
            lineage.push(step);
            current = step.1;
        }
        lineage
    }

    /// This node's JSON Pointer.
    pub fn pointer(self) -> String {
        let mut pointer = String::new();
        for (position, node) in self.lineage().into_iter().skip(1) {
            pointer.push('/');
            match node.key().map(Node::name) {
                Some(name) if name.bytes().any(|byte| matches!(byte, b'~' | b'/')) => {
                    pointer += &name.replace('~', "~0").replace('/', "~1");
                }
                Some(name) => pointer += name,
                None => pointer += &position.to_string(),
            }
        }
        pointer
    }

    /// The value that a JSON Pointer leads to from here.
    pub fn at_pointer(self, pointer: &str) -> Option<Self> {
        pointer.split('/').skip(1).try_fold(self, Self::at_segment)
    }

    /// The member or item that one segment of a JSON Pointer names.
    pub fn at_segment(self, segment: &str) -> Option<Self> {
        let name = segment.replace("~1", "/").replace("~0", "~");
        self.get(&name).or_else(|| self.items().nth(name.parse().ok()?))
    }

    /// A copy of the value, without positions.
    pub fn to_value(self) -> Value {
        match self.kind() {
            Kind::Null | Kind::Missing => Value::Null,
            Kind::True => true.into(),
            Kind::False => false.into(),
            Kind::Number => self.as_number().map_or(Value::Null, Number::to_value),
            Kind::String | Kind::Key => self.name().into(),
            Kind::Array => self.items().map(Node::to_value).collect(),
            Kind::Object | Kind::EmptyTable => {
                self.members().map(|(key, value)| (key.name(), value.to_value())).collect()
            }
        }
    }
}
