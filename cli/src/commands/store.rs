//! `install`, `uninstall` and `list`. The comments on their JSON are the descriptions in its schemas.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use plugspec_host::{Checker, Listing, Store};
use plugspec_runtime::internal::printable;
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::{Install, List};
use crate::output::Account;
use crate::output::description::Section;
use crate::program::{Outcome, Program};
use crate::terminal::{self, Progress, shown};

#[derive(Serialize, JsonSchema)]
pub(super) struct Plugins {
    /// All that are valid, in order of id.
    plugins: Vec<Plugin>,
}

#[derive(Default, Serialize, JsonSchema)]
pub(super) struct Installed {
    /// Those that it has installed.
    plugins: Vec<Reviewed>,
}

/// A plugin that has just been installed.
#[derive(Serialize, JsonSchema)]
struct Reviewed {
    #[serde(flatten)]
    plugin: Plugin,
    /// What it may do that its user should agree to, as `describe` says it.
    review: Vec<Section>,
}

/// An installed plugin.
#[derive(Serialize, JsonSchema)]
struct Plugin {
    id: String,
    /// As text; null if it states none.
    version: Option<String>,
    /// The format's id.
    format: &'static str,
    /// Where it is installed.
    folder: String,
    /// Reasons why its host may not treat it as installed.
    remarks: Vec<String>,
}

impl From<plugspec_host::Plugin> for Plugin {
    fn from(one: plugspec_host::Plugin) -> Self {
        Self {
            format: one.format.id(),
            folder: shown(&one.folder),
            id: one.id,
            version: one.version,
            remarks: one.remarks,
        }
    }
}

pub(crate) fn install(
    program: Program,
    options: &Install,
    out: &mut impl Write,
) -> Result<Outcome> {
    let (mut account, progress) = (Account::new(options.output), Progress::default());
    let outcome =
        program.checker(options.selection.clone(), &options.package).and_then(|checker| {
            let store = Store::new(&options.into, progress.watch(checker.clone()));
            Ok((store.allow_downgrade(options.allow_downgrade).install(&options.package)?, checker))
        });
    progress.finish();
    let (done, checker) = match outcome {
        Ok(done) => done,
        Err(error) => {
            account.refuse(error);
            terminal::note("nothing was installed");
            return account.close(Installed::default(), out);
        }
    };
    account.report(done.reports);
    let mut installed = Installed::default();
    for plugin in done.installed {
        let review = review(&checker, &plugin).unwrap_or_else(|error| {
            terminal::note(&format!("warning: cannot tell what `{}` may do: {error}", plugin.id));
            Vec::new()
        });
        installed.plugins.push(Reviewed { plugin: plugin.into(), review });
    }
    for Reviewed { plugin, review } in installed.plugins.iter().filter(|_| account.is_for_people())
    {
        let Plugin { id, version, folder, .. } = plugin;
        let version = version.as_ref().map(|version| format!(" {version}")).unwrap_or_default();
        writeln!(out, "{}", printable(&format!("installed {id}{version} in {folder}")))?;
        review.iter().try_for_each(|section| section.print(out))?;
    }
    done.refused.into_iter().for_each(|error| account.refuse(error));
    account.close(installed, out)
}

fn review(checker: &Checker, plugin: &plugspec_host::Plugin) -> Result<Vec<Section>> {
    let opened = checker.for_format(&plugin.format.into()).open_plugin(&plugin.folder)?;
    let sections = opened.describe(None)?.into_iter().flat_map(|one| one.description.sections);
    Ok(sections.map(Section::from).filter_map(Section::into_review).collect())
}

pub(crate) fn uninstall(
    checker: Checker,
    id: &str,
    dir: &Path,
    out: &mut impl Write,
) -> Result<()> {
    let removed = Store::new(dir, checker).uninstall(id)?;
    Ok(removed
        .iter()
        .try_for_each(|folder| writeln!(out, "removed {}", printable(&shown(folder))))?)
}

pub(crate) fn list(program: Program, options: &List, out: &mut impl Write) -> Result<Outcome> {
    let (mut account, dir) = (Account::new(options.output), &options.dir);
    let outcome = program.store_checker(options.selection.clone(), dir).and_then(|checker| {
        ensure!(dir.is_dir(), "`{}` is not a folder", dir.display());
        Ok(Store::new(dir, checker).list()?)
    });
    let Listing { plugins, problems, .. } =
        outcome.inspect_err(|error| account.fail(error, Outcome::Failed)).unwrap_or_default();
    let listed = Plugins { plugins: plugins.into_iter().map(Plugin::from).collect() };
    if account.is_for_people() {
        let rows = listed.plugins.iter().map(|plugin| {
            let version = plugin.version.clone().unwrap_or("-".to_owned());
            [
                plugin.id.clone(),
                version,
                plugin.format.to_owned(),
                plugin.folder.clone(),
                plugin.remarks.join("; "),
            ]
        });
        super::table(&rows.collect::<Vec<_>>(), out)?;
        out.flush()?;
    }
    for problem in problems {
        terminal::note(&format!("error: {problem}"));
        account.record(&problem.into(), Outcome::Findings);
    }
    account.close(listed, out)
}
