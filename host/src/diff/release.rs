//! One side of a comparison: its manifests, and its files if it is a package.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Read};
use std::path::Path;

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Node, Reading};
use serde_json::Value;

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::{EntryKind, PackageFiles, Purpose, split};
use crate::package::{Packaged, reread};

/// One plugin of a release.
pub(super) struct Released {
    pub format: FormatHandle,
    /// With defaults applied, and without `$schema`, which only editors read.
    pub manifest: Value,
    /// Null if it has none.
    pub id: Value,
    pub version: Option<Value>,
    packaged: Packaged,
}

/// At least one plugin.
pub(super) fn open(
    checker: &Checker,
    path: &Path,
    must_be_valid: bool,
) -> Result<Vec<Released>, Error> {
    let plugins = checker.open_manifests(path, Purpose::Compare.into())?.plugins;
    plugins.into_iter().map(|one| Released::new(one, must_be_valid)).collect()
}

impl Released {
    fn new(packaged: Packaged, must_be_valid: bool) -> Result<Self, Error> {
        let format =
            packaged.report.handle().filter(|_| packaged.report.is_valid() || !must_be_valid);
        let document = format
            .map(|format| reread(format, &packaged.report, &packaged.bytes))
            .filter(|document| !document.is_broken());
        let loaded = format.zip(document).and_then(|(format, document)| {
            Some((format.clone(), format.engine().content(document.root())?))
        });
        let Some((format, mut manifest)) = loaded else {
            return Err(Error::Invalid(vec![packaged.report]));
        };
        manifest
            .as_object_mut()
            .into_iter()
            .for_each(|members| members.retain(|key, _| key != "$schema"));
        let (facts, values) = (format.facts(), Reading::of_value(&manifest));
        let id = facts.id_in(values.root()).map_or(Value::Null, Node::to_value);
        let version = facts.version_in(values.root()).map(Node::to_value);
        Ok(Self { format, manifest, id, version, packaged })
    }

    /// The files that were added, removed or rewritten, among those that `pack` would take. `None` if
    /// either is a manifest alone.
    pub fn changed_files(&self, later: &Self) -> Result<Option<Vec<String>>, Error> {
        let trees = self.packaged.files.as_deref().zip(later.packaged.files.as_deref());
        let Some((old, new)) = trees else { return Ok(None) };
        let (old, new) = (self.digests(old)?, later.digests(new)?);
        let names: BTreeSet<_> = old.keys().chain(new.keys()).collect();
        let changed = names.into_iter().filter(|name| old.get(*name) != new.get(*name));
        Ok(Some(changed.map(|name| (*name).to_owned()).collect()))
    }

    /// Whether it has files beside its manifest.
    pub fn is_package(&self) -> bool {
        self.packaged.files.is_some()
    }

    /// By name, without the manifest and hidden files.
    fn digests(&self, files: &dyn PackageFiles) -> Result<BTreeMap<&str, u64>, Error> {
        let mut digests = BTreeMap::new();
        for entry in self.packaged.contents.iter().filter(|entry| entry.kind == EntryKind::File) {
            if !split(&entry.name).1.starts_with('.')
                && !self.format.file_names().contains(&&*entry.name)
            {
                let path = self.packaged.report.path.with_file_name(&entry.name);
                digests.insert(
                    entry.name.as_str(),
                    digest(files, &entry.source).doing("read", &path)?,
                );
            }
        }
        Ok(digests)
    }
}

fn digest(files: &dyn PackageFiles, file: &str) -> io::Result<u64> {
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
