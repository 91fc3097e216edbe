//! `catalog`: the host's catalogue, from archives.

mod key;

use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use plugspec_host::Checker;
use plugspec_host::internal::{Destination, Publication};
use plugspec_runtime::internal::printable;
use url::Url;

use crate::arguments::{Catalog, Listing};
use crate::output::{Account, counted};
use crate::program::{Outcome, Program};
use crate::terminal::{self, Progress, shown};
use crate::{interrupt, threads};

pub(crate) fn catalog(
    program: Program,
    options: &Catalog,
    out: &mut impl Write,
) -> Result<Outcome> {
    let mut account = Account::new(Listing::Pretty);
    match write(program, options, &mut account) {
        Ok(Some(news)) => writeln!(out, "{}", printable(&news))?,
        outcome => {
            outcome.err().into_iter().for_each(|error| account.refuse(error));
            terminal::note("nothing was written");
        }
    }
    account.close((), out)
}

/// Returns what to tell of the catalogue. `None` if an archive was refused.
fn write(program: Program, options: &Catalog, account: &mut Account) -> Result<Option<String>> {
    key::keep_off_the_command_line(options)?;
    let checker = program.archive_checker(options.selection.clone(), &options.archives[0])?;
    let (archives, destination) =
        (archives(&checker, &options.archives)?, Destination::of(Some(&options.out)));
    destination.file.iter().try_for_each(|file| vet_output(&checker, file, options))?;
    let publication = Publication {
        base_url: base_url(&options.base_url)?,
        values: options.set.clone(),
        signer: options.sign.then(|| key::signer(&checker, &archives[0], options)).transpose()?,
    };

    let (progress, total) = (Progress::default(), archives.len());
    let count = progress.counting("reading", total);
    let outcomes =
        threads::map_large(archives, |archive| count.after(publication.list(&checker, &archive)));
    progress.finish();
    let (mut listed, mut said) = (Vec::new(), HashSet::new());
    for outcome in outcomes {
        match outcome {
            Ok(mut one) => {
                account.report(one.reports.drain(..));
                listed.push(one);
            }
            // A mistake in the flags fails for each archive.
            Err(error) if said.insert(error.to_string()) => account.refuse(error),
            Err(_) => {}
        }
    }
    if !account.is_clean() {
        return Ok(None);
    }
    interrupt::tidy_up_first();
    let path = publication.write(&checker, listed, &destination)?;
    let signed = publication
        .signer
        .map(|signer| format!(", signed for the public key {}", signer.key.public()));
    Ok(Some(format!(
        "listed {} in {}{}",
        counted(total, "archive"),
        shown(&path),
        signed.unwrap_or_default()
    )))
}

/// Each once. A folder stands for the archives directly in it, since no shell of Windows expands `*`.
fn archives(checker: &Checker, paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut archives = Vec::new();
    for path in paths {
        if !path.is_dir() {
            ensure!(checker.is_package(path), "`{}` is not named like an archive", path.display());
            archives.push(path.clone());
            continue;
        }
        let entries =
            fs::read_dir(path).with_context(|| format!("cannot read `{}`", path.display()))?;
        let is_hidden = |file: &Path| {
            file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        let files = entries.flatten().map(|entry| entry.path());
        let mut inside = Vec::from_iter(
            files.filter(|file| file.is_file() && !is_hidden(file) && checker.is_package(file)),
        );
        ensure!(!inside.is_empty(), "`{}` holds no archive; `pack` writes one", path.display());
        inside.sort();
        archives.extend(inside);
    }
    let mut seen = HashSet::new();
    archives.retain(|path| seen.insert(fs::canonicalize(path).unwrap_or(path.clone())));
    Ok(archives)
}

/// A slip in the order of the arguments must not cost an archive, a manifest or the key.
fn vet_output(checker: &Checker, file: &Path, options: &Catalog) -> Result<()> {
    let is_key = |key: &PathBuf| {
        fs::canonicalize(key).is_ok_and(|key| fs::canonicalize(file).is_ok_and(|own| own == key))
    };
    let taken_for = match () {
        () if checker.is_package(file) => "an archive",
        () if options.key_file.iter().any(is_key) => "the key",
        () if checker.file_names().iter().any(|name| file.ends_with(name)) && file.exists() => {
            "a manifest"
        }
        () => return Ok(()),
    };
    bail!("`--out` names {taken_for}, `{}`; give the catalogue a name of its own", file.display())
}

/// No message shows the text, which may hold a password.
fn base_url(text: &str) -> Result<String> {
    let is_relative = text.starts_with(['.', '/']);
    let url = if is_relative {
        Url::parse("https://host.invalid/")?.join(text)
    } else {
        Url::parse(text)
    };
    let url = url.ok().filter(|url| matches!(url.scheme(), "http" | "https"));
    let url = url.context("`--base-url` must start with `https://` or `http://`, or be relative and start with `.` or `/`")?;
    ensure!(
        url.username().is_empty() && url.password().is_none(),
        "`--base-url` has a user name or password, which would be published"
    );
    ensure!(
        url.query().or(url.fragment()).is_none(),
        "`--base-url` has a `?` or `#`, so that no archive's name can follow it"
    );
    Ok(if is_relative { text.replace(' ', "%20") } else { url.into() })
}
