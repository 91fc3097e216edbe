//! A manifest format: bytes in, a report or a value out.

pub(crate) mod decode;
mod definition;
mod fix;
mod recognize;

use std::fmt;

use serde::Serialize;
use serde_json::Value;

pub use definition::{Compiled, Definition, Engine};
pub use recognize::{Recognition, identify, recognize};

use crate::check::Inspection;
use crate::diagnostics::{Finding, Loaded, Report, Rule, builtin};
use crate::document::Node;
use crate::keywords::Facts;
use crate::syntax::{Reading, Syntax};
use decode::Decode;

/// One manifest format. Each generated module has one, named `FORMAT`.
pub struct Format(Definition);

impl Format {
    /// The short name used by `--format` and in rule ids.
    pub fn id(&self) -> &'static str {
        self.0.facts.id
    }

    /// The name of the program that reads these manifests.
    pub fn host(&self) -> &'static str {
        self.0.facts.host()
    }

    /// The manifest's file name; the first, if it may have several.
    pub fn file_name(&self) -> &'static str {
        self.0.facts.file_names[0]
    }

    /// Every name that the manifest may have.
    pub fn file_names(&self) -> &'static [&'static str] {
        self.0.facts.file_names
    }

    /// The language of a manifest called [`Self::file_name`].
    pub fn syntax(&self) -> Syntax {
        self.0.facts.main_syntax()
    }

    /// The language of a manifest of this name: its extension's, else [`Self::syntax`].
    pub fn syntax_of(&self, file_name: &str) -> Syntax {
        self.0.facts.syntax_of(file_name)
    }

    /// The format's own rules. [`builtin_rules`](crate::builtin_rules) apply too.
    pub fn rules(&self) -> &'static [&'static Rule] {
        self.0.rules
    }

    /// The canonical schema as JSON text, with what it uses from other files bundled in.
    pub fn schema(&self) -> &'static str {
        self.0.engine.schema()
    }

    /// A self-contained draft-07 schema for editors, as JSON text.
    pub fn editor_schema(&self) -> &'static str {
        self.0.engine.editor_schema()
    }

    /// Checks a manifest's bytes.
    pub fn check(&'static self, bytes: &[u8]) -> Report {
        self.check_as(self.syntax(), bytes)
    }

    /// As [`Self::check`], for a manifest in another of the format's languages.
    pub fn check_as(&'static self, syntax: Syntax, bytes: &[u8]) -> Report {
        self.inspect(&Reading::new(bytes, syntax)).into_report(&[])
    }

    /// Checks a manifest's bytes and gives its content as JSON, with defaults applied.
    pub fn load(&'static self, bytes: &[u8]) -> Result<Loaded<Value>, Report> {
        self.load_as(self.syntax(), bytes)
    }

    /// As [`Self::load`], for a manifest in another of the format's languages.
    pub fn load_as(&'static self, syntax: Syntax, bytes: &[u8]) -> Result<Loaded<Value>, Report> {
        self.load_with(&Reading::new(bytes, syntax), |root| self.normalize(root))
    }

    /// Applies the fixes that cannot change the author's meaning. `None` if there are none.
    pub fn fix(&'static self, bytes: &[u8]) -> Option<Vec<u8>> {
        self.fix_except(bytes, self.syntax(), &[])
    }

    fn load_with<T>(
        &'static self,
        document: &Reading,
        decode: impl FnOnce(Node) -> Option<T>,
    ) -> Result<Loaded<T>, Report> {
        let warnings = self.inspect(document).into_report(&[]);
        if !warnings.is_valid() {
            return Err(warnings);
        }
        match decode(document.root()) {
            Some(manifest) => Ok(Loaded { manifest, warnings }),
            None => {
                let finding = Finding::at(
                    &builtin::NUMBER_RANGE,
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

    pub fn inspect<'d>(&'static self, document: &'d Reading<'d>) -> Inspection<'d> {
        self.inspect_at(document, document.root())
    }

    /// Judges one value of a document as if it were a whole manifest.
    pub fn inspect_at<'d>(
        &'static self,
        document: &'d Reading<'d>,
        node: Node<'d>,
    ) -> Inspection<'d> {
        Inspection::new(document, &self.0.facts.reader, |judge| self.0.engine.validate(judge, node))
    }

    pub fn facts(&self) -> &Facts {
        &self.0.facts
    }

    pub fn declarations(&self) -> &'static str {
        self.0.engine.declarations()
    }

    pub fn normalize(&self, root: Node) -> Option<Value> {
        self.0.engine.normalize(root)
    }

    pub fn fix_except(
        &'static self,
        bytes: &[u8],
        syntax: Syntax,
        allowed: &[String],
    ) -> Option<Vec<u8>> {
        fix::Fixer { format: self, syntax, allowed }.fix(bytes)
    }

    pub fn parse<T: Decode>(
        &'static self,
        syntax: Syntax,
        bytes: &[u8],
    ) -> Result<Loaded<T>, Report> {
        self.load_with(&Reading::new(bytes, syntax), T::decode)
    }

    pub fn deserialize<'de, T: Decode, D: serde::Deserializer<'de>>(
        &'static self,
        deserializer: D,
    ) -> Result<T, D::Error> {
        let value: Value = serde::Deserialize::deserialize(deserializer)?;
        let loaded = self.load_with(&Reading::of_value(&value), T::decode);
        loaded.map(|loaded| loaded.manifest).map_err(serde::de::Error::custom)
    }

    /// The text of a value built in code, and the report on that text.
    pub fn write(&'static self, manifest: &impl Serialize) -> (String, Report) {
        let text = match self.syntax() {
            // Straight to text, which keeps the fields in their order whatever `Value` does.
            Syntax::Json => serde_json::to_string_pretty(manifest).map(|text| text + "\n"),
            syntax => serde_json::to_value(manifest)
                .and_then(|value| syntax.write(&value).map_err(serde::ser::Error::custom)),
        };
        match text {
            Ok(text) => {
                let report = self.check(text.as_bytes());
                (text, report)
            }
            Err(error) => (
                String::new(),
                Report::new(None, vec![Finding::unplaced(&builtin::TYPE, error.to_string())]),
            ),
        }
    }
}

/// Formats are equal if they come from the same schema. An edited copy is another format.
impl PartialEq for Format {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.id() == other.id() && self.schema() == other.schema())
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Format").field(&self.id()).finish()
    }
}
