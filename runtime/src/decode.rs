//! Typed values straight from a document, without serde's buffering.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::document::Document;
use crate::node::Node;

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
pub fn keep(extra: &mut serde_json::Map<String, Value>, key: Node, value: Node) {
    extra.insert(key.name().to_owned(), value.to_value());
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
    T::decode(Document::from_value(&value).root()).ok_or_else(|| {
        serde::de::Error::custom(format_args!("the value does not have the shape of `{name}`"))
    })
}

/// A bundled schema as a schemars one. Its own `$id` keeps its references working when embedded.
#[cfg(feature = "schemars")]
pub fn json_schema(schema: &str) -> schemars::Schema {
    serde_json::from_str(schema).unwrap_or_default()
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
        node.as_number().map(crate::number::Number::as_f64)
    }
}

macro_rules! decode_integers {
    ($($integer:ty),*) => {$(
        impl Decode for $integer {
            #[inline]
            fn decode(node: Node) -> Option<Self> {
                node.as_number()?.as_i128()?.try_into().ok()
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
