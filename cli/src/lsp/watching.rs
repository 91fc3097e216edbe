//! Asks the editor to say when files change, since a manifest may declare them.

use lsp_server::{Message, Request};
use serde_json::{Value, json};

pub(super) const NOTIFICATION: &str = "workspace/didChangeWatchedFiles";

/// `None` if the client, by its `capabilities`, takes no such request.
pub(super) fn request(capabilities: &Value) -> Option<Message> {
    let watchers = json!({ "watchers": [{ "globPattern": "**/*" }] });
    let registration =
        json!({ "id": "files", "method": NOTIFICATION, "registerOptions": watchers });
    let params = json!({ "registrations": [registration] });
    (capabilities["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true).then(|| {
        Request::new("watch".to_owned().into(), "client/registerCapability".to_owned(), params)
            .into()
    })
}
