//! Goes through the paths and finds manifests under folders: in parallel, in order, and in bounded
//! memory.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use ignore::gitignore::Gitignore;

use super::{Event, Job, catalogue};
use crate::settings::{FILE_NAME, Settings};
use crate::threads::{self, BATCH};

/// A folder, as what is inside it needs it.
struct Parent {
    path: PathBuf,
    /// The `.gitignore` files that apply, the innermost last.
    ignores: Vec<Arc<Gitignore>>,
    settings: Arc<Settings>,
    /// Whether it was named outright.
    is_top: bool,
    /// Whether the search came through a hidden folder, where only globs count.
    is_hidden: bool,
}

enum Item {
    Named(PathBuf),
    /// A manifest or folder that a changed file concerns.
    Touched(PathBuf),
    Folder(Arc<Parent>, OsString),
    Manifest(Arc<Parent>, OsString),
    /// A file that is named like a catalogue, and lies beside archives.
    Catalogue(Arc<Parent>, OsString),
    Done(Vec<Event>),
}

pub(super) fn run(job: &Job, record: &mut impl FnMut(Event) -> Result<()>) -> Result<()> {
    // The next item is the last.
    let mut stack = starts(job)?;
    stack.reverse();
    loop {
        while let Some(Item::Done(events)) = stack.pop_if(|item| matches!(item, Item::Done(_))) {
            events.into_iter().try_for_each(&mut *record)?;
        }
        if stack.is_empty() {
            return Ok(());
        }
        let batch = stack.split_off(stack.len().saturating_sub(BATCH));
        let advance = |item| {
            advance(item, job).unwrap_or_else(|error| vec![Item::Done(vec![Event::Failed(error)])])
        };
        let advanced = threads::map(batch, advance);
        advanced.into_iter().for_each(|items| stack.extend(items.into_iter().rev()));
    }
}

fn starts(job: &Job) -> Result<Vec<Item>> {
    let (paths, mut seen) = (&job.options.paths, HashSet::new());
    if !job.options.changed {
        return Ok(paths
            .iter()
            .filter(|path| seen.insert(*path))
            .cloned()
            .map(Item::Named)
            .collect());
    }
    let mut touched =
        paths.iter().map(|path| job.touched_by(path)).collect::<Result<Vec<_>>>()?.concat();
    touched.sort();
    touched.dedup();
    let folders: Vec<_> =
        touched.iter().filter(|path| path.is_dir()).map(|path| job.finder.absolute(path)).collect();
    touched.retain(|path| {
        let absolute = job.finder.absolute(path);
        !folders.iter().any(|folder| *folder != absolute && absolute.starts_with(folder))
    });
    Ok(touched.into_iter().map(Item::Touched).collect())
}

fn advance(item: Item, job: &Job) -> Result<Vec<Item>> {
    let events = match item {
        Item::Named(path) | Item::Touched(path) if path.is_dir() => {
            return visit(
                Parent {
                    settings: job.finder.around(&path)?,
                    path,
                    ignores: Vec::new(),
                    is_top: true,
                    is_hidden: false,
                },
                job,
            );
        }
        Item::Folder(parent, name) => {
            let (ignores, settings) = (parent.ignores.clone(), parent.settings.clone());
            let is_hidden = parent.is_hidden || name.as_encoded_bytes().starts_with(b".");
            return visit(
                Parent {
                    path: parent.path.join(name),
                    ignores,
                    settings,
                    is_top: false,
                    is_hidden,
                },
                job,
            );
        }
        Item::Named(path) => job.named(&path),
        Item::Touched(path) => job.found(&path, &*job.finder.around(&path)?, false),
        Item::Manifest(parent, name) => {
            job.found(&parent.path.join(name), &parent.settings, parent.is_top)
        }
        Item::Catalogue(parent, name) => {
            job.found_catalogue(&parent.path.join(name), &parent.settings)
        }
        Item::Done(events) => events,
    };
    Ok(vec![Item::Done(events)])
}

/// A folder's manifests, and then its subfolders. Links to folders are not followed.
fn visit(mut folder: Parent, job: &Job) -> Result<Vec<Item>> {
    let list = |path: &Path| {
        fs::read_dir(path)?
            .map(|entry| entry.and_then(|entry| Ok((entry.file_name(), entry.file_type()?))))
            .collect::<std::io::Result<Vec<_>>>()
    };
    let mut entries =
        list(&folder.path).with_context(|| format!("cannot read `{}`", folder.path.display()))?;
    let has = |wanted: &str| entries.iter().any(|(name, kind)| name == wanted && !kind.is_dir());
    if has(".gitignore") && folder.path.join(".gitignore").is_file() {
        folder.ignores.push(Arc::new(Gitignore::new(folder.path.join(".gitignore")).0));
    }
    if has(FILE_NAME) {
        folder.settings = job.finder.of(&job.finder.absolute(&folder.path))?;
    }
    let has_globs = folder.settings.has_globs();
    let catalogues = possible_catalogues(&folder, &entries, job);
    let is_wanted = |(name, kind): &(OsString, fs::FileType)| {
        let (path, is_dir) = (|| folder.path.join(name), kind.is_dir());
        // A glob may well lead into a hidden folder, such as `.github`.
        let is_tools = || {
            name == "node_modules"
                || name == "__MACOSX"
                || name == ".git"
                || name == ".plugspec"
                || (name.as_encoded_bytes().starts_with(b".") && !has_globs)
        };
        let is_manifest = || {
            (job.seeks(name) && !folder.is_hidden)
                || catalogues.contains(name)
                || (has_globs && job.is_mapped(&path(), &folder.settings))
        };
        let is_ignored = || {
            let mut verdicts =
                folder.ignores.iter().rev().map(|rules| rules.matched(path(), is_dir));
            verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
        };
        let is_candidate = if is_dir {
            !is_tools()
        } else {
            is_manifest() && (kind.is_file() || path().is_file())
        };
        let is_named_plugin = folder.is_top && job.names.iter().any(|known| name == *known);
        is_candidate
            && (is_named_plugin
                || !(is_ignored()
                    || (has_globs && folder.settings.excludes(&job.finder.absolute(&path())))))
    };
    entries.retain(is_wanted);
    entries.sort_unstable_by(|a, b| (a.1.is_dir(), &a.0).cmp(&(b.1.is_dir(), &b.0)));
    let folder = Arc::new(folder);
    let item = |(name, kind): (OsString, fs::FileType)| {
        if kind.is_dir() {
            Item::Folder(folder.clone(), name)
        } else if catalogues.contains(&name) {
            Item::Catalogue(folder.clone(), name)
        } else {
            Item::Manifest(folder.clone(), name)
        }
    };
    Ok(entries.into_iter().map(item).collect())
}

/// The entries that have a catalogue's usual name and lie beside archives.
fn possible_catalogues(
    folder: &Parent,
    entries: &[(OsString, fs::FileType)],
    job: &Job,
) -> Vec<OsString> {
    let is_archive = |(name, kind): &(OsString, fs::FileType)| {
        kind.is_file() && folder.settings.checker.is_package(&folder.path.join(name))
    };
    let is_catalogue = |name: &&OsString| {
        catalogue::is_usual_name(&folder.settings, name)
            && job.forced.is_none()
            && !(job.options.manifest_only || folder.is_hidden || job.seeks(name))
            && !job.is_mapped(&folder.path.join(name), &folder.settings)
            && entries.iter().any(is_archive)
    };
    entries.iter().map(|(name, _)| name).filter(is_catalogue).cloned().collect()
}
