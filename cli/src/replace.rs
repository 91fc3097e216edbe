//! Gives a file new content, and leaves all else about it as it is.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use plugspec_host::internal::TEMPORARY_PREFIX;
use tempfile::NamedTempFile;

/// Fails if a file is not meant to be written.
pub(crate) fn vet(path: &Path) -> io::Result<()> {
    match fs::metadata(path)?.permissions().readonly() {
        true => Err(io::Error::other("it is read-only")),
        false => Ok(()),
    }
}

/// Keeps the file's owner, its permissions, and every link to it.
pub(crate) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let original = fs::metadata(&path)?;
    vet(&path)?;
    let mut staged =
        NamedTempFile::with_prefix_in(TEMPORARY_PREFIX, path.parent().unwrap_or(&path))?;
    let is_equivalent = can_take_place(staged.as_file(), &path, &original);
    staged.write_all(if is_equivalent { new } else { old })?;
    staged.as_file().sync_all()?;
    if !is_equivalent {
        return overwrite(&path, new, staged);
    }
    staged.as_file().set_permissions(original.permissions())?;
    staged.persist(&path).map(drop).map_err(|error| error.error)
}

/// Writes into the file itself. That takes more than one step, so a `backup` lies beside it meanwhile.
fn overwrite(path: &Path, new: &[u8], backup: NamedTempFile) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let written = file.write_all(new).and_then(|()| file.set_len(new.len() as u64));
    let Err(cause) = written.and_then(|()| file.sync_all()) else { return Ok(()) };
    if fs::read(&backup).and_then(|old| fs::write(path, old)).is_ok() {
        return Err(cause);
    }
    let (_, kept) = backup.keep()?;
    Err(io::Error::other(format!("{cause}; its old text is in `{}`", kept.display())))
}

/// Gives `staged` the owner of the original, and says whether renaming it would then lose nothing.
#[cfg(unix)]
fn can_take_place(staged: &File, _: &Path, original: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let owner = |metadata: &Metadata| (metadata.uid(), metadata.gid());
    let has_owner = staged.metadata().is_ok_and(|own| owner(&own) == owner(original))
        || fchown(staged, Some(original.uid()), Some(original.gid())).is_ok();
    original.nlink() == 1 && has_owner
}

/// Whether the original has no other name.
#[cfg(windows)]
fn can_take_place(_: &File, original: &Path, _: &Metadata) -> bool {
    let information = File::open(original).and_then(winapi_util::file::information);
    information.is_ok_and(|information| information.number_of_links() == 1)
}
