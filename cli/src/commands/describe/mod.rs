//! `describe`: what hosts do with plugins. The comments on its JSON are the descriptions in its schema.

mod ranking;

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use plugspec_host::extension::Offer;
use plugspec_host::internal::OpenPlugin;
use plugspec_host::{Checker, FileReport};
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::Describe;
use crate::check::each_manifest;
use crate::output::Account;
use crate::output::description::Plugin;
use crate::program::{Outcome, Program};
use crate::settings::Finder;
use crate::terminal::{Progress, shown};
use crate::threads::{self, BATCH};
use ranking::{Candidate, Ranking};

#[derive(Default, Serialize, JsonSchema)]
pub(super) struct Descriptions {
    /// In the order of the arguments, and by path within a search.
    plugins: Vec<Plugin>,
    /// With `--open`, what would take the file: by format, and then in the order in which its host tries them.
    ranking: Option<Vec<Candidate>>,
}

/// A manifest or an archive, with what opens it.
type Source = (PathBuf, Checker);

/// What came of one manifest.
struct Examined {
    /// `None` if it has no errors.
    faults: Option<FileReport>,
    /// `None` if it cannot be read.
    plugin: Option<Plugin>,
    offers: Vec<Offer>,
}

pub(crate) fn describe(
    program: Program,
    options: &Describe,
    out: &mut impl Write,
) -> Result<Outcome> {
    let (mut account, progress) = (Account::new(options.output), Progress::default());
    let (finder, mut sources) = (program.finder(options.selection.clone()), Vec::new());
    for path in &options.paths {
        if let Err(error) = find(program, &finder, path, &mut sources) {
            account.refuse(error);
        }
    }
    let mut seen = HashSet::new();
    sources.retain(|(path, _)| seen.insert(finder.absolute(path)));

    let (mut result, mut ranking, mut count) = (Descriptions::default(), Ranking::default(), 0);
    for (done, batch) in (0..).step_by(BATCH).zip(sources.chunks(BATCH)) {
        progress.plugins("reading", done, sources.len());
        let outcomes = threads::map(Vec::from_iter(batch), |source| examine(source, options));
        progress.suspend(|_| {
            for outcome in outcomes.into_iter().flatten() {
                out.flush()?;
                let Some((plugin, offers)) = take(outcome, &mut account) else { continue };
                ranking.add(&plugin, offers);
                count += 1;
                if !account.is_for_people() {
                    result.plugins.push(plugin);
                } else if options.open.is_none() {
                    out.write_all(if count > 1 { b"\n\n" } else { b"" })?;
                    plugin.print(out)?;
                }
            }
            out.flush()
        })?;
    }
    progress.finish();
    if let Some(file_name) = &options.open {
        let candidates = ranking.into_order();
        if account.is_for_people() && count > 0 {
            ranking::print(&candidates, file_name, count, out)?;
        }
        result.ranking = Some(candidates);
    }
    account.close(result, out)
}

/// A folder is searched as `check` searches it.
fn find(program: Program, finder: &Finder, path: &Path, sources: &mut Vec<Source>) -> Result<()> {
    if !path.is_dir() {
        sources.push((path.to_owned(), finder.plugin_checker(path)?));
        return Ok(());
    }
    each_manifest(program, &[path.to_owned()], &finder.flags.selection, &mut |file, _| {
        let checker = &finder.around(&file.path)?.checker;
        match file.handle() {
            Some(catalogue) if catalogue.facts().archives.is_some() => {}
            Some(format) => sources.push((file.path.clone(), checker.for_format(format))),
            None => sources.push((file.path, checker.clone())),
        }
        Ok(())
    })
}

fn examine((path, checker): &Source, options: &Describe) -> Vec<Result<Examined>> {
    let examine = |plugin: &OpenPlugin| {
        let (report, described) = (plugin.report(), plugin.describe(options.locale.as_deref())?);
        let offers = options.open.as_ref().map(|file_name| plugin.offers(file_name)).transpose()?;
        Ok(Examined {
            faults: (!report.is_valid()).then(|| report.clone()),
            plugin: described.map(|described| Plugin::new(shown(&report.path), described)),
            offers: offers.unwrap_or_default(),
        })
    };
    match checker.open_plugins(path) {
        Ok(plugins) => plugins.iter().map(examine).collect(),
        Err(error) => vec![Err(error.into())],
    }
}

/// What there is to show. What went wrong goes to `account`.
fn take(outcome: Result<Examined>, account: &mut Account) -> Option<(Plugin, Vec<Offer>)> {
    let Examined { faults, plugin, offers } =
        outcome.map_err(|error| account.refuse(error)).ok()?;
    if faults.is_some() {
        account.report(faults);
        account.raise(Outcome::Findings);
    }
    Some((plugin?, offers))
}
