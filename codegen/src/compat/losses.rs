//! The manifests that one revision takes and the other refuses.
//!
//! Each that is found has a cause. That cause is waived and the search goes on, until it is proven
//! that nothing is left.

use super::blame::Cause;
use super::change::{Breaks, Change};
use super::grafts::grafts;
use super::revisions::{Revisions, Side};
use crate::model::{Id, ROOT, SchemaKey};
use crate::proof::{Demand, Formula, Outcome, Sample};

/// Up to so many changes are tried one by one when together they cannot be decided.
const MAX_TRIED_SINGLY: usize = 16;

pub(super) type Waivers<'m> = Vec<(Id, Demand<'m>)>;

/// What happens to a manifest on its way from the old revision to the new one.
pub(super) trait Passage<'m> {
    /// The old manifests that arrive failing `new`.
    fn failing(&self, revisions: &mut Revisions<'m>, new: Formula) -> Formula;

    /// What an old manifest becomes, or the change that stops it.
    fn arrival(&self, revisions: &Revisions<'m>, manifest: &Sample) -> Result<Sample, Box<Change>>;
}

struct Unchanged;

impl<'m> Passage<'m> for Unchanged {
    fn failing(&self, _: &mut Revisions<'m>, new: Formula) -> Formula {
        !new
    }

    fn arrival(&self, _: &Revisions<'m>, manifest: &Sample) -> Result<Sample, Box<Change>> {
        Ok(manifest.clone())
    }
}

impl<'m> Revisions<'m> {
    /// The changes that break manifests or may do so, beside what is `waived`.
    pub fn losses(&mut self, waived: Waivers<'m>) -> Vec<Change> {
        self.losses_by(&Unchanged, waived)
    }

    pub fn losses_by(&mut self, passage: &dyn Passage<'m>, mut waived: Waivers<'m>) -> Vec<Change> {
        let mut changes = Vec::new();
        loop {
            let manifest = match self.find_loss(Side::New, passage, &waived) {
                Outcome::Empty => return changes,
                Outcome::Found(manifest) => manifest,
                Outcome::Unknown => break,
            };
            let arrival = match passage.arrival(self, &manifest) {
                Ok(arrival) => arrival,
                Err(obstacle) => return changes.into_iter().chain([*obstacle]).collect(),
            };
            let Some(cause) = self.new_cause(Side::New, &arrival, &mut waived) else { break };
            let (pointer, description) = self.word(&cause);
            let example = match self.is_confirmed(&manifest, &arrival) {
                true => Some(manifest),
                false => self.confirmed_graft(passage, &manifest, &cause),
            };
            changes.push(match example {
                Some(example) => Change {
                    example: Some(example.to_string()),
                    ..Change::breaking(Breaks::Manifests, pointer, description)
                },
                None => Change::undecided(pointer, description),
            });
        }
        changes.extend(self.undecided(passage, waived));
        changes
    }

    /// What the new revision takes and the old one refused, beside what is `waived`.
    pub fn gains(&mut self, mut waived: Waivers<'m>) -> Vec<Change> {
        let mut changes = Vec::new();
        loop {
            let cause = match self.find_loss(Side::Old, &Unchanged, &waived) {
                Outcome::Empty => return changes,
                outcome => {
                    outcome.found().and_then(|one| self.new_cause(Side::Old, &one, &mut waived))
                }
            };
            let Some(cause) = cause else { break };
            let (pointer, description) = self.word(&cause);
            changes.push(Change::additive(pointer, description));
        }
        for cause in self.suspects(Side::Old, &waived) {
            let (pointer, description) = self.word(&cause);
            changes.push(Change::additive(pointer, description));
        }
        changes
    }

    /// A manifest that `side` refuses and the other takes. One search gets half of the steps that are
    /// left, so that a hard one leaves some for the rest.
    fn find_loss(
        &mut self,
        side: Side,
        passage: &dyn Passage<'m>,
        waived: &Waivers<'m>,
    ) -> Outcome {
        self.waive(side, waived);
        let taken = self.formula(side.other(), self.root(side.other()).strict());
        let asked = self.formula(side, self.root(side));
        self.with_half_of_the_steps(|this| {
            let failing = passage.failing(this, asked);
            let goal = this.prover.formulas.all([taken, failing]);
            match this.prover.find(goal) {
                Outcome::Found(manifest) if side == Side::New => Outcome::Found(
                    this.with_half_of_the_steps(|this| this.plainest(goal, manifest)),
                ),
                outcome => outcome,
            }
        })
    }

    /// A better example than `found`, if there is one.
    fn plainest(&mut self, mut goal: Formula, mut found: Sample) -> Sample {
        // Other validators do not spare this key.
        if found.get(SchemaKey::NAME).is_some() {
            let lacks_key = !self.prover.formulas.has(SchemaKey::NAME);
            let portable = self.prover.formulas.all([goal, lacks_key]);
            if let Outcome::Found(other) = self.prover.find(portable) {
                (goal, found) = (portable, other);
            }
        }
        self.prover.shallowest(goal, found)
    }

    fn with_half_of_the_steps<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.prover.steps_left() / 2;
        self.prover.allow(self.prover.steps_left() - kept);
        let outcome = work(self);
        self.prover.allow(self.prover.steps_left() + kept);
        outcome
    }

    /// Why `side` refuses a manifest. That is then waived.
    fn new_cause(
        &mut self,
        side: Side,
        manifest: &Sample,
        waived: &mut Waivers<'m>,
    ) -> Option<Cause<'m>> {
        let cause = self.blame(side, manifest).filter(|_| self.prover.spend(1))?;
        let waiver = Some((cause.id, cause.demand)).filter(|waiver| !waived.contains(waiver))?;
        waived.push(waiver);
        Some(cause)
    }

    fn confirmed_graft(
        &mut self,
        passage: &dyn Passage<'m>,
        found: &Sample,
        cause: &Cause<'m>,
    ) -> Option<Sample> {
        grafts(self.model(Side::Old), found).into_iter().find(|graft| {
            let Ok(arrival) = passage.arrival(self, graft) else { return false };
            let is_same = |own: Cause| (own.id, own.demand) == (cause.id, cause.demand);
            self.blame(Side::New, &arrival).is_some_and(is_same)
                && self.is_confirmed(graft, &arrival)
        })
    }

    fn is_confirmed(&self, manifest: &Sample, arrival: &Sample) -> bool {
        let mut texts = self.texts(manifest).into_iter().zip(self.texts(arrival));
        texts.any(|((before, old_syntax), (after, new_syntax))| {
            self.report(Side::Old, &before, old_syntax).is_valid()
                && !self.report(Side::New, &after, new_syntax).is_valid()
        })
    }

    /// The changes that keep the proof from going through. There is always one.
    fn undecided(&mut self, passage: &dyn Passage<'m>, waived: Waivers<'m>) -> Vec<Change> {
        let mut suspects = self.suspects(Side::New, &waived);
        if (2..=MAX_TRIED_SINGLY).contains(&suspects.len()) {
            let all = Vec::from_iter(suspects.iter().map(|cause| (cause.id, cause.demand)));
            suspects.retain(|cause| {
                let others = all.iter().filter(|other| **other != (cause.id, cause.demand));
                let waived = Vec::from_iter(waived.iter().chain(others).copied());
                self.find_loss(Side::New, passage, &waived) != Outcome::Empty
            });
        }
        let worded = suspects.iter().map(|cause| self.word(cause));
        let mut changes =
            Vec::from_iter(worded.map(|(pointer, words)| Change::undecided(pointer, words)));
        if changes.is_empty() {
            let description =
                "what the changes do together is neither proven harmless nor shown to break";
            changes
                .push(Change::undecided(self.pointer(Side::New, ROOT, ""), description.to_owned()));
        }
        changes
    }

    /// The demands that have changed in themselves, rather than in a subschema that both revisions have.
    fn suspects(&mut self, side: Side, waived: &Waivers<'m>) -> Vec<Cause<'m>> {
        let model = self.model(side);
        let mut suspects = Vec::new();
        for id in 0..model.schemas.len() {
            let Some(first) = self.alignment.counterparts(side, id).first().copied() else {
                continue;
            };
            let subject = self.root(side).strict().below(id);
            if self.formula(side, subject)
                == self.formula(side.other(), self.opposite(side, first, false))
            {
                continue;
            }
            for demand in Demand::all_of(&model[id]) {
                let inner = demand.subschemas(&model[id]);
                let is_shared = |id: &Id| !self.alignment.counterparts(side, *id).is_empty();
                let is_own = inner.is_empty() || !inner.iter().all(is_shared);
                if is_own
                    && !waived.contains(&(id, demand))
                    && self.is_changed(side, subject, demand, false)
                {
                    suspects.push(Cause { side, id, demand, value: None, key: None });
                }
            }
        }
        suspects
    }
}
