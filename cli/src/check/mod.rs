//! `check`: turns each path into reports, and the reports into output and an exit code.

mod catalogue;
mod deleted;
mod fix;
mod job;
mod registry;
mod search;

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use plugspec_host::internal::read_limited;
use plugspec_host::{Checker, Error, FileReport};
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Reading, listing, migrate, quoted};

use crate::arguments::{Check, Selection, Style};
use crate::output::{Printer, Summary, counted};
use crate::program::{Outcome, Program, syntax_of};
use crate::terminal::{self, Progress};
use job::Job;

pub(crate) const STDIN: &str = "<stdin>";

/// What came of one manifest or archive.
enum Event {
    Checked(FileReport),
    /// A valid plugin, and what no other may share with it.
    Identified(FileReport, String),
    /// Another ecosystem's.
    Skipped,
    Fixed,
    Failed(anyhow::Error),
}

/// Prints events in order, and keeps what the end of the run needs of them.
struct Log<'a, 'p, W> {
    job: &'a Job<'a>,
    printer: &'a mut Printer<'p>,
    progress: Progress,
    out: &'a mut W,
    summary: Summary,
    /// A wrong schema fails for each of its files, and is shown once.
    failures: HashSet<String>,
    formats: Vec<FormatHandle>,
    first_with_id: HashMap<String, PathBuf>,
    /// How many manifests with findings a migration applies to, where the output tells of that.
    outdated: usize,
}

impl<W: Write> Log<'_, '_, W> {
    fn record(&mut self, event: Event) -> Result<()> {
        match event {
            Event::Checked(file) => return self.checked(file),
            Event::Identified(mut file, identity) => {
                if let Err(error) = self.warn_of_twin(&mut file, identity) {
                    self.record(Event::Failed(error))?;
                }
                return self.checked(file);
            }
            Event::Skipped => self.summary.skipped += 1,
            Event::Fixed => self.summary.fixed += 1,
            Event::Failed(error) if self.failures.insert(error.to_string()) => {
                self.printer.failure(&error);
                self.progress.suspend(|_| terminal::complain(&error));
            }
            Event::Failed(_) => {}
        }
        Ok(())
    }

    fn warn_of_twin(&mut self, file: &mut FileReport, identity: String) -> Result<()> {
        let first = self.first_with_id.entry(identity).or_insert_with(|| file.path.clone());
        let finder = &self.job.finder;
        // One manifest may be reached from two of the paths that were named.
        if *first != file.path && finder.absolute(first) != finder.absolute(&file.path) {
            finder.around(&file.path)?.checker.warn_of_twin(file, first)?;
        }
        Ok(())
    }

    fn checked(&mut self, mut file: FileReport) -> Result<()> {
        if let Some(format) = file.handle().filter(|format| {
            !self.formats.iter().any(|known| std::ptr::eq(known.as_static(), format.as_static()))
        }) {
            self.formats.push(format.clone());
        }
        if self.printer.shows(&file) {
            self.progress.suspend(|is_live| {
                self.printer.file(&file, self.out)?;
                if is_live { self.out.flush() } else { Ok(()) }
            })?;
        }
        self.summary.add(&file.report);
        self.outdated +=
            usize::from(self.job.options.output == Style::Pretty && is_outdated(&file));
        // A registry knows how many there are, and shows that itself.
        if self.job.options.registry.is_none() {
            self.progress.files(self.summary.files);
        }
        file.scripts.drain(..).try_for_each(|script| self.checked(script))
    }
}

pub(crate) fn run(program: Program, options: Check, out: &mut impl Write) -> Result<Outcome> {
    let mut printer = Printer::new(options.output, program);
    let outcome = check_all(program, options, &mut printer, out);
    outcome.as_ref().err().into_iter().for_each(|error| printer.failure(error));
    let closed = printer.close(*outcome.as_ref().unwrap_or(&Outcome::Failed), out);
    outcome.and_then(|outcome| Ok(closed.map(|()| outcome)?))
}

fn check_all(
    program: Program,
    mut options: Check,
    printer: &mut Printer,
    out: &mut impl Write,
) -> Result<Outcome> {
    let deleted = if options.with_deleted { deleted::files()? } else { Vec::new() };
    let scope = registry::Scope::of(program, &options, &deleted)?;
    options.paths.extend(deleted);
    if options.paths.is_empty() {
        options.paths.push(".".into());
    }
    let start = &scope.as_ref().map_or(&options.paths, |scope| &scope.folders)[0];
    let progress = Progress::default();
    // The process ends with this command, and freeing a schema would be a tenth of its work.
    let job = ManuallyDrop::new(Job::new(program, &options, start, &progress)?);
    let (summary, failures, formats, first_with_id) = Default::default();
    printer.begin(out)?;
    let mut log = Log {
        job: &job,
        printer,
        progress: progress.clone(),
        out,
        summary,
        failures,
        formats,
        first_with_id,
        outdated: 0,
    };
    let remark = match &scope {
        Some(scope) => registry::run(&job, scope, &progress, &mut |event| log.record(event))?,
        None => search::run(&job, &mut |event| log.record(event)).map(|()| None)?,
    };
    let Log { printer, out, summary, failures, formats, outdated, .. } = log;
    progress.finish();
    if outdated > 0 && program.offers("migrate") {
        writeln!(
            out,
            "`{} migrate` can update {}",
            program.name,
            counted(outdated, "older manifest")
        )?;
    }
    printer.end(&summary, out)?;
    if let Some(remark) = remark {
        out.flush()?;
        printer.remark(&remark);
        terminal::note(&remark);
    }
    if !failures.is_empty() {
        return Ok(Outcome::Failed);
    }
    job.settings.checker.require_release(&Vec::from_iter(&formats))?;
    if summary.files == 0 && !options.changed {
        return Err(nothing_found(&job, summary.skipped));
    }
    let is_signable =
        |format: &FormatHandle| format.facts().archives.is_some_and(|one| one.signature.is_some());
    ensure!(
        options.public_key.is_none() || formats.iter().any(is_signable),
        "found no catalogue whose signatures `--public-key` could verify"
    );
    let has_findings = summary.errors > 0 || (options.strict && summary.warnings > 0);
    Ok(if has_findings { Outcome::Findings } else { Outcome::Clean })
}

fn is_outdated(file: &FileReport) -> bool {
    let has_migrations = |format: &&FormatHandle| !format.facts().migrations.is_empty();
    let Some(format) = file.handle().filter(has_migrations).filter(|_| !file.text.is_empty())
    else {
        return false;
    };
    let document = Reading::new(file.text.as_bytes(), syntax_of(format, &file.path));
    matches!(migrate(format.facts().migrations, &document), Ok(Some(_)))
}

fn nothing_found(job: &Job, skipped: usize) -> anyhow::Error {
    let advice = "name one with `--format ID` to check it anyway";
    let skipped =
        (skipped > 0).then(|| format!(" ({skipped} skipped as other ecosystems'; {advice})"));
    let wanted = if job.takes_any_name() {
        "JSON, YAML or TOML file".to_owned()
    } else {
        listing(job.names.iter().map(|name| quoted(name)), "or") + " of a known format"
    };
    anyhow!("found no {wanted}{}", skipped.unwrap_or_default())
}

/// Calls `visit` with the report on each manifest that `check --manifest-only` would find, and with the
/// rules that are allowed for it. It stops at the first failure.
pub(crate) fn each_manifest(
    program: Program,
    paths: &[PathBuf],
    selection: &Selection,
    visit: &mut dyn FnMut(FileReport, &[String]) -> Result<()>,
) -> Result<()> {
    let (paths, selection) = (paths.to_vec(), selection.clone());
    let options = Check { paths, selection, manifest_only: true, ..Check::default() };
    let job = Job::new(program, &options, &options.paths[0], &Progress::default())?;
    let (mut found, mut skipped) = (0, 0);
    search::run(&job, &mut |event| match event {
        Event::Checked(file) | Event::Identified(file, _) => {
            found += 1;
            let allowed = job.finder.around(&file.path)?.allowed_in(&file.path);
            visit(file, &allowed)
        }
        Event::Failed(error) => Err(error),
        Event::Skipped | Event::Fixed => {
            skipped += 1;
            Ok(())
        }
    })?;
    if found == 0 { Err(nothing_found(&job, skipped)) } else { Ok(()) }
}

pub(crate) fn read_stdin(checker: &Checker) -> Result<(FileReport, Vec<u8>)> {
    let bytes = read_limited(std::io::stdin().lock()).context("cannot read standard input")?;
    let file = checker
        .check_nameless(Path::new(STDIN), &bytes)
        .ok_or(Error::Unrecognized(STDIN.into()))?;
    Ok((file, bytes))
}
