//! The open files, what is found in them and around them, and what the editor has been told.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::{Path, PathBuf};

use lsp_server::{Message, Notification};
use lsp_types::notification::{Notification as _, PublishDiagnostics, ShowMessage};
use lsp_types::{MessageType, PublishDiagnosticsParams, ShowMessageParams, Uri};
use plugspec_codegen::{Generator, Guide, Opened};
use plugspec_host::FileReport;
use plugspec_runtime::{Format, Report};

use super::diagnostics::Findings;
use super::params;
use super::text::Text;
use crate::Program;
use crate::arguments::Selection;
use crate::settings::{self, FILE_NAME, Fault, Finder};

pub(super) struct Open {
    pub uri: Uri,
    pub path: PathBuf,
    pub is_on_disk: bool,
    pub text: Text,
    pub version: Option<i32>,
    /// What it was last recognised as, which outlasts an edit that breaks it.
    pub format: Option<&'static Format>,
    pub opened: Option<Opened>,
    pub allowed: Vec<String>,
    pub report: Report,
    /// What checking it found in scripts, schemas and settings.
    elsewhere: Vec<FileReport>,
}

pub(super) struct Documents<'a> {
    source: &'static str,
    finder: Finder<'a>,
    pub open: BTreeMap<String, Open>,
    /// The diagnostics last sent for files that are not open as manifests.
    told: BTreeMap<PathBuf, Vec<lsp_types::Diagnostic>>,
    /// The files whose change makes the settings stale.
    inputs: HashSet<PathBuf>,
    /// The faults that have been shown, and whose cause may be any file.
    faults: HashSet<String>,
    built_in_guides: HashMap<&'static str, Option<Guide>>,
}

/// The path of a URI, and whether it is one on disk.
pub(super) fn path_of(uri: &str) -> Option<(PathBuf, bool)> {
    let url = url::Url::parse(uri).ok()?;
    let on_disk = url.to_file_path().ok().filter(|_| url.scheme() == "file");
    let is_on_disk = on_disk.as_ref().is_some_and(|path| path.parent().is_some_and(Path::is_dir));
    Some((on_disk.unwrap_or_else(|| url.path().into()), is_on_disk))
}

fn publish(uri: Uri, diagnostics: Vec<lsp_types::Diagnostic>, version: Option<i32>) -> Message {
    Notification::new(
        PublishDiagnostics::METHOD.to_owned(),
        PublishDiagnosticsParams { uri, diagnostics, version },
    )
    .into()
}

impl<'a> Documents<'a> {
    pub fn new(program: Program<'a>) -> Self {
        let (open, told, inputs, faults, built_in_guides) = Default::default();
        Self {
            source: program.name,
            finder: program.finder(Selection::default()),
            open,
            told,
            inputs,
            faults,
            built_in_guides,
        }
    }

    pub fn add(&mut self, uri: &str, text: &str) -> Option<()> {
        let ((path, is_on_disk), (version, format, opened, allowed, report, elsewhere)) =
            (path_of(uri)?, Default::default());
        let open = Open {
            uri: params::uri(uri)?,
            path,
            is_on_disk,
            text: Text::new(text),
            version,
            format,
            opened,
            allowed,
            report,
            elsewhere,
        };
        self.open.insert(uri.to_owned(), open);
        Some(())
    }

    pub fn close(&mut self, uri: &str) -> Vec<Message> {
        let marked = self.open.remove(uri).filter(|open| !open.report.diagnostics().is_empty());
        marked
            .map(|open| publish(open.uri, Vec::new(), open.version))
            .into_iter()
            .chain(self.tell_others())
            .collect()
    }

    pub fn findings<'o>(&self, open: &'o Open) -> Findings<'o> {
        Findings { source: self.source, uri: &open.uri, text: &open.text, report: &open.report }
    }

    /// A built-in format has no plan at hand, so its schema is read when it is first asked about.
    pub fn guide(&mut self, uri: &str) -> Option<Guide> {
        let (format, opened) =
            self.open.get(uri).and_then(|open| Some((open.format?, open.opened)))?;
        let read = || Some(Generator::new("").open(Some(format.schema())).ok()?.guide());
        opened
            .map(|opened| opened.guide())
            .or_else(|| *self.built_in_guides.entry(format.id()).or_insert_with(read))
    }

    /// Checks every open file again, since any of the files at `uris` may be one that it declares.
    pub fn changed_on_disk(&mut self, uris: &[String]) -> Vec<Message> {
        let is_input =
            |(path, _): (PathBuf, _)| path.ends_with(FILE_NAME) || self.inputs.contains(&path);
        if !self.faults.is_empty() || uris.iter().filter_map(|uri| path_of(uri)).any(is_input) {
            self.finder.forget();
        }
        let (shown, open) =
            (std::mem::take(&mut self.faults), Vec::from_iter(self.open.keys().cloned()));
        let own: Vec<_> = open.iter().flat_map(|uri| self.check(uri, &shown)).collect();
        own.into_iter().chain(self.tell_others()).collect()
    }

    pub fn edited(&mut self, uri: &str) -> Vec<Message> {
        self.check(uri, &HashSet::new()).into_iter().chain(self.tell_others()).collect()
    }

    /// Nothing is said of a file until it has been recognised as one of ours.
    fn check(&mut self, uri: &str, shown: &HashSet<String>) -> Vec<Message> {
        let Some(mut open) = self.open.remove(uri) else { return Vec::new() };
        let (was_ours, mut messages) = (open.format.is_some(), Vec::new());
        open.elsewhere.clear();
        if let Err(Fault { files, message }) = self.judge(&mut open) {
            (open.format, open.report, open.elsewhere) = (None, Report::default(), files.to_vec());
            if self.faults.insert(message.clone()) && files.is_empty() && !shown.contains(&message)
            {
                messages.push(
                    Notification::new(
                        ShowMessage::METHOD.to_owned(),
                        ShowMessageParams { typ: MessageType::ERROR, message },
                    )
                    .into(),
                );
            }
        }
        if was_ours || open.format.is_some() {
            messages.push(publish(
                open.uri.clone(),
                self.findings(&open).diagnostics(),
                open.version,
            ));
        }
        self.open.insert(uri.to_owned(), open);
        messages
    }

    fn judge(&mut self, open: &mut Open) -> Result<(), Fault> {
        let (path, bytes) = (&open.path, open.text.as_str().as_bytes());
        if path.ends_with(FILE_NAME) {
            let own = settings::own_format();
            (open.format, open.opened, open.report) = (
                Some(own.format),
                Some(own),
                own.format.check_as(plugspec_runtime::Syntax::Toml, bytes),
            );
            return Ok(());
        }
        let settings =
            self.finder.of(path.parent().filter(|_| open.is_on_disk).unwrap_or(Path::new("")))?;
        let as_schema = settings.schema_at(path).map(|index| settings.schema(index)).transpose()?;
        let chosen = if settings.excludes(path) { None } else { settings.mapped(path)? };
        for opened in as_schema.or(chosen).and_then(|chosen| chosen.opened).iter() {
            self.inputs.extend(opened.inputs().map(|input| self.finder.absolute(input)));
            open.elsewhere = settings::reports(if as_schema.is_some() {
                opened.warnings()
            } else {
                opened.near_misses()
            });
        }
        let checker = chosen.map_or(&settings.checker, |chosen| &chosen.checker);
        let file = match (!settings.excludes(path))
            .then(|| checker.check_bytes(path, bytes, open.is_on_disk))
            .flatten()
        {
            Some(file) if file.format.is_none() => open.format.and_then(|format| {
                checker.for_format(format).check_bytes(path, bytes, open.is_on_disk)
            }),
            recognised => recognised,
        };
        let (format, report, scripts) =
            file.map(|file| (file.format, file.report, file.scripts)).unwrap_or_default();
        (open.format, open.report, open.opened) =
            (format, report, chosen.and_then(|chosen| chosen.opened));
        open.allowed.clone_from(&settings.allowed);
        open.elsewhere.extend(scripts);
        Ok(())
    }

    /// Brings the diagnostics of scripts, schemas and settings up to date.
    fn tell_others(&mut self) -> Vec<Message> {
        let open_at = |path: &Path| self.open.values().find(|open| open.path == path);
        let uri_of = |path: &Path| {
            open_at(path)
                .map(|open| open.uri.clone())
                .or_else(|| params::uri(url::Url::from_file_path(path).ok()?.as_str()))
        };
        let mut now = BTreeMap::new();
        for file in self.open.values().flat_map(|open| &open.elsewhere) {
            let path = self.finder.absolute(&file.path);
            let Some(uri) = uri_of(&path)
                .filter(|_| open_at(&path).is_none_or(|open| open.report.diagnostics().is_empty()))
            else {
                continue;
            };
            let diagnostics = Findings {
                source: self.source,
                uri: &uri,
                text: &Text::new(&file.text),
                report: &file.report,
            }
            .diagnostics();
            let known: &mut Vec<_> = now.entry(path).or_default();
            if diagnostics.len() > known.len() {
                *known = diagnostics;
            }
        }
        let is_manifest =
            |path: &Path| open_at(path).is_some_and(|open| !open.report.diagnostics().is_empty());
        let cleared = self
            .told
            .keys()
            .filter(|path| !now.contains_key(*path) && !is_manifest(path))
            .map(|path| (path, Vec::new()));
        let changed = now
            .iter()
            .filter(|(path, all)| self.told.get(*path) != Some(all))
            .map(|(path, all)| (path, all.clone()));
        let messages = cleared
            .chain(changed)
            .filter_map(|(path, all)| Some(publish(uri_of(path)?, all, None)))
            .collect();
        self.told = now;
        messages
    }
}
