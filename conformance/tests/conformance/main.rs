//! One test program, so that the dependencies are linked once.

mod case;
mod cases;
mod completion;
mod components;
mod embedding;
mod engines;
mod export;
mod floods;
mod key_order;
mod libraries;
mod limits;
mod luajit;
mod migration;
mod mutation;
mod oracle;
mod probe;
mod readers;
mod recipe;
mod registries;
mod schemas;
mod targets;
mod types;
mod yaml;

use plugspec_codegen::{Edition, FormatHandle, Generator};

/// The format of a schema, in edition 2.
fn format_of(schema: &impl std::fmt::Display) -> FormatHandle {
    let generator = Generator::new("schema.json").edition(Edition::Two);
    generator.open(Some(&schema.to_string())).unwrap().format
}
