//! Which of a folder's files are the plugin. Checking, packing, installing and comparing all ask here.

use std::collections::{BTreeMap, HashSet};
use std::io;

use plugspec_runtime::internal::Packaging;

use super::leftovers::{IGNORE_FILE, Outputs, TEMPORARY_PREFIX, editor_file};
use super::{EntryKind, GlobList, Place, join, split, within};

/// One file or folder of a plugin.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// Its path in the plugin, as the host sees it.
    pub name: String,
    /// Its path in the package, which differs for a built front end.
    pub source: String,
    pub kind: EntryKind,
}

/// What version control, file managers and interrupted runs leave in folders.
pub(crate) fn is_never_packed(path: &str) -> bool {
    let name = split(path).1;
    matches!(name, ".git" | ".DS_Store" | "Thumbs.db" | "__MACOSX" | ".plugspec")
        || name.starts_with(TEMPORARY_PREFIX)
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

/// Whether the format takes what has this name at a plugin's top, if it is not declared.
fn is_collected(place: Place, package: &Packaging, name: &str) -> bool {
    // The folder of the libraries may be their project instead, with its sources and builds.
    let is_project = package.back_end.is_some_and(|back_end| back_end.folder == name)
        && place.files.kind(&join(&join(place.root, name), "Cargo.toml")).is_some();
    !is_project && package.only.is_none_or(|only| only.contains(&name))
}

/// The plugin's entries in order of name, parents first. What is `declared` is always among them. So is
/// all in a declared folder, but for what the author leaves out. A host installs all of an archive.
pub(crate) fn contents(
    place: Place,
    outputs: Outputs,
    ignored: Option<&GlobList>,
    declared: &[Entry],
) -> io::Result<Vec<Entry>> {
    let (Place { files, root, .. }, package) = (place, &outputs.format.facts().package);
    let own_files = ["plugspec.toml", IGNORE_FILE, &editor_file(outputs.format)];
    let is_left_out = |path: &str, kind| {
        let name = within(root, path).unwrap_or(path);
        !(name.contains('/') || is_collected(place, package, name))
            || own_files.contains(&name)
            || package.left_out.iter().any(|pattern| matches(pattern, name, kind))
            || ignored.is_some_and(|globs| globs.own_match(name, kind).is_some())
            || outputs.has(path, kind)
    };
    let is_left_out_of_declared = |path: &str, kind| {
        ignored.is_some_and(|globs| globs.authors_match(place, path, kind).is_some())
            || outputs.has(path, kind)
    };
    let walk = |folder: &str, is_left_out: &dyn Fn(&str, EntryKind) -> bool| {
        files.walk(folder, &|path, kind| {
            !is_never_packed(path) && (place.is_taken_whole() || !is_left_out(path, kind))
        })
    };
    let mut entries = BTreeMap::new();
    let mut add = |name: String, source: String, kind| entries.insert(name, (source, kind));
    for (path, kind) in walk(root, &is_left_out)? {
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
            for (path, kind) in walk(source, &is_left_out_of_declared)? {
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
