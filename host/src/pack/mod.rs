//! Writes the archive that a format's host takes.

mod back_end;
mod cargo;
mod git;
mod inventory;
mod secrets;
mod stray;
mod target;
mod write;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{fs, io};

use plugspec_runtime::{EntryKind, Files, Metadata, OpenFile};

pub use inventory::{Inventory, PackedFile, PackedPlugin, Packing};
pub use target::Target;

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::{Purpose, size_and_sha256};
use crate::package::Package;
use crate::report::FileReport;
use crate::staging::{Destination, Staged, Staging};

/// What came of packing a folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct Packed {
    /// The archive. Its checksum is in a file beside it, with `.sha256` added to the name.
    pub path: PathBuf,
    /// The archive's length in bytes.
    pub size: u64,
    /// The archive's SHA-256, in hexadecimal.
    pub sha256: String,
    /// The reports on the folder, which may hold warnings.
    pub reports: Vec<FileReport>,
}

/// An archive that has been written and checked, and is yet to get its name.
#[derive(Debug)]
pub struct StagedArchive {
    archive: Staged,
    checksum: Staged,
    packed: Packed,
}

impl Checker {
    /// Checks a plugin's folder, or a folder of several, and writes the archive that its host takes.
    ///
    /// `out` is the archive or its folder, which is created. By default the archive is
    /// `ID-VERSION.EXTENSION` in the current folder. The same files always give the same bytes.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the folder or the archive has errors, of which a secret among the files
    /// is one. After any error, no file is left.
    pub fn pack(&self, folder: impl AsRef<Path>, out: Option<&Path>) -> Result<Packed, Error> {
        let packing = Packing { destination: Destination::of(out), target: None, is_alone: false };
        // First, so that a folder for the archive inside the plugin's is seen to be ours.
        let staging = Staging::new(&packing.destination.folder)?;
        let staged = packing.take_inventory(self, folder.as_ref())?.stage(&staging)?;
        staging.publish(vec![staged]).remove(0)
    }
}

impl Inventory {
    /// Writes the archive, and checks it as any other.
    pub fn stage(self, staging: &Staging) -> Result<StagedArchive, Error> {
        let (path, (archive, file)) = (self.path.clone(), staging.create(&self.path)?);
        write::archive(&self, file).doing("write", &path)?;
        let checker = for_archive(&self, &archive);
        let reports = Package::open(&checker, &path, Purpose::Ship.into())?.into_reports();
        if !reports.iter().all(FileReport::is_valid) {
            return Err(Error::Invalid(reports));
        }
        let (size, sha256) =
            fs::File::open(&archive.hidden).and_then(size_and_sha256).doing("read", &path)?;
        let line = format!("{sha256}  {}\n", path.file_name().unwrap_or_default().display());
        let checksum = staging.write(&path.with_added_extension("sha256"), &line)?;
        let packed = Packed { path, size, sha256, reports: self.into_reports() };
        Ok(StagedArchive { archive, checksum, packed })
    }
}

impl Staging {
    /// Gives each archive its name, and says how that went.
    pub fn publish(self, archives: Vec<StagedArchive>) -> Vec<Result<Packed, Error>> {
        let publish =
            |one: StagedArchive| one.archive.publish_with(&one.checksum).map(|()| one.packed);
        self.conclude(|| archives.into_iter().map(publish).collect())
    }
}

/// Checks the staged archive under its real name, and allows in each entry what is allowed in its file.
fn for_archive(inventory: &Inventory, staged: &Staged) -> Checker {
    let (of_folder, folder, archive) =
        (inventory.checker.clone(), inventory.folder.clone(), staged.path.clone());
    let checker = Checker { replaces_libraries: false, ..inventory.checker.clone() };
    checker.files(OneFile(staged.hidden.clone())).allow_by_path(move |entry| {
        let source = folder.join(entry.strip_prefix(&archive).unwrap_or(entry));
        of_folder.allowed_in(&source).into_owned()
    })
}

/// Every path leads to this file.
struct OneFile(PathBuf);

impl Files for OneFile {
    fn open(&self, _: &Path) -> io::Result<Box<dyn OpenFile>> {
        Ok(Box::new(fs::File::open(&self.0)?))
    }

    fn list(&self, _: &Path) -> io::Result<Vec<(OsString, EntryKind)>> {
        Err(io::ErrorKind::NotADirectory.into())
    }

    fn metadata(&self, _: &Path) -> io::Result<Metadata> {
        Ok(Metadata::new(EntryKind::File, fs::metadata(&self.0)?.len()))
    }
}
