//! The files that a generator or a checker holds.

use std::fmt;
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;
use std::sync::Arc;

use super::{EntryKind, Files};

/// Any [`Files`], cheap to clone. By default, the file system.
#[derive(Clone)]
pub struct SharedFiles(Arc<dyn Files>);

/// They are only read, so a panic leaves nothing of ours half-changed.
impl UnwindSafe for SharedFiles {}
impl RefUnwindSafe for SharedFiles {}

impl SharedFiles {
    /// Shares `files`.
    pub fn new(files: impl Files + 'static) -> Self {
        Self(Arc::new(files))
    }

    /// Whether `path` leads to a plain file.
    pub fn is_file(&self, path: &Path) -> bool {
        self.metadata(path).is_ok_and(|found| found.kind == EntryKind::File)
    }

    /// Whether `path` leads to a folder.
    pub fn is_folder(&self, path: &Path) -> bool {
        self.metadata(path).is_ok_and(|found| found.kind == EntryKind::Folder)
    }
}

#[cfg(feature = "disk")]
impl Default for SharedFiles {
    fn default() -> Self {
        Self::new(super::Disk)
    }
}

impl Deref for SharedFiles {
    type Target = dyn Files;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl fmt::Debug for SharedFiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SharedFiles").finish_non_exhaustive()
    }
}
