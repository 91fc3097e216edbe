//! The program, run as its users run it.
#![cfg(feature = "formats")]

mod catalog;
mod check;
mod commands;
mod describe;
mod ecosystems;
mod editor;
mod interruptions;
mod lsp;
mod outputs;
mod own_schemas;
mod pack;
mod paths;
#[cfg(feature = "preview")]
mod preview;
mod project;
mod registry;
mod revisions;
mod scripts;
mod settings;
mod tutorial;
