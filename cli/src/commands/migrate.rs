//! `migrate`: rewrites older manifests, all of them or none.

use std::collections::HashSet;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use plugspec_host::FileReport;
use plugspec_host::internal::read_manifest;
use plugspec_runtime::internal::{Reading, Rewritten, printable, rewrite};
use similar::TextDiff;

use crate::arguments::Migrate;
use crate::check;
use crate::output::counted;
use crate::program::{Outcome, Program, syntax_of};
use crate::replace::{replace, vet};
use crate::terminal::{diagnose, note, shown};

/// A file that changes.
struct Update {
    path: PathBuf,
    old_bytes: Vec<u8>,
    old_text: String,
    new: Rewritten,
}

enum State {
    Current,
    Outdated(Update),
    /// With the report on what the file would be.
    Faulty(FileReport),
}

pub(crate) fn migrate(
    program: Program,
    options: &Migrate,
    out: &mut impl Write,
) -> Result<Outcome> {
    ensure!(
        options.paths.iter().all(|path| path != "-"),
        "`migrate` needs a file; it cannot rewrite standard input"
    );
    let (mut updates, mut current, mut faulty) = (Vec::new(), 0, 0);
    let mut seen = HashSet::new();
    check::each_manifest(program, &options.paths, &options.selection, &mut |file, allowed| {
        // One file may be named twice, or by way of a link.
        if !seen.insert(std::fs::canonicalize(&file.path).unwrap_or(file.path.clone())) {
            return Ok(());
        }
        match state_of(file, allowed)? {
            State::Outdated(update) => updates.push(update),
            State::Current => current += 1,
            State::Faulty(file) => {
                diagnose(&file);
                faulty += 1;
            }
        }
        Ok(())
    })?;
    if options.check {
        updates.iter().try_for_each(|update| print_diff(update, out))?;
    } else if faulty == 0 {
        write_all(&updates, out)?;
    }
    out.flush()?;
    let files = counted(updates.len(), "file");
    note(&match (faulty, options.check) {
        (0, false) => format!("migrated {files}; {current} needed nothing"),
        (0, true) => format!("{files} would be migrated; {current} need nothing"),
        _ => format!("nothing was written: {} would have errors", counted(faulty, "manifest")),
    });
    let is_clean = faulty == 0 && (updates.is_empty() || !options.check);
    Ok(if is_clean { Outcome::Clean } else { Outcome::Findings })
}

fn state_of(file: FileReport, allowed: &[String]) -> Result<State> {
    let unchanged = |file: FileReport| {
        if file.report.is_valid() { State::Current } else { State::Faulty(file) }
    };
    let Some(format) = file.handle().cloned() else { return Ok(unchanged(file)) };
    let path = file.path.clone();
    ensure!(
        path.is_file(),
        "`{}` is inside an archive; migrate the plugin's folder, and pack it again",
        shown(&path)
    );
    let (old_bytes, syntax) = (read_manifest(&path)?, syntax_of(&format, &path));
    let old_text = Reading::new(&old_bytes, syntax).text().to_owned();
    let refusal = |report| FileReport::new(path.clone(), Some(&format), report, &old_text);
    Ok(match rewrite(format.engine(), &old_bytes, syntax, allowed) {
        Ok(None) => unchanged(file),
        Ok(Some(new)) if new.report.is_valid() => {
            State::Outdated(Update { path, old_bytes, old_text, new })
        }
        Ok(Some(Rewritten { report, .. })) | Err(report) => State::Faulty(refusal(report)),
    })
}

fn write_all(updates: &[Update], out: &mut impl Write) -> Result<()> {
    let cannot = |update: &Update| format!("cannot migrate `{}`", shown(&update.path));
    updates.iter().try_for_each(|update| vet(&update.path).with_context(|| cannot(update)))?;
    for update in updates {
        replace(&update.path, &update.old_bytes, &update.new.bytes)
            .with_context(|| cannot(update))?;
        for step in &update.new.steps {
            writeln!(out, "{}", printable(&format!("{}: {step}", shown(&update.path))))?;
        }
    }
    Ok(())
}

fn print_diff(update: &Update, out: &mut impl Write) -> std::io::Result<()> {
    let path = shown(&update.path);
    let mut config = TextDiff::configure();
    let diff = config
        .timeout(std::time::Duration::from_secs(1))
        .diff_lines(&update.old_text, &update.new.text);
    // Tabs and line ends stay, so that the diff can be applied.
    for line in diff
        .unified_diff()
        .header(&printable(&path), &printable(&path))
        .to_string()
        .split_inclusive('\n')
    {
        let content = line.trim_end_matches(['\r', '\n']);
        let cells = Vec::from_iter(content.split('\t').map(printable));
        write!(out, "{}{}", cells.join("\t"), &line[content.len()..])?;
    }
    Ok(())
}
