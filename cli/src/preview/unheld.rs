//! A file that is open only during each read. Windows lets nobody replace a file that is open, and
//! a previewed archive stays in use while its author packs it again.

use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use plugspec_runtime::OpenFile;
use plugspec_runtime::internal::SharedFiles;

pub(super) struct Unheld {
    files: SharedFiles,
    path: PathBuf,
    position: u64,
}

impl Unheld {
    pub fn open(files: SharedFiles, path: &Path) -> io::Result<Self> {
        files.open(path).map(|_| Self { files, path: path.to_owned(), position: 0 })
    }

    fn reopen(&self) -> io::Result<Box<dyn OpenFile>> {
        let mut file = self.files.open(&self.path)?;
        file.seek(SeekFrom::Start(self.position)).map(|_| file)
    }
}

impl Read for Unheld {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reopen()?.read(buffer).inspect(|count| self.position += *count as u64)
    }
}

impl Seek for Unheld {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reopen()?.seek(to).inspect(|position| self.position = *position)
    }
}
