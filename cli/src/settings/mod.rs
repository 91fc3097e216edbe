//! What holds for a path: the flags, and the nearest `plugspec.toml` at or above it.

mod file;
mod schemas;
mod selection;

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::Result;
use plugspec_codegen::Opened;
use plugspec_host::Checker;
use plugspec_runtime::FormatHandle;

use file::File;
pub(crate) use file::{FILE_NAME, SCHEMA, own_format};
use schemas::Schemas;

use crate::arguments::{SchemaOptions, Selection};
use crate::fault::{Fault, reports};
use crate::program::{Program, rule};

/// A format that has been named, and what checks its manifests.
#[derive(Clone)]
pub(crate) struct Chosen {
    pub format: FormatHandle,
    /// `None` for a built-in format.
    pub opened: Option<Arc<Opened>>,
    pub checker: Checker,
}

/// What the command line says.
pub(crate) struct Flags {
    pub selection: Selection,
    pub allow: Vec<String>,
    /// It recognises the built-in formats.
    pub checker: Checker,
}

/// The settings of one folder and all below it.
pub(crate) struct Settings {
    /// Absolute. Empty if there is no file.
    pub folder: PathBuf,
    /// It recognises the built-in formats.
    pub checker: Checker,
    pub allowed: Vec<String>,
    pub options: SchemaOptions,
    file: File,
    formats: Vec<FormatHandle>,
    schemas: Arc<Schemas>,
    /// For each schema of the file, once it is needed.
    chosen: Vec<OnceLock<Result<Chosen, Fault>>>,
}

/// Finds settings, and reads each file once.
pub(crate) struct Finder<'a> {
    program: Program<'a>,
    pub flags: Flags,
    current: PathBuf,
    schemas: Arc<Schemas>,
    by_folder: Mutex<HashMap<PathBuf, Result<Arc<Settings>, Fault>>>,
}

impl<'a> Finder<'a> {
    pub fn new(program: Program<'a>, flags: Flags) -> Self {
        Self {
            program,
            flags,
            current: std::env::current_dir().unwrap_or_default(),
            schemas: Arc::default(),
            by_folder: Mutex::default(),
        }
    }

    /// `path` from the root, with `..` folded.
    pub fn absolute(&self, path: &Path) -> PathBuf {
        let mut absolute = PathBuf::new();
        for component in self.current.join(path).components() {
            if component == Component::ParentDir {
                _ = absolute.pop()
            } else {
                absolute.push(component)
            }
        }
        absolute
    }

    /// The settings of an absolute folder.
    pub fn of(&self, folder: &Path) -> Result<Arc<Settings>, Fault> {
        let known = || self.by_folder.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(settings) = known().get(folder) {
            return settings.clone();
        }
        let path = folder.join(FILE_NAME);
        let settings = match folder.parent() {
            _ if path.is_file() => File::read(&path).and_then(|file| self.settings(folder, file)),
            Some(parent) => self.of(parent),
            None => self.settings(Path::new(""), File::default()),
        };
        known().entry(folder.to_owned()).or_insert(settings).clone()
    }

    /// The settings of a file or folder as it was named.
    pub fn around(&self, path: &Path) -> Result<Arc<Settings>, Fault> {
        let absolute = self.absolute(path);
        self.of(if path.is_dir() { &absolute } else { absolute.parent().unwrap_or(&absolute) })
    }

    /// Forgets what was read from the `changed` files, which are absolute. What could not be read is
    /// forgotten too, since any file may mend it.
    pub fn forget(&self, changed: &[PathBuf]) {
        let has_changed =
            |schema: &Opened| schema.inputs().any(|input| changed.contains(&self.absolute(input)));
        self.schemas.forget(has_changed);

        let settings_files = changed.iter().filter(|path| path.ends_with(FILE_NAME));
        let resettled = Vec::from_iter(settings_files.filter_map(|path| path.parent()));
        let mut by_folder = self.by_folder.lock().unwrap_or_else(PoisonError::into_inner);
        by_folder.retain(|folder, settings| {
            let is_current =
                settings.as_ref().is_ok_and(|settings| !settings.is_stale(has_changed));
            is_current && !resettled.iter().any(|top| folder.starts_with(top))
        });
    }

    fn settings(&self, folder: &Path, file: File) -> Result<Arc<Settings>, Fault> {
        let Flags { selection, allow, checker } = &self.flags;
        let allowed = [&allow[..], &file.allow].concat();
        let checker = checker.clone().allow(&allowed);
        let settings = Settings {
            folder: folder.to_owned(),
            checker: selection
                .host_release
                .iter()
                .chain(&file.host_release)
                .take(1)
                .fold(checker, Checker::host_release),
            allowed,
            options: selection.own.options.clone().or(file.options.clone()),
            chosen: file.schemas.iter().map(|_| OnceLock::new()).collect(),
            formats: self.program.formats.to_vec(),
            schemas: self.schemas.clone(),
            file,
        };
        for id in &settings.file.allow {
            settings.vet_allowed(id, None).map_err(|error| Fault {
                files: [].into(),
                message: format!("in `{}`: {error}", folder.join(FILE_NAME).display()),
            })?;
        }
        Ok(Arc::new(settings))
    }

    /// The format that `--format` or `--schema` names, if one does.
    pub fn forced(&self, settings: &Settings) -> Result<Option<Chosen>> {
        let Selection { format, own, .. } = &self.flags.selection;
        let opened = own
            .schema
            .as_ref()
            .map(|path| self.schemas.open(path, &settings.options))
            .transpose()?;
        opened
            .iter()
            .flat_map(|opened| reports(opened.skipped_checks()))
            .for_each(|file| crate::terminal::diagnose(&file));
        let format = format.as_ref().map(|id| self.program.format(id)).transpose()?;
        Ok(format
            .or(opened.as_ref().map(|opened| opened.format.clone()))
            .map(|format| settings.choose(format, opened)))
    }

    /// The checker for one manifest or package.
    pub fn checker(&self, path: &Path) -> Result<Checker> {
        let settings = self.around(path)?;
        if let Some(forced) = self.forced(&settings)? {
            return Ok(forced.checker);
        }
        let absolute = self.absolute(path);
        let inside = std::fs::read_dir(path)
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| absolute.join(entry.file_name()));
        for file in inside.chain([absolute.clone()]) {
            let is_its_manifest = |chosen: &&Chosen| {
                file == absolute
                    || chosen.format.file_names().iter().any(|name| file.ends_with(name))
            };
            if let Some(chosen) = settings.mapped(&file)?.filter(is_its_manifest) {
                return Ok(chosen.checker.clone());
            }
        }
        Ok(settings.checker.clone())
    }
}

impl Settings {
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
        absolute.strip_prefix(&self.folder).is_ok_and(|path| {
            path.ancestors()
                .any(|one| !one.as_os_str().is_empty() && self.file.exclude.is_match(one))
        })
    }

    /// The format that a glob gives an absolute path. A glob never takes the settings or a schema.
    pub fn mapped(&self, absolute: &Path) -> Result<Option<&Chosen>, Fault> {
        let matching = absolute
            .strip_prefix(&self.folder)
            .ok()
            .and_then(|path| self.file.globs.matches(path).first().copied());
        let matching = matching
            .filter(|_| !absolute.ends_with(FILE_NAME) && self.schema_at(absolute).is_none());
        matching.map(|index| self.schema(index)).transpose()
    }

    /// Which of the file's schemas lies at an absolute path.
    pub fn schema_at(&self, absolute: &Path) -> Option<usize> {
        self.file.schemas.iter().position(|name| file::locate(&self.folder, name) == absolute)
    }

    pub fn schema(&self, index: usize) -> Result<&Chosen, Fault> {
        let name = &self.file.schemas[index];
        let first = self.file.schemas.iter().position(|other| other == name).unwrap_or(index);
        let chosen = self.chosen[first].get_or_init(|| {
            match self.formats.iter().find(|format| format.id() == name) {
                Some(format) => Ok(self.choose(format.clone(), None)),
                None => self
                    .schemas
                    .open(&file::locate(&self.folder, name), &self.options)
                    .map(|opened| self.choose(opened.format.clone(), Some(opened))),
            }
        });
        chosen.as_ref().map_err(Clone::clone)
    }

    /// The built-in formats, and the file's that can be read.
    pub fn formats(&self) -> Vec<FormatHandle> {
        let mapped = (0..self.chosen.len()).filter_map(|index| self.schema(index).ok());
        let mut own: Vec<_> = mapped
            .filter(|chosen| chosen.opened.is_some())
            .map(|chosen| chosen.format.clone())
            .collect();
        own.dedup_by(|a, b| std::ptr::eq(&**a, &**b));
        [&self.formats[..], &own].concat()
    }

    /// Fails unless `id` is a rule that can be silenced.
    pub fn vet_allowed(&self, id: &str, forced: Option<&FormatHandle>) -> Result<()> {
        let find =
            |formats: &[FormatHandle]| rule(&[formats, forced.cloned().as_slice()].concat(), id);
        // A schema that cannot be read is reported where it is needed, and may be the rule's.
        let is_untold =
            || id.contains('/') && (0..self.chosen.len()).any(|index| self.schema(index).is_err());
        match find(&self.formats).or_else(|_| find(&self.formats())) {
            Err(_) if is_untold() => Ok(()),
            Ok(rule) if !rule.can_be_allowed() => anyhow::bail!(
                "`{id}` cannot be allowed: after it, the rest of the input goes unchecked"
            ),
            outcome => outcome.map(drop),
        }
    }
}
