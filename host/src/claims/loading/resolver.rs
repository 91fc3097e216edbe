//! Finds the file that a specifier names, as Node does, among the package's files and in their case.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::{HashMap, HashSet};
use oxc_resolver::{FileMetadata, FileSystem, ResolveError, ResolveOptions, ResolverGeneric};
use plugspec_runtime::internal::{printable, quoted};
use serde_json::Value;

use crate::claims::Evidence;
use crate::claims::lookup::{self, Miss};
use crate::files::{EntryKind, split};

/// Where the resolver takes the plugin's folder to be.
const ROOT: &str = "plugin";

/// Whether a path is short enough for the resolver, which recurses for each folder and fills in each `*`.
fn is_followed(path: &str) -> bool {
    path.len() <= 1024 && path.matches(['/', '\\']).count() <= 64 && path.matches('*').count() <= 4
}

/// The words on a `package.json` that the resolver must not be given.
fn flaw_of_description(bytes: &[u8]) -> Option<String> {
    fn is_short(value: &Value) -> bool {
        match value {
            Value::String(path) => is_followed(path),
            Value::Array(paths) => paths.iter().all(is_short),
            Value::Object(paths) => paths.values().all(is_short),
            _ => true,
        }
    }
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    match serde_json::from_slice::<Value>(text) {
        Err(error) => Some(format!("is not JSON: {}", printable(&error.to_string()))),
        Ok(fields) if ["main", "exports", "imports"].iter().all(|key| is_short(&fields[key])) => {
            None
        }
        Ok(_) => Some("has a path that is too long to be followed".to_owned()),
    }
}

/// What a specifier leads to.
pub(super) enum Resolved {
    Builtin,
    /// By its path in the package.
    File(String),
    /// With the words that follow the specifier, and what to do.
    Nothing(String, Option<String>),
}

/// The resolver wants files that it can own and share between threads, which a package's are not. So it
/// gets the answers so far, and runs again once the questions that it added have theirs.
#[derive(Clone, Default)]
struct Snapshot(Arc<Mutex<Answers>>);

#[derive(Default)]
struct Answers {
    kinds: HashMap<String, Option<EntryKind>>,
    /// Only `package.json` is ever read. For some, there are the words on their flaw instead.
    contents: HashMap<String, Result<Vec<u8>, String>>,
    /// Since it was last cleared.
    asked: Vec<String>,
}

pub(super) struct Resolver<'r> {
    evidence: &'r Evidence<'r>,
    snapshot: Snapshot,
    for_require: ResolverGeneric<Snapshot>,
    for_import: ResolverGeneric<Snapshot>,
}

impl<'r> Resolver<'r> {
    pub fn new(evidence: &'r Evidence<'r>) -> Self {
        let strings = |texts: &[&str]| texts.iter().map(|text| (*text).to_owned()).collect();
        let options = |condition| ResolveOptions {
            condition_names: strings(&["node", "node-addons", condition]),
            extensions: strings(&[".js", ".json", ".node"]),
            fully_specified: condition == "import",
            symlinks: false,
            node_path: false,
            ..ResolveOptions::default()
        };
        let snapshot = Snapshot::default();
        let for_require =
            ResolverGeneric::new_with_file_system(snapshot.clone(), options("require"));
        let for_import = for_require.clone_with_options(options("import"));
        Self { evidence, snapshot, for_require, for_import }
    }

    /// `from` is a script's path from the plugin's folder.
    pub fn resolve(&self, from: &str, specifier: &str, is_import: bool) -> Resolved {
        if nodejs_built_in_modules::is_nodejs_builtin_module(specifier) {
            return Resolved::Builtin;
        }
        if !is_followed(specifier) {
            return Resolved::Nothing("is too long to be followed".to_owned(), None);
        }
        let resolver = if is_import { &self.for_import } else { &self.for_require };
        let folder = Path::new("/").join(ROOT).join(split(from).0);
        let (outcome, asked) = loop {
            resolver.clear_cache();
            let outcome = resolver.resolve(&folder, specifier);
            let asked = std::mem::take(&mut self.snapshot.answers().asked);
            if !self.learn(&asked) {
                break (outcome, asked);
            }
        };
        let nothing = |words: &str, help: Option<&str>| {
            Resolved::Nothing(words.to_owned(), help.map(str::to_owned))
        };
        let error = match outcome {
            // Only an address has a query. To `require`, it is a part of the name.
            Ok(found) if is_import || found.query().or(found.fragment()).is_none() => {
                match name_of(found.path()).and_then(|name| self.evidence.find(&name).ok()) {
                    Some((file, _)) => return Resolved::File(file),
                    None => None,
                }
            }
            Ok(_) => None,
            Err(error) => Some(error),
        };
        let mut miscased = asked.iter().filter_map(|path| match self.evidence.find(path) {
            Err(Miss::Case(real)) => Some(real),
            _ => None,
        });
        match (error, miscased.next()) {
            (Some(ResolveError::Json(error)), _) => {
                let file = name_of(&error.path).unwrap_or_default();
                let flaw = match self.snapshot.answers().contents.get(&file) {
                    Some(Err(flaw)) => flaw.clone(),
                    _ => format!("is not JSON: {}", printable(&error.message)),
                };
                let words = format!("cannot be loaded, since {} {flaw}", quoted(&file));
                nothing(&words, Some("correct that file"))
            }
            (
                Some(
                    ResolveError::PackagePathNotExported { .. }
                    | ResolveError::InvalidPackageTarget(..),
                ),
                _,
            ) => nothing(
                "is not among the `exports` of its package",
                Some("name an entry that its `package.json` lists"),
            ),
            (_, Some(real)) => nothing(
                &format!("is spelled {} in the package", quoted(&real)),
                Some("match the case exactly; only some file systems ignore it"),
            ),
            _ if specifier.starts_with("node:") => {
                nothing("is no module of Node", Some("correct the name"))
            }
            _ if specifier.starts_with(['.', '/']) => nothing(
                "is not in the package",
                is_import.then_some("an `import` needs the whole file name, with its extension"),
            ),
            _ => nothing(
                "is neither built in nor in the package's `node_modules`",
                Some(
                    "install it in the plugin's folder, or bundle it; the host installs no dependencies",
                ),
            ),
        }
    }

    /// Returns whether any of the paths was new.
    fn learn(&self, asked: &[String]) -> bool {
        let mut answers = self.snapshot.answers();
        let new: HashSet<_> =
            asked.iter().filter(|path| !answers.kinds.contains_key(*path)).collect();
        for path in &new {
            let found = lookup::try_path(self.evidence.place, path);
            answers.kinds.insert((*path).clone(), found.as_ref().map(|(_, kind)| *kind));
            if let (Some((file, EntryKind::File)), "package.json") = (found, split(path).1) {
                let bytes = self.evidence.place.files.read_small(&file).unwrap_or_default();
                let content = flaw_of_description(&bytes).map_or(Ok(bytes), Err);
                answers.contents.insert((*path).clone(), content);
            }
        }
        !new.is_empty()
    }
}

/// The path from the plugin's folder, if it is inside.
fn name_of(path: &Path) -> Option<String> {
    let mut names = path.components().filter_map(|part| match part {
        Component::Normal(name) => name.to_str(),
        _ => None,
    });
    (names.next()? == ROOT).then(|| Vec::from_iter(names).join("/"))
}

impl Snapshot {
    fn answers(&self) -> MutexGuard<'_, Answers> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ask<T>(&self, path: &Path, answer: impl Fn(&Answers, &str) -> Option<T>) -> io::Result<T> {
        let (name, mut answers) = (name_of(path).ok_or(io::ErrorKind::NotFound)?, self.answers());
        let found = answer(&answers, &name);
        answers.asked.push(name);
        Ok(found.ok_or(io::ErrorKind::NotFound)?)
    }
}

impl FileSystem for Snapshot {
    fn new() -> Self {
        Self::default()
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // What is no JSON makes the resolver name the file.
        let content = self.ask(path, |answers, name| answers.contents.get(name).cloned())?;
        Ok(content.unwrap_or_else(|_| b"?".to_vec()))
    }

    fn read_to_string(&self, path: &Path) -> io::Result<String> {
        String::from_utf8(self.read(path)?).map_err(io::Error::other)
    }

    fn metadata(&self, path: &Path) -> io::Result<FileMetadata> {
        let kind = self.ask(path, |answers, name| *answers.kinds.get(name)?)?;
        Ok(FileMetadata::new(kind == EntryKind::File, kind == EntryKind::Folder, false))
    }

    fn symlink_metadata(&self, path: &Path) -> io::Result<FileMetadata> {
        self.metadata(path)
    }

    fn read_link(&self, path: &Path) -> Result<PathBuf, ResolveError> {
        Err(ResolveError::PathNotSupported(path.to_owned()))
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.to_owned())
    }
}
