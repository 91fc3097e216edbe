//! What generated code calls, and the interpreter in its place. Both pin this crate's exact
//! version: nothing here is a stable interface.

#[cfg(feature = "schemars")]
pub use schemars;
pub use {serde, serde_json};

#[cfg(feature = "string-formats")]
pub use crate::check::StringFormat;
pub use crate::check::{
    Evaluated, Judge, Outline, Validator, equals_json, exactly_one, only_branch,
};
pub use crate::diagnostics::{Origin, Rule, Severity, builtin};
pub use crate::document::{
    Kind, Node, Number, SCHEMA_KEY, Selector, Step, Types, all_distinct, are_equal,
};
#[cfg(feature = "schemars")]
pub use crate::format::decode::json_schema;
pub use crate::format::decode::{
    Decode, declared_default, decode, decode_optional, decode_or_keep, deserialize, keep,
    normalize, sole_member,
};
pub use crate::format::{Definition, Engine, OrderedMap, UnknownValue};
pub use crate::keywords::{
    Acyclic, Apart, Api, Archives, Avoids, BackEnd, Base, Catalog, Column, Compare, Component,
    Construct, Depends, Facts, Fallback, FileDemand, Globs, Gravity, Image, JsonText, KeyOrder,
    Keyword, Library, Loader, Mentions, Migration, Movement, Necessity, Operand, Order, OtherKeys,
    Packaging, ParentSegments, Passed, Path, PathKind, Placeholders, Presence, Reach, Reader,
    Receipt, Reference, Registers, RegistryLayout, Relative, RepeatedKeys, SameAs, Schema,
    ScriptEngine, ScriptPath, Scripts, Settings, Signing, StringKind, Tracked, Unique, UnknownKeys,
    Watched, Within,
};
#[cfg(feature = "complex-patterns")]
pub use crate::pattern::LazyPattern;
pub use crate::pattern::{MATCH, MISMATCH, final_state, row};
pub use crate::syntax::Syntax;
pub use crate::text::{Normalize, Ranges};
pub use crate::{deserialize_by_decoding, json_schema_at};

/// Whether a feature of this crate is on, so that generated code can name one that it lacks.
pub mod has {
    #![expect(missing_docs, reason = "each is named after its feature")]

    pub const COMPLEX_PATTERNS: bool = cfg!(feature = "complex-patterns");
    pub const STRING_FORMATS: bool = cfg!(feature = "string-formats");
    pub const STRING_KINDS: bool = cfg!(feature = "string-kinds");
    pub const TOML: bool = cfg!(feature = "toml");
    pub const YAML: bool = cfg!(feature = "yaml");
}
