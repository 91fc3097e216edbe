//! The open files, and what the editor is told when one of them or a file on disk changes.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use lsp_server::{Message, Notification};
use lsp_types::notification::{Notification as _, ShowMessage};
use lsp_types::{MessageType, ShowMessageParams};
use plugspec_codegen::{Generator, Opened};

use super::diagnostics::publish;
use super::elsewhere::Elsewhere;
use super::open::{Open, Verdict, path_of};
use crate::arguments::Selection;
use crate::fault::Fault;
use crate::program::Program;
use crate::settings::Finder;

pub(super) struct Documents<'a> {
    /// What diagnostics name as their source.
    source: &'static str,
    finder: Finder<'a>,
    /// By URI.
    pub open: BTreeMap<String, Open>,
    elsewhere: Elsewhere,
    /// The faults that have been shown as messages, and still hold.
    announced: HashSet<String>,
    /// By id. `None` for one that cannot be read.
    built_in_schemas: HashMap<&'static str, Option<Arc<Opened>>>,
}

impl<'a> Documents<'a> {
    pub fn new(program: Program<'a>, selection: Selection) -> Self {
        Self {
            source: program.name,
            finder: program.finder(selection),
            open: BTreeMap::new(),
            elsewhere: Elsewhere::default(),
            announced: HashSet::new(),
            built_in_schemas: HashMap::new(),
        }
    }

    /// `None` if the URI is malformed.
    pub fn add(&mut self, uri: &str, text: &str) -> Option<()> {
        self.open.insert(uri.to_owned(), Open::new(uri, text)?);
        Some(())
    }

    pub fn close(&mut self, uri: &str) -> Vec<Message> {
        let mut messages = Vec::new();
        if let Some(closed) = self.open.remove(uri).filter(Open::has_diagnostics) {
            messages.push(publish(closed.uri, Vec::new(), closed.version));
        }
        self.with_other_files(messages)
    }

    pub fn edited(&mut self, uri: &str) -> Vec<Message> {
        let messages = self.check(uri);
        self.with_other_files(messages)
    }

    /// Reads again what came from the files at `uris`. Every open file is checked, since it may
    /// declare any of them.
    pub fn changed_on_disk(&mut self, uris: &[String]) -> Vec<Message> {
        let changed = uris.iter().filter_map(|uri| path_of(uri)).map(|(path, _)| path);
        self.finder.forget(&Vec::from_iter(changed));

        let mut messages = Vec::new();
        for uri in Vec::from_iter(self.open.keys().cloned()) {
            messages.extend(self.check(&uri));
        }
        let faults = Vec::from_iter(self.open.values().filter_map(|open| open.fault.as_ref()));
        self.announced.retain(|message| faults.contains(&message));
        self.with_other_files(messages)
    }

    /// The schema of an open file. That of a built-in format is read when it is first asked for.
    pub fn schema(&mut self, uri: &str) -> Option<Arc<Opened>> {
        let Verdict { format, schema, .. } = &self.open.get(uri)?.verdict;
        let format = format.as_ref()?;
        if schema.is_some() {
            return schema.clone();
        }
        let read = || Generator::new("").open(Some(format.schema())).ok().map(Arc::new);
        self.built_in_schemas.entry(format.id()).or_insert_with(read).clone()
    }

    fn check(&mut self, uri: &str) -> Vec<Message> {
        let Some(open) = self.open.get_mut(uri) else { return Vec::new() };
        let was_ours = open.verdict.format.is_some();
        let mut messages = Vec::new();
        match open.judge(&self.finder) {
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
        if was_ours || open.verdict.format.is_some() {
            let diagnostics = open.findings(self.source).diagnostics();
            messages.push(publish(open.uri.clone(), diagnostics, open.version));
        }
        messages
    }

    /// `messages`, and then those that bring scripts, schemas and settings up to date.
    fn with_other_files(&mut self, mut messages: Vec<Message>) -> Vec<Message> {
        messages.extend(self.elsewhere.update(self.source, &self.open, &self.finder));
        messages
    }
}

fn show_error(message: String) -> Message {
    let params = ShowMessageParams { typ: MessageType::ERROR, message };
    Notification::new(ShowMessage::METHOD.to_owned(), params).into()
}
