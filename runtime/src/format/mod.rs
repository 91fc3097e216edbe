//! A manifest format: bytes in, a report or a value out.

pub(crate) mod decode;
mod definition;
mod fix;
mod ordered_map;
mod recognize;
mod unknown_value;

use std::fmt;

use serde::Serialize;
use serde_json::Value;

pub use definition::{Compiled, Definition, Engine};
pub use ordered_map::OrderedMap;
pub use recognize::{Recognition, identify, recognize};
pub use unknown_value::UnknownValue;

use crate::check::{Inspection, Occasion};
use crate::diagnostics::{Finding, Loaded, Report, Rule, builtin, shown, subject};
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

    /// The releases of the host that the schema knows, the oldest first.
    pub fn host_releases(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.0.facts.releases.iter().map(|(name, _)| *name)
    }

    /// As [`Self::check`], adding what one release of the host refuses or ignores. `None` if the
    /// format knows no such release.
    pub fn check_for_release(&'static self, release: &str, bytes: &[u8]) -> Option<Report> {
        let document =
            self.0.facts.has_release(release).then(|| Reading::new(bytes, self.syntax()))?;
        let occasion = Occasion { release: Some(release), ..Occasion::default() };
        Some(self.inspect_on(occasion, &document, document.root()).into_report(&[]))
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
        self.fix_as(bytes, self.syntax(), &[])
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
            None => Err(Report::new(Some(document), vec![misfit(document)])),
        }
    }
}

/// Why a valid manifest does not fit its type.
#[cold]
fn misfit(document: &Reading) -> Finding {
    let Some((index, limits)) = document.misfit.get().map(|misfit| &**misfit) else {
        return Finding::at(
            &builtin::SHAPE,
            document.root(),
            "the manifest does not fit its generated type",
        );
    };
    let node = Node::new(document, *index);
    let (side, limit) = if node.number().as_f64() < 0.0 {
        ("least", limits.start())
    } else {
        ("most", limits.end())
    };
    let message =
        format!("{} must be at {side} {limit} to be loaded, found {}", subject(node), shown(node));
    Finding::at(&builtin::NUMBER_RANGE, node, message)
        .with_help("choose a number that fits in 64 bits")
}

/// Puts each number of `value` back as `written` has it, and makes the other whole ones integers.
fn restore_numbers(value: &mut Value, written: Option<Node>) {
    match value {
        Value::Number(number) if number.is_f64() => {
            let own = written.and_then(Node::as_number);
            let whole = number.as_f64().filter(|float| float.fract() == 0.0 && float.abs() < 9e15);
            match (own, whole) {
                (Some(own), _) => *value = own.to_value(),
                (None, Some(whole)) => *value = (whole as i64).into(),
                (None, None) => {}
            }
        }
        Value::Array(items) => {
            let mut written = written.into_iter().flat_map(Node::items);
            items.iter_mut().for_each(|item| restore_numbers(item, written.next()));
        }
        Value::Object(members) => {
            let pairs = written.into_iter().flat_map(Node::members);
            let written: foldhash::HashMap<_, _> =
                pairs.map(|(key, value)| (key.name(), value)).collect();
            members.iter_mut().for_each(|(key, member)| {
                restore_numbers(member, written.get(key.as_str()).copied())
            });
        }
        _ => {}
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

    #[inline]
    pub fn inspect<'d>(&'static self, document: &'d Reading<'d>) -> Inspection<'d> {
        self.inspect_on(Occasion::default(), document, document.root())
    }

    /// Judges one value of a document as if it were a whole manifest.
    #[inline]
    pub fn inspect_on<'d>(
        &'static self,
        occasion: Occasion<'d>,
        document: &'d Reading<'d>,
        node: Node<'d>,
    ) -> Inspection<'d> {
        let validate = |judge: &mut _| self.0.engine.validate(judge, node);
        Inspection::new(document, &self.0.facts.reader, occasion, validate)
    }

    pub fn facts(&self) -> &Facts {
        &self.0.facts
    }

    pub fn declarations(&self) -> &'static str {
        self.0.engine.declarations()
    }

    pub fn normalize(&self, root: Node) -> Option<Value> {
        let mut value = self.0.engine.normalize(root)?;
        restore_numbers(&mut value, Some(root));
        Some(value)
    }

    pub fn fix_as(
        &'static self,
        bytes: &[u8],
        syntax: Syntax,
        allowed: &[String],
    ) -> Option<Vec<u8>> {
        fix::Fixer { format: self, syntax, allowed }.fix(bytes)
    }

    pub fn parse_as<T: Decode>(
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
        self.write_as(self.syntax(), manifest)
    }

    pub fn write_as(&'static self, syntax: Syntax, manifest: &impl Serialize) -> (String, Report) {
        // By way of text, which keeps the fields in their order whatever `Value` does.
        let text =
            serde_json::to_string(manifest).map_err(|error| error.to_string()).and_then(|json| {
                let document = Reading::within(usize::MAX, json.as_bytes(), Syntax::Json);
                if document.is_broken() {
                    Ok(json.clone())
                } else {
                    syntax.write_node(document.root())
                }
            });
        match text {
            Ok(text) => {
                let report = self.check_as(syntax, text.as_bytes());
                (text, report)
            }
            Err(error) => {
                (String::new(), Report::new(None, vec![Finding::unplaced(&builtin::TYPE, error)]))
            }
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
