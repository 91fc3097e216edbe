//! What generated code calls, and the run-time engine in its place. Both pin this crate's exact
//! version: nothing here is a stable interface.

#[cfg(feature = "schemars")]
pub use schemars;
pub use {serde, serde_json};

pub use crate::check::{Evaluated, Judge, Types, equals_json, exactly_one};
pub use crate::diagnostics::{Origin, Rule, Severity, builtin};
pub use crate::document::{Kind, Node, Number, Selector, Step, all_distinct};
pub use crate::format::Definition;
#[cfg(feature = "schemars")]
pub use crate::format::decode::json_schema;
pub use crate::format::decode::{Decode, declared_default, decode, deserialize, keep, normalize};
pub use crate::keywords::{
    Catalog, Column, Compare, Component, Fallback, Keyword, Mentions, Necessity, Operand,
    Packaging, ParentSegments, Path, PathKind, Reader, Reference, RepeatedKeys, SameAs, Signs,
    Tracked, Unique, Within,
};
#[cfg(feature = "complex-patterns")]
pub use crate::pattern::{Backtracker, Simulator};
pub use crate::pattern::{MATCH, MISMATCH, final_state};
pub use crate::syntax::Syntax;
pub use crate::text::Normalize;
pub use crate::{deserialize_by_decoding, json_schema_at, tabulate};
