//! `pack --each`: the plugins of a repository.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use plugspec_host::internal::read_manifest;
use plugspec_host::{Checker, FileReport};
use plugspec_runtime::internal::Reading;

use crate::arguments::Pack;
use crate::check::each_manifest;
use crate::program::{Program, syntax_of};
use crate::terminal::{note, shown};

/// The folders that `check` would find, each with its checker. It says which it passes over.
pub(super) fn folders(program: Program, options: &Pack) -> Result<Vec<(PathBuf, Checker)>> {
    ensure!(options.dir.is_dir(), "`{}` is not a folder", options.dir.display());
    let mut found = BTreeMap::<PathBuf, FileReport>::new();
    each_manifest(
        program,
        std::slice::from_ref(&options.dir),
        &options.selection,
        &mut |file, _| {
            // A glob of the settings may also name files that make no plugin.
            let is_plugin = file.handle().is_none_or(|format| {
                format.facts().archives.is_none()
                    && format.file_names().iter().any(|name| file.path.ends_with(name))
            });
            found.extend(
                file.path
                    .parent()
                    .filter(|_| is_plugin)
                    .map(Path::to_owned)
                    .map(|folder| (folder, file)),
            );
            Ok(())
        },
    )?;

    let finder = program.finder(options.selection.clone());
    let forced = finder.forced(&*finder.around(&options.dir)?)?;
    let mut folders = Vec::new();
    for (folder, file) in &found {
        if let Some(reason) = reason_to_pass_over(file, &found) {
            note(&format!("passed over `{}`: {reason}", shown(&file.path)));
            continue;
        }
        let checker = match &forced {
            Some(forced) => finder.around(folder)?.checker.for_format(&forced.format),
            None => finder.checker(folder)?,
        };
        folders.push((folder.clone(), checker));
    }
    ensure!(!folders.is_empty(), "found no plugin to pack in `{}`", options.dir.display());
    Ok(folders)
}

fn reason_to_pass_over(file: &FileReport, all: &BTreeMap<PathBuf, FileReport>) -> Option<String> {
    let format = file.handle()?;
    if format.facts().package.extensions.is_empty() {
        return Some(format!("{} takes no archives", format.host()));
    }
    let mut around = file.path.ancestors().skip(2).filter_map(|folder| all.get(folder));
    let original = around.find(|outer| id_of(outer).is_some_and(|id| Some(id) == id_of(file)))?;
    Some(format!("it is a copy of `{}`", shown(&original.path)))
}

fn id_of(file: &FileReport) -> Option<String> {
    let (format, bytes) = (file.handle()?, read_manifest(&file.path).ok()?);
    let document = Reading::new(&bytes, syntax_of(format, &file.path));
    Some(format.facts().id_in(document.root())?.name().to_owned())
}
