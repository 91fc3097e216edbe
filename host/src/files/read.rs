//! Reads files that are to be held in memory.

use std::io::{self, Read};
use std::path::Path;

use plugspec_runtime::internal::SharedFiles;
use plugspec_runtime::limits;

use crate::error::{Doing, Error};

/// Reads one byte past the limit at most, which is enough to refuse a larger manifest.
pub fn read_limited(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(8 << 10);
    source.take(limits::MANIFEST_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

/// [`read_limited`] on a file on disk.
pub fn read_manifest(path: &Path) -> Result<Vec<u8>, Error> {
    read_from(&SharedFiles::default(), path)
}

/// [`read_limited`] on one of `files`.
pub(crate) fn read_from(files: &SharedFiles, path: &Path) -> Result<Vec<u8>, Error> {
    files.open(path).and_then(read_limited).doing("read", path)
}
