//! `check`: turns each path into reports, and the reports into output and an exit code.

mod fix;
mod search;

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use plugspec_host::internal::{read_limited, read_manifest};
use plugspec_host::{Checker, Error, FileReport};
use plugspec_runtime::internal::{listing, quoted};

use crate::arguments::Check;
use crate::output::{Printer, Summary};
use crate::terminal::{self, Progress};
use crate::{Outcome, Program};

pub(crate) const STDIN: &str = "<stdin>";

/// What came of one manifest or archive.
enum Event {
    Checked(FileReport),
    /// Another ecosystem's.
    Skipped,
    Fixed,
    Failed(anyhow::Error),
}

struct Job<'a> {
    options: &'a Check,
    checker: Checker,
    /// A search goes by content even with `--format`, which then only narrows it.
    searcher: Checker,
}

pub(crate) fn run(program: Program, options: &Check, out: &mut impl Write) -> Result<Outcome> {
    for id in &options.allow {
        ensure!(
            program.rule(id)?.can_be_allowed(),
            "`{id}` cannot be allowed: after it, the rest of the input goes unchecked"
        );
    }
    let progress = Progress::default();
    let configure =
        |checker: Checker| checker.manifest_only(options.manifest_only).allow(&options.allow);
    let checker = progress.watch(configure(program.checker(&options.selection)?));
    let job = Job { options, checker, searcher: configure(Checker::new(program.formats)) };

    let (mut printer, mut summary, mut outcome) =
        (Printer::new(options.output, program), Summary::default(), Outcome::Clean);
    printer.begin(out)?;
    let mut record = |event| -> Result<()> {
        match event {
            Event::Checked(file) => {
                if printer.shows(&file) {
                    progress.suspend(|is_live| {
                        printer
                            .file(&file, out)
                            .and_then(|()| if is_live { out.flush() } else { Ok(()) })
                    })?;
                }
                summary.add(&file.report);
                progress.files(summary.files);
            }
            Event::Skipped => summary.skipped += 1,
            Event::Fixed => summary.fixed += 1,
            Event::Failed(error) => outcome = progress.suspend(|_| terminal::complain(&error)),
        }
        Ok(())
    };
    let mut seen = std::collections::HashSet::new();
    for path in options.paths.iter().filter(|path| seen.insert(*path)) {
        match job.fixing(path, || job.named(path)) {
            events if events.is_empty() => search::search(path, &job, &mut record)?,
            events => events.into_iter().try_for_each(&mut record)?,
        }
    }
    progress.finish();
    printer.end(&summary, out)?;
    if summary.files == 0 && outcome != Outcome::Failed {
        let skipped = if summary.skipped > 0 {
            format!(
                " ({} skipped as other ecosystems'; name one with `--format ID` to check it anyway)",
                summary.skipped
            )
        } else {
            String::new()
        };
        bail!(
            "found no {} of a known format{skipped}",
            listing(job.checker.file_names().into_iter().map(quoted), "or")
        );
    }
    let has_findings = summary.errors > 0 || (options.strict && summary.warnings > 0);
    Ok(outcome.max(if has_findings { Outcome::Findings } else { Outcome::Clean }))
}

pub(crate) fn read_stdin(checker: &Checker) -> Result<(FileReport, Vec<u8>)> {
    let bytes = read_limited(std::io::stdin().lock()).context("cannot read standard input")?;
    let file = checker
        .check_nameless(Path::new(STDIN), &bytes)
        .ok_or(Error::Unrecognized(STDIN.into()))?;
    Ok((file, bytes))
}

impl Job<'_> {
    /// A path named outright. No reports mean a folder to search.
    fn named(&self, path: &Path) -> Result<Vec<FileReport>> {
        if path == "-" {
            ensure!(!self.options.fix, "`--fix` needs a file; it cannot rewrite standard input");
            return Ok(vec![read_stdin(&self.checker)?.0]);
        }
        match self.checker.check(path) {
            Err(Error::Unrecognized(_)) if path.is_dir() => Ok(Vec::new()),
            Err(Error::Unrecognized(_))
                if !self.checker.is_package(path)
                    && self.checker.file_names().iter().all(|name| !path.ends_with(name)) =>
            {
                let names = listing(self.checker.file_names().into_iter().map(quoted), "or");
                Err(anyhow!(
                    "`{}` is not called {names}; to check it anyway, name its format with `--format ID`",
                    path.display()
                ))
            }
            outcome => Ok(outcome?),
        }
    }

    /// A manifest that a search came upon.
    fn found(&self, path: &Path) -> Vec<Event> {
        let is_wanted = |file: &FileReport| {
            file.format
                .zip(self.options.selection.format.as_deref())
                .is_none_or(|(format, id)| format.id() == id)
        };
        let events = self.fixing(path, || {
            Ok(self
                .searcher
                .check_found(path.to_owned(), &read_manifest(path)?)
                .into_iter()
                .filter(is_wanted)
                .collect())
        });
        if events.is_empty() { vec![Event::Skipped] } else { events }
    }

    /// Runs `check`; with `--fix`, repairs what it finds in files on disk and runs it again.
    fn fixing(&self, path: &Path, check: impl Fn() -> Result<Vec<FileReport>>) -> Vec<Event> {
        let (mut events, mut outcome) = (Vec::new(), check());
        if self.options.fix && (path.is_dir() || !self.checker.is_package(path)) {
            for file in outcome.iter().flatten() {
                match fix::apply(file, &self.options.allow) {
                    Ok(was_fixed) => events.extend(was_fixed.then_some(Event::Fixed)),
                    Err(error) => events.push(Event::Failed(error)),
                }
            }
        }
        if !events.is_empty() {
            outcome = check();
        }
        match outcome {
            Ok(files) => events.extend(files.into_iter().map(Event::Checked)),
            Err(error) => events.push(Event::Failed(error)),
        }
        events
    }
}
