//! What could change its verdict if a default were written out.

use foldhash::{HashMap, HashSet};

use crate::model::{Id, Model};

/// By key, the subschemas whose verdict may depend on whether it is there.
#[derive(Default)]
pub(super) struct Watchers<'m> {
    pub conditions: HashMap<&'m str, Vec<Id>>,
    pub dependents: HashSet<&'m str>,
    /// The keys under which each subschema describes a value, or that value's items.
    keys_of: HashMap<Id, Vec<&'m str>>,
    /// By key, what the outcome of a condition further up asks of its value.
    imposed: HashMap<&'m str, Vec<Id>>,
}

impl<'m> Watchers<'m> {
    pub fn of(model: &Model<'m>) -> Self {
        let (mut watchers, mut seen) = (Self::default(), HashSet::default());
        let mut pending: Vec<_> = model.schemas.iter().flat_map(|schema| schema.probes()).collect();
        // A default must not make a second branch of `oneOf` hold.
        let exclusive =
            model.schemas.iter().flat_map(|schema| &schema.unions).filter(|union| union.exclusive);
        for id in
            exclusive.flat_map(|union| &union.branches).flat_map(|branch| model.conjuncts(*branch))
        {
            watchers.dependents.extend(&model[id].required);
        }
        while let Some(id) = pending.pop() {
            let schema = &model[id];
            if seen.insert(id) {
                let keys = schema.properties.iter().map(|(key, _)| key).chain(&schema.required);
                keys.for_each(|key| watchers.conditions.entry(key).or_default().push(id));
                pending.extend(schema.same_value().chain(schema.children()));
            }
        }
        for schema in &model.schemas {
            watchers.dependents.extend(
                schema
                    .dependent_required
                    .iter()
                    .map(|(key, _)| key)
                    .chain(schema.dependent_schemas.iter().map(|(key, _)| key)),
            );
        }
        watchers.note_imposed(model);
        watchers
    }

    fn note_imposed(&mut self, model: &Model<'m>) {
        let described = |property: Id| {
            let own = model.family(property);
            let items =
                own.iter().filter_map(|id| model[*id].items).flat_map(|id| model.family(id));
            Vec::from_iter(items.chain(own.iter().copied()))
        };
        for (key, property) in model.schemas.iter().flat_map(|schema| &schema.properties) {
            described(*property)
                .into_iter()
                .for_each(|id| self.keys_of.entry(id).or_default().push(key));
        }
        let conditionals = model.schemas.iter().filter_map(|schema| schema.conditional);
        let outcomes = conditionals.flat_map(|one| [one.then, one.otherwise]).flatten();
        let dependents = model.schemas.iter().flat_map(|schema| &schema.dependent_schemas);
        let mut pending = Vec::from_iter(outcomes.chain(dependents.map(|(_, id)| *id)));
        let mut seen = HashSet::default();
        while let Some(id) = pending.pop() {
            if seen.insert(id) {
                for (key, property) in &model[id].properties {
                    self.imposed.entry(key).or_default().extend(described(*property));
                }
                pending.extend(model[id].in_place().chain(model[id].children()));
            }
        }
    }

    pub fn imposed_on(&self, ids: &[Id]) -> impl Iterator<Item = Id> {
        let keys = HashSet::from_iter(ids.iter().filter_map(|id| self.keys_of.get(id)).flatten());
        keys.into_iter().filter_map(|key| self.imposed.get(key)).flatten().copied()
    }
}
