//! Where schemas and packages are read from: the disk, memory, or a source of the caller's.

#[cfg(feature = "disk")]
mod disk;
mod memory;
mod shared;

use std::ffi::OsString;
use std::io::{self, Read, Seek};
use std::path::{Component, Path, PathBuf};

#[cfg(feature = "disk")]
pub(crate) use disk::Disk;
pub use memory::MemoryFiles;
pub use shared::SharedFiles;

/// A tree of files that can be read. [`MemoryFiles`] is one; unless told otherwise, plugspec uses the
/// file system.
///
/// Every method is given a path as the caller of plugspec wrote it, or one joined from such a path.
/// What is not there is an error of the kind [`io::ErrorKind::NotFound`].
pub trait Files: Send + Sync {
    /// Opens a file for reading.
    fn open(&self, file: &Path) -> io::Result<Box<dyn OpenFile>>;

    /// The names in a folder, in any order. A link is listed as a link.
    fn list(&self, folder: &Path) -> io::Result<Vec<(OsString, EntryKind)>>;

    /// What is at `path`, after following links.
    fn metadata(&self, path: &Path) -> io::Result<Metadata>;

    /// One absolute path for all that lead to the same entry. By default there are no links, and a
    /// relative path starts at the root.
    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        self.metadata(path).map(|_| from_root(path))
    }
}

/// What [`Files::open`] gives. An archive is read in place, so it must be able to seek.
pub trait OpenFile: Read + Seek {}

impl<T: Read + Seek> OpenFile for T {}

/// What an entry of a folder is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    /// A plain file.
    File,
    /// A folder.
    Folder,
    /// A symbolic link.
    Link,
    /// A device, socket or pipe.
    Special,
}

/// What [`Files::metadata`] gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// What the entry is.
    pub kind: EntryKind,
    /// A file's length in bytes.
    pub size: u64,
    /// Whether its owner may run it.
    pub is_executable: bool,
}

impl Metadata {
    /// Of an entry that is not executable.
    pub fn new(kind: EntryKind, size: u64) -> Self {
        Self { kind, size, is_executable: false }
    }
}

/// `path` from the root, with `.` and `..` folded.
fn from_root(path: &Path) -> PathBuf {
    let mut folded = PathBuf::from("/");
    for component in path.components() {
        match component {
            Component::Normal(name) => folded.push(name),
            Component::ParentDir => _ = folded.pop(),
            Component::Prefix(_) | Component::RootDir | Component::CurDir => {}
        }
    }
    folded
}
