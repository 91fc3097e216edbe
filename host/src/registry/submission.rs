//! The entries of a registry, each of which must be a plugin.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use plugspec_runtime::internal::{Finding, builtin, listing, quoted};
use plugspec_runtime::{EntryKind, Report};

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::names::folded;
use crate::files::{Folder, PackageFiles, Purpose, is_authored, read_from, split};
use crate::package::{Opening, Package};
use crate::report::FileReport;
use crate::set::Member;

/// Archives that somebody may well submit, and that no host takes.
const OTHER_ARCHIVES: [&str; 8] = ["7z", "bz2", "gz", "rar", "tar", "tgz", "xz", "zst"];
/// How deep a submission is searched for a manifest that was meant to be at its top.
const SOUGHT_DEPTH: usize = 3;

/// One entry of a registry.
#[derive(Clone, Debug)]
pub struct Submission {
    /// The registry's path, and then the entry's.
    pub path: PathBuf,
    shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Folder,
    Archive,
    OtherArchive,
    Link,
    /// It has a manifest, is an archive or holds nothing, above the depth at which plugins lie.
    Shallow {
        depth: usize,
    },
}

impl Checker {
    /// The entries of `registry` in order of path. Only those that `is_wanted` count or are entered.
    #[doc(hidden)]
    pub fn submissions(
        &self,
        registry: &Path,
        is_wanted: &dyn Fn(&Path) -> bool,
    ) -> Result<Vec<Submission>, Error> {
        let mut depths = self.formats.iter().map(|format| format.facts().registry.depth);
        let depth = depths.next().unwrap_or(1);
        if depths.any(|other| other != depth) {
            let reason =
                "the formats keep their plugins at different depths of a registry; name one";
            return Err(Error::Refused(reason.to_owned()));
        }
        let names = self.file_names();
        let mut walk = Walk { checker: self, names, depth, is_wanted, found: Vec::new() };
        walk.enter(registry, self.files.list(registry).doing("read", registry)?, 1)?;
        Ok(walk.found)
    }
}

struct Walk<'a> {
    checker: &'a Checker,
    names: Vec<&'static str>,
    depth: usize,
    is_wanted: &'a dyn Fn(&Path) -> bool,
    found: Vec<Submission>,
}

impl Walk<'_> {
    /// `entries` are those of `folder`, and lie at `level`.
    fn enter(
        &mut self,
        folder: &Path,
        mut entries: Vec<(OsString, EntryKind)>,
        level: usize,
    ) -> Result<(), Error> {
        entries.sort_unstable_by(|left, right| left.0.cmp(&right.0));
        for (name, kind) in entries {
            let path = folder.join(&name);
            // Beside an archive, macOS leaves its attributes under the same name after `._`.
            let mark: &[u8] = if kind == EntryKind::File { b"._" } else { b"." };
            let is_tools = name.as_encoded_bytes().starts_with(mark) || name == "__MACOSX";
            if (is_tools && !self.has_manifest(&path)) || !(self.is_wanted)(&path) {
                continue;
            }
            let shallow = Shape::Shallow { depth: self.depth };
            let shape = match self.shape(&path, kind) {
                Some(Shape::Folder) if level < self.depth && !self.has_manifest(&path) => {
                    let inner = self.checker.files.list(&path).doing("read", &path)?;
                    let is_plugin = |(name, kind): &(OsString, EntryKind)| {
                        self.shape(&path.join(name), *kind).is_some()
                    };
                    if inner.iter().any(is_plugin) {
                        self.enter(&path, inner, level + 1)?;
                        continue;
                    }
                    shallow
                }
                Some(Shape::Folder | Shape::Archive) if level < self.depth => shallow,
                Some(shape) => shape,
                None => continue,
            };
            self.found.push(Submission { path, shape });
        }
        Ok(())
    }

    /// `None` for a file that is the registry's own, such as its read-me.
    fn shape(&self, path: &Path, kind: EntryKind) -> Option<Shape> {
        let extension = path.extension().unwrap_or_default();
        let is_other = || OTHER_ARCHIVES.iter().any(|other| extension.eq_ignore_ascii_case(other));
        match kind {
            EntryKind::Folder => Some(Shape::Folder),
            EntryKind::File if self.checker.is_package(path) => Some(Shape::Archive),
            EntryKind::File => is_other().then_some(Shape::OtherArchive),
            EntryKind::Link | EntryKind::Special => {
                self.checker.is_package(path).then_some(Shape::Link)
            }
        }
    }

    fn has_manifest(&self, folder: &Path) -> bool {
        self.names.iter().any(|name| self.checker.files.is_file(&folder.join(name)))
    }
}

impl Submission {
    /// Its plugins, from their manifests alone. What cannot be read is left to [`Self::check`].
    pub fn members(&self, checker: &Checker) -> Vec<Member> {
        match self.shape {
            Shape::Folder => {
                let manifests = checker.file_names().into_iter().map(|name| self.path.join(name));
                let read =
                    |path: PathBuf| checker.member(&path, &read_from(&checker.files, &path).ok()?);
                manifests.filter(|path| checker.files.is_file(path)).filter_map(read).collect()
            }
            Shape::Archive => {
                let plain = Checker { extensions: Vec::new(), ..checker.clone() };
                let manifests = plain.manifests(&self.path).unwrap_or_default().into_iter();
                manifests.filter_map(|(file, bytes)| checker.member(&file.path, &bytes)).collect()
            }
            Shape::OtherArchive | Shape::Link | Shape::Shallow { .. } => Vec::new(),
        }
    }

    /// The reports on it, of which there is at least one.
    pub fn check(&self, checker: &Checker) -> Result<Vec<FileReport>, Error> {
        let finding = |message: &str| Finding::unplaced(&builtin::MISSING_MANIFEST, message);
        let finding = match self.shape {
            Shape::Folder | Shape::Archive => {
                let opening = Opening { with_nested: true, ..Purpose::Check.into() };
                match Package::open(checker, &self.path, opening) {
                    Err(Error::Unrecognized(_)) => self.without_manifest(checker),
                    Err(Error::Refused(reason)) => {
                        Finding::unplaced(&builtin::PACKAGE_LAYOUT, reason)
                    }
                    outcome => return outcome.map(Package::into_reports),
                }
            }
            Shape::OtherArchive => finding("this archive is not a ZIP")
                .with_help("unpack it, or make an archive with `pack`"),
            Shape::Link => {
                finding("this is a link or a special file, which a registry does not follow")
                    .with_help("replace it with the plugin itself")
            }
            Shape::Shallow { depth } => finding(&format!(
                "there is no plugin here at the depth of {depth}, where this registry keeps them"
            ))
            .with_help("move the plugin into a folder of its own inside this one, or remove this"),
        };
        Ok(vec![FileReport::new(self.path.clone(), None, Report::new(None, vec![finding]), "")])
    }

    fn without_manifest(&self, checker: &Checker) -> Finding {
        let names = checker.file_names();
        let is_near_top =
            |path: &str, kind| path.split('/').count() <= SOUGHT_DEPTH && is_authored(path, kind);
        let entries = Folder::new(&checker.files, &self.path).walk("", &is_near_top);
        let is_like_manifest = |path: &String| {
            names.iter().any(|name| folded(split(path).1).starts_with(&folded(name)))
        };
        let paths = entries.unwrap_or_default().into_iter().map(|(path, _)| path);
        let nearest = paths.filter(is_like_manifest).min_by_key(|path| path.split('/').count());
        let wanted = listing(names.iter().map(|name| quoted(name)), "or");
        let finding = |message| Finding::unplaced(&builtin::MISSING_MANIFEST, message);
        let absent = || finding(format!("this folder has no {wanted}"));
        let foreign = || {
            finding("the manifest here is of no known format".to_owned())
                .with_help("correct it; to see what it lacks, name the format that it should have")
        };
        match nearest {
            _ if self.shape == Shape::Archive => foreign(),
            Some(path)
                if names.contains(&&*path) && checker.files.is_file(&self.path.join(&path)) =>
            {
                foreign()
            }
            Some(path) if path.contains('/') => absent().with_help(format!(
                "move the contents of {} up into this folder",
                quoted(split(&path).0)
            )),
            Some(path) => absent().with_help(format!(
                "{} is not it: a manifest is a file with exactly that name",
                quoted(&path)
            )),
            None => absent(),
        }
    }
}
