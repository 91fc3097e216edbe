//! Which demand of one revision refuses a manifest that the other takes.

use super::revisions::{Revisions, Side};
use crate::model::{Id, ROOT};
use crate::proof::{Demand, Formula, Sample, Subject};

pub(super) struct Cause<'m> {
    /// The revision that refuses.
    pub side: Side,
    pub id: Id,
    pub demand: Demand<'m>,
    /// The part of the manifest that is refused.
    pub value: Option<Sample>,
    /// The key that it stands under, if no keyword lists that.
    pub key: Option<String>,
}

/// A subschema, and the value that it is applied to.
#[derive(Clone, Copy)]
pub(super) struct Visit<'v> {
    pub side: Side,
    pub subject: Subject,
    pub value: &'v Sample,
    /// Whether the value is the whole manifest.
    pub is_top: bool,
}

impl<'m> Revisions<'m> {
    /// The innermost demand that fails and that the other revision does not make.
    pub fn blame(&mut self, side: Side, manifest: &Sample) -> Option<Cause<'m>> {
        let visit = Visit { side, subject: self.root(side), value: manifest, is_top: true };
        self.changed_cause(visit).or_else(|| {
            let demand = *self.failed_demands(visit).first()?;
            Some(Cause { side, id: ROOT, demand, value: Some(manifest.clone()), key: None })
        })
    }

    fn failed_demands(&mut self, Visit { side, subject, value, .. }: Visit) -> Vec<Demand<'m>> {
        let mut demands = Demand::all_of(&self.model(side)[subject.id]);
        demands.retain(|demand| {
            let formula = self.demand(side, subject, *demand);
            !self.prover.holds(formula, value)
        });
        demands
    }

    pub fn changed_cause(&mut self, visit: Visit) -> Option<Cause<'m>> {
        let Visit { side, subject, .. } = visit;
        for demand in self.failed_demands(visit) {
            let (key, value) = self.refused_part(visit, demand);
            let listed = key.as_ref().and_then(|key| self.once_listed(visit, key));
            let cause =
                |demand, value| Cause { side, id: subject.id, demand, value: Some(value), key };
            if let Some(key) = listed {
                return Some(cause(Demand::OfKey(key), value));
            }
            let inner = crate::stack::grown(|| self.inner_cause(visit, demand, &value));
            if inner.is_some() {
                return inner;
            }
            if self.is_changed(side, subject, demand, visit.is_top) {
                return Some(cause(demand, value));
            }
        }
        None
    }

    /// The value that a failed demand passes on, and its key if no keyword lists that.
    fn refused_part(&mut self, visit: Visit, demand: Demand<'m>) -> (Option<String>, Sample) {
        let Visit { side, subject, value, .. } = visit;
        let model = self.model(side);
        let part = match demand {
            Demand::Property(key, _) => value.get(key),
            Demand::PrefixItem(position, _) => value.items().get(position),
            Demand::Items(id) | Demand::UnevaluatedItems(id) => {
                let later = value.items().iter().skip(model[subject.id].prefix_items.len());
                later.rev().find(|item| !self.accepts(side, subject.below(id), item))
            }
            Demand::PatternProperty(_, id)
            | Demand::AdditionalProperties(id)
            | Demand::UnevaluatedProperties(id)
            | Demand::PropertyNames(id) => {
                let mut members = value.members().to_vec();
                // Of the keys that fail, one that a keyword lists may have been evaluated.
                members.sort_by_key(|(key, _)| model.known_keys(subject.id).contains(&&**key));
                for (key, member) in members {
                    let is_of_name = matches!(demand, Demand::PropertyNames(_));
                    let judged = if is_of_name { Sample::String(key.clone()) } else { member };
                    if self.ranges_over(side, subject, demand, &key)
                        && !self.accepts(side, subject.below(id), &judged)
                    {
                        let is_other = !matches!(
                            demand,
                            Demand::PatternProperty(..) | Demand::PropertyNames(_)
                        );
                        return (is_other.then(|| key.to_string()), judged);
                    }
                }
                None
            }
            _ => None,
        };
        (None, part.unwrap_or(value).clone())
    }

    /// `key`, if the other revision lists it here and this one does not.
    fn once_listed(&self, Visit { side, subject, .. }: Visit, key: &str) -> Option<&'m str> {
        let other = self.model(side.other());
        let counterparts = self.alignment.counterparts(side, subject.id).iter();
        let mut listed = counterparts.flat_map(|id| &other[*id].properties).map(|(key, _)| *key);
        listed
            .find(|own| *own == key)
            .filter(|_| !self.model(side).known_keys(subject.id).contains(&key))
    }

    fn inner_cause(
        &mut self,
        visit: Visit,
        demand: Demand<'m>,
        part: &Sample,
    ) -> Option<Cause<'m>> {
        let Visit { side, subject, .. } = visit;
        let model = self.model(side);
        if let Demand::SomeBranch(union) = demand {
            // The branch that took the value before it changed.
            let mut branches = model[subject.id].unions[union].branches.iter();
            return branches.find_map(|id| {
                let branch = Visit { subject: subject.beside(*id), ..visit };
                self.counterpart_accepts(branch).then(|| self.changed_cause(branch)).flatten()
            });
        }
        let id = demand.inner().filter(|id| !model[*id].never)?;
        self.changed_cause(match demand.is_in_place() {
            true => Visit { subject: subject.beside(id), ..visit },
            false => Visit { subject: subject.below(id), value: part, is_top: false, side },
        })
    }

    /// A subschema of the other revision, as it applies to the value of a visit.
    pub fn opposite(&self, side: Side, id: Id, is_top: bool) -> Subject {
        let root = self.root(side.other()).strict();
        if is_top { root.beside(id) } else { root.below(id) }
    }

    fn counterpart_accepts(&mut self, Visit { side, subject, value, is_top }: Visit) -> bool {
        let Some(id) = self.alignment.counterparts(side, subject.id).first() else { return false };
        self.accepts(side.other(), self.opposite(side, *id, is_top), value)
    }

    /// Whether no counterpart of the subschema makes the same demand.
    pub fn is_changed(
        &mut self,
        side: Side,
        subject: Subject,
        demand: Demand<'m>,
        is_top: bool,
    ) -> bool {
        let own = self.demand(side, subject.strict(), demand);
        let is_same = |this: &mut Self, id: Id| {
            let mut alike = Demand::all_of(&this.model(side.other())[id]);
            alike.retain(|other| other.is_like(demand));
            let opposite = this.opposite(side, id, is_top);
            alike.into_iter().any(|other| this.demand(side.other(), opposite, other) == own)
        };
        let counterparts = self.alignment.counterparts(side, subject.id).to_vec();
        own != Formula::TRUE && !counterparts.into_iter().any(|id| is_same(self, id))
    }
}
