//! The keys and values of the old revision that the new one's migrations take away.

use foldhash::HashSet;
use plugspec_runtime::internal::{Action, Step};
use plugspec_runtime::support::Migration;

use crate::model::{Id, Model, ROOT};
use crate::proof::Sample;

pub(super) struct Departures<'m> {
    /// The subschemas of the keys that are moved or removed.
    keys: HashSet<Id>,
    /// The subschemas of the values that are replaced, each with such a value as JSON.
    values: HashSet<(Id, &'m str)>,
}

impl<'m> Departures<'m> {
    pub fn of(old: &Model, migrations: &[Migration<'m>]) -> Self {
        let mut departures = Self { keys: HashSet::default(), values: HashSet::default() };
        for (position, migration) in migrations.iter().enumerate() {
            let in_old =
                |place: Vec<Step<'m>>| described(old, &before(&migrations[..position], place));
            match migration.action() {
                Action::Move { from: keys, .. } | Action::Remove(keys) => {
                    departures.keys.extend(in_old(place(migration, &keys)))
                }
                Action::Replace { each, from: Some(from), .. } => {
                    let family = in_old([migration.within, each].concat())
                        .into_iter()
                        .flat_map(|id| old.family(id));
                    departures.values.extend(family.map(|id| (id, from.0)));
                }
                _ => {}
            }
        }
        departures
    }

    /// Whether the key with this subschema goes.
    pub fn has_key(&self, id: Id) -> bool {
        self.keys.contains(&id)
    }

    /// Whether a string or an integer that this subschema lists is replaced.
    pub fn has_value(&self, id: Id, text: &str) -> bool {
        let as_string = Sample::text(text).to_string();
        self.values.iter().any(|(own, value)| *own == id && (*value == text || *value == as_string))
    }
}

/// The selector, from the root, of some keys in the objects that a migration applies to.
pub(super) fn place<'m>(migration: &Migration<'m>, keys: &[&'m str]) -> Vec<Step<'m>> {
    migration.within.iter().copied().chain(keys.iter().copied().map(Step::Key)).collect()
}

/// Where a value was before some migrations moved it.
fn before<'m>(earlier: &[Migration<'m>], now: Vec<Step<'m>>) -> Vec<Step<'m>> {
    earlier.iter().rfold(now, |now, migration| {
        let Action::Move { from, to } = migration.action() else { return now };
        match now.strip_prefix(&place(migration, &to)[..]) {
            Some(inside) => [&place(migration, &from), inside].concat(),
            None => now,
        }
    })
}

/// The subschemas that describe what a selector leads to.
pub(super) fn described(model: &Model, selector: &[Step]) -> Vec<Id> {
    let mut current = vec![ROOT];
    for step in selector {
        let schemas = current.iter().flat_map(|id| model.onlookers(*id)).map(|id| &model[id]);
        let mut next = Vec::new();
        for schema in schemas {
            match step {
                Step::Key(key) => {
                    let others = schema.pattern_properties.iter().map(|(_, id)| *id);
                    let others = others
                        .chain(schema.additional_properties)
                        .chain(schema.unevaluated_properties);
                    let others = others.filter(|id| !model[*id].never && !model[*id].is_trivial());
                    next.extend(
                        schema.property(key).map_or_else(|| Vec::from_iter(others), |id| vec![id]),
                    );
                }
                Step::Each => next.extend(schema.children()),
                _ => next.clone_from(&current),
            }
        }
        next.sort_unstable();
        next.dedup();
        current = next;
    }
    current
}
