//! Copies the plugins that a project uses into it.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use plugspec::mydaw::{Backend, FORMAT};

use super::{Plugin, locate};
use crate::error::{Doing, Error};
use crate::files::is_never_packed;
use crate::files::names::folded;
use crate::files::{EntryKind, Folder, PackageFiles};

pub(super) const OFFICIAL: &str = "plugins/official";

/// One plugin's folder, to be copied whole.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Copy {
    /// The plugin.
    pub plugin: Plugin,
    /// Its place, relative to the project: `plugins/official/FOLDER`.
    pub destination: PathBuf,
}

/// What saving a project copies.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct SavePlan {
    /// Parents before their children, and each folder once.
    pub copies: Vec<Copy>,
    /// The ids whose `copy_on_project_save` is false. Loading takes them from the installed plugins.
    pub left_out: Vec<String>,
    /// What cannot be copied. The rest still is.
    pub problems: Vec<Error>,
}

impl SavePlan {
    /// Plans for the plugins in use and their `local` children at any depth. Each goes by the flag
    /// in its own manifest, whatever its parent's says.
    pub fn new<'a>(used: impl IntoIterator<Item = &'a Plugin>) -> Self {
        let mut pending: Vec<_> = used.into_iter().cloned().collect();
        pending.reverse();
        let (mut plan, mut visited, mut names) = (Self::default(), HashSet::new(), HashMap::new());
        while let Some(plugin) = pending.pop() {
            let folder = locate(&plugin.folder, ".");
            if !visited.insert(folder.clone()) {
                continue;
            }
            // A backend may live in a sibling's folder, which the copy then needs just as much.
            let children = plugin.manifest.children.iter().map(|child| (&child.id, &child.backend));
            for (id, backend) in
                [(&plugin.manifest.id, &plugin.manifest.backend)].into_iter().chain(children).rev()
            {
                let Backend::Local { path, .. } = backend else { continue };
                let library = locate(&folder, path);
                match library
                    .ancestors()
                    .skip(1)
                    .find(|folder| folder.join(FORMAT.file_name()).is_file())
                    .map(Plugin::open)
                {
                    Some(Ok(owner)) => pending.push(owner),
                    Some(Err(problem)) => plan.problems.push(problem),
                    None => plan.problems.push(Error::Refused(format!(
                        "the library of `{id}`, `{}`, is in no plugin's folder",
                        library.display()
                    ))),
                }
            }
            if !plugin.manifest.copy_on_project_save {
                plan.left_out.push(plugin.manifest.id);
                continue;
            }
            let missing =
                plugin.manifest.assets.iter().filter(|asset| !locate(&folder, asset).exists());
            plan.problems.extend(missing.map(|asset| {
                Error::Refused(format!(
                    "the asset `{asset}` of `{}` is missing",
                    plugin.manifest.id
                ))
            }));
            // Children are found by relative paths, so a folder cannot be given another name.
            let name = folder.file_name().unwrap_or_default();
            match names.entry(folded(&name.to_string_lossy())).or_insert(folder.clone()) {
                first if *first == folder => {
                    plan.copies.push(Copy { destination: Path::new(OFFICIAL).join(name), plugin })
                }
                first => plan.problems.push(Error::Refused(format!(
                    "`{}` has the same name as `{}`",
                    folder.display(),
                    first.display()
                ))),
            }
        }
        plan
    }

    /// Makes the copies. Each replaces an earlier one whole, so no stale file stays. Links are left
    /// out, unless a link is the library or an asset, and so is a nested plugin that opts out.
    ///
    /// # Errors
    ///
    /// At the first copy that fails; that plugin's earlier copy stays.
    pub fn execute(&self, project: impl AsRef<Path>) -> Result<(), Error> {
        let official = project.as_ref().join(OFFICIAL);
        fs::create_dir_all(&official).doing("create", &official)?;
        let official = locate(&official, ".");
        for Copy { plugin, destination } in &self.copies {
            let (source, target) = (
                locate(&plugin.folder, "."),
                official.join(destination.file_name().unwrap_or_default()),
            );
            if source != target {
                crate::store::replace_folder(&official, &target, |staged| {
                    copy_plugin(plugin, &source, &official, staged)
                })?;
            }
        }
        Ok(())
    }
}

fn copy_plugin(
    plugin: &Plugin,
    source: &Path,
    official: &Path,
    staged: &Path,
) -> Result<(), Error> {
    let copy_tree = |from: &Path, to: &Path| {
        let opts_out = |folder: &Path| {
            Plugin::open(folder).is_ok_and(|nested| !nested.manifest.copy_on_project_save)
        };
        let keep = |path: &str, kind| {
            !is_never_packed(path)
                && (kind != EntryKind::Folder
                    || (from.join(path) != official && !opts_out(&from.join(path))))
        };
        fs::create_dir_all(to).doing("create", to)?;
        Folder::new(&Default::default(), from)
            .walk("", &keep)
            .doing("read", from)?
            .iter()
            .try_for_each(|(path, kind)| match kind {
                EntryKind::Folder => {
                    fs::create_dir_all(to.join(path)).doing("create", &to.join(path))
                }
                EntryKind::File => fs::copy(from.join(path), to.join(path))
                    .map(drop)
                    .doing("copy", &from.join(path)),
                EntryKind::Link | EntryKind::Special => Ok(()),
            })
    };
    copy_tree(source, staged)?;
    let assets = plugin.manifest.assets.iter().map(|asset| locate(source, asset));
    for needed in assets.chain(plugin.library()).chain([source.join(FORMAT.file_name())]) {
        let Some(copy) = needed
            .strip_prefix(source)
            .ok()
            .map(|inner| staged.join(inner))
            .filter(|copy| !copy.exists())
        else {
            continue;
        };
        if needed.is_dir() {
            copy_tree(&needed, &copy)?;
        } else if needed.is_file() {
            copy.parent()
                .map_or(Ok(()), fs::create_dir_all)
                .and_then(|()| fs::copy(&needed, &copy))
                .doing("copy", &needed)?;
        }
    }
    Ok(())
}
