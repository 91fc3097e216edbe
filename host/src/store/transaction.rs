//! Changes to a plugins folder that a failure or a kill cannot leave half done.
//!
//! A new plugin is built in `new`. What it replaces moves to `old`, and then `new` is renamed
//! into place. So while `new` exists the change has not happened, and `old` must go back.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use crate::error::{Doing, Error};

pub(super) const WORK_FOLDER: &str = ".plugspec";
/// Deep enough that a host which searches a few levels down finds nothing half-made.
const NESTING: [&str; 3] = [WORK_FOLDER, "work", "in-progress"];

/// Windows' error for a file that another process holds.
#[cfg(windows)]
const SHARING_VIOLATION: i32 = 32;

pub(super) type Hook = dyn Fn(&str) -> io::Result<()> + Send + Sync;

/// Sole access to a plugins folder.
pub(super) struct Transaction<'a> {
    store: &'a Path,
    work: PathBuf,
    hook: Option<&'a Hook>,
    _lock: File,
}

impl<'a> Transaction<'a> {
    /// Waits for others, and then finishes or undoes what a killed one left.
    pub fn begin(store: &'a Path, hook: Option<&'a Hook>) -> Result<Self, Error> {
        let lock = lock(store).doing("lock", store)?;
        let transaction =
            Self { store, work: store.join(PathBuf::from_iter(NESTING)), hook, _lock: lock };
        transaction.settle().map(|()| transaction)
    }

    /// Announces a step to the hook, by which tests make each one fail.
    pub fn step(
        &self,
        name: &'static str,
        path: &Path,
        action: impl FnOnce() -> io::Result<()>,
    ) -> Result<(), Error> {
        self.hook.map_or(Ok(()), |hook| hook(name)).and_then(|()| action()).doing(name, path)
    }

    /// Puts what `build` makes at `destination`, in place of the folders in `replaced`.
    pub fn replace(
        &self,
        replaced: &[PathBuf],
        destination: Option<&Path>,
        build: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let outcome = self.swap(replaced, destination, build);
        // What cannot be tidied now is tidied by the next transaction.
        let _ = self.settle();
        outcome
    }

    fn swap(
        &self,
        replaced: &[PathBuf],
        destination: Option<&Path>,
        build: impl FnOnce(&Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.settle()?;
        let (new, old) = (self.work.join("new"), self.work.join("old"));
        self.step("create", &new, || fs::create_dir_all(&new).and_then(|()| fs::create_dir(&old)))?;
        build(&new)?;
        self.step("flush", &self.work, || flush(&self.work))?;
        for folder in replaced {
            self.step("move", folder, || {
                refuse_held_files(folder)?;
                fs::rename(folder, old.join(folder.file_name().unwrap_or_default()))
            })?;
        }
        match destination {
            Some(destination) => {
                self.step("create", destination, || fs::rename(&new, destination))?
            }
            None => self.step("remove", &new, || fs::remove_dir(&new))?,
        }
        let _ = self.step("flush", self.store, || flush(self.store));
        Ok(())
    }

    fn settle(&self) -> Result<(), Error> {
        let top = self.store.join(WORK_FOLDER);
        if fs::symlink_metadata(&top).is_err() {
            return Ok(());
        }
        // Through a link, renaming would reach outside the plugins folder.
        let is_real = |path: &Path| {
            path.ancestors()
                .take(NESTING.len() + 1)
                .all(|path| fs::symlink_metadata(path).is_ok_and(|found| found.is_dir()))
        };
        let (new, old) = (self.work.join("new"), self.work.join("old"));
        if is_real(&new) && is_real(&old) {
            for entry in fs::read_dir(&old)
                .and_then(Iterator::collect::<io::Result<Vec<_>>>)
                .doing("read", &old)?
            {
                let home = self.store.join(entry.file_name());
                self.step("restore", &home, || fs::rename(entry.path(), &home))?;
            }
        }
        self.step("remove", &top, || fs::remove_dir_all(&top))
    }
}

/// Unix can lock the folder itself.
#[cfg(not(windows))]
fn lock(store: &Path) -> io::Result<File> {
    File::open(store).and_then(|folder| folder.lock().map(|()| folder))
}

/// Windows gets a file that nobody else can open, and that goes when it is closed.
#[cfg(windows)]
fn lock(store: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE_ON_CLOSE: u32 = 0x0400_0000;
    let mut options = File::options();
    options.write(true).create(true).truncate(false).share_mode(0).custom_flags(DELETE_ON_CLOSE);
    // A file that is on its way out also denies access, but only for a moment.
    let mut denials = 0;
    loop {
        match options.open(store.join(".plugspec.lock")) {
            Err(error) if error.raw_os_error() == Some(SHARING_VIOLATION) => {}
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied && denials < 20 => {
                denials += 1
            }
            outcome => return outcome,
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

#[cfg(not(windows))]
fn refuse_held_files(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Windows refuses to move a folder in which a file is open, and only says that access is denied.
#[cfg(windows)]
fn refuse_held_files(folder: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    let is_held = |file: &walkdir::DirEntry| {
        let opened = File::options().read(true).share_mode(0).open(file.path());
        opened.is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
    };
    let entries = walkdir::WalkDir::new(folder).follow_root_links(false).into_iter().flatten();
    match entries.filter(|entry| entry.file_type().is_file()).find(is_held) {
        Some(file) => Err(io::Error::other(format!(
            "`{}` is open in another program; close that program first",
            file.file_name().display()
        ))),
        None => Ok(()),
    }
}

pub(super) fn flush(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
