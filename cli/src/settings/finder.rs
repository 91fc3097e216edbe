//! Finds the settings of a path: the file of `--config`, or the nearest `plugspec.toml` at or above it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::Result;
use plugspec_codegen::Opened;
use plugspec_host::Checker;
use plugspec_runtime::FormatHandle;

use super::file::{FILE_NAME, File};
use super::roots::{Roots, absolute};
use super::schemas::Schemas;
use super::{Chosen, Settings};
use crate::arguments::Selection;
use crate::fault::{Fault, reports};
use crate::program::Program;

/// What the command line says.
pub(crate) struct Flags {
    pub selection: Selection,
    /// It recognises the built-in formats.
    pub checker: Checker,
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
        absolute(&self.current, path)
    }

    /// The file of `--config`, from the root.
    pub fn config(&self) -> Option<PathBuf> {
        self.flags.selection.own.config.as_ref().map(|path| self.absolute(path))
    }

    /// Whether settings may come from the file at an absolute path.
    pub fn is_settings(&self, absolute: &Path) -> bool {
        self.config().map_or(absolute.ends_with(FILE_NAME), |config| config == absolute)
    }

    /// The settings of an absolute folder.
    pub fn of(&self, folder: &Path) -> Result<Arc<Settings>, Fault> {
        let config = self.config();
        let folder = config.as_deref().and_then(Path::parent).unwrap_or(folder);
        let known = || self.by_folder.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(settings) = known().get(folder) {
            return settings.clone();
        }
        let path = config.clone().unwrap_or_else(|| folder.join(FILE_NAME));
        let settings = match folder.parent() {
            _ if config.is_some() || path.is_file() => {
                File::read(&path).and_then(|file| self.settings(&path, file))
            }
            Some(parent) => self.of(parent),
            None => self.settings(Path::new(FILE_NAME), File::default()),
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

        let settings_files = changed.iter().filter(|path| self.is_settings(path));
        let resettled = Vec::from_iter(settings_files.filter_map(|path| path.parent()));
        let mut by_folder = self.by_folder.lock().unwrap_or_else(PoisonError::into_inner);
        by_folder.retain(|folder, settings| {
            let is_current = settings.as_ref().is_ok_and(|settings| {
                let is_in_registry = |path: &PathBuf| settings.is_in_registry(path);
                !settings.is_stale(has_changed) && !changed.iter().any(is_in_registry)
            });
            is_current && !resettled.iter().any(|top| folder.starts_with(top))
        });
    }

    /// `path` is that of `file`.
    fn settings(&self, path: &Path, mut file: File) -> Result<Arc<Settings>, Fault> {
        let Flags { selection, checker } = &self.flags;
        let roots = Roots {
            own: path.parent().unwrap_or(path).to_owned(),
            other: selection.own.config.is_some().then(|| self.current.clone()),
        };
        file.registry.iter_mut().for_each(|folder| *folder = self.absolute(folder));
        let mut checker = checker.clone().allow(&selection.allow).allow(&file.allow);
        if !file.allowances.rules.is_empty() {
            let (allowances, roots, current) =
                (file.allowances.clone(), roots.clone(), self.current.clone());
            checker = checker.allow_by_path(move |path| {
                let absolute = absolute(&current, path);
                roots.relative(&absolute).map(|path| allowances.at(path)).unwrap_or_default()
            });
        }
        let settings = Settings {
            roots,
            checker: selection
                .host_release
                .iter()
                .chain(&file.host_release)
                .take(1)
                .fold(checker, Checker::host_release),
            options: selection.own.options.clone().or(file.options.clone()),
            chosen: file.schemas.iter().map(|_| OnceLock::new()).collect(),
            formats: self.program.formats.to_vec(),
            catalogues: self.program.catalogues(),
            extension_rules: self.program.extension_rules(),
            schemas: self.schemas.clone(),
            plugin_set: OnceLock::new(),
            file,
        };
        for id in settings.file.allow.iter().chain(settings.file.allowances.rules.iter().flatten())
        {
            settings.vet_allowed(id, &[]).map_err(|error| Fault {
                files: [].into(),
                message: format!("in `{}`: {error}", path.display()),
            })?;
        }
        Ok(Arc::new(settings))
    }

    /// The format that `--format` or `--schema` names, if one does. It fails if `--allow` names no rule.
    pub fn forced(&self, settings: &Settings) -> Result<Option<Chosen>> {
        self.forced_beside(settings, &[])
    }

    /// As [`Self::forced`], where `--allow` may also name a rule of one of the `others`.
    pub fn forced_beside(
        &self,
        settings: &Settings,
        others: &[FormatHandle],
    ) -> Result<Option<Chosen>> {
        let Selection { format, own, allow, .. } = &self.flags.selection;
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
        let format = format.or(opened.as_ref().map(|opened| opened.format.clone()));
        let others = [others, format.as_slice()].concat();
        allow.iter().try_for_each(|id| settings.vet_allowed(id, &others))?;
        Ok(format.map(|format| settings.choose(format, opened)))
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
