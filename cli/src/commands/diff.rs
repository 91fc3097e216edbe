//! `diff`: what a release changes. The comments on its JSON are the descriptions in its schema.

use std::io::Write;

use anyhow::Result;
use plugspec_runtime::internal::printable;
use schemars::JsonSchema;
use serde::Serialize;

use crate::arguments::Diff;
use crate::output::{Account, counted};
use crate::program::{Outcome, Program};

#[derive(Serialize, JsonSchema)]
pub(super) struct Changes {
    /// The gravest first.
    changes: Vec<Change>,
}

/// One difference between two releases.
#[derive(Serialize, JsonSchema)]
struct Change {
    /// What it means for users. A `breaking` one makes the exit code 1.
    #[schemars(extend("enum" = ["breaking", "review", "note"]))]
    impact: String,
    /// What changed.
    message: String,
}

pub(crate) fn diff(program: Program, options: &Diff, out: &mut impl Write) -> Result<Outcome> {
    let mut account = Account::new(options.output);
    let checker = program.checker(options.selection.clone(), &options.new);
    let outcome =
        checker.and_then(|checker| Ok(plugspec_host::diff(&checker, &options.old, &options.new)?));
    let changes =
        outcome.inspect_err(|error| account.fail(error, Outcome::Failed)).unwrap_or_default();
    let breaking =
        changes.iter().filter(|change| change.impact == plugspec_host::Impact::Breaking).count();
    if account.is_for_people() && account.is_clean() {
        for change in &changes {
            writeln!(out, "{}: {}", change.impact, printable(&change.message))?;
        }
        writeln!(out, "{}, {breaking} breaking", counted(changes.len(), "change"))?;
    }
    if breaking > 0 {
        account.raise(Outcome::Findings);
    }
    let changes = changes
        .into_iter()
        .map(|one| Change { impact: one.impact.to_string(), message: one.message });
    account.close(Changes { changes: changes.collect() }, out)
}
