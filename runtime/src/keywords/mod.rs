//! The `x-` keywords as data. `docs/keywords.md` describes every field.

mod claims;
mod facts;

pub use claims::{
    Catalog, Claim, Column, Compare, Component, Fallback, Keyword, Mentions, Necessity, Operand,
    ParentSegments, Path, PathKind, Reference, SameAs, Unique, Within,
};
pub use facts::{Packaging, Reader, RepeatedKeys, Signs, Tracked};
