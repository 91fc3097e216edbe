//! The diagnostics that open files bring about in other files: scripts, schemas and settings.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::Message;
use lsp_types::{Diagnostic, Uri};

use super::diagnostics::{Findings, publish};
use super::open::Open;
use super::params;
use super::text::Text;
use crate::settings::Finder;

type OpenFiles = BTreeMap<String, Open>;
type ByFile = BTreeMap<PathBuf, Vec<Diagnostic>>;

#[derive(Default)]
pub(super) struct Elsewhere {
    /// What the editor has been told.
    told: ByFile,
}

impl Elsewhere {
    /// The messages that tell the editor what has changed.
    pub fn update(
        &mut self,
        source: &'static str,
        open: &OpenFiles,
        finder: &Finder,
    ) -> Vec<Message> {
        let found = collect(source, open, finder);
        let mut messages = Vec::new();
        let mut tell = |path: &Path, diagnostics| {
            messages.extend(uri_of(path, open).map(|uri| publish(uri, diagnostics, None)));
        };
        for path in self.told.keys() {
            if !found.contains_key(path) && !has_own_diagnostics(path, open) {
                tell(path, Vec::new());
            }
        }
        for (path, diagnostics) in &found {
            if self.told.get(path) != Some(diagnostics) {
                tell(path, diagnostics.clone());
            }
        }
        self.told = found;
        messages
    }
}

/// Where several open files report on one file, the fullest report counts.
fn collect(source: &'static str, open: &OpenFiles, finder: &Finder) -> ByFile {
    let mut found = ByFile::new();
    for file in open.values().flat_map(|open| &open.verdict.elsewhere) {
        let path = finder.absolute(&file.path);
        if has_own_diagnostics(&path, open) {
            continue;
        }
        let Some(uri) = uri_of(&path, open) else { continue };
        let text = Text::new(&file.text);
        let findings = Findings { source, uri: &uri, text: &text, report: &file.report };
        let (diagnostics, fullest) = (findings.diagnostics(), found.entry(path).or_default());
        if diagnostics.len() > fullest.len() {
            *fullest = diagnostics;
        }
    }
    found
}

fn open_at<'o>(path: &Path, open: &'o OpenFiles) -> Option<&'o Open> {
    open.values().find(|open| open.path == path)
}

/// Whether the file is open and has diagnostics that ours would replace.
fn has_own_diagnostics(path: &Path, open: &OpenFiles) -> bool {
    open_at(path, open).is_some_and(Open::has_diagnostics)
}

/// An open file keeps the editor's spelling of its URI.
fn uri_of(path: &Path, open: &OpenFiles) -> Option<Uri> {
    match open_at(path, open) {
        Some(open) => Some(open.uri.clone()),
        None => params::uri(url::Url::from_file_path(path).ok()?.as_str()),
    }
}
