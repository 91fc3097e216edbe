//! A manifest format: bytes in, a report or a value out.

pub(crate) mod decode;
mod definition;
mod engine;
mod fix;
mod handle;
mod migrating;
mod ordered_map;
mod own_type;
mod recognize;
mod seat;
mod unknown_value;

use std::fmt;
use std::sync::Arc;

use serde::Serialize;
use serde_json::Value;

pub use definition::Definition;
pub use engine::Engine;
pub use handle::FormatHandle;
#[cfg(feature = "rewrite")]
pub use migrating::{Rewritten, rewrite};
pub use ordered_map::OrderedMap;
pub use own_type::{Route, load_own};
pub use recognize::{Recognition, as_relative, identify, recognize};
pub use unknown_value::UnknownValue;

use crate::check::Occasion;
use crate::diagnostics::{Finding, Loaded, Report, Rule, builtin};
use crate::syntax::{Reading, Syntax};
use crate::text::{interned, listing, quoted};
use decode::Decode;
use seat::{Occupant, Seat};

/// One manifest format. Each generated module has one, named `FORMAT`.
///
/// For a schema that is read at run time, see [`FormatHandle`].
pub struct Format {
    /// Of a loaded schema, only the names.
    definition: Definition,
    /// Where a loaded schema is found.
    seat: Option<&'static Seat>,
}

impl Format {
    /// The short name used by `--format` and in rule ids.
    pub fn id(&self) -> &'static str {
        self.definition.facts.id
    }

    /// The name of the program that reads these manifests.
    pub fn host(&self) -> &'static str {
        self.definition.facts.host()
    }

    /// The manifest's file name; the first, if it may have several.
    pub fn file_name(&self) -> &'static str {
        self.definition.facts.file_names[0]
    }

    /// Every name that the manifest may have.
    pub fn file_names(&self) -> &'static [&'static str] {
        self.definition.facts.file_names
    }

    /// The language of a manifest called [`Self::file_name`].
    pub fn syntax(&self) -> Syntax {
        self.definition.facts.main_syntax()
    }

    /// The language of a manifest of this name: its extension's, else [`Self::syntax`].
    pub fn syntax_of(&self, file_name: &str) -> Syntax {
        self.definition.facts.syntax_of(file_name)
    }

    /// The format's own rules. [`builtin_rules`](crate::builtin_rules) apply too.
    pub fn rules(&self) -> &'static [&'static Rule] {
        self.definition.rules
    }

    /// The canonical schema as JSON text, with what it uses from other files bundled in.
    pub fn schema(&self) -> &'static str {
        self.occupant().map_or(self.definition.schema, |loaded| interned(loaded.engine.schema()))
    }

    /// A self-contained draft-07 schema for editors, as JSON text.
    pub fn editor_schema(&self) -> &'static str {
        let own = self.definition.editor_schema;
        self.occupant().map_or(own, |loaded| interned(loaded.engine.editor_schema()))
    }

    /// Checks a manifest's bytes.
    pub fn check(&self, bytes: &[u8]) -> Report {
        self.check_as(self.syntax(), bytes)
    }

    /// As [`Self::check`], for a manifest in another of the format's languages.
    pub fn check_as(&self, syntax: Syntax, bytes: &[u8]) -> Report {
        self.with_engine(|engine| engine.report(&Reading::new(bytes, syntax)))
    }

    /// The releases of the host that the schema knows, the oldest first.
    pub fn host_releases(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.definition.facts.releases.iter().map(|(name, _)| *name)
    }

    /// As [`Self::check`], adding what one release of the host refuses or ignores. `None` if the
    /// format knows no such release.
    pub fn check_for_release(&self, release: &str, bytes: &[u8]) -> Option<Report> {
        let document = self
            .definition
            .facts
            .has_release(release)
            .then(|| Reading::new(bytes, self.syntax()))?;
        let occasion = Occasion { release: Some(release), ..Occasion::default() };
        Some(self.with_engine(|engine| engine.inspect(occasion, &document).into_report(&[])))
    }

    /// Checks a manifest's bytes and gives its content as JSON, with defaults applied.
    pub fn load(&self, bytes: &[u8]) -> Result<Loaded<Value>, Report> {
        self.load_as(self.syntax(), bytes)
    }

    /// As [`Self::load`], for a manifest in another of the format's languages.
    pub fn load_as(&self, syntax: Syntax, bytes: &[u8]) -> Result<Loaded<Value>, Report> {
        let document = Reading::new(bytes, syntax);
        self.with_engine(|engine| engine::load(engine, &document, |root| engine.content(root)))
    }

    /// As [`Self::load_as`], after the format's migrations. Each that applies gives the warning
    /// `old-manifest`, and every finding has its place in the file as it is.
    pub fn load_migrating(&self, syntax: Syntax, bytes: &[u8]) -> Result<Loaded<Value>, Report> {
        let document = Reading::new(bytes, syntax);
        self.with_engine(|engine| migrating::load(engine, &document, |root| engine.content(root)))
    }

    /// Applies the fixes that cannot change the author's meaning. `None` if there are none.
    pub fn fix(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        self.fix_as(bytes, self.syntax(), &[])
    }

    #[inline]
    fn occupant(&self) -> Option<Arc<Occupant>> {
        self.seat?.occupant()
    }

    #[inline]
    fn with_engine<T>(&self, call: impl FnOnce(&dyn Engine) -> T) -> T {
        match self.occupant() {
            Some(loaded) => call(&*loaded.engine),
            None => call(&self.definition),
        }
    }
}

#[doc(hidden)]
impl Format {
    pub const fn new(mut definition: Definition) -> Self {
        if cfg!(plugspec_slim) {
            (definition.schema, definition.editor_schema, definition.declarations) = ("", "", "");
        }
        Self { definition, seat: None }
    }

    /// The engine of a generated format. Of any other, ask its handle.
    pub fn generated(&self) -> &Definition {
        debug_assert!(self.seat.is_none());
        &self.definition
    }

    /// The releases that the schema knows, as a clause for whoever has named another.
    pub fn known_releases(&self) -> String {
        let any =
            self.definition.facts.any_version_is_release.then(|| "any other version".to_owned());
        match listing(self.host_releases().map(quoted).chain(any), "and") {
            names if names.is_empty() => format!("{} has none", self.host()),
            names => format!("{} has {names}", self.host()),
        }
    }

    pub fn fix_as(&self, bytes: &[u8], syntax: Syntax, allowed: &[String]) -> Option<Vec<u8>> {
        self.with_engine(|engine| fix::Fixer { engine, syntax, allowed }.fix(bytes))
    }

    pub fn parse_as<T: Decode>(&self, syntax: Syntax, bytes: &[u8]) -> Result<Loaded<T>, Report> {
        engine::load(&self.definition, &Reading::new(bytes, syntax), T::decode)
    }

    pub fn parse_migrating<T: Decode>(
        &self,
        syntax: Syntax,
        bytes: &[u8],
    ) -> Result<Loaded<T>, Report> {
        migrating::load(&self.definition, &Reading::new(bytes, syntax), T::decode)
    }

    pub fn deserialize<'de, T: Decode, D: serde::Deserializer<'de>>(
        &self,
        deserializer: D,
    ) -> Result<T, D::Error> {
        let value: Value = serde::Deserialize::deserialize(deserializer)?;
        let loaded = engine::load(&self.definition, &Reading::of_value(&value), T::decode);
        loaded.map(|loaded| loaded.manifest).map_err(serde::de::Error::custom)
    }

    /// The text of a value built in code, and the report on that text.
    pub fn write(&self, manifest: &impl Serialize) -> (String, Report) {
        self.write_as(self.syntax(), manifest)
    }

    pub fn write_as(&self, syntax: Syntax, manifest: &impl Serialize) -> (String, Report) {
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
                let mut fixes = report.diagnostics().iter().filter_map(|one| one.fix.as_ref());
                // A value in code has no say in the order of its keys.
                let reorder = |engine: &dyn Engine| {
                    fix::Fixer { engine, syntax, allowed: &[] }.reorder(text.as_bytes())
                };
                match fixes.any(|fix| fix.reorders).then(|| self.with_engine(reorder)).flatten() {
                    Some(bytes) => (
                        String::from_utf8_lossy(&bytes).into_owned(),
                        self.check_as(syntax, &bytes),
                    ),
                    None => (text, report),
                }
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
        let has_same_schema =
            || self.with_engine(|own| other.with_engine(|its| own.schema() == its.schema()));
        std::ptr::eq(self, other) || (self.id() == other.id() && has_same_schema())
    }
}

impl fmt::Debug for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Format").field(&self.id()).finish()
    }
}
