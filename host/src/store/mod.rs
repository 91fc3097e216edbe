//! A plugins folder: one folder for each id.

mod discover;
mod neighbours;
pub(crate) mod receipt;
mod stage;
mod transaction;

use std::cmp::Ordering;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use plugspec_runtime::internal::{Reading, builtin, compare_versions};

pub use discover::{Listing, Plugin};

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::names::{flaw, folded};
use crate::files::{Folder, Place, Purpose};
use crate::package::{Opening, Package, Packaged};
use crate::report::FileReport;
use discover::Found;
use neighbours::is_named_by_a_neighbour;
use transaction::{Hook, Transaction, WORK_FOLDER};

/// A plugins folder.
///
/// Operations take turns, also across processes. After a failure or a kill, the old plugin or the
/// new one is there whole, at the latest once the next operation has begun. Nothing outside the
/// folder is written or removed.
#[must_use]
pub struct Store {
    folder: PathBuf,
    checker: Checker,
    allow_downgrade: bool,
    hook: Option<Box<Hook>>,
}

/// What came of installing a package.
#[derive(Debug)]
#[non_exhaustive]
pub struct Installation {
    /// At least one plugin.
    pub installed: Vec<Plugin>,
    /// Why others in the same archive were not installed.
    pub refused: Vec<Error>,
    /// The reports on the package and on the installed plugins, which may hold warnings.
    pub reports: Vec<FileReport>,
}

impl fmt::Debug for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store").field("folder", &self.folder).finish_non_exhaustive()
    }
}

impl Store {
    /// The store in `folder`, which is created at the first install.
    pub fn new(folder: impl Into<PathBuf>, checker: Checker) -> Self {
        Self {
            folder: folder.into(),
            checker: checker.manifest_only(false),
            allow_downgrade: false,
            hook: None,
        }
    }

    /// Opts in to lower versions, for formats that ask for that.
    pub fn allow_downgrade(self, allow_downgrade: bool) -> Self {
        Self { allow_downgrade, ..self }
    }

    /// Calls `hook` before each change to the file system; its error becomes that change's.
    #[doc(hidden)]
    pub fn before_each_step(
        self,
        hook: impl Fn(&str) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self { hook: Some(Box::new(hook)), ..self }
    }

    /// Discovers the plugins. A missing folder has none.
    ///
    /// # Errors
    ///
    /// If the folder itself cannot be read.
    pub fn list(&self) -> Result<Listing, Error> {
        if !self.folder.try_exists().doing("read", &self.folder)? {
            return Ok(Listing::default());
        }
        // Where a lock is a file, looking at the folder must not need write access.
        let is_needed = cfg!(unix) || self.folder.join(WORK_FOLDER).exists();
        let transaction = is_needed.then(|| self.begin()).transpose();
        let mut listing = discover::listing(discover::scan(&self.checker, &self.folder)?);
        listing.problems.extend(transaction.err());
        Ok(listing)
    }

    /// Checks a folder or archive and installs its plugins. The same id replaces.
    ///
    /// # Errors
    ///
    /// If no plugin was installed; [`Error::Invalid`] if that is because of diagnostics.
    pub fn install(&self, package: impl AsRef<Path>) -> Result<Installation, Error> {
        let path = package.as_ref();
        if self.checker.files.is_file(path)
            && self.checker.file_names().iter().any(|name| path.ends_with(name))
        {
            return Err(Error::Refused(format!(
                "`{}` is only a manifest; name its folder or archive",
                path.display()
            )));
        }
        if self.folder.exists()
            && fs::canonicalize(&self.folder).ok() == self.checker.files.real_path(path).ok()
        {
            return Err(Error::Refused("a folder cannot be installed into itself".to_owned()));
        }
        let opening =
            Opening { store: Some(&self.folder), outputs: &[&self.folder], ..Purpose::Ship.into() };
        let mut package = Package::open(&self.checker, path, opening)?;
        let is_usable = package.overall.iter().all(FileReport::is_valid)
            && package.plugins.iter().any(|plugin| plugin.report.is_valid());
        if !is_usable {
            return Err(Error::Invalid(package.into_reports()));
        }

        fs::create_dir_all(&self.folder).doing("create", &self.folder)?;
        let transaction = self.begin()?;
        let mut done = Installation {
            installed: Vec::new(),
            refused: Vec::new(),
            reports: Vec::from_iter(package.overall.take()),
        };
        let mut installed = Vec::new();
        loop {
            let before = installed.len();
            package.plugins.retain(|plugin| !installed.contains(&plugin.report.path));
            done.refused.clear();
            for plugin in &package.plugins {
                let found = Found::new(
                    path.join(&plugin.folder),
                    plugin.report.clone(),
                    plugin.bytes.clone(),
                );
                match found.into_plugin().and_then(|new| self.put(&transaction, new, plugin)) {
                    Ok(new) => {
                        installed.push(plugin.report.path.clone());
                        done.installed.push(new);
                        done.reports.extend(plugin.report.clone().flatten());
                    }
                    Err(error) => done.refused.push(error),
                }
            }
            // A plugin that was refused may have needed one that is now there.
            let may_help = |plugin: &Plugin| plugin.handle.facts().package.keeps_folder_name;
            let is_worth_another_round =
                !done.refused.is_empty() && done.installed[before..].iter().any(may_help);
            match is_worth_another_round.then(|| Package::open(&self.checker, path, opening)) {
                Some(Ok(again)) => package = again,
                _ => break,
            }
        }
        match done.refused.iter().position(|error| !matches!(error, Error::Invalid(_))) {
            Some(cause) if done.installed.is_empty() => Err(done.refused.swap_remove(cause)),
            _ => Ok(done),
        }
    }

    /// Removes every folder of a plugin, even one whose manifest has become invalid.
    ///
    /// # Errors
    ///
    /// If there is none, or one cannot be moved; then all stay.
    pub fn uninstall(&self, id: &str) -> Result<Vec<PathBuf>, Error> {
        if !self.folder.exists() {
            return Err(Error::NotInstalled(id.to_owned()));
        }
        let transaction = self.begin()?;
        let found = discover::scan(&self.checker, &self.folder)?.into_iter().flatten();
        let folders: Vec<_> =
            found.filter(|found| found.is(id)).map(|found| found.folder).collect();
        if folders.is_empty() {
            return Err(Error::NotInstalled(id.to_owned()));
        }
        transaction.replace(&folders, None, |_| Ok(())).map(|()| folders)
    }

    fn begin(&self) -> Result<Transaction<'_>, Error> {
        Transaction::begin(&self.folder, self.hook.as_deref())
    }

    fn put(
        &self,
        transaction: &Transaction,
        new: Plugin,
        packaged: &Packaged,
    ) -> Result<Plugin, Error> {
        let id = &new.id;
        if new.handle.facts().id_key.is_none() {
            return Err(Error::Refused(format!(
                "the format `{}` has no `idKey` to install plugins by",
                new.format.id()
            )));
        }
        if !can_be_a_folder(id) {
            return Err(Error::Refused(format!(
                "the id `{id}` cannot be the name of a plugin's folder"
            )));
        }
        let files =
            packaged.files.as_deref().ok_or_else(|| Error::Unrecognized(new.folder.clone()))?;
        let mut replaced = self.replaced_by(&new)?;
        let name = self.folder_name(&new, replaced.first());
        self.make_room(&new, &name, &mut replaced)?;
        let destination = self.folder.join(name);
        transaction.replace(&replaced, Some(&destination), |staged| {
            stage::copy(transaction, &self.checker, files, &packaged.contents, staged)?;
            transaction.step("write a receipt in", staged, || {
                receipt::write(&new.handle, &new.file_name, &new.manifest, staged)
            })?;
            self.confirm(&new, staged)
        })?;
        Ok(Plugin { folder: destination, remarks: Vec::new(), ..new })
    }

    /// The copy must be what was checked, and must load from where it goes.
    fn confirm(&self, new: &Plugin, staged: &Path) -> Result<(), Error> {
        let manifest = staged.join(&new.file_name);
        if crate::files::read_manifest(&manifest)? != new.manifest {
            return Err(Error::Refused(format!(
                "the manifest of `{}` changed while it was being installed",
                new.id
            )));
        }
        let (files, document) = (
            Folder::new(&Default::default(), staged).placed_in(Some(&self.folder)),
            Reading::new(&new.manifest, new.syntax()),
        );
        let place = Place { files: &files, root: "", purpose: Purpose::Ship };
        // All that was to be left out is out, and of an archive that is nothing.
        let checker = Checker { follows_ignore_file: false, ..self.checker.clone() }
            .allow([builtin::LEFT_OUT.id()]);
        let report = checker
            .judge(
                new.folder.join(&new.file_name),
                Some(&new.handle),
                &document,
                Some(place),
                Vec::new(),
            )
            .report;
        if report.is_valid() { Ok(()) } else { Err(Error::Invalid(report.flatten())) }
    }

    /// A plugin's folder is named after its id, unless other plugins know it by another name.
    fn folder_name(&self, new: &Plugin, old: Option<&PathBuf>) -> OsString {
        if !new.handle.facts().package.keeps_folder_name {
            return new.id.clone().into();
        }
        let source = self.checker.files.real_path(&new.folder).ok().filter(|source| {
            let is_fit = source.file_name().and_then(OsStr::to_str).is_some_and(can_be_a_folder);
            is_fit && is_named_by_a_neighbour(&self.checker.files, &new.handle, source)
        });
        let is_needed = |old: &&PathBuf| {
            source.is_none() || is_named_by_a_neighbour(&Default::default(), &new.handle, old)
        };
        let kept = old.filter(is_needed).or(source.as_ref()).and_then(|folder| folder.file_name());
        kept.map_or_else(|| new.id.clone().into(), OsStr::to_owned)
    }

    /// The folders of the plugins that `new` takes the place of.
    fn replaced_by(&self, new: &Plugin) -> Result<Vec<PathBuf>, Error> {
        let source = self.checker.files.real_path(&new.folder).unwrap_or_default();
        let mut replaced = Vec::new();
        for old in discover::scan(&self.checker, &self.folder)?.into_iter().flatten() {
            if !old.is(&new.id) || old.report.handle().is_some_and(|format| *format != new.handle) {
                continue;
            }
            if !old.folder.is_symlink()
                && fs::canonicalize(&old.folder).is_ok_and(|folder| source.starts_with(folder))
            {
                return Err(Error::Refused(format!(
                    "`{}` is already in the plugins folder",
                    new.folder.display()
                )));
            }
            if let (Some(installed), Some(offered)) = (old.version, new.version.clone())
                && new.handle.facts().package.guards_downgrade
                && !self.allow_downgrade
                && compare_versions(&offered, &installed) == Some(Ordering::Less)
            {
                return Err(Error::Downgrade { id: new.id.clone(), installed, offered });
            }
            replaced.push(old.folder);
        }
        Ok(replaced)
    }

    /// Adds an empty folder that has this name in any case to `replaced`, and refuses any other.
    fn make_room(
        &self,
        new: &Plugin,
        name: &OsStr,
        replaced: &mut Vec<PathBuf>,
    ) -> Result<(), Error> {
        for entry in fs::read_dir(&self.folder).doing("read", &self.folder)?.flatten() {
            let path = entry.path();
            if folded(&entry.file_name().to_string_lossy()) != folded(&name.to_string_lossy())
                || replaced.contains(&path)
            {
                continue;
            }
            if !fs::read_dir(&path).is_ok_and(|mut inside| inside.next().is_none()) {
                let (id, path) = (&new.id, path.display());
                return Err(Error::Refused(format!(
                    "`{id}` needs the place of `{path}`, which is not that plugin; move it away first"
                )));
            }
            replaced.push(path);
        }
        Ok(())
    }
}

fn can_be_a_folder(name: &str) -> bool {
    flaw(name).is_none() && !folded(name).starts_with(WORK_FOLDER)
}

/// Puts what `build` makes at `target`, directly inside `store`, with a store's guarantees.
#[cfg(feature = "mydaw")]
pub(crate) fn replace_folder(
    store: &Path,
    target: &Path,
    build: impl FnOnce(&Path) -> Result<(), Error>,
) -> Result<(), Error> {
    let transaction = Transaction::begin(store, None)?;
    let replaced = Vec::from_iter(fs::symlink_metadata(target).map(|_| target.to_owned()));
    transaction.replace(&replaced, Some(target), build)
}
