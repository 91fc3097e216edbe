//! `compat`: what a new revision of a schema does to the format's users.

use std::io::Write;

use anyhow::Result;
use plugspec_codegen::{Change, Comparison, Impact};
use plugspec_runtime::internal::printable;
use serde_json::{Value, json};

use crate::arguments::{Compat, Listing};
use crate::fault::Fault;
use crate::output::counted;
use crate::program::Outcome;
use crate::terminal::inert_json;

pub(crate) fn compat(options: &Compat, out: &mut impl Write) -> Result<Outcome> {
    // Without `x-format`, the files' names would be taken for a change of id.
    let [old, new] =
        [&options.old, &options.new].map(|path| options.options.generator(path).id("format"));
    let comparison = new.compare_with(&old).map_err(Fault::from)?;
    let is_allowed =
        if options.strict { comparison.is_allowed_strictly() } else { comparison.is_allowed() };
    match options.output {
        Listing::Json => {
            writeln!(out, "{}", inert_json(as_json(&comparison, is_allowed).to_string()))?
        }
        Listing::Pretty => {
            for change in &comparison.changes {
                writeln!(out, "{}", printable(&format!("{}: {change}", change.impact)))?;
            }
            writeln!(out, "{}", sentence(&comparison))?;
        }
    }
    Ok(if is_allowed { Outcome::Clean } else { Outcome::Findings })
}

fn count(comparison: &Comparison, impact: Impact) -> usize {
    comparison.changes.iter().filter(|change| change.impact == impact).count()
}

fn sentence(comparison: &Comparison) -> String {
    let [breaking, undecided] =
        [Impact::Breaking, Impact::Undecided].map(|one| count(comparison, one));
    let mut text = format!("{}, {breaking} breaking", counted(comparison.changes.len(), "change"));
    let is_migrated = |change: &&Change| change.impact == Impact::Breaking && change.is_migrated;
    match comparison.changes.iter().filter(is_migrated).count() {
        _ if breaking > 0 && comparison.version_rose => {
            text += ", which the new `x-format.version` covers"
        }
        0 => {}
        migrated => text += &format!(", of which the migrations cover {migrated}"),
    }
    if undecided > 0 {
        text += &format!("; {undecided} undecided");
    }
    text
}

fn as_json(comparison: &Comparison, is_allowed: bool) -> Value {
    let change = |change: &Change| {
        json!({
            "pointer": change.pointer,
            "impact": change.impact.to_string(),
            "description": change.description,
            "breaks": change.breaks.map(|breaks| breaks.to_string()),
            "example": change.example,
            "migrated": change.is_migrated,
            "correction": change.correction,
        })
    };
    json!({
        "changes": Vec::from_iter(comparison.changes.iter().map(change)),
        "summary": {
            "additive": count(comparison, Impact::Additive),
            "undecided": count(comparison, Impact::Undecided),
            "breaking": count(comparison, Impact::Breaking),
            "versionRose": comparison.version_rose,
            "allowed": is_allowed,
        },
    })
}
