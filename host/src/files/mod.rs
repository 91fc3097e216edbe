//! The files of a package, seen the same way in a folder and in an archive.

mod archive;
mod contents;
mod digest;
mod folder;
mod globs;
pub(crate) mod leftovers;
pub(crate) mod names;
mod read;
mod seekable;
mod survey;

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::rc::Rc;

use plugspec_runtime::internal::FolderNames;
use plugspec_runtime::limits;

pub(crate) use archive::{Archive, is_metadata};
#[cfg(feature = "mydaw")]
pub(crate) use contents::is_never_packed;
pub(crate) use contents::{Entry, contents, empty_folders};
pub(crate) use digest::size_and_sha256;
pub(crate) use folder::Folder;
pub(crate) use globs::{GlobList, GlobSource, Matchers, glob_lines};
pub(crate) use plugspec_runtime::EntryKind;
pub(crate) use read::read_from;
pub use read::{read_limited, read_manifest};
pub(crate) use seekable::Seekable;
pub(crate) use survey::{oversize, survey};

pub(crate) type Children = Rc<BTreeMap<String, EntryKind>>;

/// Paths are exact names joined by `/`; the top is the empty path.
pub(crate) trait PackageFiles {
    fn is_archive(&self) -> bool;

    /// The names of the folders around it, where those say something of the plugin.
    fn folder_names(&self) -> Option<&dyn FolderNames> {
        None
    }

    fn children(&self, folder: &str) -> io::Result<Children>;

    /// What a link leads to.
    fn follow(&self, link: &str) -> Option<EntryKind>;

    /// Whether a link leads to something in the package.
    fn stays_inside(&self, link: &str) -> bool;
    fn size(&self, file: &str) -> u64;

    fn is_executable(&self, file: &str) -> bool;

    fn read(
        &self,
        file: &str,
        consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<()>;

    /// What is at `path` itself, where a link is a link.
    fn kind(&self, path: &str) -> Option<EntryKind> {
        let (folder, name) = split(path);
        self.children(folder).ok()?.get(name).copied()
    }

    /// Everything under `folder` that `keep` passes, parents first. Links are not followed.
    fn walk(
        &self,
        folder: &str,
        keep: &dyn Fn(&str, EntryKind) -> bool,
    ) -> io::Result<Vec<(String, EntryKind)>> {
        let (mut found, mut pending) = (Vec::new(), vec![folder.to_owned()]);
        while let Some(folder) = pending.pop() {
            for (name, kind) in self.children(&folder)?.iter() {
                let path = join(&folder, name);
                if keep(&path, *kind) {
                    pending.extend((*kind == EntryKind::Folder).then(|| path.clone()));
                    found.push((path, *kind));
                }
            }
        }
        Ok(found)
    }

    /// At most what a manifest may hold, and one byte more.
    fn read_small(&self, file: &str) -> io::Result<Vec<u8>> {
        self.read_start(file, limits::MANIFEST_BYTES + 1)
    }

    /// At most the first `count` bytes.
    fn read_start(&self, file: &str, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(8 << 10);
        self.read(file, &mut |source| source.take(count as u64).read_to_end(&mut bytes).map(drop))?;
        Ok(bytes)
    }
}

/// One plugin's folder within a package.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub files: &'a dyn PackageFiles,
    pub root: &'a str,
    pub purpose: Purpose,
}

/// Why a package is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A folder is a source tree, which may not have been built yet.
    Check,
    /// It is packed or installed, so it must be complete.
    Ship,
    /// Only its list of files is wanted.
    Compare,
}

impl Place<'_> {
    /// Whether nothing more will be built before a host gets it.
    pub fn is_final(&self) -> bool {
        self.purpose == Purpose::Ship || self.files.is_archive()
    }

    /// Whether nothing is left out of it, since a host installs all of an archive.
    pub fn is_taken_whole(&self) -> bool {
        self.files.is_archive() && self.purpose != Purpose::Compare
    }
}

/// The path of `name` in a plugin's `folder`, which is empty for the top one.
pub fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { [folder, name].join("/") }
}

/// The folder and the name.
pub(crate) fn split(path: &str) -> (&str, &str) {
    path.rsplit_once('/').unwrap_or(("", path))
}

/// `path` from `folder`, if it is inside.
pub(crate) fn within<'p>(folder: &str, path: &'p str) -> Option<&'p str> {
    if folder.is_empty() { Some(path) } else { path.strip_prefix(folder)?.strip_prefix('/') }
}

/// Whether a source tree's entry is the plugin's own, rather than a tool's.
pub(crate) fn is_authored(path: &str, kind: EntryKind) -> bool {
    let name = split(path).1;
    kind == EntryKind::File || !(name.starts_with('.') || matches!(name, "node_modules" | "target"))
}
