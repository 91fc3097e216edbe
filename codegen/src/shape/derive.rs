//! Finds the shape of what a set of subschemas accepts together.

use std::collections::BTreeMap;

use super::watchers::Watchers;
use super::{Accepts, Body, NamedType, Shape, Shapes};
use crate::edition::Conventions;
use crate::model::{Id, Model, ROOT, Schema, SchemaKey, Types};
use crate::names::Names;

/// What generated code, in Rust or TypeScript, means something else by.
pub(crate) const RESERVED: &str = "Manifest String Option Vec Box Result Value Map BTreeMap Node Decode Report Loaded Format \
    Serialize Deserialize Deserializer Default From Into AsRef Clone Copy Debug Some None Ok Err Array Record Step D";

/// The subschemas of a named type, its JSON types, and the keys that it leaves to another.
type Identity<'m> = (Vec<Id>, Types, Vec<&'m str>);

pub(super) struct Derivation<'a, 'm> {
    pub model: &'m Model<'m>,
    pub accepts: Accepts<'a>,
    pub conventions: Conventions,
    pub shapes: Shapes<'m>,
    pub names: Names,
    /// Lists and maps being derived, which could only hold themselves by way of a name.
    pub open: Vec<Vec<Id>>,
    pub watchers: Watchers<'m>,
    /// The properties whose default is not applied.
    pub idle_defaults: Vec<Id>,
    /// The subschemas of a whole manifest, if its `$schema` goes unchecked.
    pub unchecked_roots: Vec<Id>,
    known: BTreeMap<Identity<'m>, usize>,
}

/// What to call a type that has no name of its own, and the type that it occurs in.
#[derive(Clone, Copy)]
pub(super) struct Hint<'a>(pub &'a str, pub &'a str);

impl<'m> Shapes<'m> {
    pub fn of(model: &'m Model<'m>, accepts: Accepts) -> Self {
        let conventions = model.conventions;
        let shapes = Self {
            named: Vec::new(),
            notes: Vec::new(),
            keeps_order: conventions.keeps_order,
            host_drops_null: model.facts.reader.null_is_absent,
        };
        let mut this = Derivation {
            model,
            accepts,
            conventions,
            shapes,
            names: Names::reserving(
                &[
                    RESERVED,
                    if conventions.has_precise_types {
                        "OrderedMap Iterator Extend Send Sync Sized"
                    } else {
                        ""
                    },
                ]
                .join(" "),
            ),
            open: Vec::new(),
            watchers: if conventions.vets_defaults {
                Watchers::of(model)
            } else {
                Watchers::default()
            },
            idle_defaults: Vec::new(),
            unchecked_roots: SchemaKey::bearers(model),
            known: BTreeMap::new(),
        };
        if this.is_named(&[ROOT]) {
            this.shape(&[ROOT], Hint("", ""));
        } else {
            this.define((vec![ROOT], Types::NONE, Vec::new()), ROOT, Hint("", ""), |this, _| {
                Body::Wrapper(this.shape(&[ROOT], Hint("content", "")))
            });
        }
        this.note_idle_defaults();
        // These names came later, and so yield to all others.
        for NamedType { name, body, .. } in &mut this.shapes.named {
            if let Body::Tagged(union) = body {
                union.kind_name = this.names.claim(&format!("{name}Kind"));
            }
        }
        this.shapes
    }
}

impl<'m> Derivation<'_, 'm> {
    /// Whether the shape is a struct or an enum that can be the manifest's own type.
    fn is_named(&self, ids: &[Id]) -> bool {
        let (all, objects) = (self.types(ids), self.conjuncts(ids, Types::OBJECT));
        match all {
            Types::OBJECT => self.is_record(&objects) || self.split(&objects, all).is_some(),
            Types::ALL => {
                self.conventions.has_precise_types && self.structured_types(ids) != Types::NONE
            }
            _ => {
                self.conventions.has_precise_types
                    && !all.includes(Types::NULL)
                    && all.each().count() > 1
            }
        }
    }

    pub fn types(&self, ids: &[Id]) -> Types {
        ids.iter().fold(Types::ALL, |types, id| types & self.model.types(*id))
    }

    /// What always applies to a value of `types`, which includes a union's only branch for them.
    pub fn conjuncts(&self, ids: &[Id], types: Types) -> Vec<Id> {
        let (mut found, mut pending) = (Vec::new(), ids.to_vec());
        while !pending.is_empty() {
            for id in self.model.conjuncts(pending.remove(0)) {
                if found.contains(&id) {
                    continue;
                }
                found.push(id);
                for union in &self.model[id].unions {
                    let fitting = self.model.fitting(&union.branches, types);
                    pending.extend(fitting.first().filter(|_| fitting.len() == 1));
                }
            }
        }
        found
    }

    /// Whether these may describe a whole manifest, which may have a `$schema` that they do not list.
    pub fn may_be_root(&self, ids: &[Id]) -> bool {
        ids.iter().any(|id| self.unchecked_roots.contains(id))
    }

    pub fn schemas(&self, ids: &[Id]) -> impl Iterator<Item = &'m Schema<'m>> + use<'m> {
        let (model, ids) = (self.model, ids.to_vec());
        ids.into_iter().map(move |id| &model[id])
    }

    pub fn description(&self, ids: &[Id]) -> Option<&'m str> {
        ids.iter()
            .flat_map(|id| self.model.conjuncts(*id))
            .find_map(|id| self.model[id].description())
    }

    pub fn imprecise(&mut self, id: Id, reason: &str) -> Shape {
        let message = format!("this part is typed as a JSON value: {reason}");
        self.shapes.notes.push(self.model[id].at.problem(message, "it is still validated exactly"));
        Shape::Any
    }

    /// The types that subschemas without a `type` say more about than that they are allowed.
    pub fn structured_types(&self, ids: &[Id]) -> Types {
        let family: Vec<_> = ids.iter().flat_map(|id| self.model.family(*id)).collect();
        let of = |schema: &Schema| {
            let has_members = !schema.properties.is_empty()
                || !schema.pattern_properties.is_empty()
                || schema.additional_properties.is_some();
            let has_items = schema.items.is_some() || !schema.prefix_items.is_empty();
            let implied = [
                (has_members, Types::OBJECT),
                (has_items, Types::ARRAY),
                (schema.pattern.is_some(), Types::STRING),
            ];
            let constants =
                schema.constants.iter().flatten().map(|constant| Types::of(constant.value));
            implied
                .into_iter()
                .filter(|(is_implied, _)| *is_implied)
                .map(|(_, types)| types)
                .chain(schema.types)
                .chain(constants)
                .collect::<Types>()
        };
        self.schemas(&family).map(of).collect::<Types>().without(Types::NULL)
    }

    pub fn shape(&mut self, ids: &[Id], hint: Hint) -> Shape {
        let all = self.types(ids);
        if all == Types::ALL {
            let is_structured = |id: &Id| {
                self.model.family(*id).iter().any(|id| self.model[*id].children().next().is_some())
            };
            return match (ids.iter().copied().find(is_structured), self.structured_types(ids)) {
                (_, types) if self.conventions.has_precise_types && types != Types::NONE => {
                    self.either(ids, types, true, &[], hint)
                }
                (Some(id), _) => self.imprecise(id, "it states no `type`"),
                (None, _) => Shape::Any,
            };
        }
        let shape = self.typed(ids, all.without(Types::NULL), hint);
        if all.includes(Types::NULL) && shape != Shape::Any {
            Shape::Nullable(shape.into())
        } else {
            shape
        }
    }

    /// The shape of those values that are of `types`.
    pub fn typed(&mut self, ids: &[Id], types: Types, hint: Hint) -> Shape {
        match types.each().count() {
            0 => Shape::Any,
            1 => self.single(&self.conjuncts(ids, types), types, &[], hint),
            _ => self.either(ids, types, false, &[], hint),
        }
    }

    /// `ids` are conjuncts. An object that has `inherited` keys is always a named type.
    pub fn single(&mut self, ids: &[Id], types: Types, inherited: &[&'m str], hint: Hint) -> Shape {
        match types {
            Types::BOOLEAN => Shape::Boolean,
            Types::NUMBER => Shape::Number,
            Types::INTEGER => self.integer(ids, hint),
            Types::STRING => self.string(ids, hint),
            _ if self.bare_split(ids, types, inherited).is_some() => {
                self.either(ids, types, false, inherited, hint)
            }
            Types::OBJECT if self.is_record(ids) || !inherited.is_empty() => {
                self.record(ids, inherited, hint)
            }
            _ => self.collection(ids, types, hint),
        }
    }

    /// The type with this identity, which is called after `subject`. `body` is given its name.
    pub fn define(
        &mut self,
        identity: Identity<'m>,
        subject: Id,
        hint: Hint,
        body: impl FnOnce(&mut Self, &str) -> Body<'m>,
    ) -> Shape {
        self.add(identity, subject, true, hint, body)
    }

    /// As [`Self::define`], for a type that no subschema is.
    pub fn define_unnamed(
        &mut self,
        identity: Identity<'m>,
        near: Id,
        hint: Hint,
        body: impl FnOnce(&mut Self, &str) -> Body<'m>,
    ) -> Shape {
        self.add(identity, near, false, hint, body)
    }

    fn add(
        &mut self,
        identity: Identity<'m>,
        subject: Id,
        is_its: bool,
        hint: Hint,
        body: impl FnOnce(&mut Self, &str) -> Body<'m>,
    ) -> Shape {
        let index = self.shapes.named.len();
        if let Some(known) = self.known.get(&identity) {
            return Shape::Named(*known);
        }
        let name =
            if index == 0 { "Manifest".to_owned() } else { self.type_name(subject, is_its, hint) };
        let description = self.description(&[subject]).or_else(|| self.description(&identity.0));
        let mut schemas = identity.0.clone();
        schemas.extend((is_its && !schemas.contains(&subject)).then_some(subject));
        self.known.insert(identity, index);
        self.shapes.named.push(NamedType {
            name: name.clone(),
            description,
            schema: subject,
            schemas,
            body: Body::Wrapper(Shape::Any),
        });
        let open = std::mem::take(&mut self.open);
        self.shapes.named[index].body = crate::stack::grown(|| body(self, &name));
        self.open = open;
        Shape::Named(index)
    }
}
