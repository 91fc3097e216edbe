//! Files that exist only in memory.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt;
use std::io::{self, Cursor, ErrorKind};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{EntryKind, Files, Metadata, OpenFile, from_root};

/// [`Files`] given as paths and their contents. A folder is there if a file is inside it.
///
/// Relative and absolute paths start at the same root, so `a/b.json` is also `/a/b.json`.
///
/// ```
/// use plugspec_runtime::{Files, MemoryFiles};
///
/// let files = MemoryFiles::new().with("dark/theme.json", "{}");
/// assert_eq!(files.metadata("dark/theme.json".as_ref())?.size, 2);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct MemoryFiles(BTreeMap<PathBuf, Arc<[u8]>>);

impl MemoryFiles {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// These files and one more, which replaces any at the same path.
    #[must_use]
    pub fn with(mut self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Self {
        self.0.insert(from_root(path.as_ref()), content.as_ref().into());
        self
    }

    /// The files below a path from the root, each as its path from there.
    fn below<'f>(&'f self, folder: &'f Path) -> impl Iterator<Item = &'f Path> {
        let later = self.0.range::<Path, _>((Bound::Excluded(folder), Bound::Unbounded));
        later.map_while(move |(path, _)| path.strip_prefix(folder).ok())
    }
}

impl<P: AsRef<Path>, C: AsRef<[u8]>> FromIterator<(P, C)> for MemoryFiles {
    fn from_iter<I: IntoIterator<Item = (P, C)>>(files: I) -> Self {
        files.into_iter().fold(Self::new(), |all, (path, content)| all.with(path, content))
    }
}

impl Files for MemoryFiles {
    fn open(&self, file: &Path) -> io::Result<Box<dyn OpenFile>> {
        match self.0.get(&from_root(file)) {
            Some(content) => Ok(Box::new(Cursor::new(content.clone()))),
            None => self.metadata(file).and(Err(ErrorKind::IsADirectory.into())),
        }
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(OsString, EntryKind)>> {
        if self.metadata(folder)?.kind != EntryKind::Folder {
            return Err(ErrorKind::NotADirectory.into());
        }
        let entry = |inner: &Path| {
            let mut names = inner.iter();
            let name = names.next()?.to_owned();
            Some((name, if names.next().is_some() { EntryKind::Folder } else { EntryKind::File }))
        };
        let mut entries = Vec::from_iter(self.below(&from_root(folder)).filter_map(entry));
        entries.dedup_by(|(name, _), (earlier, _)| name == earlier);
        Ok(entries)
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        let path = from_root(path);
        let is_folder = || path.parent().is_none() || self.below(&path).next().is_some();
        match self.0.get(&path) {
            Some(content) => Ok(Metadata::new(EntryKind::File, content.len() as u64)),
            None if is_folder() => Ok(Metadata::new(EntryKind::Folder, 0)),
            None => Err(io::Error::new(ErrorKind::NotFound, "it is not among the files in memory")),
        }
    }
}

/// The paths.
impl fmt::Debug for MemoryFiles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.0.keys()).finish()
    }
}
