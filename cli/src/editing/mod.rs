//! What an editor asks of a file that is being written, in terms of its text. The protocol is `lsp`'s.

mod completion;
mod cursor;
mod locales;
mod manifest;
mod members;
mod names;
mod paths;
mod references;
mod snippet;
mod spot;
mod starters;
mod suggestion;
mod symbol;
mod tables;
mod tokens;

pub(crate) use completion::complete;
pub(crate) use locales::locale_key_in_file;
pub(crate) use manifest::Manifest;
pub(crate) use members::{additions, removal};
pub(crate) use names::name_at;
pub(crate) use paths::links;
pub(crate) use references::symbol_in_manifest;
pub(crate) use snippet::Abilities;
pub(crate) use starters::starters;
pub(crate) use suggestion::{Sort, Suggestion};
pub(crate) use symbol::{Mention, Symbol};
