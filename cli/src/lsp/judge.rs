//! Tells what an open file is, and checks it as that.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use plugspec_codegen::{Generator, Opened};
use plugspec_host::internal::read_manifest;
use plugspec_host::{Checker, FileReport};
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Kind, Node, Reading, SCHEMA_KEY, schema_syntax, text_of};

use super::buffers::Buffers;
use super::open::{Open, Role, Verdict};
use crate::fault::{Fault, reports};
use crate::settings::{self, Chosen, FILE_NAME, Finder, NamedSchema, Settings};

/// The format of schemas, as far as our own keywords go.
pub(super) static OF_SCHEMAS: LazyLock<Arc<Opened>> =
    LazyLock::new(|| Generator::of_schemas().into());

/// Checks the text under the settings of its folder.
pub(super) fn judge(open: &Open, finder: &Finder, buffers: &Buffers) -> Result<Verdict, Fault> {
    if finder.is_settings(&open.path) || open.path.ends_with(FILE_NAME) {
        let report =
            settings::own_format().format.check_as(Syntax::Toml, open.text.as_str().as_bytes());
        return Ok(Verdict { role: Role::Settings, report, ..Verdict::default() });
    }
    let settings = finder.of(open.folder())?;
    let trial = Trial { open, finder, buffers, settings: &settings };
    if settings.schema_at(&open.path).is_some() {
        return Ok(trial.as_schema(&open.path));
    }
    if settings.excludes(&open.path) {
        return Ok(Verdict::default());
    }
    if let Some(verdict) = trial.as_manifest(settings.mapped(&open.path)?, None)? {
        return Ok(verdict);
    }
    if let Some(schema) = trial.named_format()
        && let Some(verdict) = trial.as_manifest(Some(&settings.named(&schema)?), Some(schema))?
    {
        return Ok(verdict);
    }
    Ok(trial.as_possible_schema().unwrap_or_else(|| Verdict {
        role: Role::Other { manifests: trial.manifests_around() },
        ..Verdict::default()
    }))
}

#[derive(Clone, Copy)]
struct Trial<'a> {
    open: &'a Open,
    finder: &'a Finder<'a>,
    buffers: &'a Buffers,
    settings: &'a Settings,
}

fn describes_format(schema: Node) -> bool {
    schema.get("x-format").is_some_and(Node::is_object)
}

impl Trial<'_> {
    /// `None` if it is not one of ours. Unless a format is `chosen`, it must be recognised.
    fn as_manifest(
        self,
        chosen: Option<&Chosen>,
        self_named: Option<PathBuf>,
    ) -> Result<Option<Verdict>, Fault> {
        let Self { open, settings, .. } = self;
        let checker = chosen.map_or(&settings.checker, |chosen| &chosen.checker);
        // The registry is read only once a file of ours is open in it.
        let is_ours = || checker.read(open.file_name(), open.text.as_str().as_bytes()).is_some();
        let set = (settings.is_in_registry(&open.path) && is_ours()).then(|| settings.plugin_set());
        let in_registry = set.transpose()?.map(|set| checker.clone().in_set(set));
        let Some(file) = self.check(in_registry.as_ref().unwrap_or(checker)) else {
            return Ok(None);
        };
        let Some(format) = file.handle().cloned() else { return Ok(None) };

        let schema = chosen.and_then(|chosen| chosen.opened.clone());
        // The author of a manifest gets those of a schema's warnings that mean a check is skipped.
        let mut elsewhere = schema.as_ref().map_or(Vec::new(), |one| reports(one.skipped_checks()));
        elsewhere.extend(file.scripts);
        let role =
            Role::Manifest { format, schema, self_named, allowed: settings.allowed_in(&open.path) };
        Ok(Some(Verdict { role, report: file.report, elsewhere }))
    }

    /// Text that is too damaged to tell keeps its last built-in format.
    fn check(self, checker: &Checker) -> Option<FileReport> {
        let Open { path, text, is_on_disk, verdict, .. } = self.open;
        let check =
            |checker: &Checker| checker.check_bytes(path, text.as_str().as_bytes(), *is_on_disk);
        match (check(checker)?, &verdict.role) {
            (file, Role::Manifest { format, schema: None, .. }) if file.format.is_none() => {
                check(&checker.for_format(format))
            }
            (file, _) => Some(file),
        }
    }

    /// The local schema that the file names, if that has an `x-format`.
    fn named_format(self) -> Option<PathBuf> {
        let named = NamedSchema::of(&self.open.path, self.open.text.body())
            .filter(|_| self.open.is_on_disk);
        let Some(NamedSchema::Local(path)) = named else { return None };
        let path = Some(self.finder.absolute(&path)).filter(|path| path.is_file())?;
        let text = Some(text_of(&read_manifest(&path).ok()?).into_owned())
            .filter(|text| text.contains("x-format"))?;
        describes_format(Reading::as_written(text, schema_syntax(&path)).root()).then_some(path)
    }

    fn generator(self, schema: &Path) -> Generator {
        self.settings.options.generator(schema).files(self.buffers.clone())
    }

    /// The file is the schema at `root`, or one that it refers to.
    fn as_schema(self, root: &Path) -> Verdict {
        let own = &self.open.path;
        let text = (root == own).then(|| self.open.text.body());
        let files = reports(self.generator(root).review(text)).into_iter();
        let (reports, elsewhere): (Vec<_>, _) =
            files.partition(|file| self.finder.absolute(&file.path) == *own);
        let report = reports.into_iter().next().map(|file| file.report).unwrap_or_default();
        let role = Role::Schema { generator: self.generator(own).into(), is_ours: true };
        Verdict { role, report, elsewhere }
    }

    /// `None` if nothing says that it is a schema.
    fn as_possible_schema(self) -> Option<Verdict> {
        let (Open { path, text, verdict, .. }, name) = (self.open, self.open.file_name()?);
        Syntax::of_file(name)
            .filter(|one| matches!(one, Syntax::Json | Syntax::Jsonc | Syntax::Yaml))?;
        let is_input = |schema: &Arc<Opened>| {
            schema.inputs().any(|input| self.finder.absolute(input) == *path)
        };
        if let Some(user) = self.settings.own_schemas().find(is_input) {
            return Some(self.as_schema(user.inputs().next()?));
        }
        let (text, is_so_named) = (text.body(), name.contains("schema."));
        (is_so_named || text.contains("x-format") || text.contains("json-schema.org/"))
            .then_some(())?;
        let document = Reading::as_written(text.to_owned(), schema_syntax(path));
        let dialect = document.root().get(SCHEMA_KEY).and_then(Node::as_str).unwrap_or_default();
        let is_schema = is_so_named || dialect.contains("json-schema.org/");
        let was_ours = matches!(verdict.role, Role::Schema { is_ours: true, .. });
        if describes_format(document.root())
            || (is_schema && has_our_keyword(&document))
            || (was_ours && document.is_broken())
        {
            return Some(self.as_schema(path));
        }
        let role = Role::Schema { generator: self.generator(path).into(), is_ours: false };
        is_schema.then(|| Verdict { role, ..Verdict::default() })
    }

    /// The files with a manifest's name in its folder and in those above.
    fn manifests_around(self) -> Vec<PathBuf> {
        let mut names = self.settings.recognising().file_names();
        names.retain(|_| self.open.is_on_disk);
        let folders = self.open.folder().ancestors();
        let paths = folders.flat_map(|folder| names.iter().map(|name| folder.join(name)));
        paths.filter(|path| *path != self.open.path && path.is_file()).collect()
    }
}

/// Other tools have an `x-order` or an `x-name` too, but those hold only scalars.
fn has_our_keyword(schema: &Reading) -> bool {
    let ours = OF_SCHEMAS.format.engine().keys();
    let mut nodes = (0..schema.root().size()).map(|index| schema.node(index));
    nodes.any(|key| {
        let is_filled = key.value().is_object() || key.value().is_array();
        key.kind() == Kind::Key && is_filled && ours.contains(&key.name())
    })
}
