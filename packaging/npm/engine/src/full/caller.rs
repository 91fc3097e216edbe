//! The JavaScript that has called: its files, which are read where they lie, and its rules.

use std::cell::RefCell;
use std::ffi::OsString;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use plugspec_runtime::{EntryKind, Files, MemoryFiles, Metadata, OpenFile};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    pub type Caller;

    /// Copies bytes of one of its files, and says how many.
    #[wasm_bindgen(method)]
    fn read(this: &Caller, file: u32, offset: f64, into: &mut [u8]) -> usize;

    /// Runs one of its rules. It throws nothing.
    #[wasm_bindgen(method)]
    pub fn judge(
        this: &Caller,
        rule: usize,
        subject: &str,
        read: &dyn Fn(String, bool) -> Result<Vec<u8>, JsError>,
    ) -> String;
}

thread_local! {
    /// `Files` and `Extension` may cross threads, so they cannot hold it.
    static CURRENT: RefCell<Option<Caller>> = const { RefCell::new(None) };
}

impl Caller {
    /// A rule may call the library in its turn, so the earlier caller is put back.
    pub fn during<T>(self, work: impl FnOnce() -> T) -> T {
        let earlier = CURRENT.replace(Some(self));
        let outcome = work();
        CURRENT.set(earlier);
        outcome
    }

    pub fn current() -> Self {
        CURRENT.with_borrow(Clone::clone).expect("a call is under way")
    }
}

/// The path and the length of each of the caller's files, in its order.
pub type Listing = Vec<(String, u64)>;

/// Where the caller's folder stands in the tree, so that `..` leads out of it and not back in.
const HOME: &str = "/outside/outside/outside/outside/outside/outside/outside/outside/folder";

pub struct CallersFiles {
    /// What the caller calls the folder from which its paths start.
    folder: PathBuf,
    /// Each file holds its position and its length.
    tree: MemoryFiles,
}

impl CallersFiles {
    pub fn new(folder: &str, listing: &Listing) -> Self {
        let files = listing.iter().zip(0_u64..).map(|((path, length), position)| {
            (Path::new(HOME).join(path), [position.to_le_bytes(), length.to_le_bytes()].concat())
        });
        Self { folder: folder.into(), tree: files.collect() }
    }

    fn in_tree(&self, path: &Path) -> PathBuf {
        Path::new(HOME).join(path.strip_prefix(&self.folder).unwrap_or(path))
    }

    fn file(&self, path: &Path) -> io::Result<CallersFile> {
        let mut entry = self.tree.open(&self.in_tree(path))?;
        let mut number = || {
            let mut bytes = [0; 8];
            entry.read_exact(&mut bytes).map(|()| u64::from_le_bytes(bytes))
        };
        Ok(CallersFile { position: number()? as u32, length: number()?, offset: 0 })
    }
}

impl Files for CallersFiles {
    fn open(&self, file: &Path) -> io::Result<Box<dyn OpenFile>> {
        Ok(Box::new(self.file(file)?))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(OsString, EntryKind)>> {
        let listed = self.tree.list(&self.in_tree(folder));
        if folder == self.folder { listed.or(Ok(Vec::new())) } else { listed }
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        // The tree knows no folder that is empty.
        if path == self.folder {
            return Ok(Metadata::new(EntryKind::Folder, 0));
        }
        match self.tree.metadata(&self.in_tree(path))? {
            Metadata { kind: kind @ EntryKind::File, .. } => {
                Ok(Metadata::new(kind, self.file(path)?.length))
            }
            folder => Ok(folder),
        }
    }
}

struct CallersFile {
    position: u32,
    length: u64,
    offset: u64,
}

impl Read for CallersFile {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = Caller::current().read(self.position, self.offset as f64, into);
        self.offset += count as u64;
        Ok(count)
    }
}

impl Seek for CallersFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let offset = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(by) => self.length.checked_add_signed(by),
            SeekFrom::Current(by) => self.offset.checked_add_signed(by),
        };
        self.offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.offset)
    }
}
