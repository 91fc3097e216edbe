//! What still breaks once a manifest has gone through the new revision's migrations.

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Action, Reading, migrate};
use plugspec_runtime::support::Migration;

use super::change::{Breaks, Change, Impact};
use super::departures::{described, place};
use super::disturbance::disturbed_claims;
use super::losses::{Passage, Waivers};
use super::revisions::{Revisions, Side};
use crate::proof::{Demand, Formula, Sample, before_migration};

/// The keys that a migration writes under.
fn destination<'m>(migration: &Migration<'m>) -> Vec<&'m str> {
    match migration.action() {
        Action::Move { to: keys, .. } | Action::Set(keys, _) => keys,
        _ => Vec::new(),
    }
}

struct Migrating<'m> {
    migrations: &'m [Migration<'m>],
    /// As for any new key, an old manifest is taken not to have used the names that migrations bring.
    lacks_new_keys: Formula,
}

impl<'m> Passage<'m> for Migrating<'m> {
    fn failing(&self, revisions: &mut Revisions<'m>, new: Formula) -> Formula {
        let prover = &mut revisions.prover;
        let arrives =
            self.migrations.iter().rfold(new, |after, one| before_migration(prover, one, after));
        prover.formulas.all([self.lacks_new_keys, !arrives])
    }

    fn arrival(&self, revisions: &Revisions<'m>, manifest: &Sample) -> Result<Sample, Box<Change>> {
        let text = manifest.to_string();
        match migrate(self.migrations, &Reading::new(text.as_bytes(), Syntax::Json)) {
            Ok(migrated) => {
                Ok(migrated.map_or(manifest.clone(), |one| Sample::of(one.reading.root())))
            }
            Err(obstacle) => {
                let pointer = format!("#/x-format/migrations/{}", obstacle.position);
                let description = "this migration finds another value in its way".to_owned();
                let [was_valid, is_valid] =
                    Side::BOTH.map(|side| revisions.report(side, &text, Syntax::Json).is_valid());
                Err(Box::new(match was_valid && !is_valid {
                    true => Change {
                        example: Some(text.clone()),
                        ..Change::breaking(Breaks::Manifests, pointer, description)
                    },
                    false => Change::undecided(pointer, description),
                }))
            }
        }
    }
}

/// `direct` are the losses of manifests that are not migrated.
pub(super) fn losses<'m>(
    revisions: &mut Revisions<'m>,
    direct: Vec<Change>,
    mut waived: Waivers<'m>,
) -> Vec<Change> {
    let [old, new] = Side::BOTH.map(|side| revisions.model(side));
    let migrations = new.facts.migrations;
    // What a migration puts under a new key must fit there.
    let written = Vec::from_iter(migrations.iter().flat_map(destination));
    let is_written = |key: &&str| {
        let mut stated = migrations.iter().filter_map(|migration| migration.value);
        written.contains(key)
            || stated.any(|value| value.0.contains(&format!("{}:", Sample::text(key))))
    };
    waived.retain(|(_, demand)| !matches!(demand, Demand::Property(key, _) if is_written(key)));

    let formulas = &mut revisions.prover.formulas;
    let uses = Vec::from_iter(migrations.iter().filter_map(|migration| {
        let steps = place(migration, &destination(migration));
        let mut lengths = migration.within.len() + 1..=steps.len();
        let first_new = lengths.find(|length| described(old, &steps[..*length]).is_empty())?;
        formulas.selects(&steps[..first_new], Formula::TRUE)
    }));
    let lacks_new_keys = !formulas.any(uses);

    let passage = Migrating { migrations, lacks_new_keys };
    let mut remaining = revisions.losses_by(&passage, waived);
    let is_proven = remaining.is_empty();
    let has_break = remaining.iter().any(|change| change.impact == Impact::Breaking);

    let mut changes = Vec::new();
    for change in direct {
        let example = change
            .example
            .as_deref()
            .map(|text| Sample::of(Reading::new(text.as_bytes(), Syntax::Json).root()));
        let arrival = example.as_ref().and_then(|example| passage.arrival(revisions, example).ok());
        let is_valid = |arrival: &Sample| {
            revisions.report(Side::New, &arrival.to_string(), Syntax::Json).is_valid()
        };
        // Beside another break, an example may arrive invalid for that one's sake.
        let is_helped =
            arrival.as_ref().is_some_and(|one| is_valid(one) || (has_break && arrival != example));
        let is_same = |other: &Change| {
            other.pointer == change.pointer && other.description == change.description
        };
        match remaining.iter().position(is_same) {
            Some(_) if is_helped => {}
            Some(twin) if remaining[twin].impact > change.impact => {}
            Some(twin) => {
                remaining.remove(twin);
                changes.push(change);
            }
            None => changes.push(Change {
                is_migrated: if example.is_some() { is_helped } else { is_proven },
                ..change
            }),
        }
    }
    if changes.iter().any(|change| change.is_migrated) {
        remaining.extend(disturbed_claims(new));
    }
    for change in &mut remaining {
        change.description += ", after the migrations";
    }
    changes.into_iter().chain(remaining).collect()
}
