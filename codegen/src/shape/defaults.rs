//! Which defaults are applied. In edition 2, writing one out never changes a verdict.

use foldhash::{HashMap, HashSet};
use plugspec_runtime::support::{Fallback, Node};

use super::derive::Derivation;
use super::{Field, Presence, Shape};
use crate::model::{Id, Model};

/// By key, the subschemas whose verdict may depend on whether it is there.
#[derive(Default)]
pub(super) struct Watchers<'m> {
    conditions: HashMap<&'m str, Vec<Id>>,
    dependents: HashSet<&'m str>,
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

    fn imposed_on(&self, ids: &[Id]) -> impl Iterator<Item = Id> {
        let keys = HashSet::from_iter(ids.iter().filter_map(|id| self.keys_of.get(id)).flatten());
        keys.into_iter().filter_map(|key| self.imposed.get(key)).flatten().copied()
    }
}

impl<'m> Derivation<'_, 'm> {
    /// What an optional key of the record `ids` is when it is absent.
    pub(super) fn presence(
        &mut self,
        ids: &[Id],
        key: &str,
        schemas: &[Id],
        shape: &Shape,
    ) -> Presence<'m> {
        let described: Vec<_> = schemas.iter().flat_map(|id| self.model.conjuncts(*id)).collect();
        let default = self
            .schemas(&described)
            .find_map(|schema| schema.get("default"))
            .filter(|default| !default.is_null());
        match (self.schemas(schemas).find_map(|schema| schema.x.default_from), default) {
            (Some(Fallback::Index), _)
                if matches!(
                    shape.without_null(),
                    Shape::Integer("u32" | "u64" | "i32" | "i64")
                ) =>
            {
                Presence::DefaultPosition
            }
            (Some(Fallback::Key(sibling)), _) => Presence::DefaultFrom(sibling),
            (None, None) => Presence::Optional,
            (None, Some(default))
                if self.shapes.holds(shape, default, self.accepts)
                    && self.is_harmless(ids, key, default) =>
            {
                Presence::Default(default)
            }
            _ => {
                self.idle_defaults.push(schemas[0]);
                Presence::Optional
            }
        }
    }

    fn is_harmless(&self, ids: &[Id], key: &str, default: Node) -> bool {
        if !self.is_precise {
            return true;
        }
        let fits = |id: Id| {
            self.model[id].property(key).is_none_or(|property| (self.accepts)(property, default))
        };
        let allows = |id: Id| {
            let schema = &self.model[id];
            let as_other = schema.additional_properties.filter(|_| schema.property(key).is_none());
            fits(id)
                && as_other.is_none_or(|other| (self.accepts)(other, default))
                && schema.property_count.max.is_none()
        };
        let is_taken =
            |union: &&crate::model::Union| union.branches.iter().any(|branch| ids.contains(branch));
        let around = self.schemas(ids).flat_map(|schema| {
            let others: Vec<_> =
                schema.unions.iter().filter(is_taken).flat_map(|union| &union.branches).collect();
            schema.in_place().filter(move |id| !others.contains(&id))
        });
        let own = around.flat_map(|id| self.model.family(id)).chain(ids.iter().copied());
        let mut applying = own.chain(self.watchers.imposed_on(ids));
        let is_indifferent =
            |condition: &Id| fits(*condition) != self.model[*condition].required.contains(&key);
        !self.watchers.dependents.contains(key)
            && self.watchers.conditions.get(key).into_iter().flatten().all(is_indifferent)
            && applying.all(allows)
    }

    /// A value can be taken only from a required sibling of the same type.
    pub(super) fn vet_sources(&mut self, fields: &mut [Field<'m>]) {
        for index in 0..fields.len() {
            let Presence::DefaultFrom(key) = fields[index].presence else { continue };
            let is_source = |other: &Field| {
                other.key == key
                    && other.presence == Presence::Required
                    && other.shape == *fields[index].shape.without_null()
            };
            if !fields.iter().any(is_source) {
                self.idle_defaults.push(fields[index].schemas[0]);
                fields[index].presence = Presence::Optional;
            }
        }
    }

    pub(super) fn note_idle_defaults(&mut self) {
        self.idle_defaults.sort_unstable();
        self.idle_defaults.dedup();
        let [first, others @ ..] = &self.idle_defaults[..] else { return };
        let more = if others.is_empty() {
            String::new()
        } else {
            format!(", nor are {} more", others.len())
        };
        let help = "a default must be a valid value that does not contain itself, and whose presence no condition depends on";
        self.shapes.notes.push(
            self.model[*first].at.problem(format!("this default is not applied{more}"), help),
        );
    }
}
