//! Files that take their place whole or not at all.
//!
//! They are written in a hidden folder beside that place, and renamed. A process locks its folder, so
//! that the next one can tell what a killed one left, and remove it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::{Doing, Error};
use crate::files::leftovers::TEMPORARY_PREFIX;

const LOCK: &str = "lock";

/// What this process must remove before it ends. Whoever holds it cannot be interrupted.
static TRACES: Mutex<Vec<Trace>> = Mutex::new(Vec::new());

struct Trace {
    hidden: PathBuf,
    /// The folders that were made for the output, the innermost first.
    created: Vec<PathBuf>,
    lock: File,
}

impl Trace {
    fn remove(self) {
        remove_locked(&self.hidden, self.lock);
        remove_while_empty(&self.created);
    }
}

fn traces() -> MutexGuard<'static, Vec<Trace>> {
    TRACES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove_while_empty(folders: &[PathBuf]) {
    let _ = folders.iter().try_for_each(fs::remove_dir);
}

/// Removes all that is staged, for a process that is about to end. Nothing can be staged after it.
pub fn abandon_staging() {
    let mut all = traces();
    all.drain(..).for_each(Trace::remove);
    std::mem::forget(all);
}

/// Where `--out` leads.
#[derive(Clone, Debug)]
pub struct Destination {
    /// Empty for the current one.
    pub folder: PathBuf,
    /// `None` if the files get their usual names.
    pub file: Option<PathBuf>,
}

impl Destination {
    /// A path that is not there yet is a file if it ends in an extension, as `1.2.0` does not.
    pub fn of(out: Option<&Path>) -> Self {
        let out = out.unwrap_or(Path::new(""));
        let extension = out.extension().unwrap_or_default().as_encoded_bytes();
        let is_named_like_a_file = extension.iter().all(u8::is_ascii_alphanumeric)
            && extension.iter().any(u8::is_ascii_alphabetic)
            && !out.to_string_lossy().ends_with(std::path::is_separator);
        match fs::metadata(out).map_or(is_named_like_a_file, |found| !found.is_dir()) {
            true => Self { folder: out.with_file_name(""), file: Some(out.to_owned()) },
            false => Self { folder: out.to_owned(), file: None },
        }
    }

    /// The path of the file whose usual name is `name`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.file.clone().unwrap_or_else(|| self.folder.join(name))
    }
}

/// A hidden folder, which goes when this is dropped.
#[derive(Debug)]
pub struct Staging {
    hidden: PathBuf,
}

/// A file that waits for its real name.
#[derive(Debug)]
pub(crate) struct Staged {
    pub hidden: PathBuf,
    pub path: PathBuf,
}

fn next_number() -> u64 {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    COUNT.fetch_add(1, Ordering::Relaxed)
}

impl Staging {
    /// For files that go into `folder`, which is created if need be.
    pub fn new(folder: &Path) -> Result<Self, Error> {
        let is_missing = |folder: &&Path| *folder != "" && !folder.exists();
        let created = Vec::from_iter(folder.ancestors().take_while(is_missing).map(Path::to_owned));
        let (mut all, folder) = (traces(), if folder == "" { Path::new(".") } else { folder });
        let claimed = fs::create_dir_all(folder).and_then(|()| {
            sweep(folder, &all);
            claim(folder)
        });
        let (hidden, lock) =
            claimed.inspect_err(|_| remove_while_empty(&created)).doing("write in", folder)?;
        all.push(Trace { hidden: hidden.clone(), created, lock });
        Ok(Self { hidden })
    }

    /// A new file that is to become `path`.
    pub(crate) fn create(&self, path: &Path) -> Result<(Staged, File), Error> {
        if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(Error::Refused(format!(
                "`{}` is there already, and is no file",
                path.display()
            )));
        }
        let (_uninterrupted, hidden) = (traces(), self.hidden.join(next_number().to_string()));
        let file = File::create_new(&hidden).doing("write", path)?;
        Ok((Staged { hidden, path: path.to_owned() }, file))
    }

    /// As [`Self::create`], with its whole content.
    pub(crate) fn write(&self, path: &Path, text: &str) -> Result<Staged, Error> {
        let (staged, mut file) = self.create(path)?;
        io::Write::write_all(&mut file, text.as_bytes())
            .and_then(|()| file.sync_all())
            .doing("write", path)?;
        Ok(staged)
    }

    /// Runs `publish`, which gives files their names, to its end even if the process is interrupted.
    pub(crate) fn conclude<T>(self, publish: impl FnOnce() -> T) -> T {
        let _uninterrupted = traces();
        publish()
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        traces().extract_if(.., |trace| trace.hidden == self.hidden).for_each(Trace::remove);
    }
}

impl Staged {
    pub fn publish(&self) -> Result<(), Error> {
        fs::rename(&self.hidden, &self.path).doing("write", &self.path)
    }

    /// With a file that describes it. After a kill that one may be missing, but never describes another.
    pub fn publish_with(&self, companion: &Self) -> Result<(), Error> {
        let aside = companion.hidden.with_extension("old");
        let is_outdated = fs::read(&companion.path).ok() != fs::read(&companion.hidden).ok();
        let is_aside = is_outdated && fs::rename(&companion.path, &aside).is_ok();
        self.publish()
            .inspect_err(|_| drop(is_aside.then(|| fs::rename(&aside, &companion.path))))?;
        companion.publish()
    }
}

/// Makes a hidden folder, and locks it.
fn claim(folder: &Path) -> io::Result<(PathBuf, File)> {
    // Another process may have the name, or sweep the folder away before it is locked.
    const TRIES: usize = 100;
    for _ in 0..TRIES {
        let hidden =
            folder.join(format!("{TEMPORARY_PREFIX}{}-{}", std::process::id(), next_number()));
        let lock = match fs::create_dir(&hidden).and_then(|()| File::create_new(hidden.join(LOCK)))
        {
            Ok(lock) => lock,
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::AlreadyExists | io::ErrorKind::NotFound
                ) =>
            {
                continue;
            }
            Err(error) => return Err(error),
        };
        // Where files cannot be locked, nothing is swept either.
        let _ = lock.lock();
        if hidden.join(LOCK).exists() {
            return Ok((hidden, lock));
        }
    }
    Err(io::Error::other("no temporary folder can be made"))
}

/// Removes the hidden folders of processes that have been killed.
fn sweep(folder: &Path, own: &[Trace]) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (name, path) = (entry.file_name(), entry.path());
        let is_others = name.to_string_lossy().starts_with(TEMPORARY_PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            && own.iter().all(|trace| !trace.hidden.ends_with(&name));
        if !is_others {
            continue;
        }
        match File::options().write(true).open(path.join(LOCK)) {
            Ok(lock) if lock.try_lock().is_ok() => remove_locked(&path, lock),
            Ok(_) => {}
            // Without a lock it is empty.
            Err(_) => drop(fs::remove_dir(&path)),
        }
    }
}

/// The lock goes last, so that a kill in between leaves the rest to the next sweep.
fn remove_locked(hidden: &Path, lock: File) {
    let files = fs::read_dir(hidden).into_iter().flatten().flatten().map(|file| file.path());
    let files = files.filter(|file| !file.ends_with(LOCK)).chain([hidden.join(LOCK)]);
    files.for_each(|file| drop(fs::remove_file(file)));
    drop(lock);
    let _ = fs::remove_dir(hidden);
}
