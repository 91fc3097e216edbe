//! Which checker a path gets, and what comes of it.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow, bail, ensure};
use plugspec_host::internal::{PublicKey, read_manifest};
use plugspec_host::{Checker, Error};
use plugspec_runtime::internal::{listing, printable, quoted, text_of};
use plugspec_runtime::{FormatHandle, Syntax};

use super::{Event, catalogue, fix, read_stdin};
use crate::arguments::Check;
use crate::fault::reports;
use crate::program::Program;
use crate::settings::{Chosen, FILE_NAME, Finder, Flags, NamedSchema, Settings};
use crate::terminal::{Progress, diagnose, shown};

pub(super) struct Job<'a> {
    pub options: &'a Check,
    pub finder: Finder<'a>,
    pub settings: Arc<Settings>,
    /// The names of manifests.
    pub names: Vec<&'static str>,
    pub forced: Option<Chosen>,
    public_key: Option<PublicKey>,
}

impl<'a> Job<'a> {
    /// `start` is the path whose settings hold for the job as a whole.
    pub fn new(
        program: Program<'a>,
        options: &'a Check,
        start: &Path,
        progress: &Progress,
    ) -> Result<Self> {
        let checker = progress.watch(program.recognising().manifest_only(options.manifest_only));
        let finder = Finder::new(program, Flags { selection: options.selection.clone(), checker });
        let settings = finder.around(start)?;
        let named = options.paths.iter().filter(|_| !options.selection.allow.is_empty());
        let named = named.filter_map(|path| Some(self_named(path, &settings).ok()??.format));
        let forced = finder.forced_beside(&settings, &Vec::from_iter(named))?;
        let format = forced.as_ref().map(|forced| &forced.format);
        settings.checker.require_release(format.as_slice())?;
        let names =
            forced.as_ref().map_or(&settings.checker, |forced| &forced.checker).file_names();
        let public_key = options.public_key.as_deref().map(catalogue::public_key).transpose()?;
        Ok(Self { options, finder, settings, names, forced, public_key })
    }

    /// Whether the schema leaves open what its files are called.
    pub fn takes_any_name(&self) -> bool {
        self.forced
            .as_ref()
            .and_then(|forced| forced.opened.as_ref())
            .is_some_and(|opened| !opened.names_its_files())
    }

    /// Whether a search reads a file of this name, globs aside.
    pub fn seeks(&self, name: &OsStr) -> bool {
        let is_data =
            || name.to_str().and_then(Syntax::of_file).is_some_and(|syntax| syntax != Syntax::Lua);
        self.names.iter().any(|known| name == *known)
            || (self.takes_any_name() && name != FILE_NAME && is_data())
    }

    /// The checker of the format that the flags or a glob name for a file.
    fn named_checker<'s>(
        &'s self,
        path: &Path,
        settings: &'s Settings,
    ) -> Result<Option<Cow<'s, Checker>>> {
        Ok(match &self.forced {
            Some(forced) if std::ptr::eq(settings, &*self.settings) => {
                Some(Cow::Borrowed(&forced.checker))
            }
            Some(forced) => Some(Cow::Owned(settings.checker.for_format(&forced.format))),
            None if settings.has_globs() => settings
                .mapped(&self.finder.absolute(path))?
                .map(|chosen| Cow::Borrowed(&chosen.checker)),
            None => None,
        })
    }

    /// The format that the flags or a glob name for a file, if it is that of a catalogue.
    fn named_catalogue(&self, path: &Path, settings: &Settings) -> Option<FormatHandle> {
        let mapped =
            || settings.has_globs().then(|| settings.mapped(&self.finder.absolute(path)))?.ok()?;
        let format = &self.forced.as_ref().or_else(mapped)?.format;
        format.facts().archives.map(|_| format.clone())
    }

    fn check_catalogue(
        &self,
        format: &FormatHandle,
        path: &Path,
        settings: &Settings,
    ) -> Result<Vec<Event>> {
        catalogue::check(settings, format, path, self.public_key.as_ref())
    }

    /// A file that a search came upon beside archives. Under these names, most are nothing of ours.
    pub fn found_catalogue(&self, path: &Path, settings: &Settings) -> Vec<Event> {
        self.fixing(path, settings, || {
            match catalogue::recognize(settings, &read_manifest(path)?) {
                Some(format) => self.check_catalogue(&format, path, settings),
                None => Ok(Vec::new()),
            }
        })
    }

    pub fn is_mapped(&self, path: &Path, settings: &Settings) -> bool {
        self.forced.is_none() && !matches!(self.named_checker(path, settings), Ok(None))
    }

    /// A file or archive that is named outright.
    pub fn named(&self, path: &Path) -> Vec<Event> {
        let absolute = self.finder.absolute(path);
        let settings = match self.finder.of(absolute.parent().unwrap_or(&absolute)) {
            Ok(settings) => settings,
            Err(fault) => return vec![Event::Failed(fault.into())],
        };
        self.fixing(path, &settings, || {
            let checker =
                self.named_checker(path, &settings)?.unwrap_or(Cow::Borrowed(&settings.checker));
            if path == "-" {
                self.refuse_what_needs_a_file()?;
                return Ok(vec![Event::Checked(read_stdin(&checker)?.0)]);
            }
            if let Some(format) = self.named_catalogue(path, &settings) {
                return self.check_catalogue(&format, path, &settings);
            }
            match checker.check(path) {
                Err(error @ Error::Unrecognized(_)) if !checker.is_package(path) => {
                    if let Some(format) = catalogue::recognize_named(&settings, path) {
                        return self.check_catalogue(&format, path, &settings);
                    }
                    let chosen = self_named(path, &settings)?
                        .ok_or_else(|| self.unrecognized(path, error))?;
                    self.check_by_own_schema(&chosen, path, &settings)
                }
                outcome => Ok(outcome?.into_iter().map(Event::Checked).collect()),
            }
        })
    }

    fn check_by_own_schema(
        &self,
        chosen: &Chosen,
        path: &Path,
        settings: &Settings,
    ) -> Result<Vec<Event>> {
        let skipped = chosen.opened.iter().flat_map(|opened| reports(opened.skipped_checks()));
        skipped.for_each(|file| diagnose(&file));
        if chosen.format.facts().archives.is_some() {
            return self.check_catalogue(&chosen.format, path, settings);
        }
        Ok(chosen.checker.check(path)?.into_iter().map(Event::Checked).collect())
    }

    fn refuse_what_needs_a_file(&self) -> Result<()> {
        ensure!(!self.options.fix, "`--fix` needs a file; it cannot rewrite standard input");
        ensure!(self.public_key.is_none(), "`--public-key` needs a file");
        Ok(())
    }

    /// The file's name may be all that is wrong.
    fn unrecognized(&self, path: &Path, error: Error) -> anyhow::Error {
        if self.names.iter().any(|name| path.ends_with(name)) {
            return error.into();
        }
        anyhow!(
            "`{}` is not called {}; to check it anyway, name its format with `--format ID` or `--schema FILE`",
            path.display(),
            listing(self.names.iter().map(|name| quoted(name)), "or")
        )
    }

    /// A manifest that a search came upon, in the folder that was named or below it.
    pub fn found(&self, path: &Path, settings: &Settings, is_at_top: bool) -> Vec<Event> {
        let opened = self.forced.as_ref().and_then(|forced| forced.opened.as_ref());
        let is_this_file = |input: &Path| {
            input.file_name() == path.file_name()
                && self.finder.absolute(input) == self.finder.absolute(path)
        };
        let config = self.options.selection.own.config.as_deref();
        if opened.iter().flat_map(|opened| opened.inputs()).chain(config).any(is_this_file) {
            return Vec::new();
        }
        self.fixing(path, settings, || {
            let (bytes, name) = (read_manifest(path)?, path.file_name().and_then(OsStr::to_str));
            let named = self.named_checker(path, settings)?;
            // Below the top, a format only narrows the search, which still goes by content.
            let is_other = |forced: &Chosen| match opened {
                _ if is_at_top || self.takes_any_name() => false,
                Some(_) => Checker::among([&forced.format]).read(name, &bytes).is_none(),
                None => settings.checker.read(name, &bytes).is_none_or(|(format, _)| {
                    format.is_some_and(|format| *format != forced.format)
                }),
            };
            if let Some(format) = self.named_catalogue(path, settings) {
                let is_another = self.forced.is_some()
                    && !is_at_top
                    && Checker::among([&format]).read(name, &bytes).is_none();
                return if is_another {
                    Ok(vec![Event::Skipped])
                } else {
                    self.check_catalogue(&format, path, settings)
                };
            }
            if self.forced.as_ref().is_some_and(is_other) {
                return Ok(vec![Event::Skipped]);
            }
            let checker = named.as_deref().unwrap_or(&settings.checker);
            Ok(vec![match checker.check_found(path, &bytes) {
                Some((file, Some(identity))) => Event::Identified(file, identity),
                Some((file, None)) => Event::Checked(file),
                None => Event::Skipped,
            }])
        })
    }

    /// What to check because `path` has changed: the manifests around it, or everything that it sets.
    pub fn touched_by(&self, path: &Path) -> Result<Vec<PathBuf>> {
        let (settings, absolute) = (self.finder.around(path)?, self.finder.absolute(path));
        if path.is_dir() {
            return Ok(vec![path.to_owned()]);
        }
        // A relative path has ancestors only up to the current folder.
        let folders = || path.ancestors().skip(1);
        if self.finder.is_settings(&absolute) || settings.schema_at(&absolute).is_some() {
            // The file of `--config` holds for all, wherever it lies.
            let is_local = self.options.selection.own.config.is_none();
            let own = folders()
                .find(|folder| is_local && self.finder.absolute(folder) == settings.folder());
            return Ok(vec![
                own.filter(|folder| *folder != "").unwrap_or(Path::new(".")).to_owned(),
            ]);
        }
        let beside = |folder: &Path| {
            let files =
                std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
            let is_manifest = |file: &PathBuf| match settings.mapped(&self.finder.absolute(file)) {
                Ok(Some(chosen)) => {
                    file == path
                        || chosen.format.file_names().iter().any(|name| file.ends_with(name))
                }
                Ok(None) => {
                    self.names.iter().any(|name| file.ends_with(name))
                        || (file == path && file.file_name().is_some_and(|name| self.seeks(name)))
                }
                Err(_) => true,
            };
            files
                .map(|entry| folder.join(entry.file_name()))
                .filter(is_manifest)
                .collect::<Vec<_>>()
        };
        let is_wanted =
            |file: &PathBuf| file.is_file() && !settings.excludes(&self.finder.absolute(file));
        Ok(folders().flat_map(beside).filter(is_wanted).collect())
    }

    /// Runs `check`; with `--fix`, repairs what it finds in a file on disk and runs it again.
    fn fixing(
        &self,
        path: &Path,
        settings: &Settings,
        check: impl Fn() -> Result<Vec<Event>>,
    ) -> Vec<Event> {
        let check = || check().unwrap_or_else(|error| vec![Event::Failed(error)]);
        let events = check();
        let file = match &events[..] {
            [Event::Checked(file) | Event::Identified(file, _), ..]
                if self.options.fix && file.path == path =>
            {
                file
            }
            _ => return events,
        };
        match fix::apply(file, &settings.allowed_in(path)) {
            Ok(false) => events,
            Ok(true) => [Event::Fixed].into_iter().chain(check()).collect(),
            Err(error) => [Event::Failed(error)].into_iter().chain(events).collect(),
        }
    }
}

/// The format of the schema that a file names for itself, if it names one.
fn self_named(path: &Path, settings: &Settings) -> Result<Option<Chosen>> {
    // A pipe can be read only once.
    let bytes = if path.is_file() { read_manifest(path)? } else { Vec::new() };
    match NamedSchema::of(path, &text_of(&bytes)) {
        None => Ok(None),
        Some(NamedSchema::Local(schema)) if schema.is_file() => Ok(Some(settings.named(&schema)?)),
        Some(NamedSchema::Local(schema)) => bail!(
            "`{}` names the schema `{}`, and there is no such file; correct that, or pass `--format ID` or `--schema FILE`",
            shown(path),
            printable(&shown(&schema))
        ),
        Some(NamedSchema::Remote(address)) => bail!(
            "`{}` is of no known format, and its schema {} is never downloaded; save that schema and pass `--schema FILE`, or name a format with `--format ID`",
            shown(path),
            quoted(&address)
        ),
    }
}
