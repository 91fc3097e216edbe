//! What generated code makes a format of.

use serde_json::Value;

use super::Engine;
use crate::check::{Judge, Validator};
use crate::diagnostics::Rule;
use crate::document::Node;
use crate::keywords::Facts;

/// The engine of generated code.
#[expect(missing_docs, reason = "each field gives the method of its name")]
pub struct Definition {
    pub facts: Facts<'static>,
    pub keys: &'static [&'static str],
    pub required: &'static [&'static str],
    /// Sorted.
    pub ever_required: &'static [&'static str],
    pub rules: &'static [&'static Rule],
    pub validate: Validator,
    pub normalize: fn(Node) -> Option<Value>,
    pub schema: &'static str,
    pub editor_schema: &'static str,
    pub declarations: &'static str,
}

impl Engine for Definition {
    fn facts(&self) -> &Facts<'_> {
        &self.facts
    }

    fn keys(&self) -> &[&str] {
        self.keys
    }

    fn required(&self) -> &[&str] {
        self.required
    }

    fn ever_requires(&self, key: &str) -> bool {
        self.ever_required.binary_search(&key).is_ok()
    }

    fn validate<'d>(&'d self, judge: &mut Judge<'d>, root: Node<'d>) {
        (self.validate)(judge, root);
    }

    fn normalize(&self, root: Node) -> Option<Value> {
        (self.normalize)(root)
    }

    fn schema(&self) -> &str {
        self.schema
    }

    fn editor_schema(&self) -> &str {
        self.editor_schema
    }

    fn declarations(&self) -> &str {
        self.declarations
    }
}
