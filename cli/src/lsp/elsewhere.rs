//! The diagnostics that one file brings about in others: scripts, schemas and settings.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::Message;
use lsp_types::{Diagnostic, Uri};
use plugspec_host::FileReport;

use super::diagnostics::{Reporter, publish};
use super::open::Open;
use super::params::uri_of_path;
use super::text::Text;

type OpenFiles = BTreeMap<String, Open>;

#[derive(Default)]
pub(super) struct Elsewhere {
    /// What the editor has been told.
    told: BTreeMap<PathBuf, Vec<Diagnostic>>,
}

impl Elsewhere {
    /// The messages that tell the editor what has changed. `reports` come with their absolute paths.
    pub fn update<'r>(
        &mut self,
        reporter: &Reporter,
        open: &OpenFiles,
        reports: impl Iterator<Item = (PathBuf, &'r FileReport)>,
    ) -> Vec<Message> {
        // Where there are several on one file, the fullest counts.
        let mut found = BTreeMap::<_, Vec<_>>::new();
        for (path, file) in reports.filter(|(path, _)| !is_judged(path, open)) {
            let Some(uri) = uri_of(&path, open) else { continue };
            let diagnostics = reporter.all(&uri, &Text::new(&file.text), &file.report);
            let fullest = found.entry(path).or_default();
            if diagnostics.len() > fullest.len() {
                *fullest = diagnostics;
            }
        }
        let mut messages = Vec::new();
        let mut tell = |path: &Path, diagnostics| {
            messages.extend(uri_of(path, open).map(|uri| publish(uri, diagnostics, None)));
        };
        for path in self.told.keys() {
            if !found.contains_key(path) && !is_judged(path, open) {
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

pub(super) fn open_at<'o>(path: &Path, open: &'o OpenFiles) -> Option<&'o Open> {
    open.values().find(|open| open.path == path)
}

fn is_judged(path: &Path, open: &OpenFiles) -> bool {
    open_at(path, open).is_some_and(Open::is_judged)
}

/// An open file keeps the editor's spelling of its URI.
pub(super) fn uri_of(path: &Path, open: &OpenFiles) -> Option<Uri> {
    open_at(path, open).map(|open| open.uri.clone()).or_else(|| uri_of_path(path))
}
