//! What the other plugspec crates call, by layer. They pin this crate's exact version: nothing
//! here is a stable interface.

pub use crate::check::{FolderNames, Inspection, Occasion, resolve_path};
#[cfg(feature = "render")]
pub use crate::diagnostics::render;
pub use crate::diagnostics::{Finding, builtin};
pub use crate::document::{Document, Kind, Node, SCHEMA_KEY, Selector, Step, Types, first, select};
pub use crate::files::SharedFiles;
pub use crate::format::{Recognition, Route, as_relative, load_own, recognize};
#[cfg(feature = "rewrite")]
pub use crate::format::{Rewritten, rewrite};
pub use crate::keywords::{
    Action, Api, Archives, Avoids, BackEnd, Catalog, Claim, Component, Construct, Depends, Facts,
    FileDemand, Globs, Gravity, Image, Keyword, Library, Loader, Mentions, Movement, Necessity,
    Packaging, ParentSegments, Path, PathKind, Placeholders, Presence, Reach, Receipt, Reference,
    Registers, SameAs, Schema, ScriptEngine, ScriptPath, Scripts, Settings, Signing, Tracked,
    Watched,
};
pub use crate::migration::{Migrated, Obstacle, migrate};
#[cfg(feature = "rewrite")]
pub use crate::migration::{line_end, with_line_ends, with_member, without_member};
#[cfg(feature = "complex-patterns")]
pub use crate::pattern::Automaton;
pub use crate::syntax::{
    EditorHint, GUESSER, Guesser, Reading, guess_code_page, schema_syntax, text_of,
};
pub use crate::text::{
    Normalize, Ranges, VersionRange, are_same, compare_versions, digest, interned, line_around,
    listing, nearest, printable, quoted, round_trip, size,
};
