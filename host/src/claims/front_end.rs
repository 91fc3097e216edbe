//! Where a source folder holds the built files that a package has under other names.

use plugspec_runtime::internal::resolve_path;

use super::Evidence;
use super::lookup::Lookup;
use crate::files::{Entry, EntryKind, join, within};

/// The folders that a project builds into, the usual one first.
pub(super) const OUTPUTS: [&str; 3] = ["dist", "build", ".output"];

/// The first front-end project, as a path from the plugin's folder.
fn project<'e>(evidence: &Evidence<'e>) -> Option<&'e str> {
    let folders = evidence.format.facts().package.front_ends.iter();
    let mut folders = folders.map(|folder| if *folder == "." { "" } else { folder });
    folders.find(|folder| {
        !evidence.place.files.is_archive() && evidence.find(&join(folder, "package.json")).is_ok()
    })
}

/// The file that stands for the declared `path`.
pub(super) fn resolve(evidence: &Evidence, path: &str) -> Lookup {
    let Some(project) = project(evidence) else { return evidence.find(path) };
    let name = resolve_path(path).join("/");
    // The usual output takes the place of the path's first segment.
    let mapped = name.split_once('/').map(|(_, rest)| join(&join(project, OUTPUTS[0]), rest));
    let inner = within(project, &name).unwrap_or(&name);
    let elsewhere = OUTPUTS.iter().map(|output| join(&join(project, output), inner));
    let candidates =
        mapped.into_iter().chain([path.to_owned()]).chain(elsewhere).chain([join(project, inner)]);
    let mut lookups = candidates.map(|candidate| evidence.find(&candidate));
    lookups
        .find(|lookup| matches!(lookup, Ok((_, EntryKind::File))))
        .unwrap_or_else(|| evidence.find(path))
}

/// The folder of outputs around a bundle, whose chunks and images must go with it.
pub(super) fn surroundings(evidence: &Evidence, bundle: &Entry) -> Option<Entry> {
    let (root, (top, _)) = (evidence.place.root, bundle.name.split_once('/')?);
    let folder = |name: &str, source: &str| Entry {
        name: name.to_owned(),
        source: join(root, source),
        kind: EntryKind::Folder,
    };
    let Some(project) = project(evidence) else { return Some(folder(top, top)) };
    let output = join(project, OUTPUTS[0]);
    let inner = within(&join(root, &output), &bundle.source)?;
    Some(folder(bundle.name.strip_suffix(inner)?.strip_suffix('/')?, &output))
}
