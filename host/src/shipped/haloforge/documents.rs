//! A HaloForge plugin's document handlers, in words.

use plugspec::haloforge::{Manifest, OpenMode, ReuseKey};
use plugspec_runtime::internal::{listing, quoted};
use serde_json::json;

use crate::extension::{Offer, Statement};
use crate::haloforge::{Handler, WindowPolicy, all_handlers, matching_handlers};
use crate::shipped::last_segment;

pub(super) fn statements(manifest: &Manifest) -> impl Iterator<Item = Statement> {
    all_handlers(manifest, WindowPolicy::default()).map(|handler| {
        let Handler { declared, policy, .. } = handler;
        let taken = declared.extensions.iter().chain(&declared.mime_types);
        let text = format!(
            "Opens {} at the route {}, with the file in {}. {}",
            listing(taken.map(|one| quoted(one)), "and"),
            quoted(&declared.route),
            quoted(&declared.resource_param),
            windows(policy)
        );
        Statement::new(&declared.id, text).with_data(json!({
            "id": declared.id,
            "extensions": declared.extensions,
            "mime_types": declared.mime_types,
            "route": declared.route,
            "resource_param": declared.resource_param,
            "open_mode": policy.open_mode,
            "reuse_key": policy.reuse_key,
            "allow_multiple": policy.allow_multiple,
        }))
    })
}

fn windows(WindowPolicy { open_mode, reuse_key, allow_multiple }: WindowPolicy) -> String {
    let alike = match reuse_key {
        ReuseKey::Plugin => Some("a window of this plugin"),
        ReuseKey::Route => Some("a window with this route"),
        ReuseKey::Resource => Some("a window with the same file"),
        _ => None,
    };
    let choice = match (open_mode, alike) {
        (OpenMode::Smart, Some(alike)) => {
            format!("The app chooses the window, and may reuse {alike}")
        }
        (OpenMode::Smart, None) => "The app chooses the window".to_owned(),
        (OpenMode::ReuseExisting, Some(alike)) => {
            format!("It takes {alike}, or else the one in use")
        }
        (OpenMode::ReuseOrNew, Some(alike)) => format!("It takes {alike}, or else a new one"),
        (OpenMode::Current | OpenMode::ReuseExisting, _) => "It takes the window in use".to_owned(),
        _ => "It takes a new window".to_owned(),
    };
    let count = if allow_multiple { "several windows" } else { "only one window" };
    format!("{choice}; the plugin may have {count}.")
}

/// An extension scores its length, and a MIME type 0.
pub(super) fn offers(manifest: &Manifest, file_name: &str) -> Vec<Offer> {
    let mime_type = mime_guess::from_path(last_segment(file_name)).first_raw();
    let matches = matching_handlers(manifest, file_name, mime_type, WindowPolicy::default());
    let offers = matches.map(|(extension, handler)| {
        let cause = match extension {
            Some(extension) => format!("the extension {}", quoted(extension)),
            None => format!("the type {}", quoted(mime_type.unwrap_or_default())),
        };
        let target = quoted(&handler.target(file_name));
        let reason = format!("It lists {cause}, and opens {target}. {}", windows(handler.policy));
        Offer::new(&handler.declared.id, extension.map_or(0, |one| one.len() as u32), reason)
    });
    offers.collect()
}
