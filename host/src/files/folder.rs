//! A package that is a folder. Nothing is listed until it is asked for.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use plugspec_runtime::Metadata;
use plugspec_runtime::internal::{FolderNames, SharedFiles, quoted};

use super::{Children, EntryKind, PackageFiles, join};

#[derive(Debug)]
pub(crate) struct Folder {
    files: SharedFiles,
    path: PathBuf,
    /// The folder on disk that `..` leads to, if not to this one's own parent.
    store: Option<(SharedFiles, PathBuf)>,
    /// Entries that are passed over.
    hidden: Vec<String>,
    listed: RefCell<BTreeMap<String, Children>>,
    /// The sizes that have been asked for.
    sizes: RefCell<BTreeMap<String, u64>>,
}

impl Folder {
    pub fn new(files: &SharedFiles, path: &Path) -> Self {
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
        let (store, hidden, listed, sizes) = Default::default();
        Self { files: files.clone(), path: path.to_owned(), store, hidden, listed, sizes }
    }

    pub fn around(files: &SharedFiles, manifest: &Path) -> Self {
        Self::new(files, manifest.parent().unwrap_or(Path::new("")))
    }

    /// As it would be inside `store`, among other plugins.
    pub fn placed_in(self, store: Option<&Path>) -> Self {
        Self { store: store.map(|store| (SharedFiles::default(), store.to_owned())), ..self }
    }

    /// Without what lies at `paths`, such as the place that it is being copied to.
    pub fn without(self, paths: &[&Path]) -> Self {
        let inner = |path: &&Path| {
            let real = self.files.real_path(path).ok()?;
            let names = real.strip_prefix(self.files.real_path(&self.path).ok()?).ok()?.iter();
            Some(names.map(|name| name.to_string_lossy()).collect::<Vec<_>>().join("/"))
        };
        Self { hidden: paths.iter().filter_map(inner).collect(), ..self }
    }

    fn locate(&self, path: &str) -> (&SharedFiles, PathBuf) {
        match (&self.store, Path::new(path).strip_prefix("..")) {
            (Some((disk, store)), Ok(outside)) => (disk, store.join(outside)),
            _ => (&self.files, self.path.join(path)),
        }
    }

    fn metadata(&self, path: &str) -> Option<Metadata> {
        let (files, path) = self.locate(path);
        files.metadata(&path).ok()
    }
}

impl FolderNames for Folder {
    /// A link keeps its own name. Only what the path leaves unsaid, as `.` does, is looked up.
    fn name(&self, mut ups: usize) -> Option<String> {
        let mut path = self.path.as_path();
        while let Some(name) = path.file_name() {
            if ups == 0 {
                return Some(name.to_string_lossy().into_owned());
            }
            (path, ups) = (path.parent()?, ups - 1);
        }
        let real = self.files.real_path(&Path::new(".").join(path)).ok()?;
        Some(real.ancestors().nth(ups)?.file_name()?.to_string_lossy().into_owned())
    }
}

impl PackageFiles for Folder {
    fn is_archive(&self) -> bool {
        false
    }

    /// A store names its folders itself.
    fn folder_names(&self) -> Option<&dyn FolderNames> {
        self.store.is_none().then_some(self)
    }

    fn children(&self, folder: &str) -> io::Result<Children> {
        if let Some(known) = self.listed.borrow().get(folder) {
            return Ok(known.clone());
        }
        let (files, path) = self.locate(folder);
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", quoted(folder)));
        let entries = files.list(&path).map_err(named)?.into_iter();
        let mut children = BTreeMap::from_iter(
            entries.map(|(name, kind)| (name.to_string_lossy().into_owned(), kind)),
        );
        children.retain(|name, _| self.hidden.iter().all(|hidden| *hidden != join(folder, name)));
        Ok(self.listed.borrow_mut().entry(folder.to_owned()).or_insert(children.into()).clone())
    }

    fn follow(&self, link: &str) -> Option<EntryKind> {
        self.metadata(link).map(|metadata| metadata.kind)
    }

    fn stays_inside(&self, link: &str) -> bool {
        let (files, link) = self.locate(link);
        let resolved = files.real_path(&link).ok().zip(self.files.real_path(&self.path).ok());
        resolved.is_some_and(|(target, root)| target.starts_with(root))
    }

    fn size(&self, file: &str) -> u64 {
        let measure = || self.metadata(file).map_or(0, |metadata| metadata.size);
        *self.sizes.borrow_mut().entry(file.to_owned()).or_insert_with(measure)
    }

    fn is_executable(&self, file: &str) -> bool {
        self.metadata(file).is_some_and(|metadata| metadata.is_executable)
    }

    fn read(
        &self,
        file: &str,
        consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<()> {
        let (files, path) = self.locate(file);
        consume(&mut files.open(&path)?)
    }
}
