//! Git reads an ignore file in every folder. An author who expects that of ours would ship what it lists.

use std::path::Path;

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Finding, SharedFiles, builtin};

use crate::files::EntryKind;
use crate::files::leftovers::IGNORE_FILE;
use crate::files::names::examples;
use crate::package::Packaged;

/// The one warning on the ignore files of the folders around a plugin and inside it.
pub(super) fn ignore_files(
    files: &SharedFiles,
    format: &FormatHandle,
    plugin: &Packaged,
) -> Option<Finding> {
    let own = files.real_path(&plugin.report.path.with_file_name(".")).ok()?;
    // Beside another manifest, the file is that plugin's.
    let has_stray = |folder: &Path| {
        files.is_file(&folder.join(IGNORE_FILE))
            && !format.file_names().iter().any(|name| files.is_file(&folder.join(name)))
    };
    let mut strays = Vec::new();
    for (height, folder) in own.ancestors().enumerate() {
        if height > 0 && has_stray(folder) {
            strays.push(format!("{}{IGNORE_FILE}", "../".repeat(height)));
        }
        if files.metadata(&folder.join(".git")).is_ok() {
            break;
        }
    }
    let folders = plugin.contents.iter().filter(|entry| entry.kind == EntryKind::Folder);
    let inner = folders.filter(|folder| has_stray(&own.join(&folder.source)));
    strays.extend(inner.map(|folder| format!("{}/{IGNORE_FILE}", folder.source)));

    let names = Vec::from_iter(strays.iter().map(String::as_str));
    names.first()?;
    let message =
        format!("only the `{IGNORE_FILE}` beside the manifest counts, not {}", examples(&names));
    Some(Finding::unplaced(&builtin::STRAY_IGNORE_FILE, message))
}
