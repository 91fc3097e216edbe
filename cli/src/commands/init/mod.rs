//! `init`: a new plugin from the schema's first example.

mod starter;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use plugspec_host::{Checker, FileReport};
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{builtin, printable, resolve_path};

use crate::arguments::Init;
use crate::program::Program;
use crate::terminal::{diagnose, note, shown};
use starter::Starter;

pub(crate) fn init(program: Program, options: &Init, out: &mut impl Write) -> Result<()> {
    // With `--schema`, the first argument is the folder.
    let (id, dir) = match options.own.schema.is_some() && options.dir.is_none() {
        true => (None, options.format.as_deref().map(Path::new)),
        false => (options.format.as_deref(), options.dir.as_deref()),
    };
    let (format, dir) = (program.named(id, &options.own)?, dir.unwrap_or(Path::new(".")));
    let (checker, manifest) =
        (program.recognising().for_format(&format), dir.join(format.file_name()));
    let starter = Starter::new(&format, options.id.as_deref(), options.name.as_deref())?;
    if options.id.is_some() || options.name.is_some() {
        vet_choices(&format, &checker, &manifest, &starter)?;
    }
    write(starter.files(&format)?, dir, out)?;
    out.flush()?;
    let reports =
        checker.check_bytes(&manifest, &fs::read(&manifest)?, true).map(FileReport::flatten);
    tell_what_is_left(&reports.unwrap_or_default());
    Ok(())
}

/// Fails if the id or the name makes the manifest invalid.
fn vet_choices(
    format: &FormatHandle,
    checker: &Checker,
    path: &Path,
    starter: &Starter,
) -> Result<()> {
    let report = |starter: &Starter| -> Result<_> {
        Ok(checker.check_bytes(path, starter.manifest(format)?.as_bytes(), false))
    };
    let before = report(&Starter::new(format, None, None)?)?.map_or(0, |file| file.report.errors());
    match report(starter)?.filter(|file| file.report.errors() > before) {
        Some(file) => {
            diagnose(&file);
            bail!("the format refuses this id or name; nothing was written")
        }
        None => Ok(()),
    }
}

fn tell_what_is_left(reports: &[FileReport]) {
    reports.iter().for_each(diagnose);
    let mut all = reports.iter().flat_map(|file| file.report.diagnostics());
    if all.any(|one| one.rule.id() == builtin::MISSING_BUILD_OUTPUT.id()) {
        note(
            "this must be built first; until then `check --strict` fails, and the host cannot load the plugin",
        );
    }
}

/// Writes all of the files or none.
fn write(texts: Vec<(String, String)>, dir: &Path, out: &mut impl Write) -> Result<()> {
    let mut files = Vec::new();
    for (name, text) in texts {
        let segments = resolve_path(&name);
        ensure!(
            segments.first().is_some_and(|first| *first != ".."),
            "the starter file `{name}` is outside the plugin's folder"
        );
        let path = dir.join(PathBuf::from_iter(segments));
        ensure!(
            fs::symlink_metadata(&path).is_err(),
            "`{}` already exists; nothing was written",
            shown(&path)
        );
        files.push((path, text));
    }
    let mut created = Vec::new();
    let outcome = files.iter().try_for_each(|(path, text)| {
        let file =
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| File::create_new(path));
        let written = file
            .inspect(|_| created.push(path))
            .and_then(|mut file| file.write_all(text.as_bytes()));
        written.with_context(|| format!("cannot write `{}`", shown(path)))
    });
    outcome.inspect_err(|_| created.iter().for_each(|path| drop(fs::remove_file(path))))?;
    Ok(created.iter().try_for_each(|path| writeln!(out, "created {}", printable(&shown(path))))?)
}
