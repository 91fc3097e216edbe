//! `pack`, `install`, `uninstall` and `list`.

use std::io::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use plugspec_host::{Checker, Error, Store};
use plugspec_runtime::internal::printable;

use crate::arguments::{Install, Pack};
use crate::program::{Outcome, Program};
use crate::terminal::{self, Progress, shown};

/// A verdict on a package is a finding; anything else kept the job from being done.
fn refuse(error: Error) -> Outcome {
    let is_verdict = matches!(error, Error::Invalid(_) | Error::Downgrade { .. });
    let failed = terminal::complain(&error.into());
    if is_verdict { Outcome::Findings } else { failed }
}

pub(crate) fn pack(program: Program, options: &Pack, out: &mut impl Write) -> Result<Outcome> {
    let progress = Progress::default();
    let checker = progress.watch(program.checker(options.selection.clone(), &options.dir)?);
    let outcome = checker.pack(&options.dir, options.out.as_deref());
    progress.finish();
    match outcome {
        Ok(packed) => {
            packed.reports.iter().for_each(terminal::diagnose);
            writeln!(
                out,
                "packed {} (SHA-256 {})",
                printable(&shown(&packed.path)),
                packed.sha256
            )?;
            Ok(Outcome::Clean)
        }
        Err(error) => {
            let outcome = refuse(error);
            terminal::note("nothing was written");
            Ok(outcome)
        }
    }
}

pub(crate) fn install(
    program: Program,
    options: &Install,
    out: &mut impl Write,
) -> Result<Outcome> {
    let progress = Progress::default();
    let store = Store::new(
        &options.into,
        progress.watch(program.checker(options.selection.clone(), &options.package)?),
    );
    let outcome = store.allow_downgrade(options.allow_downgrade).install(&options.package);
    progress.finish();
    let done = match outcome {
        Ok(done) => done,
        Err(error) => {
            let outcome = refuse(error);
            terminal::note("nothing was installed");
            return Ok(outcome);
        }
    };
    done.reports.iter().for_each(terminal::diagnose);
    for plugin in &done.installed {
        let version =
            plugin.version.iter().map(|version| format!(" {version}")).collect::<String>();
        writeln!(
            out,
            "{}",
            printable(&format!("installed {}{version} in {}", plugin.id, shown(&plugin.folder)))
        )?;
    }
    Ok(done.refused.into_iter().map(refuse).max().unwrap_or(Outcome::Clean))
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

pub(crate) fn list(checker: Checker, dir: &Path, out: &mut impl Write) -> Result<Outcome> {
    ensure!(dir.is_dir(), "`{}` is not a folder", dir.display());
    let listing = Store::new(dir, checker).list()?;
    let rows = listing.plugins.iter().map(|plugin| {
        let version = plugin.version.clone().unwrap_or("-".to_owned());
        [
            plugin.id.clone(),
            version,
            plugin.format.id().to_owned(),
            shown(&plugin.folder),
            plugin.remarks.join("; "),
        ]
    });
    super::table(&rows.collect::<Vec<_>>(), out)?;
    out.flush()?;
    listing.problems.iter().for_each(|problem| terminal::note(&format!("error: {problem}")));
    Ok(if listing.problems.is_empty() { Outcome::Clean } else { Outcome::Findings })
}
