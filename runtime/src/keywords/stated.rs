//! How a keyword gets from a schema into either engine.
//!
//! A keyword is written down twice: its shape, defaults and documentation in the meta-schema, and
//! its fields in [`records!`]. From that one declaration it is read from a schema and printed as
//! Rust.

use std::fmt::Write;

use crate::diagnostics::Origin;
use crate::document::{Node, Step};
use crate::syntax::Syntax;
use crate::text::Normalize;

/// What a schema says at one place, beside the part of the meta-schema that describes it.
#[derive(Clone, Copy, Debug)]
pub struct Statement {
    value: Option<Node<'static>>,
    meta: Option<Node<'static>>,
}

/// A value that the meta-schema allows and that still means nothing, with the reason.
pub type Misstatement = (Node<'static>, String);

/// Data that a schema states.
pub trait Stated: Sized + 'static {
    /// Reads what has passed the meta-schema.
    fn read(statement: Statement) -> Result<Self, Misstatement>;

    /// Reads a list of them: an array, an object's members, or one that stands alone.
    fn read_all(statement: Statement) -> Result<Vec<Self>, Misstatement> {
        statement.entries().map(Self::read).collect()
    }

    /// Writes it as a constant expression, in which `rt` is [`crate::support`].
    fn write_rust(&self, out: &mut String);
}

/// Whether a name in Rust and one in a schema differ only in case and separators.
fn is_same_name(rust: &str, schema: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
    }
    letters(rust).eq(letters(schema))
}

fn member(object: Option<Node<'static>>, name: &str) -> Option<Node<'static>> {
    object?.members().find(|(key, _)| is_same_name(name, key.name())).map(|(_, value)| value)
}

impl Statement {
    /// What `subschema` says under `keyword`. `meta` is the root of the meta-schema.
    pub fn of(subschema: Node<'static>, keyword: &str, meta: Node<'static>) -> Self {
        let meta = meta.get("properties").and_then(|all| all.get(keyword));
        Self { value: subschema.get(keyword), meta }
    }

    /// The value, if there is one.
    pub fn node(self) -> Option<Node<'static>> {
        self.value
    }

    /// Its part of the meta-schema, behind a `$ref` if there is one.
    fn description(self) -> Option<Node<'static>> {
        let meta = self.meta?;
        let Some(reference) = meta.get("$ref").and_then(Node::as_str) else { return Some(meta) };
        meta.document.root().get("$defs")?.get(reference.rsplit('/').next()?)
    }

    /// The descriptions of this object's keys, which may stand in the last of several forms.
    fn described_keys(self) -> Option<Node<'static>> {
        let meta = self.description()?;
        let form = meta.get("anyOf").and_then(|forms| forms.items().last());
        meta.get("properties").or_else(|| form?.get("properties"))
    }

    pub(super) fn field(self, name: &str, is_first: bool) -> Self {
        let meta = member(self.described_keys(), name);
        // A string in place of an object is short for its first field.
        let shorthand = self.value.filter(|value| is_first && value.is_string());
        let value = shorthand.or_else(|| member(self.value, name));
        Self { value: value.or_else(|| meta?.get("default")), meta }
    }

    fn entries(self) -> impl Iterator<Item = Self> {
        let meta = self
            .description()
            .and_then(|meta| meta.get("items").or(meta.get("additionalProperties")));
        let alone = self.value.filter(|value| value.is_string());
        let values = self.value.into_iter().flat_map(Node::children).chain(alone);
        values.map(move |value| Self { value: Some(value), meta })
    }

    /// Whether the meta-schema describes exactly these fields. One without a name is not stated.
    pub(super) fn describes(self, fields: &[&str]) -> bool {
        let keys = self.described_keys();
        let mut stated = fields.iter().filter(|name| !name.is_empty());
        keys.map(|keys| keys.members().count()) == Some(stated.clone().count())
            && stated.all(|name| member(keys, name).is_some())
    }

    pub(super) fn choose<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, Misstatement> {
        let Some(node) = self.value else { return Ok(choices[0].1) };
        let written = node.as_str().unwrap_or_default();
        let chosen = choices.iter().find(|(name, _)| is_same_name(name, written));
        chosen.map(|(_, choice)| *choice).ok_or((node, "this value has no meaning".to_owned()))
    }
}

/// Declares structs that a schema states. `field = "key"` is for a key of another name.
macro_rules! records {
    ($($(#[$about:meta])* $name:ident {
        $($(#[$remark:meta])* $field:ident $(= $key:literal)?: $shape:ty,)*
    })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct $name {
            $($(#[$remark])* pub $field: $shape,)*
        }

        impl Stated for $name {
            fn read(statement: Statement) -> Result<Self, Misstatement> {
                let keys = [$([$($key,)? stringify!($field)][0]),*];
                debug_assert!(statement.describes(&keys), "the meta-schema differs: {keys:?}");
                let field = |key| statement.field(key, key == keys[0]);
                Ok(Self { $($field: Stated::read(field([$($key,)? stringify!($field)][0]))?),* })
            }

            fn write_rust(&self, out: &mut String) {
                out.push_str(concat!("rt::", stringify!($name), " {"));
                $(
                    out.push_str(concat!(stringify!($field), ": "));
                    self.$field.write_rust(out);
                    out.push(',');
                )*
                out.push('}');
            }
        }
    )*};
}

/// Lets a schema state the variants of an enum by their names.
macro_rules! stated_by_name {
    ($name:ident: $($variant:ident)*) => {
        impl Stated for $name {
            fn read(statement: Statement) -> Result<Self, Misstatement> {
                statement.choose(&[$((stringify!($variant), Self::$variant)),*])
            }

            fn write_rust(&self, out: &mut String) {
                out.push_str(&format!("rt::{}::{self:?}", stringify!($name)));
            }
        }
    };
}

/// Declares enums that a schema states by the names of their variants.
macro_rules! choices {
    ($($(#[$about:meta])* $name:ident { $($variant:ident),* })*) => {$(
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($variant),* }

        super::stated::stated_by_name!($name: $($variant)*);
    )*};
}

pub(super) use {choices, records, stated_by_name};

stated_by_name!(Origin: Specification Host Safety Advice);
stated_by_name!(Syntax: Json Lua Jsonc Yaml Toml);
stated_by_name!(
    Normalize: Trim Lowercase WitName StripDots LeadingDot ForwardSlashes Underscores NoDots StripV
);

macro_rules! stated_integers {
    ($($integer:ty),*) => {$(
        impl Stated for $integer {
            fn read(statement: Statement) -> Result<Self, Misstatement> {
                let number = statement.value.and_then(Node::as_number);
                Ok(number.map_or(0, |number| number.as_f64() as Self))
            }

            fn write_rust(&self, out: &mut String) {
                out.push_str(&self.to_string());
            }
        }
    )*};
}

stated_integers!(i32, u64, usize);

impl Stated for bool {
    fn read(statement: Statement) -> Result<Self, Misstatement> {
        Ok(statement.value.and_then(Node::as_bool).unwrap_or_default())
    }

    fn write_rust(&self, out: &mut String) {
        out.push_str(&self.to_string());
    }
}

impl Stated for &'static str {
    fn read(statement: Statement) -> Result<Self, Misstatement> {
        let text = statement.value.and_then(|node| node.as_str().or(node.number_text()));
        Ok(text.unwrap_or_default())
    }

    fn write_rust(&self, out: &mut String) {
        let _ = write!(out, "{self:?}");
    }
}

impl<T: Stated> Stated for Option<T> {
    fn read(statement: Statement) -> Result<Self, Misstatement> {
        statement.value.map(|_| T::read(statement)).transpose()
    }

    fn write_rust(&self, out: &mut String) {
        match self {
            Some(value) => write_call("Some", value, out),
            None => out.push_str("None"),
        }
    }
}

impl<T: Stated> Stated for &'static [T] {
    fn read(statement: Statement) -> Result<Self, Misstatement> {
        Ok(T::read_all(statement)?.leak())
    }

    fn write_rust(&self, out: &mut String) {
        out.push_str("&[");
        for item in *self {
            item.write_rust(out);
            out.push(',');
        }
        out.push(']');
    }
}

/// One member of an object.
impl<K: Stated, V: Stated> Stated for (K, V) {
    fn read(statement: Statement) -> Result<Self, Misstatement> {
        let key = Statement { value: statement.value.and_then(Node::key), meta: None };
        Ok((K::read(key)?, V::read(statement)?))
    }

    fn write_rust(&self, out: &mut String) {
        out.push('(');
        self.0.write_rust(out);
        out.push(',');
        self.1.write_rust(out);
        out.push(')');
    }
}

pub(super) fn write_call(function: &str, argument: &impl Stated, out: &mut String) {
    out.extend([function, "("]);
    argument.write_rust(out);
    out.push(')');
}

/// A list of steps is written as one string.
impl Stated for Step {
    fn read(statement: Statement) -> Result<Self, Misstatement> {
        Ok(Self::read_all(statement)?.pop().unwrap_or(Self::Root))
    }

    fn read_all(statement: Statement) -> Result<Vec<Self>, Misstatement> {
        let Some(node) = statement.value else { return Ok(Vec::new()) };
        let text = node.as_str().unwrap_or_default();
        let malformed = || format!("`{text}` is not a selector such as `items/*[type=link]/id`");
        Self::parse_all(text).ok_or_else(|| (node, malformed()))
    }

    fn write_rust(&self, out: &mut String) {
        let _ = write!(out, "Step::{self:?}");
    }
}
