//! Compiles a JSON Schema into Rust types, a validator, editor files and a reference page, or
//! [compiles](Generator::compile) it as a format that checks manifests at once.
//!
//! In a build script's `main`:
//!
//! ```no_run
//! # #[cfg(feature = "rust")]
//! plugspec_codegen::Generator::new("manifest.schema.json").build()?;
//! # Ok::<(), plugspec_codegen::Error>(())
//! ```
//!
//! That writes `ID.rs` into `OUT_DIR`. It holds one module, named after the format's id, which
//! needs the `plugspec-runtime` crate:
//!
//! ```text
//! include!(concat!(env!("OUT_DIR"), "/ID.rs"));
//! ```

// The Rust emitters are the only readers of some parts of the model, the plan and the shapes.
#![cfg_attr(not(feature = "rust"), allow(dead_code, unused_imports))]

// The layers, lowest first. Each imports only those before it.
mod stack;

mod texts;

mod edition;

mod options;

mod error;

mod names;

mod pattern;

mod keywords;

mod load;

mod model;

mod proof;

mod audit;

mod plan;

mod shape;

mod engine;

mod emit;

mod loaded;

mod compat;

mod guide;

mod opened;

#[cfg(feature = "rust")]
mod generated;

mod generator;

#[cfg(feature = "schemars")]
mod typed;

pub use compat::{Breaks, Change, Comparison, Impact};
pub use edition::Edition;
pub use error::Error;
#[cfg(feature = "rust")]
pub use generated::Generated;
pub use generator::Generator;
#[doc(hidden)]
pub use guide::{Draft, Explanation, Lists, Offer, Place, Prose, Skeleton};
pub use options::{Dialect, StringFormats};
pub use plugspec_runtime::{Files, FormatHandle, Loaded, MemoryFiles, Report};
#[cfg(feature = "schemars")]
pub use typed::TypedFormat;
#[doc(hidden)]
pub use {error::FileProblems, generator::write_file, opened::Opened};

/// Pages about plugspec itself, for its own workspace. Not a stable interface.
#[doc(hidden)]
pub mod pages {
    pub const META_SCHEMA: &str = crate::load::META_SCHEMA;

    pub fn shared_rules() -> String {
        crate::emit::reference::shared_rules()
    }

    pub fn keywords() -> String {
        crate::emit::reference::keywords()
    }
}
