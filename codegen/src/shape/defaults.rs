//! Which defaults are applied. In edition 2, writing one out never changes a verdict.

use plugspec_runtime::support::{Fallback, Node};

use super::derive::Derivation;
use super::{Field, Presence, Shape};
use crate::model::Id;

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
                if let Some(size) = self.shapes.size_of(shape, default, self.accepts)
                    && self.is_harmless(ids, key, default) =>
            {
                Presence::Default(default, size)
            }
            _ => {
                self.idle_defaults.push(schemas[0]);
                Presence::Optional
            }
        }
    }

    fn is_harmless(&self, ids: &[Id], key: &str, default: Node) -> bool {
        if !self.conventions.vets_defaults {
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
