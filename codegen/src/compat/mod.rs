//! What a schema's changes do to manifests that were valid, and to programs that read them.
//!
//! Verdicts on manifests come from the prover alone. The alignment of the two revisions only finds
//! the words and the pointers for them, and what has no bearing on validity, such as a default.

mod alignment;
mod blame;
mod change;
mod declared;
mod departures;
mod disturbance;
mod facts;
mod grafts;
mod losses;
mod migrated;
mod names;
mod new_keys;
mod revisions;
mod wording;

pub use change::{Breaks, Change, Comparison, Impact};

use crate::loaded::LoadedSchema;
use crate::proof::Demand;
use revisions::{Revisions, Side};

/// How many steps go into finding what breaks. They take up to about half a second.
const STEPS_FOR_LOSSES: usize = 10_000_000;
/// How many go into describing what is newly allowed, on which no verdict depends.
const STEPS_FOR_GAINS: usize = 2_000_000;

pub(crate) fn compare(old: &LoadedSchema, new: &LoadedSchema) -> Comparison {
    let mut revisions = Revisions::new(old, new);
    let keys = declared::Keys::of(&revisions);
    let mut changes = facts::changes(old.model(), new.model());
    let departures = departures::Departures::of(old.model(), new.model().facts.migrations);
    changes.extend(names::changes(old, new, &departures));
    changes.extend(declared::changes(&revisions, &keys, &departures));

    revisions.prover.allow(STEPS_FOR_LOSSES);
    let optional_keys = new_keys::unheard_of(&mut revisions, &keys.added);
    let mut losses = revisions.losses(optional_keys.clone());
    if !losses.is_empty() && !new.model().facts.migrations.is_empty() {
        revisions.prover.allow(STEPS_FOR_LOSSES);
        losses = migrated::losses(&mut revisions, losses, optional_keys);
    }

    // These have a line already.
    let gone = keys.gone.iter().map(|key| (key.owner, Demand::Property(key.name, key.id)));
    let added = keys.added.iter().flat_map(|key| {
        let owners = revisions.alignment.counterparts(Side::New, key.owner);
        owners.iter().map(|owner| (*owner, Demand::OfKey(key.name)))
    });
    let described = Vec::from_iter(gone.chain(added));
    revisions.prover.allow(STEPS_FOR_GAINS);
    changes.extend(revisions.gains(described));
    changes.retain(|change| !losses.iter().any(|loss| overshadows(loss, change)));
    changes.extend(losses);
    changes.iter_mut().for_each(|change| change.correction = correction(old, new, change));
    changes.sort();
    changes.dedup();
    Comparison { changes, version_rose: new.model().facts.version > old.model().facts.version }
}

/// One change may both gain and lose values, and is then not called additive as well. Only in a list
/// is each entry a change of its own.
fn overshadows(loss: &Change, other: &Change) -> bool {
    let is_within = |inner: &Change, outer: &Change| {
        let rest = inner.pointer.strip_prefix(&outer.pointer);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    let is_other_entry = loss.pointer == other.pointer
        && loss.description != other.description
        && [" allowed", " required"].iter().any(|word| other.description.ends_with(word));
    other.impact == Impact::Additive
        && (is_within(loss, other) || is_within(other, loss))
        && !is_other_entry
}

/// A correction excuses one change, not every later one at the same place.
fn correction(old: &LoadedSchema, new: &LoadedSchema, change: &Change) -> Option<String> {
    let [before, now] = [old, new].map(|schema| {
        let mut all = schema.model().facts.corrections.iter();
        all.find(|(pointer, _)| *pointer == change.pointer).map(|(_, reason)| *reason)
    });
    now.filter(|_| now != before).map(str::to_owned)
}
