//! A package that is a folder. Nothing is listed until it is asked for.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{self, File, FileType};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use plugspec_runtime::internal::quoted;

use super::{Children, EntryKind, PackageFiles, join};

pub(crate) struct Folder {
    path: PathBuf,
    /// Where `..` leads, if not to the folder's own parent.
    parent: Option<PathBuf>,
    /// Entries that are passed over.
    hidden: Vec<String>,
    listed: RefCell<BTreeMap<String, Children>>,
    /// The sizes that have been asked for.
    sizes: RefCell<BTreeMap<String, u64>>,
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
        let (parent, hidden, listed, sizes) = Default::default();
        Self { path: path.to_owned(), parent, hidden, listed, sizes }
    }

    pub fn around(manifest: &Path) -> Self {
        Self::new(manifest.parent().unwrap_or(Path::new("")))
    }

    /// As it would be inside `store`, among other plugins.
    pub fn placed_in(self, store: Option<&Path>) -> Self {
        Self { parent: store.map(Path::to_owned), ..self }
    }

    /// Without what lies at `paths`, such as the place that it is being copied to.
    pub fn without(self, paths: &[&Path]) -> Self {
        let inner = |path: &&Path| {
            let real = fs::canonicalize(path).ok()?;
            let names = real.strip_prefix(fs::canonicalize(&self.path).ok()?).ok()?.iter();
            Some(names.map(|name| name.to_string_lossy()).collect::<Vec<_>>().join("/"))
        };
        Self { hidden: paths.iter().filter_map(inner).collect(), ..self }
    }

    fn locate(&self, path: &str) -> PathBuf {
        match (&self.parent, Path::new(path).strip_prefix("..")) {
            (Some(parent), Ok(outside)) => parent.join(outside),
            _ => self.path.join(path),
        }
    }
}

fn kind(file_type: FileType) -> EntryKind {
    match file_type {
        _ if file_type.is_file() => EntryKind::File,
        _ if file_type.is_dir() => EntryKind::Folder,
        _ if file_type.is_symlink() => EntryKind::Link,
        _ => EntryKind::Special,
    }
}

impl PackageFiles for Folder {
    fn is_archive(&self) -> bool {
        false
    }

    fn children(&self, folder: &str) -> io::Result<Children> {
        if let Some(known) = self.listed.borrow().get(folder) {
            return Ok(known.clone());
        }
        let mut children = BTreeMap::new();
        let named =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", quoted(folder)));
        for entry in fs::read_dir(self.locate(folder)).map_err(named)? {
            let entry = entry?;
            children
                .insert(entry.file_name().to_string_lossy().into_owned(), kind(entry.file_type()?));
        }
        children.retain(|name, _| self.hidden.iter().all(|hidden| *hidden != join(folder, name)));
        Ok(self.listed.borrow_mut().entry(folder.to_owned()).or_insert(children.into()).clone())
    }

    fn follow(&self, link: &str) -> Option<EntryKind> {
        fs::metadata(self.locate(link)).ok().map(|metadata| kind(metadata.file_type()))
    }

    fn stays_inside(&self, link: &str) -> bool {
        let resolved =
            fs::canonicalize(self.locate(link)).ok().zip(fs::canonicalize(&self.path).ok());
        resolved.is_some_and(|(target, root)| target.starts_with(root))
    }

    fn size(&self, file: &str) -> u64 {
        let measure = || fs::metadata(self.locate(file)).map_or(0, |metadata| metadata.len());
        *self.sizes.borrow_mut().entry(file.to_owned()).or_insert_with(measure)
    }

    #[cfg(unix)]
    fn is_executable(&self, file: &str) -> bool {
        use std::os::unix::fs::PermissionsExt;
        fs::metadata(self.locate(file))
            .is_ok_and(|metadata| metadata.permissions().mode() & 0o100 != 0)
    }

    #[cfg(not(unix))]
    fn is_executable(&self, _: &str) -> bool {
        false
    }

    fn read(
        &self,
        file: &str,
        consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<()> {
        consume(&mut File::open(self.locate(file))?)
    }
}
