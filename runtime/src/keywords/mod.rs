//! The `x-` keywords as data. The meta-schema describes every field.
//!
//! `'s` is the life of the schema: `'static` in generated code.

mod claims;
mod facts;
mod migration;

pub use claims::{
    Acyclic, Apart, Api, Avoids, Base, Catalog, Claim, Column, Compare, Component, Construct,
    Depends, Fallback, FileDemand, Globs, Image, KeyOrder, Keyword, Library, Loader, Mentions,
    Necessity, Operand, Order, OtherKeys, ParentSegments, Passed, Path, PathKind, Placeholders,
    Presence, Reach, Reference, Registers, SameAs, Schema, ScriptEngine, ScriptPath, Scripts,
    Settings, StringKind, Unique, Within,
};
pub use facts::{
    Archives, BackEnd, Facts, Gravity, Movement, Packaging, Reader, Receipt, RegistryLayout,
    Relative, RepeatedKeys, Signing, Tracked, UnknownKeys, Watched,
};
pub use migration::{Action, JsonText, Migration};
