//! Notes which files a reading has touched, and tells when one of them has changed.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};
use std::{fs, io};

use plugspec_runtime::internal::SharedFiles;
use plugspec_runtime::{EntryKind, Files, Metadata, OpenFile};

use super::unheld::Unheld;

/// The coarsest clock of a file system. Within one tick, a second edit may leave the stamp as it is.
const TICK: Duration = Duration::from_secs(2);

/// A file's time and length. `None` if it is not there.
type Stamp = Option<(Option<SystemTime>, u64)>;

fn stamp(path: &Path) -> Stamp {
    fs::metadata(path).ok().map(|metadata| (metadata.modified().ok(), metadata.len()))
}

/// The file system, with a record of each path's stamp from before it was first used.
#[derive(Clone, Default)]
pub(super) struct Watch {
    disk: SharedFiles,
    record: Arc<Mutex<Record>>,
}

#[derive(Default)]
struct Record {
    stamps: HashMap<PathBuf, Stamp>,
    /// When a stamp that was too fresh to be trusted calls for another reading.
    settles: Option<Instant>,
}

impl Watch {
    pub fn add(&self, path: &Path) {
        let mut record = self.record();
        if record.stamps.contains_key(path) {
            return;
        }
        let stamp = stamp(path);
        let age = stamp.and_then(|(time, _)| time).map(|time| {
            SystemTime::now().duration_since(time).unwrap_or_else(|ahead| ahead.duration())
        });
        if age.is_some_and(|age| age < TICK) {
            record.settles = Some(Instant::now() + TICK);
        }
        record.stamps.insert(path.to_owned(), stamp);
    }

    /// Also watches all that `earlier` did.
    pub fn inherit(&self, earlier: &Self) {
        earlier.record().stamps.keys().for_each(|path| self.add(path));
    }

    pub fn is_outdated(&self) -> bool {
        let record = self.record();
        record.settles.is_some_and(|moment| moment <= Instant::now())
            || record.stamps.iter().any(|(path, known)| stamp(path) != *known)
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Files for Watch {
    fn open(&self, file: &Path) -> io::Result<Box<dyn OpenFile>> {
        self.add(file);
        Ok(Box::new(Unheld::open(self.disk.clone(), file)?))
    }

    fn list(&self, folder: &Path) -> io::Result<Vec<(OsString, EntryKind)>> {
        self.add(folder);
        self.disk.list(folder)
    }

    fn metadata(&self, path: &Path) -> io::Result<Metadata> {
        self.add(path);
        self.disk.metadata(path)
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        self.disk.real_path(path)
    }
}
