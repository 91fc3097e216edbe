//! What is read of each message. A client may leave out whatever is not here.

use std::path::Path;

use lsp_types::{CodeActionKind, Position, Range, TextDocumentContentChangeEvent, Uri};
use serde::Deserialize;

#[derive(Deserialize)]
pub(super) struct Document {
    pub uri: String,
    pub version: Option<i32>,
    pub text: Option<String>,
}

/// Any message about one document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct About {
    pub text_document: Document,
    pub position: Option<Position>,
    pub range: Option<Range>,
    #[serde(default)]
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
    #[serde(default)]
    pub context: Context,
    pub new_name: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Context {
    pub only: Option<Vec<CodeActionKind>>,
    pub include_declaration: Option<bool>,
}

#[derive(Default, Deserialize)]
pub(super) struct Changed {
    pub changes: Vec<Document>,
}

/// A URI as a client sent it, or escaped if it was not.
pub(super) fn uri(text: &str) -> Option<Uri> {
    let escaped = || {
        url::Url::parse(text).ok()?.as_str().replace('[', "%5B").replace(']', "%5D").parse().ok()
    };
    text.parse().ok().or_else(escaped)
}

pub(super) fn uri_of_path(path: &Path) -> Option<Uri> {
    uri(url::Url::from_file_path(path).ok()?.as_str())
}
