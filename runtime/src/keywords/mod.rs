//! The `x-` keywords as data. The meta-schema describes every field.

mod annotations;
mod claims;
mod facts;
mod stated;

pub use annotations::{EmbeddedJson, StatedFix, StatedRule};
pub use claims::{
    Catalog, Claim, Column, Compare, Component, Fallback, Keyword, Mentions, Necessity, Operand,
    Order, ParentSegments, Path, PathKind, Reference, SameAs, ScriptPath, Unique, Within,
};
pub use facts::{Facts, Gravity, Packaging, Reader, RepeatedKeys, Tracked, UnknownKeys};
pub use stated::{Misstatement, Stated, Statement};
