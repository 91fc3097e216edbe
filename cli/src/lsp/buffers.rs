//! The disk, with the editor's unsaved text in place of the files that are open.

use std::collections::HashMap;
use std::ffi::OsString;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use plugspec_runtime::internal::{SharedFiles, text_of};
use plugspec_runtime::{EntryKind, Files, Metadata, OpenFile};

#[derive(Clone, Default)]
pub(super) struct Buffers {
    disk: SharedFiles,
    /// By real path, since a check may reach a file by another.
    texts: Arc<Mutex<HashMap<PathBuf, Arc<str>>>>,
}

impl Buffers {
    /// Without a text, the file counts as it is on disk.
    pub fn set(&self, path: &Path, text: Option<&str>) {
        let real = self.disk.real_path(path).unwrap_or_else(|_| path.to_owned());
        match text {
            Some(text) => self.texts().insert(real, text.into()),
            None => self.texts().remove(&real),
        };
    }

    fn texts(&self) -> MutexGuard<'_, HashMap<PathBuf, Arc<str>>> {
        self.texts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if it is as it was saved, since then its bytes, and their encoding, are the disk's.
    fn unsaved(&self, path: &Path) -> Option<Arc<str>> {
        self.texts().keys().find(|open| open.file_name() == path.file_name())?;
        let text = self.texts().get(&self.disk.real_path(path).ok()?)?.clone();
        // No encoding takes more than four bytes for one of UTF-8.
        let (mut saved, most) = (Vec::new(), 4 * (text.len() as u64 + 2));
        self.disk.is_file(path).then_some(())?;
        self.disk.open(path).ok()?.take(most).read_to_end(&mut saved).ok()?;
        (text_of(&saved) != *text).then_some(text)
    }
}

impl Files for Buffers {
    fn open(&self, file: &Path) -> io::Result<Box<dyn OpenFile>> {
        match self.unsaved(file) {
            Some(text) => Ok(Box::new(Cursor::new(Arc::<[u8]>::from(text)))),
            None => self.disk.open(file),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(OsString, EntryKind)>> {
        self.disk.list(folder)
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let mut metadata = self.disk.metadata(path)?;
        metadata.size = self.unsaved(path).map_or(metadata.size, |text| text.len() as u64);
        Ok(metadata)
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        self.disk.real_path(path)
    }
}
