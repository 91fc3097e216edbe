//! An inventory as a ZIP file.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipWriter};

use super::inventory::{Inventory, files_in_order, is_manifest};
use crate::files::empty_folders;

pub(super) fn archive(inventory: &Inventory, file: File) -> io::Result<()> {
    let options =
        SimpleFileOptions::default().last_modified_time(DateTime::DEFAULT).system(System::Unix);
    let failure = RefCell::new(None);
    let mut zip = ZipWriter::new(Unfailing {
        file: BufWriter::new(file),
        position: 0,
        length: 0,
        failure: &failure,
    });
    let (total, mut done, mut buffer) =
        (inventory.files().iter().map(|file| file.size).sum(), 0, Vec::new());
    for plugin in &inventory.plugins {
        for (_, files, entry) in files_in_order(plugin) {
            let mode = if files.is_executable(&entry.source) { 0o755 } else { 0o644 };
            zip.start_file(inventory.name_of(plugin, entry), options.unix_permissions(mode))?;
            let mut copy = |source: &mut dyn Read| {
                // Whole blocks, so that the compressed bytes do not depend on how reads are cut.
                while failure.borrow().is_none()
                    && source.take(256 << 10).read_to_end(&mut buffer)? > 0
                {
                    zip.write_all(&buffer)?;
                    done += buffer.len() as u64;
                    buffer.clear();
                    inventory.checker.advance(done, total);
                }
                Ok(())
            };
            let copied = match is_manifest(plugin, entry) {
                true => copy(&mut &plugin.bytes[..]),
                false => files.read(&entry.source, &mut copy),
            };
            copied.map_err(|error| {
                io::Error::new(error.kind(), format!("`{}`: {error}", entry.source))
            })?;
        }
        for entry in empty_folders(&plugin.contents) {
            zip.add_directory(inventory.name_of(plugin, entry), options.unix_permissions(0o755))?;
        }
    }
    let file = zip.finish()?.file;
    failure.take().map_or_else(|| file.into_inner()?.sync_all(), Err)
}

/// Keeps the first error to itself, since a `ZipWriter` that meets one prints it when it is dropped.
struct Unfailing<'f> {
    file: BufWriter<File>,
    position: u64,
    length: u64,
    failure: &'f RefCell<Option<io::Error>>,
}

impl Unfailing<'_> {
    fn attempt(&mut self, action: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) {
        if self.failure.borrow().is_none() {
            self.failure.replace(action(&mut self.file).err());
        }
    }
}

impl Write for Unfailing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|file| file.write_all(bytes));
        self.position += bytes.len() as u64;
        self.length = self.length.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(BufWriter::flush);
        Ok(())
    }
}

impl Seek for Unfailing<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.length.saturating_add_signed(offset),
        };
        if std::mem::replace(&mut self.position, position) != position {
            self.attempt(|file| file.seek(SeekFrom::Start(position)).map(drop));
        }
        Ok(position)
    }
}
