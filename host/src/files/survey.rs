//! What is wrong with a folder's files, whatever the manifest says.

use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Finding, Packaging, builtin, quoted, size};

use super::names::{self, examples};
use super::{Entry, EntryKind, Place, empty_folders, split};

/// Also turns each link to a file of the package into that file.
pub(crate) fn survey(place: Place, package: &Packaging, entries: &mut [Entry]) -> Vec<Finding> {
    let mut findings = names::collisions(entries.iter().map(|entry| entry.name.as_str()));
    let (mut linked_files, mut linked_folders) = (Vec::new(), Vec::new());
    for Entry { name, source, kind } in entries.iter_mut() {
        let complaint =
            |rule, words: &str| Finding::unplaced(rule, format!("{} {words}", quoted(name)));
        findings
            .extend(names::flaw(split(name).1).map(|flaw| complaint(&builtin::ENTRY_NAME, flaw)));
        match kind {
            EntryKind::Link if !place.files.stays_inside(source) => {
                findings.push(complaint(
                    &builtin::LINK,
                    "is a link that leads out of the package, or nowhere",
                ));
            }
            EntryKind::Link if place.files.follow(source) == Some(EntryKind::File) => {
                *kind = EntryKind::File;
                linked_files.push(name.clone());
            }
            EntryKind::Link => linked_folders.push(name.clone()),
            EntryKind::Special => {
                findings.push(complaint(&builtin::LINK, "is a device, socket or pipe"))
            }
            _ => {}
        }
    }
    if !linked_files.is_empty() {
        let message = format!(
            "links to files are packed and installed as copies: {}",
            examples(&linked_files)
        );
        findings.push(Finding::unplaced(&builtin::LINK, message).with_severity(Severity::Warning));
    }
    if !linked_folders.is_empty() {
        let message = format!(
            "links to folders cannot be packed or installed: {}",
            examples(&linked_folders)
        );
        let finding = Finding::unplaced(&builtin::LINK, message)
            .with_help("use real folders; for pnpm, install with `--node-linker=hoisted`");
        findings.push(if place.is_final() {
            finding
        } else {
            finding.with_severity(Severity::Warning)
        });
    }
    findings.extend(beyond_an_archive(place, package, entries));
    findings
}

/// The first limit of the host's archives that the files exceed.
fn beyond_an_archive(place: Place, package: &Packaging, entries: &[Entry]) -> Option<Finding> {
    package.extensions.first()?;
    let files = || entries.iter().filter(|entry| entry.kind == EntryKind::File);
    let is_crowded = entries.len() as u64 > package.max_entries
        && (files().count() + empty_folders(entries).count()) as u64 > package.max_entries;
    let is_too_deep =
        |limit: &u64| entries.iter().any(|entry| entry.name.split('/').count() as u64 > *limit);
    // A source folder is spared a look at each size where only the shared limit could be reached.
    let is_weighed = package.max_plugin_bytes.is_none()
        && (place.is_final() || package.max_bytes < plugspec_runtime::limits::ARCHIVE_BYTES);
    let limit = match package.max_depth.filter(is_too_deep) {
        _ if is_crowded => format!("{} entries", package.max_entries),
        Some(depth) => format!("{depth} segments in an entry's name"),
        None if is_weighed && bytes(place, entries) > package.max_bytes => {
            format!("{} unpacked", size(package.max_bytes))
        }
        None => return None,
    };
    Some(Finding::unplaced(
        &builtin::PACKAGE_LIMIT,
        format!("the plugin's archive would exceed the limit of {limit}"),
    ))
}

fn bytes(place: Place, entries: &[Entry]) -> u64 {
    let files = entries.iter().filter(|entry| entry.kind == EntryKind::File);
    files.map(|entry| place.files.size(&entry.source)).fold(0, u64::saturating_add)
}

/// Whether one plugin is larger than its host allows, in a folder or an archive.
pub(crate) fn oversize(place: Place, package: &Packaging, entries: &[Entry]) -> Option<Finding> {
    let limit = package.max_plugin_bytes.filter(|limit| bytes(place, entries) > *limit)?;
    let message = format!("the plugin's files are larger than the limit of {}", size(limit));
    Some(Finding::unplaced(&builtin::PACKAGE_LIMIT, message))
}
