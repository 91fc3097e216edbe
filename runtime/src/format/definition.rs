//! What an engine states of a format.

use serde_json::Value;

use crate::check::Validator;
use crate::diagnostics::Rule;
use crate::document::Node;
use crate::keywords::{Packaging, Reader, Signs, Tracked};
use crate::syntax::Syntax;

/// The facts of `x-format`, with the code and the texts that were made from the schema.
#[expect(missing_docs, reason = "each field mirrors a documented keyword")]
pub struct Definition {
    pub id: &'static str,
    pub host: &'static str,
    pub file_name: &'static str,
    pub syntax: Syntax,
    pub reader: Reader,
    pub signs: Signs,
    pub id_key: Option<&'static str>,
    pub version_key: Option<&'static str>,
    pub package: Packaging,
    pub changes: &'static [Tracked],
    pub rules: &'static [&'static Rule],
    pub schema: &'static str,
    pub editor_schema: &'static str,
    /// TypeScript declarations, or a LuaLS meta file.
    pub declarations: &'static str,
    pub validate: Validator,
    pub normalize: fn(Node) -> Option<Value>,
}
