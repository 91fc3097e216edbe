//! The open files, and what the editor is told when one of them or a file on disk changes.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_server::{Message, Notification};
use lsp_types::notification::{Notification as _, ShowMessage};
use lsp_types::{MessageType, ShowMessageParams, Uri};
use plugspec_codegen::{Generator, Opened};
use plugspec_host::internal::read_manifest;
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{SharedFiles, text_of};

use super::buffers::Buffers;
use super::diagnostics::{Reporter, publish};
use super::elsewhere::{Elsewhere, open_at, uri_of};
use super::judge::{OF_SCHEMAS, judge};
use super::open::{Open, Role, Verdict, path_of};
use super::params::uri_of_path;
use crate::arguments::Selection;
use crate::editing::Manifest;
use crate::fault::Fault;
use crate::program::Program;
use crate::settings::{self, Finder, Flags};

pub(super) struct Documents<'a> {
    pub reporter: Reporter,
    pub finder: Finder<'a>,
    buffers: Buffers,
    /// By URI.
    pub open: BTreeMap<String, Open>,
    /// The manifests that are not open, of plugins that have a file open.
    unopened: BTreeMap<PathBuf, Open>,
    elsewhere: Elsewhere,
    /// The faults that have been shown as messages, and still hold.
    announced: HashSet<String>,
    /// By id. `None` for one that cannot be read.
    built_in_schemas: RefCell<HashMap<&'static str, Option<Arc<Opened>>>>,
}

impl<'a> Documents<'a> {
    pub fn new(program: Program<'a>, selection: Selection) -> Self {
        let buffers = Buffers::default();
        let checker = program.recognising().files(buffers.clone());
        Self {
            reporter: Reporter::new(program.name),
            finder: Finder::new(program, Flags { selection, checker }),
            buffers,
            open: BTreeMap::new(),
            unopened: BTreeMap::new(),
            elsewhere: Elsewhere::default(),
            announced: HashSet::new(),
            built_in_schemas: RefCell::default(),
        }
    }

    /// `None` if the URI is malformed.
    pub fn add(&mut self, uri: &str, text: &str) -> Option<()> {
        self.open.insert(uri.to_owned(), Open::new(uri, text)?);
        Some(())
    }

    pub fn close(&mut self, uri: &str) -> Vec<Message> {
        let Some(closed) = self.open.remove(uri) else { return Vec::new() };
        self.buffers.set(&closed.path, None);
        let mut messages = Vec::new();
        if !closed.verdict.report.diagnostics().is_empty() {
            messages.push(publish(closed.uri.clone(), Vec::new(), closed.version));
        }
        if closed.format().is_none() {
            messages.extend(self.check_plugins_around(&closed.path));
        }
        self.with_other_files(messages)
    }

    pub fn edited(&mut self, uri: &str) -> Vec<Message> {
        let Some(open) = self.open.get(uri) else { return Vec::new() };
        // A registry holds its plugins against each other as they are on disk.
        self.buffers.set(&open.path, open.format().is_none().then(|| open.text.body()));
        let (path, mut messages) = (open.path.clone(), self.check(uri));
        match self.open[uri].verdict.role {
            Role::Other { .. } => messages.extend(self.check_plugins_around(&path)),
            Role::Manifest { .. } => self.buffers.set(&path, None),
            Role::Settings | Role::Schema { .. } => {}
        }
        self.with_other_files(messages)
    }

    /// Reads again what came from the files at `uris`. Every open file is checked, since it may
    /// declare any of them.
    pub fn changed_on_disk(&mut self, uris: &[String]) -> Vec<Message> {
        let changed = uris.iter().filter_map(|uri| path_of(uri)).map(|(path, _)| path);
        self.finder.forget(&Vec::from_iter(changed));
        self.unopened.clear();

        let mut messages = Vec::new();
        for uri in Vec::from_iter(self.open.keys().cloned()) {
            messages.extend(self.check(&uri));
        }
        let faults = Vec::from_iter(self.open.values().filter_map(|open| open.fault.as_ref()));
        self.announced.retain(|message| faults.contains(&message));
        self.with_other_files(messages)
    }

    /// The schema of a built-in format, which is read when it is first asked for.
    pub fn built_in_schema(&self, format: &FormatHandle) -> Option<Arc<Opened>> {
        let read = || Generator::new("").open(Some(format.schema())).ok().map(Arc::new);
        self.built_in_schemas.borrow_mut().entry(format.id()).or_insert_with(read).clone()
    }

    /// Lets `ask` see a file with its schema. `None` if it has none.
    pub fn with_manifest<T>(
        &self,
        open: &Open,
        ask: impl FnOnce(Manifest) -> Option<T>,
    ) -> Option<T> {
        let (schema, generator) = match &open.verdict.role {
            Role::Manifest { schema: Some(schema), .. } => (schema.clone(), None),
            Role::Manifest { format, .. } => (self.built_in_schema(format)?, None),
            Role::Settings => (settings::own_format().clone(), None),
            Role::Schema { generator, .. } => (OF_SCHEMAS.clone(), Some(&**generator)),
            Role::Other { .. } => return None,
        };
        let files = open.is_on_disk.then(|| SharedFiles::new(self.buffers.clone()));
        ask(Manifest {
            format: open.format().unwrap_or(&schema.format),
            schema: &schema,
            syntax: open.syntax()?,
            text: open.text.body(),
            path: &open.path,
            files: files.as_ref(),
            generator,
        })
    }

    /// The manifests of the plugins that a file lies in, the nearest first.
    pub fn manifests_around(&self, path: &Path) -> Vec<&Open> {
        let all = self.open.values().chain(self.unopened.values());
        let mut around = Vec::from_iter(all.filter(|manifest| manifest.surrounds(path)));
        around.sort_by_key(|manifest| std::cmp::Reverse(manifest.path.components().count()));
        around
    }

    pub fn uri_of(&self, path: &Path) -> Option<Uri> {
        uri_of(path, &self.open)
    }

    fn check(&mut self, uri: &str) -> Vec<Message> {
        let Some(open) = self.open.get_mut(uri) else { return Vec::new() };
        let was_judged = open.is_judged();
        let mut messages = Vec::new();
        match judge(open, &self.finder, &self.buffers) {
            Ok(verdict) => (open.verdict, open.fault) = (verdict, None),
            Err(Fault { files, message }) => {
                // A fault with a place is shown there instead.
                if files.is_empty() && self.announced.insert(message.clone()) {
                    messages.push(show_error(message.clone()));
                }
                open.verdict = Verdict { elsewhere: files.to_vec(), ..Verdict::default() };
                open.fault = Some(message);
            }
        }
        // Nothing is said of a file until it has been recognised as one of ours.
        if was_judged || open.is_judged() {
            let diagnostics = self.reporter.all(&open.uri, &open.text, &open.verdict.report);
            messages.push(publish(open.uri.clone(), diagnostics, open.version));
        }
        messages
    }

    /// Checks the plugins that a script or the like lies in, now that its text is another.
    fn check_plugins_around(&mut self, path: &Path) -> Vec<Message> {
        self.unopened.retain(|_, manifest| !manifest.surrounds(path));
        let around = self.open.iter().filter(|(_, manifest)| manifest.surrounds(path));
        let uris = Vec::from_iter(around.map(|(uri, _)| uri.clone()));
        uris.iter().flat_map(|uri| self.check(uri)).collect()
    }

    /// Keeps a verdict on each manifest that an open file may belong to.
    fn follow_unopened(&mut self) {
        let wanted = self.open.values().flat_map(|open| match &open.verdict.role {
            Role::Other { manifests } => &manifests[..],
            _ => &[],
        });
        let wanted = BTreeSet::from_iter(wanted.filter(|path| open_at(path, &self.open).is_none()));
        self.unopened.retain(|path, _| wanted.contains(path));
        for path in wanted {
            let read = || {
                let bytes = read_manifest(path).ok()?;
                let mut manifest = Open::new(uri_of_path(path)?.as_str(), &text_of(&bytes))?;
                manifest.verdict =
                    judge(&manifest, &self.finder, &self.buffers).unwrap_or_default();
                Some((path.clone(), manifest))
            };
            let new = (!self.unopened.contains_key(path)).then(read).flatten();
            self.unopened.extend(new);
        }
    }

    /// `messages`, and then those that bring scripts, schemas and settings up to date.
    fn with_other_files(&mut self, mut messages: Vec<Message>) -> Vec<Message> {
        self.follow_unopened();
        let of_open = self.open.values().flat_map(|one| one.reports_elsewhere(&self.finder));
        // Of a plugin whose manifest is closed, only the open files show their findings.
        let of_unopened =
            self.unopened.values().flat_map(|one| one.reports_elsewhere(&self.finder));
        let of_unopened = of_unopened.filter(|(path, _)| open_at(path, &self.open).is_some());
        messages.extend(self.elsewhere.update(
            &self.reporter,
            &self.open,
            of_open.chain(of_unopened),
        ));
        messages
    }
}

fn show_error(message: String) -> Message {
    let params = ShowMessageParams { typ: MessageType::ERROR, message };
    Notification::new(ShowMessage::METHOD.to_owned(), params).into()
}
