//! A manifest format, as generated code describes it.

use std::fmt;

use serde::Serialize;
use serde_json::Value;

use crate::check::select::Selector;
use crate::check::{Inspection, Validator};
use crate::decode::Decode;
use crate::document::{Document, Syntax};
use crate::finding::Finding;
use crate::node::Node;
use crate::report::{Loaded, Report};
use crate::rule::Rule;
use crate::{fix, lua, rules};

/// One manifest format. Each generated module has one, named `FORMAT`.
pub struct Format(Definition);

impl Format {
    /// The short name used by `--format` and in rule ids.
    pub fn id(&self) -> &'static str {
        self.0.id
    }

    /// The name of the program that reads these manifests.
    pub fn host(&self) -> &'static str {
        self.0.host
    }

    /// The manifest's file name.
    pub fn file_name(&self) -> &'static str {
        self.0.file_name
    }

    /// The language it is written in.
    pub fn syntax(&self) -> Syntax {
        self.0.syntax
    }

    /// The format's own rules. [`builtin_rules`](crate::builtin_rules) apply too.
    pub fn rules(&self) -> &'static [&'static Rule] {
        self.0.rules
    }

    /// The canonical schema as JSON text, with what it uses from other files bundled in.
    pub fn schema(&self) -> &'static str {
        self.0.schema
    }

    /// A self-contained draft-07 schema for editors, as JSON text.
    pub fn editor_schema(&self) -> &'static str {
        self.0.editor_schema
    }

    /// Checks a manifest's bytes.
    pub fn check(&'static self, bytes: &[u8]) -> Report {
        self.inspect(&Document::read(bytes, self.syntax())).into_report(&[])
    }

    /// Checks a manifest's bytes and gives its content as JSON, with defaults applied.
    pub fn load(&'static self, bytes: &[u8]) -> Result<Loaded<Value>, Report> {
        self.load_with(&Document::read(bytes, self.syntax()), self.0.normalize)
    }

    /// Applies the fixes that cannot change the author's meaning. `None` if there are none.
    pub fn fix(&'static self, bytes: &[u8]) -> Option<Vec<u8>> {
        fix::apply_safe_fixes(self, bytes, &[])
    }

    fn load_with<T>(
        &'static self,
        document: &Document,
        decode: fn(Node) -> Option<T>,
    ) -> Result<Loaded<T>, Report> {
        let warnings = self.inspect(document).into_report(&[]);
        if !warnings.is_valid() {
            return Err(warnings);
        }
        match decode(document.root()) {
            Some(manifest) => Ok(Loaded { manifest, warnings }),
            None => {
                let finding = Finding::at(
                    &rules::NUMBER_RANGE,
                    document.root(),
                    "an integer does not fit in 64 bits",
                );
                Err(Report::new(Some(document), vec![finding]))
            }
        }
    }
}

#[doc(hidden)]
impl Format {
    pub const fn new(definition: Definition) -> Self {
        Self(definition)
    }

    pub fn definition(&self) -> &Definition {
        &self.0
    }

    pub fn inspect<'d>(&'static self, document: &'d Document<'d>) -> Inspection<'d> {
        Inspection::new(document, &self.0)
    }

    pub fn fix_except(&'static self, bytes: &[u8], allowed: &[String]) -> Option<Vec<u8>> {
        fix::apply_safe_fixes(self, bytes, allowed)
    }

    pub fn parse<T: Decode>(&'static self, bytes: &[u8]) -> Result<Loaded<T>, Report> {
        self.load_with(&Document::read(bytes, self.syntax()), T::decode)
    }

    pub fn deserialize<'de, T: Decode, D: serde::Deserializer<'de>>(
        &'static self,
        deserializer: D,
    ) -> Result<T, D::Error> {
        let value: Value = serde::Deserialize::deserialize(deserializer)?;
        let loaded = self.load_with(&Document::from_value(&value), T::decode);
        loaded.map(|loaded| loaded.manifest).map_err(serde::de::Error::custom)
    }

    /// The text of a value built in code, and the report on that text.
    pub fn write(&'static self, manifest: &impl Serialize) -> (String, Report) {
        let text = match self.syntax() {
            Syntax::Json => serde_json::to_string_pretty(manifest).map(|text| text + "\n"),
            Syntax::Lua => serde_json::to_value(manifest).map(|value| lua::document(&value)),
        };
        match text {
            Ok(text) => {
                let report = self.check(text.as_bytes());
                (text, report)
            }
            Err(error) => (
                String::new(),
                Report::new(None, vec![Finding::unplaced(&rules::TYPE, error.to_string())]),
            ),
        }
    }
}

impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Format").field(&self.id()).finish()
    }
}

pub use facts::*;

/// `x-format` as static data. `docs/keywords.md` describes every field.
#[expect(missing_docs, reason = "each field mirrors a documented keyword")]
mod facts {
    use super::{Node, Rule, Selector, Syntax, Validator, Value};

    pub struct Definition {
        pub id: &'static str,
        pub host: &'static str,
        pub file_name: &'static str,
        pub syntax: Syntax,
        pub reader: Reader,
        pub signs: Signs,
        pub id_key: Option<&'static str>,
        pub version_key: Option<&'static str>,
        pub package: Package,
        pub changes: &'static [Tracked],
        pub rules: &'static [&'static Rule],
        pub schema: &'static str,
        pub editor_schema: &'static str,
        /// TypeScript declarations, or a LuaLS meta file.
        pub declarations: &'static str,
        pub validate: Validator,
        pub normalize: fn(Node) -> Option<Value>,
    }

    #[derive(Debug)]
    pub struct Reader {
        pub max_bytes: usize,
        pub repeated_keys: RepeatedKeys,
        pub scalars_as_text: bool,
        pub tolerates: &'static [&'static str],
    }

    #[derive(Debug)]
    pub enum RepeatedKeys {
        LastWins,
        KnownRefused,
        Refused,
    }

    #[derive(Debug)]
    pub struct Signs {
        pub weights: &'static [(Selector, i32)],
        pub keys: &'static [&'static str],
        pub required: &'static [&'static str],
    }

    #[derive(Debug)]
    pub struct Tracked {
        pub noun: &'static str,
        pub each: Selector,
        pub by: &'static [&'static str],
        pub label: Option<&'static str>,
        pub fixed: &'static [&'static str],
        pub implied: Option<&'static str>,
        pub removed: &'static str,
        pub added: &'static str,
    }

    #[derive(Debug)]
    pub struct Package {
        pub extensions: &'static [&'static str],
        pub max_plugins: u64,
        pub manifest_depth: u64,
        pub manifest_by_suffix: bool,
        pub repairs_backslashes: bool,
        pub max_entries: u64,
        pub max_bytes: u64,
        pub max_plugin_bytes: Option<u64>,
        pub max_depth: Option<u64>,
        pub folder_is_id: bool,
        pub guards_downgrade: bool,
    }
}
