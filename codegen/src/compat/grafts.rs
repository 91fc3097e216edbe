//! Other tries at an example. The prover does not know what `x-reference` and the like ask, so the old
//! revision may refuse its manifest. The schema's own `examples` satisfy them.

use std::rc::Rc;

use crate::model::{Model, ROOT};
use crate::proof::Sample;

/// Each of the schema's examples, with one member of `found` worked into it, and then with all.
pub(super) fn grafts(old: &Model, found: &Sample) -> Vec<Sample> {
    let single = found.members().iter().map(|member| Sample::Object([member.clone()].into()));
    let shoots = Vec::from_iter(single.chain([found.clone()]));
    let mut all = Vec::new();
    for example in old[ROOT].examples().map(Sample::of) {
        for shoot in &shoots {
            all.extend([merged(&example, shoot), merged(shoot, &example)]);
        }
    }
    all
}

/// The members of both, and where they differ otherwise, `winner`.
fn merged(winner: &Sample, other: &Sample) -> Sample {
    let (Sample::Object(own), Sample::Object(others)) = (winner, other) else {
        return winner.clone();
    };
    let joined = |(key, value): &(Rc<str>, Sample)| {
        (key.clone(), other.get(key).map_or(value.clone(), |other| merged(value, other)))
    };
    let added = others.iter().filter(|(key, _)| winner.get(key).is_none()).cloned();
    Sample::Object(own.iter().map(joined).chain(added).collect())
}
