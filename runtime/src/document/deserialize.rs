//! A node as the input of any `Deserialize`, whose errors then have a place.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::{Kind, Node, Number};

/// What a `Deserialize` refused, and the innermost node that it was reading.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub message: String,
    pub node: Option<usize>,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}

impl de::Error for Refusal {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self { message: message.to_string(), node: None }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Input<'d> {
    pub node: Node<'d>,
    /// Whether a manifest's `$schema` is left out.
    pub spares_schema_key: bool,
}

impl<'d> Input<'d> {
    fn at(self, node: Node<'d>) -> Self {
        Self { node, ..self }
    }

    fn placed<T>(self, outcome: Result<T, Refusal>) -> Result<T, Refusal> {
        outcome.map_err(|refusal| Refusal {
            node: refusal.node.or(Some(self.node.index())),
            ..refusal
        })
    }

    fn read<S: DeserializeSeed<'d>>(self, seed: S) -> Result<S::Value, Refusal> {
        self.placed(seed.deserialize(self))
    }

    fn members(self) -> impl Iterator<Item = (Node<'d>, Node<'d>)> {
        self.node.members_sparing(self.spares_schema_key)
    }

    fn visit_items<V: Visitor<'d>>(self, visitor: V) -> Result<V::Value, Refusal> {
        let mut items = Items(self.node.items().map(|item| self.at(item)));
        let value = visitor.visit_seq(&mut items)?;
        match items.0.next() {
            Some(surplus) => surplus.placed(Err(de::Error::custom("this item is one too many"))),
            None => Ok(value),
        }
    }

    /// A whole number may be written `1.0`, and as a key it is text.
    fn visit_integer<V: Visitor<'d>>(self, visitor: V) -> Result<V::Value, Refusal> {
        let of_key = (self.node.kind() == Kind::Key).then(|| self.node.name().parse().ok());
        let Some(whole) = of_key.flatten().or_else(|| self.node.as_integer()?.as_i128()) else {
            return self.deserialize_any(visitor);
        };
        match (u64::try_from(whole), i64::try_from(whole)) {
            (Ok(natural), _) => visitor.visit_u64(natural),
            (_, Ok(integer)) => visitor.visit_i64(integer),
            _ => visitor.visit_i128(whole),
        }
    }
}

macro_rules! integers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'d>>(self, visitor: V) -> Result<V::Value, Refusal> {
            self.visit_integer(visitor)
        }
    )*};
}

impl<'d> Deserializer<'d> for Input<'d> {
    type Error = Refusal;

    fn deserialize_any<V: Visitor<'d>>(self, visitor: V) -> Result<V::Value, Refusal> {
        match self.node.kind() {
            Kind::Null | Kind::Missing => visitor.visit_unit(),
            Kind::True | Kind::False => visitor.visit_bool(self.node.kind() == Kind::True),
            Kind::Number => match self.node.number() {
                Number::Int(_) => self.visit_integer(visitor),
                other => visitor.visit_f64(other.as_f64()),
            },
            Kind::String | Kind::Key => visitor.visit_borrowed_str(self.node.name()),
            Kind::Array => self.visit_items(visitor),
            Kind::Object | Kind::EmptyTable => {
                let pairs = self.members().map(|(key, value)| (self.at(key), self.at(value)));
                visitor.visit_map(Members { pairs, value: self })
            }
        }
    }

    fn deserialize_option<V: Visitor<'d>>(self, visitor: V) -> Result<V::Value, Refusal> {
        if self.node.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'d>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'d>>(self, visitor: V) -> Result<V::Value, Refusal> {
        if self.node.is_array() { self.visit_items(visitor) } else { self.deserialize_any(visitor) }
    }

    fn deserialize_enum<V: Visitor<'d>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        let mut members = self.members();
        match (members.next(), members.next()) {
            (Some((key, value)), None) => {
                visitor.visit_enum(Variant { name: self.at(key), content: self.at(value) })
            }
            _ if self.node.is_string() => {
                visitor.visit_enum(de::value::BorrowedStrDeserializer::new(self.node.name()))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    integers! {
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    forward_to_deserialize_any! {
        <W: Visitor<'d>>
        bool f32 f64 char str string bytes byte_buf unit unit_struct tuple tuple_struct map struct
        identifier ignored_any
    }
}

struct Items<I>(I);

impl<'d, I: Iterator<Item = Input<'d>>> de::SeqAccess<'d> for Items<I> {
    type Error = Refusal;

    fn next_element_seed<S: DeserializeSeed<'d>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Refusal> {
        self.0.next().map(|item| item.read(seed)).transpose()
    }
}

struct Members<'d, I> {
    pairs: I,
    /// That of the last key.
    value: Input<'d>,
}

impl<'d, I: Iterator<Item = (Input<'d>, Input<'d>)>> de::MapAccess<'d> for Members<'d, I> {
    type Error = Refusal;

    fn next_key_seed<S: DeserializeSeed<'d>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Refusal> {
        let Some((key, value)) = self.pairs.next() else { return Ok(None) };
        self.value = value;
        key.read(seed).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'d>>(&mut self, seed: S) -> Result<S::Value, Refusal> {
        self.value.read(seed)
    }
}

/// An object whose only key names a variant.
struct Variant<'d> {
    name: Input<'d>,
    content: Input<'d>,
}

impl<'d> de::EnumAccess<'d> for Variant<'d> {
    type Error = Refusal;
    type Variant = Input<'d>;

    fn variant_seed<S: DeserializeSeed<'d>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Input<'d>), Refusal> {
        Ok((self.name.read(seed)?, self.content))
    }
}

impl<'d> de::VariantAccess<'d> for Input<'d> {
    type Error = Refusal;

    fn unit_variant(self) -> Result<(), Refusal> {
        self.read(std::marker::PhantomData)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'d>>(self, seed: S) -> Result<S::Value, Refusal> {
        self.read(seed)
    }

    fn tuple_variant<V: Visitor<'d>>(self, _: usize, visitor: V) -> Result<V::Value, Refusal> {
        self.placed(self.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'d>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Refusal> {
        self.placed(self.deserialize_any(visitor))
    }
}
