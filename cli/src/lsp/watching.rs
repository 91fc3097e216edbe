//! Asks the editor to say when files change, since a manifest may declare them.

use lsp_server::{Message, Request};
use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{
    DidChangeWatchedFilesClientCapabilities, DidChangeWatchedFilesRegistrationOptions,
    FileSystemWatcher, GlobPattern, Registration, RegistrationParams,
};
use serde::Deserialize;
use serde_json::Value;

/// `None` if the client, by its `initialize` request, takes no such request.
pub(super) fn request(initialize: &Value) -> Option<Message> {
    let stated = initialize.pointer("/capabilities/workspace/didChangeWatchedFiles")?;
    DidChangeWatchedFilesClientCapabilities::deserialize(stated)
        .ok()?
        .dynamic_registration
        .filter(|is_possible| *is_possible)?;
    let watchers = vec![FileSystemWatcher {
        glob_pattern: GlobPattern::String("**/*".to_owned()),
        kind: None,
    }];
    let registration = Registration {
        id: "files".to_owned(),
        method: DidChangeWatchedFiles::METHOD.to_owned(),
        register_options: serde_json::to_value(DidChangeWatchedFilesRegistrationOptions {
            watchers,
        })
        .ok(),
    };
    let params = RegistrationParams { registrations: vec![registration] };
    Some(
        Request::new("watch".to_owned().into(), RegisterCapability::METHOD.to_owned(), params)
            .into(),
    )
}
