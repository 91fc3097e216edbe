//! `show` and `diff`: what manifests mean.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use plugspec_host::{Checker, Impact};
use plugspec_runtime::internal::printable;
use serde_json::Value;

use crate::Outcome;
use crate::output::counted;
use crate::terminal::{diagnose, inert_json};

/// An archive of several plugins gives a list.
pub(crate) fn show(checker: &Checker, path: &Path, out: &mut impl Write) -> Result<Outcome> {
    let manifests = if path == "-" {
        vec![crate::check::read_stdin(checker)?]
    } else {
        checker.manifests(path)?
    };
    manifests.iter().for_each(|(file, _)| diagnose(file));
    let mut values = Vec::new();
    for (file, bytes) in manifests {
        let Some(format) = file.format.filter(|_| file.report.is_valid()) else {
            return Ok(Outcome::Findings);
        };
        values.push(format.load(&bytes)?.manifest);
    }
    let value = if values.len() == 1 { values.remove(0) } else { Value::Array(values) };
    writeln!(out, "{}", inert_json(format!("{value:#}")))?;
    Ok(Outcome::Clean)
}

pub(crate) fn diff(
    checker: &Checker,
    old: &Path,
    new: &Path,
    out: &mut impl Write,
) -> Result<Outcome> {
    let changes = plugspec_host::diff(checker, old, new)?;
    changes.iter().try_for_each(|change| {
        writeln!(out, "{}: {}", change.impact, printable(&change.message))
    })?;
    let breaking = changes.iter().filter(|change| change.impact == Impact::Breaking).count();
    writeln!(out, "{}, {breaking} breaking", counted(changes.len(), "change"))?;
    Ok(if breaking > 0 { Outcome::Findings } else { Outcome::Clean })
}
