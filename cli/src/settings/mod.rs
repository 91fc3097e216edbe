//! What holds for a path: the flags, and the nearest `plugspec.toml` at or above it.

mod allowing;
mod file;
mod finder;
mod named;
mod registry;
mod roots;
mod schemas;
mod selection;

use std::path::Path;
use std::sync::{Arc, OnceLock};

use anyhow::{Result, ensure};
use plugspec_codegen::Opened;
use plugspec_host::Checker;
use plugspec_host::internal::PluginSet;
use plugspec_runtime::internal::quoted;
use plugspec_runtime::{FormatHandle, Rule};

pub(crate) use allowing::allowing;
use file::File;
pub(crate) use file::{FILE_NAME, SCHEMA, own_format};
pub(crate) use finder::{Finder, Flags};
pub(crate) use named::NamedSchema;
use roots::Roots;
use schemas::Schemas;

use crate::arguments::SchemaOptions;
use crate::fault::Fault;
use crate::program::{all_rules, rule};

/// A format that has been named, and what checks its manifests.
#[derive(Clone)]
pub(crate) struct Chosen {
    pub format: FormatHandle,
    /// `None` for a built-in format.
    pub opened: Option<Arc<Opened>>,
    pub checker: Checker,
}

/// The settings of one folder and all below it.
pub(crate) struct Settings {
    /// It recognises the built-in formats.
    pub checker: Checker,
    pub options: SchemaOptions,
    roots: Roots,
    file: File,
    formats: Vec<FormatHandle>,
    /// The formats of the program's catalogues.
    pub catalogues: Vec<FormatHandle>,
    extension_rules: Vec<&'static Rule>,
    schemas: Arc<Schemas>,
    /// For each schema of the file, once it is needed.
    chosen: Vec<OnceLock<Result<Chosen, Fault>>>,
    /// The plugins of the file's `registry`, once they are needed.
    plugin_set: OnceLock<Result<Arc<PluginSet>, Fault>>,
}

impl Settings {
    /// Absolute. Empty if there is no file.
    pub fn folder(&self) -> &Path {
        &self.roots.own
    }

    /// The rules that are silenced in a file.
    pub fn allowed_in(&self, path: &Path) -> Vec<String> {
        self.checker.allowed_in(path).into_owned()
    }

    fn choose(&self, format: FormatHandle, opened: Option<Arc<Opened>>) -> Chosen {
        Chosen { checker: self.checker.for_format(&format), format, opened }
    }

    /// Whether one of its schemas could not be read, or passes `is_stale`.
    fn is_stale(&self, is_stale: impl Fn(&Opened) -> bool) -> bool {
        self.chosen.iter().filter_map(OnceLock::get).any(|chosen| match chosen {
            Ok(chosen) => chosen.opened.as_deref().is_some_and(&is_stale),
            Err(_) => true,
        })
    }

    /// Whether the file has globs at all.
    pub fn has_globs(&self) -> bool {
        !self.file.globs.is_empty() || !self.file.exclude.is_empty()
    }

    pub fn excludes(&self, absolute: &Path) -> bool {
        self.roots.relative(absolute).is_some_and(|path| {
            path.ancestors()
                .any(|one| !one.as_os_str().is_empty() && self.file.exclude.is_match(one))
        })
    }

    /// The format that a glob gives an absolute path. A glob never takes the settings or a schema.
    pub fn mapped(&self, absolute: &Path) -> Result<Option<&Chosen>, Fault> {
        let matching = self
            .roots
            .relative(absolute)
            .and_then(|path| self.file.globs.matches(path).first().copied());
        let matching = matching
            .filter(|_| !absolute.ends_with(FILE_NAME) && self.schema_at(absolute).is_none());
        matching.map(|index| self.schema(index)).transpose()
    }

    /// Which of the file's schemas lies at an absolute path.
    pub fn schema_at(&self, absolute: &Path) -> Option<usize> {
        self.file.schemas.iter().position(|name| file::locate(self.folder(), name) == absolute)
    }

    pub fn schema(&self, index: usize) -> Result<&Chosen, Fault> {
        let name = &self.file.schemas[index];
        let first = self.file.schemas.iter().position(|other| other == name).unwrap_or(index);
        let chosen = self.chosen[first].get_or_init(|| {
            match self.formats.iter().chain(&self.catalogues).find(|format| format.id() == name) {
                Some(format) => Ok(self.choose(format.clone(), None)),
                None => self
                    .schemas
                    .open(&file::locate(self.folder(), name), &self.options)
                    .map(|opened| self.choose(opened.format.clone(), Some(opened))),
            }
        });
        chosen.as_ref().map_err(Clone::clone)
    }

    /// The format of a schema that a manifest names for itself.
    pub fn named(&self, schema: &Path) -> Result<Chosen, Fault> {
        let opened = self.schemas.open(schema, &self.options)?;
        Ok(self.choose(opened.format.clone(), Some(opened)))
    }

    /// An absolute path as the globs see it.
    pub fn relative<'p>(&self, absolute: &'p Path) -> Option<&'p Path> {
        self.roots.relative(absolute)
    }

    pub fn extension_rules(&self) -> &[&'static Rule] {
        &self.extension_rules
    }

    pub fn built_in_formats(&self) -> &[FormatHandle] {
        &self.formats
    }

    /// The built-in formats, and the file's that can be read.
    pub fn formats(&self) -> Vec<FormatHandle> {
        let mut own: Vec<_> = self.own_schemas().map(|opened| opened.format.clone()).collect();
        own.dedup_by(|a, b| std::ptr::eq(&**a, &**b));
        [&self.formats[..], &own].concat()
    }

    /// Recognises the plugins of all of [`Self::formats`].
    pub fn recognising(&self) -> Checker {
        let of_plugins =
            self.formats().into_iter().filter(|format| format.facts().archives.is_none());
        self.checker.for_formats(of_plugins.collect())
    }

    /// The file's schemas that can be read.
    pub fn own_schemas(&self) -> impl Iterator<Item = Arc<Opened>> {
        (0..self.chosen.len()).filter_map(|index| self.schema(index).ok()?.opened.clone())
    }

    /// Fails unless `id` names a rule that can be silenced, of its formats or of the `others`.
    fn vet_allowed(&self, id: &str, others: &[FormatHandle]) -> Result<()> {
        let vet_among = |formats: &[FormatHandle]| {
            let formats = [formats, others].concat();
            let rules = all_rules(&formats, &self.extension_rules);
            if id.contains('*') {
                let is_silenced = |rule: &&Rule| rule.can_be_allowed() && rule.is_named_by(id);
                ensure!(
                    rules.iter().any(is_silenced),
                    "{} matches no rule that can be allowed",
                    quoted(id)
                );
            } else {
                ensure!(
                    rule(&rules, id)?.can_be_allowed(),
                    "`{id}` cannot be allowed: after it, the rest of the input goes unchecked"
                );
            }
            Ok(())
        };
        // A schema that cannot be read is reported where it is needed, and may be the rule's.
        let is_untold =
            || id.contains('/') && (0..self.chosen.len()).any(|index| self.schema(index).is_err());
        match vet_among(&self.formats).or_else(|_| vet_among(&self.formats())) {
            Err(_) if is_untold() => Ok(()),
            outcome => outcome,
        }
    }
}
