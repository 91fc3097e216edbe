//! Lists, tuples, maps, and the keys of a record that have no field.

use super::derive::{Derivation, Hint};
use super::{Body, Shape};
use crate::model::{Id, Schema, Types};
use crate::names::singular;

/// Patterns that every key matches, or at least every key that anyone writes.
const MATCHES_ALL: [&str; 5] = ["", ".*", "^.*$", "^.*", ".*$"];

impl<'m> Derivation<'_, 'm> {
    pub(super) fn collection(&mut self, ids: &[Id], types: Types, hint: Hint) -> Shape {
        if !self.conventions.has_precise_types {
            return self.released_collection(ids, types == Types::ARRAY, hint);
        }
        let shaping = |id: &Id| self.model[*id].children().next().is_some();
        let key: Vec<_> = ids.iter().copied().filter(shaping).collect();
        if let Some(tuple) = key
            .iter()
            .copied()
            .find(|id| types == Types::ARRAY && !self.model[*id].prefix_items.is_empty())
        {
            return self.define((ids.to_vec(), types, Vec::new()), tuple, hint, |this, name| {
                this.tuple(ids, tuple, name)
            });
        }
        if !key.is_empty() && self.open.contains(&key) {
            return self.define((key.clone(), types, Vec::new()), key[0], hint, |this, _| {
                Body::Wrapper(this.collection(ids, types, hint))
            });
        }
        self.open.push(key);
        let (item_name, items) = (
            singular(hint.0),
            self.schemas(ids).filter_map(|schema| schema.items).collect::<Vec<_>>(),
        );
        let shape = match types {
            Types::ARRAY => Shape::List(self.shape(&items, Hint(&item_name, hint.1)).into()),
            _ => Shape::Map(self.other_values(ids, Hint(&item_name, hint.1)).into()),
        };
        self.open.pop();
        shape
    }

    fn tuple(&mut self, ids: &[Id], id: Id, name: &str) -> Body<'m> {
        let schema = &self.model[id];
        let most = self
            .schemas(ids)
            .filter_map(|schema| schema.item_count.max)
            .min()
            .map_or(usize::MAX, |max| max as usize);
        let least =
            self.schemas(ids).map(|schema| schema.item_count.min as usize).max().unwrap_or(0);
        let item_name = format!("{name} item");
        let items: Vec<_> = schema
            .prefix_items
            .iter()
            .take(most.max(1))
            .map(|item| self.shape(&[*item], Hint(&item_name, "")))
            .collect();
        let rest = schema.items.or(schema
            .unevaluated_items
            .filter(|_| schema.in_place().next().is_none() && schema.contains.is_none()));
        let has_tail = most > items.len() && rest.is_none_or(|rest| !self.model[rest].never);
        let tail =
            has_tail.then(|| Shape::List(self.shape(rest.as_slice(), Hint(&item_name, "")).into()));
        Body::Tuple { required: least.min(items.len()), items, tail }
    }

    /// Whether a subschema says what the values under unlisted keys are.
    pub(super) fn types_other_keys(&self, schema: &Schema) -> bool {
        let mut rules =
            schema.pattern_properties.iter().map(|(_, id)| *id).chain(schema.additional_properties);
        rules.any(|id| !self.model[id].never && !self.model[id].is_trivial())
    }

    /// The shape of the values under keys that no `properties` lists.
    pub(super) fn other_values(&mut self, ids: &[Id], hint: Hint) -> Shape {
        let plain = self.schemas(ids).filter(|schema| schema.pattern_properties.is_empty());
        let additional: Vec<_> = plain
            .filter_map(|schema| schema.additional_properties)
            .filter(|id| !self.model[*id].is_trivial())
            .collect();
        let with_patterns = self.schemas(ids).find(|schema| !schema.pattern_properties.is_empty());
        let Some(schema) = with_patterns.filter(|_| additional.is_empty()) else {
            return self.shape(&additional, hint);
        };
        let names = self
            .schemas(ids)
            .filter_map(|schema| schema.property_names)
            .flat_map(|id| self.model.conjuncts(id));
        let demanded: Vec<_> = names.filter_map(|id| self.model[id].pattern).collect();
        let is_total = |(pattern, _): &&(&str, Id)| {
            MATCHES_ALL.contains(pattern) || demanded.contains(pattern)
        };
        if let Some((_, id)) = schema.pattern_properties.iter().find(is_total) {
            return self.shape(&[*id], hint);
        }
        let options =
            schema.pattern_properties.iter().map(|(_, id)| *id).chain(schema.additional_properties);
        let options: Vec<_> =
            options.filter(|id| !self.model[*id].never && !self.model[*id].is_trivial()).collect();
        let is_open = schema.additional_properties.is_none_or(|id| self.model[id].is_trivial())
            || schema.pattern_properties.iter().any(|(_, id)| self.model[*id].is_trivial());
        self.any_of(&options, is_open, hint)
    }

    fn released_collection(
        &mut self,
        ids: &[Id],
        is_list: bool,
        Hint(name, parent): Hint,
    ) -> Shape {
        let mut items = Vec::new();
        let mut reason =
            self.open.iter().any(|open| open == ids).then_some("it nests without a named type");
        for schema in self.schemas(ids) {
            let is_closed = schema.additional_properties.is_some_and(|id| self.model[id].never);
            match &schema.pattern_properties[..] {
                _ if is_list && !schema.prefix_items.is_empty() => {
                    reason = Some("its items differ by position")
                }
                _ if is_list => items.extend(schema.items),
                [] => items.extend(schema.additional_properties),
                [(_, only)] if is_closed => items.push(*only),
                _ => reason = Some("its values differ by key"),
            }
        }
        if items.is_empty() && self.schemas(ids).any(|schema| !schema.unions.is_empty()) {
            reason = reason.or(Some("no tag tells its forms apart"));
        }
        self.open.push(ids.to_vec());
        let item = match reason {
            Some(reason) => self.imprecise(ids[0], reason),
            None => self.shape(&items, Hint(&singular(name), parent)),
        };
        self.open.pop();
        if is_list { Shape::List(item.into()) } else { Shape::Map(item.into()) }
    }
}
