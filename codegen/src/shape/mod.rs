//! The shapes of valid values: what types, declarations and reference pages are made from.
//!
//! A shape holds at least every value that its subschema accepts. Where no precise one does,
//! it is [`Shape::Any`], with a note. What edition 1 gets is released, and never changes.

mod collections;
mod defaults;
mod derive;
mod naming;
mod records;
mod scalars;
mod unions;
mod value;
mod watchers;

use plugspec_runtime::limits::DEFAULT_VALUES;
use plugspec_runtime::support::Node;

pub(crate) use derive::RESERVED;

use crate::error::Problem;
use crate::model::{Constant, Id, Types};

/// Whether a value satisfies a subschema.
pub(crate) type Accepts<'a> = &'a dyn Fn(Id, Node) -> bool;

pub(crate) struct Shapes<'m> {
    /// The first is the manifest.
    pub named: Vec<NamedType<'m>>,
    pub notes: Vec<Problem>,
    /// Whether maps keep the order of the file.
    pub keeps_order: bool,
    /// Whether the host takes null under an optional key for its absence.
    pub host_drops_null: bool,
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

pub(crate) struct NamedType<'m> {
    pub name: String,
    pub description: Option<&'m str>,
    /// The subschema that it is called after, and all that make it.
    pub schema: Id,
    pub schemas: Vec<Id>,
    pub body: Body<'m>,
}

pub(crate) enum Body<'m> {
    Record(Record<'m>),
    /// One of some strings.
    Choice(Vec<Choice<'m>>),
    /// One of some integers.
    Codes(Vec<Choice<'m>>),
    Tagged(TaggedUnion<'m>),
    /// The first alternative that a value fits.
    Either(Vec<Alternative<'m>>),
    /// The first `required` items are always there. `tail` is a list of those after the last.
    Tuple {
        items: Vec<Shape>,
        required: usize,
        tail: Option<Shape>,
    },
    /// A manifest that is none of the above, or a list or map that holds itself.
    Wrapper(Shape),
}

/// Records told apart by a tag. Each starts with the `shared` first fields.
pub(crate) struct TaggedUnion<'m> {
    pub tag: &'m str,
    pub shared: usize,
    pub variants: Vec<(Choice<'m>, Record<'m>)>,
    /// The name of the plain enum of its tags.
    pub kind_name: String,
}

pub(crate) struct Record<'m> {
    /// All that applies to it.
    pub schemas: Vec<Id>,
    pub fields: Vec<Field<'m>>,
    /// The keys that a tag or a record around this one takes.
    pub inherited: Vec<&'m str>,
    /// What takes the other keys: a map, or with `has_form` a union of records.
    pub rest: Shape,
    pub rest_name: String,
    pub has_form: bool,
}

pub(crate) struct Choice<'m> {
    pub name: String,
    pub constant: Constant<'m>,
    pub aliases: Vec<&'m str>,
}

pub(crate) struct Alternative<'m> {
    pub name: String,
    pub description: Option<&'m str>,
    pub types: Types,
    /// What applies to it, for each branch that it stands for.
    pub schemas: Vec<Vec<Id>>,
    /// A value must satisfy one of these, if there are any.
    pub guards: Vec<Id>,
    /// The only key of the object, under which the shape stands.
    pub key: Option<&'m str>,
    pub shape: Shape,
}

#[derive(Clone)]
pub(crate) struct Field<'m> {
    pub key: &'m str,
    /// In snake case, and unique in its record.
    pub name: String,
    pub description: Option<&'m str>,
    pub schemas: Vec<Id>,
    pub shape: Shape,
    pub presence: Presence<'m>,
    /// Whether a valid value may not fit, and then stays among the extra keys.
    pub is_guarded: bool,
    /// Whether only a condition or a union lists it, so that just one of `schemas` need apply.
    pub is_conditional: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Presence<'m> {
    Required,
    Optional,
    /// With how many values it makes, the defaults inside it included.
    Default(Node<'m>, usize),
    /// The value of this required sibling.
    DefaultFrom(&'m str),
    DefaultPosition,
}

impl<'m> Shapes<'m> {
    /// Every field, with its name in Rust after that of its type.
    pub fn fields(&self) -> impl Iterator<Item = (String, &Field<'m>)> {
        self.named.iter().flat_map(|named| {
            let fields = named.body.records().into_iter().flat_map(|record| &record.fields);
            fields.map(|field| (format!("{}.{}", named.name, field.name), field))
        })
    }

    /// A default that makes more values than may be loaded.
    pub fn excessive_default(&self) -> Option<&Field<'m>> {
        let records = self.named.iter().flat_map(|named| named.body.records());
        records.flat_map(|record| &record.fields).find(
            |field| matches!(field.presence, Presence::Default(_, size) if size > DEFAULT_VALUES),
        )
    }
}

impl<'m> Choice<'m> {
    /// A string's content, or an integer's digits.
    pub fn text(&self) -> &str {
        self.constant.value.as_str().or(self.constant.value.number_text()).unwrap_or_default()
    }

    pub fn code(&self) -> i128 {
        self.constant.value.as_number().and_then(|number| number.as_i128()).unwrap_or_default()
    }

    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self.text()).chain(self.aliases.iter().copied())
    }
}

impl<'m> Field<'m> {
    /// Whether null means the same as leaving the key out.
    pub fn null_is_absent(&self, host_drops_null: bool) -> bool {
        let is_dropped = match self.presence {
            Presence::Required => false,
            Presence::Optional | Presence::Default(..) => host_drops_null,
            Presence::DefaultFrom(_) | Presence::DefaultPosition => true,
        };
        is_dropped && matches!(self.shape, Shape::Nullable(_))
    }
}

impl<'m> Record<'m> {
    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.fields.iter().map(|field| &field.shape).chain([&self.rest])
    }
}

impl<'m> Body<'m> {
    /// Itself if it is a record, or its variants if they are.
    pub fn records(&self) -> Vec<&Record<'m>> {
        match self {
            Self::Record(record) => vec![record],
            Self::Tagged(union) => union.variants.iter().map(|(_, record)| record).collect(),
            _ => Vec::new(),
        }
    }

    /// The shapes that it is made of, in the order of their declaration.
    pub fn shapes(&self) -> Vec<&Shape> {
        match self {
            Self::Record(record) => record.shapes().collect(),
            Self::Choice(_) | Self::Codes(_) => Vec::new(),
            Self::Tagged(union) => {
                union.variants.iter().flat_map(|(_, record)| record.shapes()).collect()
            }
            Self::Either(alternatives) => alternatives.iter().map(|one| &one.shape).collect(),
            Self::Tuple { items, tail, .. } => items.iter().chain(tail).collect(),
            Self::Wrapper(shape) => vec![shape],
        }
    }
}

impl Shape {
    pub fn without_null(&self) -> &Self {
        if let Self::Nullable(inner) = self { inner } else { self }
    }

    /// What is inside all its lists, maps and options.
    pub fn core(&self) -> &Self {
        match self {
            Self::List(inner) | Self::Map(inner) | Self::Nullable(inner) => inner.core(),
            _ => self,
        }
    }
}

impl<'m> Presence<'m> {
    /// Unlike `==`, it compares defaults by value, wherever they are written.
    fn is_same(self, other: Self) -> bool {
        match (self, other) {
            (Self::Default(own, _), Self::Default(other, _)) => {
                plugspec_runtime::support::are_equal(own, other)
            }
            _ => self == other,
        }
    }
}
