//! A plugins folder: one folder for each id.

mod discover;
mod receipts;
mod stage;
mod transaction;

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use plugspec_runtime::internal::compare_versions;

pub use discover::{Listing, Plugin};

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::names::{flaw, folded};
use crate::files::{Files, Place};
use crate::package::Package;
use crate::report::FileReport;
use discover::Found;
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
        let transaction = self.begin();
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
        if path.is_file() && self.checker.file_names().iter().any(|name| path.ends_with(name)) {
            return Err(Error::Refused(format!(
                "`{}` is only a manifest; name its folder or archive",
                path.display()
            )));
        }
        let package = Package::open(&self.checker, path, true)?;
        let is_valid = |file: &FileReport| file.report.is_valid();
        let is_usable = package.overall.iter().all(is_valid)
            && package.plugins.iter().any(|plugin| is_valid(&plugin.report));
        let Some(files) = package.files.as_deref().filter(|_| is_usable) else {
            return Err(Error::Invalid(package.into_reports()));
        };

        fs::create_dir_all(&self.folder).doing("create", &self.folder)?;
        let transaction = self.begin()?;
        let own_place = self.place_within(path)?;
        let valid_roots = package
            .plugins
            .iter()
            .filter(|plugin| is_valid(&plugin.report))
            .map(|plugin| plugin.root.as_str());
        let left_out: Vec<_> = valid_roots.chain(own_place.as_deref()).collect();
        let mut done = Installation {
            installed: Vec::new(),
            refused: Vec::new(),
            reports: package.overall.iter().cloned().collect(),
        };
        for plugin in &package.plugins {
            let found =
                Found::new(path.join(&plugin.root), plugin.report.clone(), plugin.bytes.clone());
            match found
                .into_plugin()
                .and_then(|new| self.put(&transaction, new, files, &plugin.root, &left_out))
            {
                Ok(installed) => {
                    done.installed.push(installed);
                    done.reports.push(plugin.report.clone());
                }
                Err(error) => done.refused.push(error),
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

    /// Where the store lies inside the folder being installed, so that it is not copied into itself.
    fn place_within(&self, package: &Path) -> Result<Option<String>, Error> {
        let [store, package] =
            [&self.folder, package].map(|path| fs::canonicalize(path).doing("read", path));
        let store = store?;
        match store.strip_prefix(package?).map(|inner| {
            inner.iter().map(|name| name.to_string_lossy()).collect::<Vec<_>>().join("/")
        }) {
            Ok(inner) if inner.is_empty() => {
                Err(Error::Refused("a folder cannot be installed into itself".to_owned()))
            }
            inner => Ok(inner.ok()),
        }
    }

    fn put(
        &self,
        transaction: &Transaction,
        new: Plugin,
        files: &dyn Files,
        root: &str,
        left_out: &[&str],
    ) -> Result<Plugin, Error> {
        let id = &new.id;
        if new.format.facts().id_key.is_none() {
            return Err(Error::Refused(format!(
                "the format `{}` has no `idKey` to install plugins by",
                new.format.id()
            )));
        }
        if flaw(id).is_some() || folded(id).starts_with(WORK_FOLDER) {
            return Err(Error::Refused(format!(
                "the id `{id}` cannot be the name of a plugin's folder"
            )));
        }
        let (destination, replaced) = (self.folder.join(id), self.replaced_by(&new)?);
        let entries = Package::contents(files, root, left_out).doing("read", &new.folder)?;
        transaction.replace(&replaced, Some(&destination), |staged| {
            stage::copy(transaction, &self.checker, Place { files, root }, &entries, staged)?;
            transaction.step("write a receipt in", staged, || {
                receipts::write(new.format, &new.manifest, staged)
            })?;
            self.confirm(&new, staged)
        })?;
        Ok(Plugin { folder: destination, remarks: Vec::new(), ..new })
    }

    /// The copy must be what was checked, and must not have needed a link that was left out.
    fn confirm(&self, new: &Plugin, staged: &Path) -> Result<(), Error> {
        let manifest = staged.join(new.format.file_name());
        if crate::files::read_manifest(&manifest)? != new.manifest {
            return Err(Error::Refused(format!(
                "the manifest of `{}` changed while it was being installed",
                new.id
            )));
        }
        let checker = Checker::assuming(new.format).allow(&self.checker.allowed);
        match checker
            .check_bytes(&manifest, &new.manifest, true)
            .filter(|file| !file.report.is_valid())
        {
            Some(file) => Err(Error::Invalid(vec![FileReport {
                path: new.folder.join(new.format.file_name()),
                ..file
            }])),
            None => Ok(()),
        }
    }

    /// The folders that `new` takes the place of. Anything else in its way is refused.
    fn replaced_by(&self, new: &Plugin) -> Result<Vec<PathBuf>, Error> {
        let source = fs::canonicalize(&new.folder).unwrap_or_default();
        let mut replaced = Vec::new();
        for old in discover::scan(&self.checker, &self.folder)?.into_iter().flatten() {
            if !old.is(&new.id) || old.report.format.is_some_and(|format| format != new.format) {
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
                && new.format.facts().package.guards_downgrade
                && !self.allow_downgrade
                && compare_versions(&offered, &installed) == Some(Ordering::Less)
            {
                return Err(Error::Downgrade { id: new.id.clone(), installed, offered });
            }
            replaced.push(old.folder);
        }
        for entry in fs::read_dir(&self.folder).doing("read", &self.folder)?.flatten() {
            let path = entry.path();
            if folded(&entry.file_name().to_string_lossy()) != folded(&new.id)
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
        Ok(replaced)
    }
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
