//! References that lead back to their start without looking at any part of the value.
//!
//! Each way into such a loop gets a copy of one round of it, which ends in a subschema that no value
//! fits. So the model has no loops left, and only a value that would go all the way round is refused.

use std::sync::Arc;

use super::extensions::Extensions;
use super::{Id, Keywords, Model, Schema};

/// How many copies the rounds may take together. Their number can grow exponentially.
const MAX_COPIES: usize = 20_000;
const MAX_ROUND: usize = 128;

impl<'s> Model<'s> {
    /// `None` if the loops are too many or too long, which leaves the model unusable.
    pub fn unroll_loops(&mut self) -> Option<()> {
        let looping = self.looping();
        let mut unrolling = Unrolling { model: self, looping: &looping, path: Vec::new() };
        let mut unrolled = Vec::new();
        for id in (0..looping.len()).filter(|id| looping[*id]) {
            unrolled.push((id, unrolling.round_from(id)?));
        }
        for (id, keywords) in unrolled {
            self.schemas[id].keywords = keywords.into();
        }
        self.end_undecidable_conditions();
        Some(())
    }

    /// A `not` or an `if` that never comes to an answer is itself endless.
    fn end_undecidable_conditions(&mut self) {
        let is_endless = |model: &Self, id: Id| {
            model.conjuncts(id).into_iter().any(|part| model[part].is_endless)
        };
        let mut asking = Vec::from_iter(
            (0..self.schemas.len()).filter(|id| self[*id].probes().next().is_some()),
        );
        // Each round settles one level of conditions, and no more levels than these are honoured.
        for _ in 0..2 * MAX_ROUND {
            let is_undecidable =
                |id: &mut Id| self[*id].probes().any(|probe| is_endless(self, probe));
            let undecidable = Vec::from_iter(asking.extract_if(.., is_undecidable));
            if undecidable.is_empty() {
                return;
            }
            undecidable.into_iter().for_each(|id| self.schemas[id].keywords = endless().into());
        }
    }

    /// By id, whether it is on a loop or between two.
    fn looping(&self) -> Vec<bool> {
        let count = self.schemas.len();
        let forward =
            Vec::from_iter(self.schemas.iter().map(|one| Vec::from_iter(one.same_value())));
        let mut backward = vec![Vec::new(); count];
        for (id, targets) in forward.iter().enumerate() {
            targets.iter().for_each(|target| backward[*target].push(id));
        }
        let mut is_left = vec![true; count];
        // Peels off what nothing leads to, and then what leads nowhere.
        for (incoming, outgoing) in [(&backward, &forward), (&forward, &backward)] {
            let mut waiting = Vec::from_iter(incoming.iter().map(Vec::len));
            let mut free = Vec::from_iter((0..count).filter(|id| waiting[*id] == 0));
            while let Some(id) = free.pop() {
                is_left[id] = false;
                for next in &outgoing[id] {
                    waiting[*next] -= 1;
                    free.extend((waiting[*next] == 0).then_some(*next));
                }
            }
        }
        is_left
    }
}

struct Unrolling<'u, 's> {
    model: &'u mut Model<'s>,
    looping: &'u [bool],
    /// The subschemas that have led here.
    path: Vec<Id>,
}

impl<'s> Unrolling<'_, 's> {
    /// The keywords of `id`, leading to copies wherever they led into a loop.
    fn round_from(&mut self, id: Id) -> Option<Keywords<'s>> {
        let copies = self.model.schemas.len() - self.looping.len();
        if copies > MAX_COPIES || self.path.len() > MAX_ROUND {
            return None;
        }
        self.path.push(id);
        let mut keywords = Keywords::clone(&self.model[id]);
        let looping = self.looping;
        for next in keywords.same_value_mut().filter(|next| looping[**next]) {
            *next = self.copy(*next)?;
        }
        self.path.pop();
        Some(keywords)
    }

    fn copy(&mut self, id: Id) -> Option<Id> {
        let Schema { at, x, default_path, .. } = self.model[id];
        let (x, keywords) = match self.path.contains(&id) {
            true => (Extensions::none(), endless()),
            false => (x, self.round_from(id)?),
        };
        let (keywords, (types_in_all, known_keys)) = (Arc::new(keywords), Default::default());
        self.model.schemas.push(Schema { at, x, default_path, keywords, types_in_all, known_keys });
        Some(self.model.schemas.len() - 1)
    }
}

fn endless<'s>() -> Keywords<'s> {
    Keywords { never: true, is_endless: true, ..Keywords::default() }
}

impl Keywords<'_> {
    /// As [`Self::same_value`], to be changed.
    fn same_value_mut(&mut self) -> impl Iterator<Item = &mut Id> {
        let branches = self.unions.iter_mut().flat_map(|union| &mut union.branches);
        let conditional = self.conditional.iter_mut().flat_map(|one| {
            [&mut one.test].into_iter().chain(&mut one.then).chain(&mut one.otherwise)
        });
        let dependents = self.dependent_schemas.iter_mut().map(|(_, id)| id);
        let lists =
            [&mut self.references, &mut self.all_of, &mut self.warnings, &mut self.refusals];
        let single = self.not.iter_mut().chain(&mut self.expected);
        lists
            .into_iter()
            .flatten()
            .chain(branches)
            .chain(conditional)
            .chain(dependents)
            .chain(single)
    }
}
