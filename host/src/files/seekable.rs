//! Lets a reader jump about in a package's file, which can only be read from its start.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::{self, Read, Seek, SeekFrom};

use super::PackageFiles;

const BLOCK: u64 = 2 << 20;
/// Each costs a pass over the file, and stays in memory.
const MOST_BLOCKS: usize = 32;

/// Keeps only the blocks that are asked for, such as the few tables of a large library.
pub(crate) struct Seekable<'s> {
    files: &'s dyn PackageFiles,
    file: &'s str,
    position: u64,
    blocks: HashMap<u64, Vec<u8>>,
    /// Why a read failed, since a parser may pass on only that it did.
    pub failure: Option<String>,
}

impl<'s> Seekable<'s> {
    pub fn new(files: &'s dyn PackageFiles, file: &'s str) -> Self {
        Self { files, file, position: 0, blocks: HashMap::new(), failure: None }
    }

    fn block(&mut self, index: u64) -> io::Result<&[u8]> {
        let is_full = self.blocks.len() == MOST_BLOCKS;
        let entry = match self.blocks.entry(index) {
            Entry::Occupied(entry) => return Ok(entry.into_mut()),
            Entry::Vacant(_) if is_full => {
                return Err(io::Error::other("its tables are too large"));
            }
            Entry::Vacant(entry) => entry,
        };
        let mut block = Vec::new();
        self.files.read(self.file, &mut |source| {
            io::copy(&mut source.take(index * BLOCK), &mut io::sink())?;
            source.take(BLOCK).read_to_end(&mut block).map(drop)
        })?;
        Ok(entry.insert(block))
    }
}

impl Read for Seekable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (index, offset) = (self.position / BLOCK, (self.position % BLOCK) as usize);
        let count = self
            .block(index)
            .and_then(|block| block.get(offset..).unwrap_or_default().read(buffer));
        match &count {
            Ok(count) => self.position += *count as u64,
            Err(error) => self.failure = Some(error.to_string()),
        }
        count
    }
}

impl Seek for Seekable<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let position = match target {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => self.files.size(self.file).checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
