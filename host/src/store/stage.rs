//! Copies one plugin out of its package.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use super::transaction::{Transaction, flush};
use crate::checker::Checker;
use crate::error::Error;
use crate::files::{Entry, EntryKind, PackageFiles, names};

/// Copies `entries` into the empty folder `target`. Links and special files are left out.
pub(super) fn copy(
    transaction: &Transaction,
    checker: &Checker,
    files: &dyn PackageFiles,
    entries: &[Entry],
    target: &Path,
) -> Result<(), Error> {
    let total = entries
        .iter()
        .filter(|entry| entry.kind == EntryKind::File)
        .map(|entry| files.size(&entry.source))
        .sum();
    let (mut done, mut buffer, mut folders) = (0, vec![0; 256 << 10], vec![target.to_owned()]);
    for Entry { name, source: path, kind } in entries {
        // A check has said so already, unless its rule was allowed.
        let relative = Some(name)
            .filter(|relative| relative.split('/').all(|name| names::flaw(name).is_none()));
        let copy = target
            .join(relative.ok_or_else(|| {
                Error::Refused(format!("`{path}` is not a safe name to install"))
            })?);
        match kind {
            EntryKind::Folder => {
                transaction.step("create", &copy, || fs::create_dir(&copy))?;
                folders.push(copy);
            }
            EntryKind::File => transaction.step("copy", Path::new(path), || {
                let mut file = create(&copy, files.is_executable(path))?;
                files.read(path, &mut |source| {
                    while let read @ 1.. = source.read(&mut buffer)? {
                        file.write_all(&buffer[..read])?;
                        done += read as u64;
                        checker.advance(done, total);
                    }
                    Ok(())
                })?;
                file.sync_all()
            })?,
            EntryKind::Link | EntryKind::Special => {}
        }
    }
    transaction.step("flush", target, || folders.iter().try_for_each(|folder| flush(folder)))
}

/// A plugin may ship programs that its host starts.
fn create(path: &Path, executable: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if executable { 0o755 } else { 0o644 });
    #[cfg(not(unix))]
    let _ = executable;
    options.write(true).create_new(true).open(path)
}
