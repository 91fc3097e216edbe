//! The program, run as its users run it.
#![cfg(feature = "formats")]

mod check;
mod commands;
mod ecosystems;
mod lsp;
mod outputs;
mod own_schemas;
mod paths;
mod project;
mod registry;
mod revisions;
mod scripts;
mod settings;
