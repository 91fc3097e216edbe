//! Finds manifests under a folder: in parallel, in order of path, and in bounded memory.

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use ignore::gitignore::Gitignore;
use rayon::prelude::*;

use super::{Event, Job};

/// How many folders are visited at once.
const BATCH: usize = 512;
/// Below this, starting threads costs more than it saves.
const PARALLEL: usize = 16;

/// A folder, as its subfolders need it.
struct Parent {
    path: Box<Path>,
    /// The `.gitignore` files that apply, the innermost last.
    ignores: Vec<Arc<Gitignore>>,
}

enum Item {
    Folder(Arc<Parent>, OsString),
    Done(Vec<Event>),
}

pub(super) fn search(
    root: &Path,
    job: &Job,
    record: &mut impl FnMut(Event) -> Result<()>,
) -> Result<()> {
    let names = job.checker.file_names();
    // The next item is the last.
    let mut stack = visit(Parent { path: root.into(), ignores: Vec::new() }, &names, job);
    stack.reverse();
    loop {
        while let Some(Item::Done(events)) = stack.pop_if(|item| matches!(item, Item::Done(_))) {
            events.into_iter().try_for_each(&mut *record)?;
        }
        if stack.is_empty() {
            return Ok(());
        }
        let batch = stack.split_off(stack.len().saturating_sub(BATCH));
        let advance = |item| match item {
            Item::Folder(parent, name) => visit(
                Parent { path: parent.path.join(name).into(), ignores: parent.ignores.clone() },
                &names,
                job,
            ),
            done => vec![done],
        };
        let visited: Vec<_> = if batch.len() < PARALLEL {
            batch.into_iter().map(advance).collect()
        } else {
            batch.into_par_iter().map(advance).collect()
        };
        visited.into_iter().for_each(|items| stack.extend(items.into_iter().rev()));
    }
}

/// Checks a folder's own manifests, and lists its subfolders. Links to folders are not followed.
fn visit(mut folder: Parent, names: &[&str], job: &Job) -> Vec<Item> {
    let (mut manifests, mut subfolders) = (Vec::new(), Vec::new());
    let listed = fs::read_dir(&folder.path).and_then(|mut entries| {
        entries.try_for_each(|entry| {
            let entry = entry?;
            let (name, kind) = (entry.file_name(), entry.file_type()?);
            if kind.is_dir() {
                subfolders.extend(
                    (!name.as_encoded_bytes().starts_with(b".")
                        && name != "node_modules"
                        && name != "__MACOSX")
                        .then_some(name),
                );
            } else if names.iter().any(|known| name == *known)
                && (kind.is_file() || entry.path().is_file())
            {
                manifests.push(entry.path());
            } else if name == ".gitignore" && kind.is_file() {
                folder.ignores.push(Arc::new(Gitignore::new(entry.path()).0));
            }
            Ok(())
        })
    });
    if let Err(error) = listed {
        return vec![Item::Done(vec![Event::Failed(anyhow!(
            "cannot read `{}`: {error}",
            folder.path.display()
        ))])];
    }
    let is_ignored = |path: &Path, is_dir| {
        let mut verdicts = folder.ignores.iter().rev().map(|rules| rules.matched(path, is_dir));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    };
    if !folder.ignores.is_empty() {
        manifests.retain(|path| !is_ignored(path, false));
        subfolders.retain(|name| !is_ignored(&folder.path.join(name), true));
    }
    manifests.sort_unstable();
    subfolders.sort_unstable();
    let folder = Arc::new(folder);
    let own = manifests.iter().map(|path| Item::Done(job.found(path)));
    own.chain(subfolders.into_iter().map(|name| Item::Folder(folder.clone(), name))).collect()
}
