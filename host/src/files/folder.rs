//! A package that is a folder. Nothing is listed until it is asked for.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs::{self, File, FileType};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use plugspec_runtime::internal::{Finding, builtin, quoted, size};
use plugspec_runtime::{Format, Severity};

use super::names::{self, examples};
use super::{Children, EntryKind, Files, is_authored, split};

pub(crate) struct Folder {
    path: PathBuf,
    listed: RefCell<BTreeMap<String, Children>>,
}

impl Folder {
    pub fn new(path: &Path) -> Self {
        let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
        Self { path: path.to_owned(), listed: RefCell::default() }
    }

    pub fn around(manifest: &Path) -> Self {
        Self::new(manifest.parent().unwrap_or(Path::new("")))
    }

    fn stays_inside(&self, link: &str) -> bool {
        let resolved =
            fs::canonicalize(self.path.join(link)).ok().zip(fs::canonicalize(&self.path).ok());
        resolved.is_some_and(|(target, root)| target.starts_with(root))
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

impl Files for Folder {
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
        for entry in fs::read_dir(self.path.join(folder)).map_err(named)? {
            let entry = entry?;
            children
                .insert(entry.file_name().to_string_lossy().into_owned(), kind(entry.file_type()?));
        }
        Ok(self.listed.borrow_mut().entry(folder.to_owned()).or_insert(children.into()).clone())
    }

    fn follow(&self, link: &str) -> Option<EntryKind> {
        fs::metadata(self.path.join(link)).ok().map(|metadata| kind(metadata.file_type()))
    }

    fn size(&self, file: &str) -> u64 {
        fs::metadata(self.path.join(file)).map_or(0, |metadata| metadata.len())
    }

    #[cfg(unix)]
    fn is_executable(&self, file: &str) -> bool {
        use std::os::unix::fs::PermissionsExt;
        fs::metadata(self.path.join(file))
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
        consume(&mut File::open(self.path.join(file))?)
    }
}

/// Whether an entry is installed with its folder.
pub(crate) fn is_installed(path: &str, _: EntryKind) -> bool {
    split(path).1 != ".git"
}

/// What is wrong with a folder's files, whatever the manifest says. Unless it is about to be
/// installed it is a source tree, where tools' folders are passed over.
pub(crate) fn survey(folder: &Folder, format: &Format, installing: bool) -> Vec<Finding> {
    let entries = match folder.walk("", if installing { &is_installed } else { &is_authored }) {
        Ok(entries) => entries,
        Err(error) => {
            return vec![Finding::unplaced(
                &builtin::MISSING_FILE,
                format!("a folder cannot be read: {error}"),
            )];
        }
    };
    let mut findings = names::collisions(entries.iter().map(|(path, _)| path.as_str()));
    let mut inner_links = Vec::new();
    for (path, kind) in &entries {
        let complaint =
            |rule, words: &str| Finding::unplaced(rule, format!("{} {words}", quoted(path)));
        findings
            .extend(names::flaw(split(path).1).map(|flaw| complaint(&builtin::ENTRY_NAME, flaw)));
        match kind {
            EntryKind::Link if folder.stays_inside(path) => inner_links.push(path.as_str()),
            EntryKind::Link => findings.push(complaint(
                &builtin::LINK,
                "is a link that leads out of the package, or nowhere",
            )),
            EntryKind::Special => {
                findings.push(complaint(&builtin::LINK, "is a device, socket or pipe"))
            }
            _ => {}
        }
    }
    if !inner_links.is_empty() {
        let message = format!("links are not installed: {}", examples(&inner_links));
        findings.push(Finding::unplaced(&builtin::LINK, message).with_severity(Severity::Warning));
    }
    if let Some(limit) = format.facts().package.max_plugin_bytes {
        let total: u64 = entries
            .iter()
            .filter(|(_, kind)| *kind == EntryKind::File)
            .map(|(path, _)| folder.size(path))
            .sum();
        let message = || format!("the plugin's files are larger than the limit of {}", size(limit));
        findings
            .extend((total > limit).then(|| Finding::unplaced(&builtin::PACKAGE_LIMIT, message())));
    }
    findings
}
