//! The size and checksum by which an archive is published.

use std::io::{self, Read};

use sha2::{Digest, Sha256};

/// The length in bytes, and the SHA-256 in hexadecimal.
pub(crate) fn size_and_sha256(mut file: impl Read) -> io::Result<(u64, String)> {
    let (mut size, mut hasher, mut buffer) = (0, Sha256::new(), vec![0; 256 << 10]);
    while let read @ 1.. = file.read(&mut buffer)? {
        hasher.update(&buffer[..read]);
        size += read as u64;
    }
    Ok((size, hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()))
}
