//! One side of a comparison: its manifests, and its files if it is a package.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use plugspec_runtime::Format;
use plugspec_runtime::internal::Reading;
use serde_json::Value;

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::{EntryKind, Files, is_authored, split, within};
use crate::package::Packaged;

pub(super) struct Release {
    path: PathBuf,
    /// `None` for a manifest alone.
    files: Option<Box<dyn Files>>,
    /// At least one.
    pub plugins: Vec<Released>,
}

pub(super) struct Released {
    pub format: &'static Format,
    /// With defaults applied.
    pub manifest: Value,
    root: String,
}

impl Released {
    fn new(Packaged { root, bytes, report }: Packaged, must_be_valid: bool) -> Result<Self, Error> {
        let format = report.format.filter(|_| report.report.is_valid() || !must_be_valid);
        let released = format.and_then(|format| {
            let document = Reading::new(&bytes, format.syntax());
            let manifest = format.normalize(document.root())?;
            (!document.is_broken()).then_some(Self { format, manifest, root })
        });
        released.ok_or(Error::Invalid(vec![report]))
    }

    pub fn id(&self) -> &Value {
        &self.manifest[self.format.facts().id_key.unwrap_or_default()]
    }
}

impl Release {
    pub fn open(checker: &Checker, path: &Path, must_be_valid: bool) -> Result<Self, Error> {
        let package = checker.open_manifests(path)?;
        let plugins = package.plugins.into_iter().map(|one| Released::new(one, must_be_valid));
        Ok(Self {
            path: path.to_owned(),
            files: package.files,
            plugins: plugins.collect::<Result<_, _>>()?,
        })
    }

    /// The files that were added, removed or rewritten. A folder holds sources that its archive
    /// does not, so only packages of one kind are compared.
    pub fn changed_files(
        &self,
        before: &Released,
        later: &Self,
        after: &Released,
    ) -> Result<Vec<String>, Error> {
        let trees = self.files.as_deref().zip(later.files.as_deref());
        let Some((old, new)) = trees.filter(|(old, new)| old.is_archive() == new.is_archive())
        else {
            return Ok(Vec::new());
        };
        let (old, new) = (self.digests(old, before)?, later.digests(new, after)?);
        let paths: BTreeSet<_> = old.keys().chain(new.keys()).collect();
        Ok(paths.into_iter().filter(|path| old.get(*path) != new.get(*path)).cloned().collect())
    }

    /// By path from the plugin's root, without its manifest, hidden files and other plugins.
    fn digests(
        &self,
        files: &dyn Files,
        plugin: &Released,
    ) -> Result<BTreeMap<String, u64>, Error> {
        let is_own = |path: &str, kind| {
            is_authored(path, kind)
                && !split(path).1.starts_with('.')
                && self.plugins.iter().all(|other| other.root != path)
        };
        let mut digests = BTreeMap::new();
        for (path, kind) in files.walk(&plugin.root, &is_own).doing("read", &self.path)? {
            let name = within(&plugin.root, &path).unwrap_or_default();
            if kind == EntryKind::File && name != plugin.format.file_name() {
                let digest = digest(files, &path).doing("read", &self.path.join(&path))?;
                digests.insert(name.to_owned(), digest);
            }
        }
        Ok(digests)
    }
}

fn digest(files: &dyn Files, file: &str) -> io::Result<u64> {
    let (mut hasher, mut block) = (DefaultHasher::new(), Vec::new());
    files.read(file, &mut |source| {
        // Whole blocks, because a hasher may tell `ab` from `a` and `b`.
        while source.take(64 << 10).read_to_end(&mut block)? > 0 {
            hasher.write(&block);
            block.clear();
        }
        Ok(())
    })?;
    Ok(hasher.finish())
}
