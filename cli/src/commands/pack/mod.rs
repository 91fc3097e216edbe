//! `pack`: one archive, or one for each plugin. After an error in any, none is written.

mod each;
mod result;

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use plugspec_host::internal::{Destination, Packing, StagedArchive, Staging};
use plugspec_host::{Checker, Error, FileReport};

pub(super) use result::Archives;

use crate::arguments::Pack;
use crate::output::Account;
use crate::program::{Outcome, Program};
use crate::terminal::{self, Progress};
use crate::{interrupt, threads};
use result::Archive;

/// What has become of one folder.
enum Prepared {
    /// With the reports on the folder.
    Listed(Vec<FileReport>),
    Staged(Box<StagedArchive>),
}

pub(crate) fn pack(program: Program, options: &Pack, out: &mut impl Write) -> Result<Outcome> {
    let mut account = Account::new(options.output);
    let archives = pack_all(program, options, &mut account).map_err(|error| account.refuse(error));
    let archives = Archives { archives: archives.unwrap_or_default() };
    if account.is_for_people() {
        archives.print(out)?;
    }
    if archives.archives.is_empty() {
        terminal::note("nothing was written");
    }
    account.close(archives, out)
}

fn pack_all(program: Program, options: &Pack, account: &mut Account) -> Result<Vec<Archive>> {
    let (destination, progress) = (Destination::of(options.out.as_deref()), Progress::default());
    let target = options.target.as_deref().map(str::parse).transpose()?;
    let folders = if options.each {
        ensure!(destination.file.is_none(), "with `--each`, `--out` must name a folder");
        each::folders(program, options)?
    } else {
        let checker = program.checker(options.selection.clone(), &options.dir)?;
        vec![(options.dir.clone(), progress.watch(checker))]
    };
    interrupt::tidy_up_first();
    let staging = (!options.list).then(|| Staging::new(&destination.folder)).transpose()?;
    let packing = Packing { destination, target, is_alone: options.each };

    let count = progress.counting("packing", folders.len());
    let prepare = |(folder, checker): (PathBuf, Checker)| -> Result<_, Error> {
        let inventory = packing.take_inventory(&checker, &folder)?;
        let archive = Archive::new(&folder, &inventory);
        Ok(match &staging {
            Some(staging) => (archive, Prepared::Staged(Box::new(inventory.stage(staging)?))),
            None => (archive, Prepared::Listed(inventory.into_reports())),
        })
    };
    let outcomes = threads::map_large(folders, |folder| count.after(prepare(folder)));
    progress.finish();
    let prepared =
        outcomes.into_iter().filter_map(|one| one.map_err(|error| account.refuse(error)).ok());
    let (archives, prepared): (Vec<_>, Vec<_>) = prepared.unzip();
    clashes(&archives).into_iter().for_each(|error| account.fail(&error, Outcome::Findings));
    if !account.is_clean() {
        return Ok(Vec::new());
    }

    let mut staged = Vec::new();
    for one in prepared {
        match one {
            Prepared::Listed(reports) => account.report(reports),
            Prepared::Staged(archive) => staged.push(*archive),
        }
    }
    let Some(staging) = staging else { return Ok(archives) };
    let written =
        archives.into_iter().zip(staging.publish(staged)).filter_map(|(archive, outcome)| {
            let packed = outcome.map_err(|error| account.refuse(error)).ok()?;
            account.report(packed.reports);
            Some(Archive { size: Some(packed.size), sha256: Some(packed.sha256), ..archive })
        });
    Ok(written.collect())
}

/// One error for each archive that would take the place of another, on any system.
fn clashes(archives: &[Archive]) -> Vec<anyhow::Error> {
    let mut by_path = HashMap::new();
    let clash = |one: &Archive| {
        let first = by_path.entry(one.path.to_lowercase()).or_insert(one.folder.clone());
        (*first != one.folder).then(|| {
            anyhow!("`{first}` and `{}` would both be packed as `{}`", one.folder, one.path)
        })
    };
    archives.iter().filter_map(clash).collect()
}
