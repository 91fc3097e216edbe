//! A request about one open file, with all that an answer may draw on.

use super::client::Client;
use super::documents::Documents;
use super::open::Open;
use crate::editing::Manifest;

#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub client: &'a Client,
    pub documents: &'a Documents<'a>,
    pub open: &'a Open,
}

impl Question<'_> {
    /// `None` if the file has no schema.
    pub fn with_manifest<T>(self, ask: impl FnOnce(Manifest) -> Option<T>) -> Option<T> {
        self.documents.with_manifest(self.open, ask)
    }
}
