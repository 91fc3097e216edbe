//! What a format is made of, whichever engine made it.

use std::panic::RefUnwindSafe;

use serde_json::Value;

use crate::check::{Judge, Validator};
use crate::diagnostics::Rule;
use crate::document::Node;
use crate::keywords::Facts;

/// The facts of a format, and what checks its manifests.
pub struct Definition {
    /// Its `x-format`.
    pub facts: Facts,
    /// The keys that a manifest may have at its top.
    pub keys: &'static [&'static str],
    /// Those that it must have.
    pub required: &'static [&'static str],
    /// Its own rules, in order of id.
    pub rules: &'static [&'static Rule],
    /// What runs its plan.
    pub engine: &'static dyn Engine,
}

/// What runs a schema's plan: generated code, or the interpreter.
pub trait Engine: Sync + RefUnwindSafe {
    /// Reports what is wrong with a manifest.
    fn validate<'d>(&self, judge: &mut Judge<'d>, root: Node<'d>);
    /// A manifest with defaults applied. `None` if it does not fit the format's types.
    fn normalize(&self, root: Node) -> Option<Value>;
    /// The canonical schema.
    fn schema(&'static self) -> &'static str;
    /// The schema for editors.
    fn editor_schema(&'static self) -> &'static str;
    /// TypeScript declarations, or a LuaLS meta file.
    fn declarations(&'static self) -> &'static str;
}

/// The engine of generated code.
#[expect(missing_docs, reason = "each field gives the method of its name")]
pub struct Compiled {
    pub validate: Validator,
    pub normalize: fn(Node) -> Option<Value>,
    pub schema: &'static str,
    pub editor_schema: &'static str,
    pub declarations: &'static str,
}

impl Engine for Compiled {
    fn validate<'d>(&self, judge: &mut Judge<'d>, root: Node<'d>) {
        (self.validate)(judge, root);
    }

    fn normalize(&self, root: Node) -> Option<Value> {
        (self.normalize)(root)
    }

    fn schema(&self) -> &'static str {
        self.schema
    }

    fn editor_schema(&self) -> &'static str {
        self.editor_schema
    }

    fn declarations(&self) -> &'static str {
        self.declarations
    }
}
