//! Which of a folder's files are the plugin. Checking, packing, installing and comparing all ask here.

use std::collections::{BTreeMap, HashSet};
use std::io;

use plugspec_runtime::internal::Packaging;

use super::{EntryKind, GlobList, Place, Purpose, join, split, within};

/// One file or folder of a plugin.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// Its path in the plugin, as the host sees it.
    pub name: String,
    /// Its path in the package, which differs for a built front end.
    pub source: String,
    pub kind: EntryKind,
}

/// What version control and file managers leave in folders.
pub(crate) fn is_never_packed(path: &str) -> bool {
    matches!(split(path).1, ".git" | ".DS_Store" | "Thumbs.db" | "__MACOSX" | ".plugspec")
}

fn matches(pattern: &str, name: &str, kind: EntryKind) -> bool {
    let mut segments = name.rsplit('/');
    let fits = |wanted: &str| {
        segments.next().is_some_and(|segment| match wanted.split_once('*') {
            Some((start, end)) => {
                segment.strip_prefix(start).is_some_and(|rest| rest.ends_with(end))
            }
            None => segment == wanted,
        })
    };
    (kind != EntryKind::File || !pattern.ends_with('/'))
        && pattern.trim_matches('/').rsplit('/').all(fits)
        && (!pattern.starts_with('/') || segments.next().is_none())
}

/// An archive that `pack` has left in the folder, or its checksum.
fn is_earlier_output(place: Place, package: &Packaging, path: &str) -> bool {
    let archive = path.strip_suffix(".sha256").unwrap_or(path);
    archive.rsplit_once('.').is_some_and(|(_, extension)| package.extensions.contains(&extension))
        && place.files.kind(&format!("{archive}.sha256")).is_some()
}

/// The plugin's entries in order of name, parents first. What is `declared` is always among them,
/// and a declared folder whole. A host installs all of an archive.
pub(crate) fn contents(
    place: Place,
    package: &Packaging,
    ignored: Option<&GlobList>,
    declared: &[Entry],
) -> io::Result<Vec<Entry>> {
    let Place { files, root, purpose } = place;
    let takes_all = files.is_archive() && purpose != Purpose::Compare;
    let belongs = |path: &str, kind| {
        let name = within(root, path).unwrap_or(path);
        let is_listed = name.contains('/') || package.only.is_none_or(|only| only.contains(&name));
        let is_left_out = || {
            name == "plugspec.toml"
                || package.left_out.iter().any(|pattern| matches(pattern, name, kind))
                || ignored.is_some_and(|globs| globs.own_match(name, kind).is_some())
        };
        !is_never_packed(path)
            && (takes_all
                || (is_listed && !is_left_out() && !is_earlier_output(place, package, path)))
    };
    let mut entries = BTreeMap::new();
    let mut add = |name: String, source: String, kind| entries.insert(name, (source, kind));
    for (path, kind) in files.walk(root, &belongs)? {
        add(within(root, &path).unwrap_or_default().to_owned(), path, kind);
    }
    for Entry { name, source, kind } in declared {
        let parents = |path: &str| {
            path.match_indices('/').map(|(at, _)| path[..at].to_owned()).collect::<Vec<_>>()
        };
        for parent in parents(name) {
            add(parent.clone(), join(root, &parent), EntryKind::Folder);
        }
        // Whatever is reached through a link is that link, to be judged as one.
        let mut route = parents(source).into_iter().chain([source.clone()]);
        if let Some(link) = route.find(|path| files.kind(path) == Some(EntryKind::Link)) {
            add(
                within(root, &link).filter(|_| link != *source).unwrap_or(name).to_owned(),
                link.clone(),
                EntryKind::Link,
            );
            continue;
        }
        add(name.clone(), source.clone(), *kind);
        if *kind == EntryKind::Folder {
            for (path, kind) in files.walk(source, &|path, _| !is_never_packed(path))? {
                add(join(name, within(source, &path).unwrap_or_default()), path, kind);
            }
        }
    }
    Ok(entries.into_iter().map(|(name, (source, kind))| Entry { name, source, kind }).collect())
}

/// The folders that need an entry of their own in an archive.
pub(crate) fn empty_folders(entries: &[Entry]) -> impl Iterator<Item = &Entry> {
    let parents: HashSet<_> = entries.iter().map(|entry| split(&entry.name).0).collect();
    entries
        .iter()
        .filter(move |entry| entry.kind == EntryKind::Folder && !parents.contains(&*entry.name))
}

#[test]
fn patterns_match_the_last_segments() {
    use EntryKind::{File, Folder};
    assert!(matches("/dist/", "dist", Folder) && !matches("/dist/", "lib/dist", Folder));
    assert!(matches("a/.bin/", "x/a/.bin", Folder) && !matches("a/.bin/", ".bin", Folder));
    assert!(matches(".*", "lib/.env", File) && !matches(".*/", ".env", File));
}
