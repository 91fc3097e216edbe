//! `check --registry`: reads every manifest, and then checks each plugin among the others.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use plugspec_host::Checker;
use plugspec_host::internal::{Affected, PluginSet, Submission, affected};

use super::{Event, Job};
use crate::arguments::Check;
use crate::output::counted;
use crate::program::Program;
use crate::settings::Settings;
use crate::terminal::Progress;
use crate::threads::{self, BATCH};

/// What the command line asks for.
pub(super) struct Scope {
    /// At least one. Their plugins are one set.
    pub folders: Vec<PathBuf>,
    changed: Option<Vec<PathBuf>>,
}

impl Scope {
    /// `None` without `--registry`.
    pub fn of(program: Program, options: &Check, deleted: &[PathBuf]) -> Result<Option<Self>> {
        let Some(value) = &options.registry else { return Ok(None) };
        let finder = program.finder(options.selection.clone());
        let mut paths = Vec::from_iter(value.iter().chain(&options.paths).cloned());
        let names_its_folder = match &paths[..] {
            [first, ..] if value.is_some() => !first.is_file(),
            [first, later @ ..] => {
                later.iter().any(|path| path != first && path.starts_with(first))
            }
            [] => false,
        };
        let named = if options.changed { usize::from(names_its_folder) } else { paths.len() };
        let changed = options.changed.then_some([&paths.split_off(named), deleted].concat());
        let mut folders = paths;
        if folders.is_empty() {
            let (settings, current) =
                (finder.around(Path::new("."))?, finder.absolute(Path::new(".")));
            let from_here = |folder: &PathBuf| {
                Path::new(".").join(folder.strip_prefix(&current).unwrap_or(folder))
            };
            folders.extend(settings.registry().iter().map(from_here));
            folders.extend(folders.is_empty().then(|| ".".into()));
        }
        for (position, folder) in folders.iter().enumerate() {
            ensure!(folder.is_dir(), "the registry `{}` is not a folder", folder.display());
            let own = finder.absolute(folder);
            let overlaps = |other: PathBuf| own.starts_with(&other) || other.starts_with(&own);
            ensure!(
                !folders[..position].iter().map(|other| finder.absolute(other)).any(overlaps),
                "the registry `{}` overlaps another that is named",
                folder.display()
            );
        }
        Ok(Some(Self { folders, changed }))
    }
}

/// One folder of the registry, under its own settings and none from inside it.
struct Part<'a> {
    folder: &'a Path,
    settings: Arc<Settings>,
    checker: Checker,
}

/// A submission, and the position of its part.
type Entry = (usize, Submission);

impl<'a> Part<'a> {
    fn new(job: &Job, folder: &'a Path) -> Result<Self> {
        let settings = job.finder.around(folder)?;
        let checker = match &job.forced {
            Some(forced) => settings.checker.for_format(&forced.format),
            None => settings.registry_checker(&job.finder.absolute(folder))?,
        };
        Ok(Self { folder, settings, checker })
    }

    fn submissions(&self, job: &Job) -> Result<Vec<Submission>> {
        let is_excluded = |path: &Path| self.settings.excludes(&job.finder.absolute(path));
        let is_wanted = |path: &Path| !self.settings.has_globs() || !is_excluded(path);
        Ok(self.checker.submissions(self.folder, &is_wanted)?)
    }

    /// Whether its settings or its schema are among the `changed` files.
    fn has_new_rules(&self, job: &Job, changed: &[PathBuf]) -> bool {
        let (finder, folder) = (&job.finder, job.finder.absolute(self.folder));
        let forced = job.forced.iter().flat_map(|forced| &forced.opened).cloned();
        let schemas = Vec::from_iter(forced.chain(self.settings.own_schemas()));
        let inputs = schemas.iter().flat_map(|schema| schema.inputs());
        let inputs = Vec::from_iter(inputs.map(|input| finder.absolute(input)));
        changed.iter().map(|path| finder.absolute(path)).any(|path| {
            let holds_here =
                |home: &Path| folder.starts_with(home) || home == self.settings.folder();
            inputs.contains(&path)
                || (finder.is_settings(&path) && path.parent().is_some_and(holds_here))
        })
    }

    /// A changed path as submissions spell it. One above the folder stands for all of it.
    fn spell(&self, job: &Job, path: &Path) -> Option<PathBuf> {
        let (path, folder) = (job.finder.absolute(path), job.finder.absolute(self.folder));
        match path.strip_prefix(&folder) {
            Ok(inner) => Some(self.folder.join(inner)),
            Err(_) => folder.starts_with(&path).then(|| self.folder.to_owned()),
        }
    }

    /// The name of the entry that held `path`, if a plugin has gone from there.
    fn removed_name(&self, path: &Path) -> Option<String> {
        let inner = path.strip_prefix(self.folder).ok().filter(|_| !path.exists())?;
        let name = inner.iter().next()?;
        let is_manifest = self.checker.file_names().iter().any(|name| path.ends_with(name));
        let is_entry = inner == name && path.extension().is_none();
        let was_plugin = is_manifest || is_entry || self.checker.is_package(path);
        was_plugin.then(|| name.to_string_lossy().into_owned())
    }
}

/// Gives a remark on what was passed over, if anything was.
pub(super) fn run(
    job: &Job,
    scope: &Scope,
    progress: &Progress,
    record: &mut impl FnMut(Event) -> Result<()>,
) -> Result<Option<String>> {
    let parts = scope.folders.iter().map(|folder| Part::new(job, folder));
    let parts = parts.collect::<Result<Vec<_>>>()?;
    let mut entries = Vec::<Entry>::new();
    for (position, part) in parts.iter().enumerate() {
        entries.extend(part.submissions(job)?.into_iter().map(|one| (position, one)));
    }

    let mut members = Vec::with_capacity(entries.len());
    for (number, batch) in entries.chunks(BATCH).enumerate() {
        progress.plugins("reading", number * BATCH, entries.len());
        let read = |(part, submission): &Entry| submission.members(&parts[*part].checker);
        members.extend(threads::map(batch.iter().collect(), read).into_iter().flatten());
    }
    let set = Arc::new(PluginSet::new(members));
    let narrow = |changed| keep_affected(job, &parts, &set, changed, &mut entries);
    let remark = scope.changed.as_deref().and_then(narrow);

    let checkers = Vec::from_iter(parts.into_iter().map(|part| part.checker.in_set(set.clone())));
    for (number, batch) in entries.chunks(BATCH).enumerate() {
        progress.plugins("checking", number * BATCH, entries.len());
        let check = |(part, submission): &Entry| submission.check(&checkers[*part]);
        for outcome in threads::map(batch.iter().collect(), check) {
            match outcome {
                Ok(files) => files.into_iter().map(Event::Checked).try_for_each(&mut *record)?,
                Err(error) => record(Event::Failed(error.into()))?,
            }
        }
    }
    Ok(remark)
}

/// Drops the entries that the `changed` files cannot affect, and says so.
fn keep_affected(
    job: &Job,
    parts: &[Part],
    set: &PluginSet,
    changed: &[PathBuf],
    entries: &mut Vec<Entry>,
) -> Option<String> {
    let (mut touched, mut removed) = (Vec::new(), Vec::new());
    for part in parts {
        let own = Vec::from_iter(changed.iter().filter_map(|path| part.spell(job, path)));
        removed.extend(own.iter().filter_map(|path| part.removed_name(path)));
        touched.extend(own);
        touched.extend(part.has_new_rules(job, changed).then(|| part.folder.to_owned()));
    }
    let paths = Vec::from_iter(entries.iter().map(|(_, submission)| submission.path.as_path()));
    let affected = affected(&paths, set, &touched, &removed);
    let mut verdicts = affected.is_affected.iter();
    entries.retain(|_| verdicts.next() == Some(&true));
    passed_over(&affected)
}

fn passed_over(affected: &Affected) -> Option<String> {
    let count = affected.is_affected.iter().filter(|is_affected| !**is_affected).count();
    let remark =
        format!("passed over {} that the change does not affect", counted(count, "plugin"));
    (count > 0).then(|| match affected.others_in_need {
        0 => remark,
        in_need => format!("{remark}, {in_need} of them with a dependency that is not met"),
    })
}
