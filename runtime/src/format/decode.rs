//! Typed values straight from a document, without serde's buffering.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::document::Node;
use crate::syntax::Reading;

/// A type that a validated node can become.
pub trait Decode: Sized {
    /// `None` if the node does not have this type's shape.
    fn decode(node: Node) -> Option<Self>;

    /// As [`Self::decode`], for a list item whose fields may default to its position.
    #[inline]
    fn decode_item(node: Node, _position: usize) -> Option<Self> {
        Self::decode(node)
    }
}

/// Decodes `node` as whichever type is wanted.
#[inline]
pub fn decode<T: Decode>(node: Node) -> Option<T> {
    T::decode(node)
}

/// Keeps a member that the type has no field for.
pub fn keep<T: Decode>(extra: &mut impl Extend<(String, T)>, key: Node, value: Node) -> Option<()> {
    extra.extend([(key.name().to_owned(), T::decode(value)?)]);
    Some(())
}

/// Decodes a member that need not fit its field, and keeps it if it does not.
pub fn decode_or_keep<T: Decode, E: Decode>(
    extra: &mut impl Extend<(String, E)>,
    key: Node,
    value: Node,
) -> Option<Option<T>> {
    T::decode(value).map(Some).or_else(|| keep(extra, key, value).map(|()| None))
}

/// Decodes an item that need not be there.
pub fn decode_optional<T: Decode>(node: Option<Node>) -> Option<Option<T>> {
    node.map_or(Some(None), |node| T::decode(node).map(Some))
}

/// The value under `key`, of an object that has no other.
pub fn sole_member<'d>(node: Node<'d>, key: &str) -> Option<Node<'d>> {
    node.get(key).filter(|_| node.members().nth(1).is_none())
}

/// `node` as JSON by way of `T`, which applies defaults.
pub fn normalize<T: Decode + Serialize>(node: Node) -> Option<Value> {
    serde_json::to_value(T::decode(node)?).ok()
}

/// Implements `Deserialize` by way of [`Decode`], so that both give the same value.
pub fn deserialize<'de, T: Decode, D: Deserializer<'de>>(
    deserializer: D,
    name: &str,
) -> Result<T, D::Error> {
    let value = Value::deserialize(deserializer)?;
    T::decode(Reading::of_value(&value).root()).ok_or_else(|| {
        serde::de::Error::custom(format_args!("the value does not have the shape of `{name}`"))
    })
}

/// A schema's `default`, which the generator has found to be a `T`.
pub fn declared_default<T: Decode>(json: &str) -> T {
    let document = Reading::new(json.as_bytes(), crate::syntax::Syntax::Json);
    T::decode(document.root()).expect("the generator checks each default against its type")
}

/// Implements `Deserialize` for a generated type.
#[doc(hidden)]
#[macro_export]
macro_rules! deserialize_by_decoding {
    ($name:ident) => {
        impl<'de> $crate::support::serde::Deserialize<'de> for $name {
            fn deserialize<D: $crate::support::serde::Deserializer<'de>>(
                from: D,
            ) -> Result<Self, D::Error> {
                $crate::support::deserialize(from, stringify!($name))
            }
        }
    };
}

/// The part of a format's canonical schema that `fragment` names. The whole is embedded with it,
/// under an `$id` that keeps its references working.
#[cfg(feature = "schemars")]
pub fn json_schema(format: &super::Format, fragment: &str) -> schemars::Schema {
    let mut whole: schemars::Schema = serde_json::from_str(format.schema()).unwrap_or_default();
    let id = whole.get("$id").and_then(Value::as_str).map(|id| id.trim_end_matches('#').to_owned());
    let id = id.unwrap_or_else(|| format!("urn:plugspec:{}", format.id()));
    whole.insert("$id".to_owned(), id.as_str().into());
    match fragment {
        "#" => whole,
        _ => {
            schemars::json_schema!({ "$ref": format!("{id}{fragment}"), "$defs": { "format": whole } })
        }
    }
}

/// Implements `JsonSchema` for a generated type.
#[cfg(feature = "schemars")]
#[doc(hidden)]
#[macro_export]
macro_rules! json_schema_at {
    ($name:ident, $format:expr, $fragment:literal) => {
        impl $crate::support::schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                format!("{}.{}", $format.id(), stringify!($name)).into()
            }

            fn json_schema(
                _: &mut $crate::support::schemars::SchemaGenerator,
            ) -> $crate::support::schemars::Schema {
                $crate::support::json_schema(&$format, $fragment)
            }
        }
    };
}

/// Does nothing: the `schemars` feature is off.
#[cfg(not(feature = "schemars"))]
#[doc(hidden)]
#[macro_export]
macro_rules! json_schema_at {
    ($name:ident, $format:expr, $fragment:literal) => {};
}

impl Decode for String {
    #[inline]
    fn decode(node: Node) -> Option<Self> {
        node.as_str().map(str::to_owned)
    }
}

impl Decode for bool {
    #[inline]
    fn decode(node: Node) -> Option<Self> {
        node.as_bool()
    }
}

impl Decode for f64 {
    #[inline]
    fn decode(node: Node) -> Option<Self> {
        node.as_number().map(crate::document::Number::as_f64)
    }
}

macro_rules! decode_integers {
    ($($integer:ty),*) => {$(
        impl Decode for $integer {
            #[inline]
            fn decode(node: Node) -> Option<Self> {
                node.integer_within(Self::MIN.into()..=Self::MAX.into())?.try_into().ok()
            }
        }
    )*};
}
decode_integers!(u8, u16, u32, u64, i32, i64);

impl Decode for Value {
    fn decode(node: Node) -> Option<Self> {
        Some(node.to_value())
    }
}

impl Decode for serde_json::Map<String, Value> {
    fn decode(node: Node) -> Option<Self> {
        node.is_object().then(|| {
            node.members().map(|(key, value)| (key.name().to_owned(), value.to_value())).collect()
        })
    }
}

impl<T: Decode> Decode for BTreeMap<String, T> {
    fn decode(node: Node) -> Option<Self> {
        let members = node.is_object().then(|| node.members())?;
        members.map(|(key, value)| Some((key.name().to_owned(), T::decode(value)?))).collect()
    }
}

impl<T: Decode> Decode for super::OrderedMap<T> {
    fn decode(node: Node) -> Option<Self> {
        let mut entries = node.is_object().then(|| Vec::with_capacity(node.members().count()))?;
        for (key, value) in node.members() {
            entries.push((key.name().to_owned(), T::decode(value)?));
        }
        Some(Self::of_distinct(entries))
    }
}

impl<T: Decode> Decode for Option<T> {
    #[inline]
    fn decode(node: Node) -> Option<Self> {
        if node.is_null() { Some(None) } else { T::decode(node).map(Some) }
    }
}

impl<T: Decode> Decode for Box<T> {
    fn decode(node: Node) -> Option<Self> {
        T::decode(node).map(Box::new)
    }
}

impl<T: Decode> Decode for Vec<T> {
    fn decode(node: Node) -> Option<Self> {
        let mut items = node.is_array().then(|| Vec::with_capacity(node.items().count()))?;
        for item in node.items() {
            items.push(T::decode_item(item, items.len())?);
        }
        Some(items)
    }
}
