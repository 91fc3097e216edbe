//! Reads what a schema states, with the meta-schema's defaults for what it leaves out.

use bumpalo::Bump;
use plugspec_runtime::support::{self as rt, Fallback, Keyword, Node, Operand, Step};

use super::annotations;
use super::table::{each_choice, each_claim, each_record};

/// What a schema says at one place, beside the part of the meta-schema that describes it.
#[derive(Clone, Copy)]
pub(crate) struct Statement<'s> {
    value: Option<Node<'s>>,
    meta: Option<Node<'s>>,
    /// Where lists are kept.
    arena: &'s Bump,
}

/// Whether a keyword that is named like one of ours is another tool's. Generators of forms have long
/// written `x-order` with a position or a list.
pub(crate) fn is_namesake(keyword: &str, value: Node) -> bool {
    keyword == "x-order" && !value.is_object()
}

/// A value that the meta-schema allows and that still means nothing, with the reason.
pub(crate) type Misstatement<'s> = (Node<'s>, String);

/// Data that a schema states.
pub(crate) trait Stated<'s>: Copy {
    /// Reads what has passed the meta-schema.
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>>;

    /// Reads a list of them: an array, an object's members, or one that stands alone.
    fn read_all(statement: Statement<'s>) -> Result<Vec<Self>, Misstatement<'s>> {
        statement.entries().map(Self::read).collect()
    }
}

/// Whether a name in Rust and one in a schema differ only in case and separators.
fn is_same_name(rust: &str, schema: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
    }
    letters(rust).eq(letters(schema))
}

fn member<'s>(object: Option<Node<'s>>, name: &str) -> Option<Node<'s>> {
    object?.members().find(|(key, _)| is_same_name(name, key.name())).map(|(_, value)| value)
}

impl<'s> Statement<'s> {
    /// What `subschema` says under `keyword`. `meta` is the root of the meta-schema.
    pub fn of(subschema: Node<'s>, keyword: &str, meta: Node<'s>, arena: &'s Bump) -> Self {
        let meta = meta.get("properties").and_then(|all| all.get(keyword));
        Self { value: subschema.get(keyword), meta, arena }
    }

    /// As [`Self::of`], for a keyword whose absence means nothing. That spares a look at `meta`.
    pub fn optional(subschema: Node<'s>, keyword: &str, meta: Node<'s>, arena: &'s Bump) -> Self {
        match subschema.get(keyword).is_some_and(|value| !is_namesake(keyword, value)) {
            true => Self::of(subschema, keyword, meta, arena),
            false => Self { value: None, meta: None, arena },
        }
    }

    /// Its part of the meta-schema, behind a `$ref` if there is one.
    fn description(self) -> Option<Node<'s>> {
        let meta = self.meta?;
        let Some(reference) = meta.get("$ref").and_then(Node::as_str) else { return Some(meta) };
        meta.root().get("$defs")?.get(reference.rsplit('/').next()?)
    }

    /// The descriptions of this object's keys, which may stand in the last of several forms.
    fn described_keys(self) -> Option<Node<'s>> {
        let meta = self.description()?;
        let form = meta.get("anyOf").and_then(|forms| forms.items().last());
        meta.get("properties").or_else(|| form?.get("properties"))
    }

    fn field(self, name: &str, is_first: bool) -> Self {
        let meta = member(self.described_keys(), name);
        // A string in place of an object is short for its first field.
        let shorthand = self.value.filter(|value| is_first && value.is_string());
        let value = shorthand.or_else(|| member(self.value, name));
        Self { value: value.or_else(|| meta?.get("default")), meta, ..self }
    }

    fn entries(self) -> impl Iterator<Item = Self> {
        let meta = self
            .description()
            .and_then(|meta| meta.get("items").or(meta.get("additionalProperties")));
        let alone = self.value.filter(|value| value.is_string());
        let values = self.value.into_iter().flat_map(Node::children).chain(alone);
        values.map(move |value| Self { value: Some(value), meta, ..self })
    }

    /// Whether the meta-schema describes exactly these fields. One without a name is not stated.
    fn describes(self, fields: &[&str]) -> bool {
        let keys = self.described_keys();
        let mut stated = fields.iter().filter(|name| !name.is_empty());
        keys.map(|keys| keys.members().count()) == Some(stated.clone().count())
            && stated.all(|name| member(keys, name).is_some())
    }

    fn choose<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, Misstatement<'s>> {
        let Some(node) = self.value else { return Ok(choices[0].1) };
        let written = node.as_str().unwrap_or_default();
        let chosen = choices.iter().find(|(name, _)| is_same_name(name, written));
        chosen.map(|(_, choice)| *choice).ok_or((node, "this value has no meaning".to_owned()))
    }
}

macro_rules! read_claims {
    ($($name:literal $record:ident,)*) => {
        pub(crate) const CLAIM_NAMES: &[&str] = &[$($name),*];

        /// The queued keywords that a subschema has, given what it says `under` each name.
        pub(crate) fn read_claims<'s>(
            under: impl Fn(&str) -> Statement<'s>,
        ) -> Result<Vec<Keyword<'s>>, Misstatement<'s>> {
            let mut all = Vec::new();
            $(all.extend(Option::read(under($name))?.map(Keyword::$record));)*
            Ok(all)
        }
    };
}

macro_rules! read_record {
    ($record:ty { $($field:ident $(= $key:literal)?),* }) => {
        impl<'s> Stated<'s> for $record {
            fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
                let keys = [$([$($key,)? stringify!($field)][0]),*];
                debug_assert!(statement.describes(&keys), "the meta-schema differs: {keys:?}");
                let field = |key| statement.field(key, key == keys[0]);
                Ok(Self { $($field: Stated::read(field([$($key,)? stringify!($field)][0]))?),* })
            }
        }
    };
}

macro_rules! read_records {
    ($($name:ident$(<$life:lifetime>)? { $($fields:tt)* })*) => {
        $(read_record!(rt::$name$(<$life>)? { $($fields)* });)*
    };
}

macro_rules! read_choices {
    ($($name:ident { $($variant:ident),* })*) => {$(
        impl<'s> Stated<'s> for rt::$name {
            fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
                statement.choose(&[$((stringify!($variant), Self::$variant)),*])
            }
        }
    )*};
}

macro_rules! read_integers {
    ($($integer:ty),*) => {$(
        impl<'s> Stated<'s> for $integer {
            fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
                let number = statement.value.and_then(Node::as_number);
                Ok(number.map_or(0, |number| number.as_f64() as Self))
            }
        }
    )*};
}

each_claim!(read_claims);
each_record!(read_records);
each_choice!(read_choices);
read_integers!(i32, u64, usize);
read_record! { annotations::StatedRule<'s> { id, message, help, origin, error_in_package, fix, releases, waived_in } }
read_record! { annotations::StatedFix<'s> { normalize, safe } }
read_record! { annotations::EmbeddedJson { max_depth } }

impl<'s> Stated<'s> for bool {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        Ok(statement.value.and_then(Node::as_bool).unwrap_or_default())
    }
}

impl<'s> Stated<'s> for &'s str {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        let text = statement.value.and_then(|node| node.as_str().or(node.number_text()));
        Ok(text.unwrap_or_default())
    }
}

impl<'s, T: Stated<'s>> Stated<'s> for Option<T> {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        statement.value.map(|_| T::read(statement)).transpose()
    }
}

impl<'s, T: Stated<'s>> Stated<'s> for &'s [T] {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        Ok(statement.arena.alloc_slice_copy(&T::read_all(statement)?))
    }
}

/// One member of an object.
impl<'s, K: Stated<'s>, V: Stated<'s>> Stated<'s> for (K, V) {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        let key = Statement { value: statement.value.and_then(Node::key), meta: None, ..statement };
        Ok((K::read(key)?, V::read(statement)?))
    }
}

/// A list of steps is written as one string.
impl<'s> Stated<'s> for Step<'s> {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        Ok(Self::read_all(statement)?.pop().unwrap_or(Self::Root))
    }

    fn read_all(statement: Statement<'s>) -> Result<Vec<Self>, Misstatement<'s>> {
        let Some(node) = statement.value else { return Ok(Vec::new()) };
        let text = node.as_str().unwrap_or_default();
        let is_audited = |meta: Node| meta.has("role") || meta.has("anyOf");
        debug_assert!(statement.description().is_none_or(is_audited), "`{text}` has no `role`");
        let malformed = || format!("`{text}` is not a selector such as `items/*[type=link]/id`");
        Self::parse_all(text).ok_or_else(|| (node, malformed()))
    }
}

impl<'s> Stated<'s> for Fallback<'s> {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        Ok(match Stated::read(statement)? {
            "@index" => Self::Index,
            key => Self::Key(key),
        })
    }
}

impl<'s> Stated<'s> for Operand<'s> {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        match statement.value {
            Some(node) if node.has("lastIndexOf") => {
                Stated::read(statement.field("lastIndexOf", false)).map(Self::LastIndex)
            }
            Some(node) if node.is_object() => {
                Stated::read(statement.field("const", false)).map(Self::Constant)
            }
            Some(node) if node.as_str() == Some("@release") => Ok(Self::Release),
            _ => Stated::read(statement).map(Self::Field),
        }
    }
}

impl<'s> Stated<'s> for rt::JsonText<'s> {
    fn read(statement: Statement<'s>) -> Result<Self, Misstatement<'s>> {
        Ok(Self(
            statement.arena.alloc_str(&statement.value.map(Node::exact_json).unwrap_or_default()),
        ))
    }
}
