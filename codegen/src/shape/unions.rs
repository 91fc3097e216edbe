//! Enums for values that may be of several JSON types, or of several forms of one.

use super::derive::{Derivation, Hint};
use super::{Alternative, Body, Shape};
use crate::model::{Id, Schema, Types, Union};
use crate::names::{Case, Names, camel};

/// A union whose branches give one JSON type different shapes.
pub(super) struct Split<'m> {
    pub owner: Id,
    pub union: &'m Union,
    /// Those that take the type.
    pub branches: Vec<Id>,
}

/// An alternative before its shape is known.
struct Draft<'m> {
    source: String,
    types: Types,
    branch: Option<Id>,
    ids: Vec<Id>,
    description: Option<&'m str>,
}

impl<'m> Derivation<'_, 'm> {
    /// The unions that are yet to be decided. Once a branch is chosen, only those inside it count,
    /// so that variants do not multiply.
    pub(super) fn open_unions(&self, ids: &[Id], types: Types) -> Vec<Split<'m>> {
        let model = self.model;
        let all = ids.iter().flat_map(|id| model[*id].unions.iter().map(move |union| (*id, union)));
        let all = all.map(|(owner, union)| Split {
            owner,
            union,
            branches: self.model.fitting(&union.branches, types),
        });
        let (decided, mut open): (Vec<_>, Vec<_>) = all
            .filter(|split| split.branches.len() > 1)
            .partition(|split| split.branches.iter().any(|id| ids.contains(id)));
        let position = |id: &Id| ids.iter().position(|known| known == id);
        let last_choice =
            decided.iter().flat_map(|split| &split.branches).filter_map(position).max();
        open.retain(|split| position(&split.owner) >= last_choice);
        open
    }

    /// The first union that needs an enum and has no tag. `ids` are conjuncts.
    pub(super) fn split(&self, ids: &[Id], types: Types) -> Option<Split<'m>> {
        if !self.conventions.has_precise_types
            || !matches!(types, Types::OBJECT | Types::ARRAY)
            || (types == Types::OBJECT && self.tagged(ids).is_some())
        {
            return None;
        }
        let is_listed = |key: &str| self.schemas(ids).any(|schema| schema.property(key).is_some());
        let has_items = |schema: &Schema| schema.items.is_some() || !schema.prefix_items.is_empty();
        let adds_shape = |branch: &Id| {
            self.schemas(&self.model.family(*branch)).any(|schema| match types {
                Types::ARRAY => has_items(schema),
                _ => {
                    schema.properties.iter().any(|(key, id)| !is_listed(key) && !self.is_void(*id))
                        || self.types_other_keys(schema)
                }
            })
        };
        // Of open objects without a required key, the first would take every value.
        let is_selective = |branch: &Id| {
            let is_fixed = |(_, id): &(_, Id)| self.model[*id].constants.is_some();
            let limits = |schema: &Schema<'m>| {
                !schema.required.is_empty()
                    || schema.additional_properties.is_some()
                    || !schema.unions.is_empty()
                    || !schema.pattern_properties.is_empty()
                    || schema.properties.iter().any(is_fixed)
            };
            types == Types::ARRAY || self.schemas(&self.model.conjuncts(*branch)).any(limits)
        };
        self.open_unions(ids, types).into_iter().find(|Split { union, branches, .. }| {
            branches.iter().any(adds_shape)
                && (union.exclusive || branches[..branches.len() - 1].iter().all(is_selective))
        })
    }

    /// A split with no keys of its own beside it, whose branches are therefore the whole value.
    pub(super) fn bare_split(
        &self,
        ids: &[Id],
        types: Types,
        inherited: &[&str],
    ) -> Option<Split<'m>> {
        let has_own_keys = || {
            self.schemas(ids)
                .flat_map(|schema| &schema.properties)
                .any(|(key, id)| !inherited.contains(key) && !self.is_void(*id))
        };
        self.split(ids, types).filter(|_| types == Types::ARRAY || !has_own_keys())
    }

    /// With `is_open`, a value may also be of any other type.
    pub(super) fn either(
        &mut self,
        ids: &[Id],
        types: Types,
        is_open: bool,
        inherited: &[&'m str],
        hint: Hint,
    ) -> Shape {
        let common = self.conjuncts(ids, types);
        let deciding = |id: &Id| {
            let schema = &self.model[*id];
            schema.types.is_some()
                || schema.constants.is_some()
                || !schema.unions.is_empty()
                || schema.children().next().is_some()
        };
        let mut key: Vec<_> = common.iter().copied().filter(deciding).collect();
        key.extend(key.is_empty().then_some(ids[0]));
        let (subject, identity) =
            (key[0], (key, if is_open { types | Types::NULL } else { types }, inherited.to_vec()));
        let body = |this: &mut Self, name: &str| {
            let drafts = types
                .each()
                .flat_map(|(kind, one)| this.drafts(ids, &common, kind, one, inherited))
                .collect();
            this.alternatives(drafts, is_open, inherited, name)
        };
        // Inside a branch, the first subschema is still that of the union around it.
        let is_inner =
            self.conventions.has_precise_types && self.subject(&common, &common) != common[0];
        let subject = if is_inner { self.subject(&common, &identity.0) } else { subject };
        self.define(identity, subject, hint, body)
    }

    /// The branches of a split as records, which leave the `inherited` keys to the one around them.
    pub(super) fn forms(&mut self, ids: &[Id], inherited: &[&'m str], hint: Hint) -> Shape {
        let Some(split) = self.split(ids, Types::OBJECT) else {
            return Shape::Map(Shape::Any.into());
        };
        self.define_unnamed(
            (ids.to_vec(), Types::NONE, inherited.to_vec()),
            split.owner,
            hint,
            |this, name| {
                this.alternatives(
                    this.branch_drafts(ids, &split.branches, "object", Types::OBJECT),
                    false,
                    inherited,
                    name,
                )
            },
        )
    }

    fn alternatives(
        &mut self,
        drafts: Vec<Draft<'m>>,
        is_open: bool,
        inherited: &[&'m str],
        own_name: &str,
    ) -> Body<'m> {
        let mut names = Names::reserving(if is_open { "Other" } else { "" });
        let chosen = match self.conventions.has_precise_types {
            true => Case::Camel.distinct(
                &drafts.iter().map(|draft| draft.source.as_str()).collect::<Vec<_>>(),
                &mut names,
            ),
            false => drafts.iter().map(|draft| names.claim(&camel(&draft.source))).collect(),
        };
        let mut all = Vec::new();
        for (Draft { types, branch, ids, description, .. }, name) in drafts.into_iter().zip(chosen)
        {
            let hinted = format!("{own_name} {name}");
            let sole =
                branch.filter(|_| inherited.is_empty()).and_then(|_| self.sole_property(&ids));
            let shape = match &sole {
                Some((_, schemas)) => self.shape(schemas, Hint(&hinted, "")),
                None => self.single(&ids, types, inherited, Hint(&hinted, "")),
            };
            join(
                &mut all,
                Alternative {
                    name,
                    description,
                    types,
                    schemas: vec![ids.clone()],
                    guards: Vec::from_iter(branch),
                    key: sole.map(|(key, _)| key),
                    shape,
                },
            );
        }
        finish(all, is_open)
    }

    fn drafts(
        &self,
        ids: &[Id],
        common: &[Id],
        kind: &str,
        types: Types,
        inherited: &[&str],
    ) -> Vec<Draft<'m>> {
        let ids = self.conjuncts(ids, types);
        let Some(Split { branches, .. }) = self.bare_split(&ids, types, inherited) else {
            let own: Vec<_> = ids.iter().copied().filter(|id| !common.contains(id)).collect();
            let is_one_of_many = self.conventions.has_precise_types
                && self
                    .schemas(&own)
                    .any(|schema| !schema.unions.is_empty() && schema.types.is_none());
            let named = self.schemas(&own).find_map(|schema| {
                schema
                    .x
                    .name
                    .filter(|_| self.conventions.has_precise_types)
                    .or(schema.title().filter(|title| title.len() <= 24))
            });
            let source = named.filter(|_| !is_one_of_many).unwrap_or(kind).to_owned();
            return vec![Draft {
                source,
                types,
                branch: None,
                description: self.description(&own),
                ids,
            }];
        };
        self.branch_drafts(&ids, &branches, kind, types)
    }

    fn branch_drafts(
        &self,
        ids: &[Id],
        branches: &[Id],
        kind: &str,
        types: Types,
    ) -> Vec<Draft<'m>> {
        let draft = |branch: &Id| Draft {
            source: self.branch_name(*branch, branches, types).unwrap_or(kind.to_owned()),
            types,
            branch: Some(*branch),
            ids: self.conjuncts(&[ids, &[*branch]].concat(), types),
            description: self.description(&[*branch]),
        };
        branches.iter().map(draft).collect()
    }

    /// The one key of an object that must have it and can have no other, and its subschemas.
    fn sole_property(&self, ids: &[Id]) -> Option<(&'m str, Vec<Id>)> {
        let is_closed = |schema: &&Schema<'m>| {
            schema.pattern_properties.is_empty()
                && schema.additional_properties.is_some_and(|id| self.model[id].never)
        };
        let [(key, _)] = self.schemas(ids).find(is_closed)?.properties[..] else { return None };
        let is_sole = self.schemas(ids).any(|schema| schema.required.contains(&key))
            && !self.may_be_root(ids);
        is_sole
            .then(|| (key, self.schemas(ids).filter_map(|schema| schema.property(key)).collect()))
    }

    /// The shape of a value that satisfies one of `options`, or with `is_open` none of them.
    pub(super) fn any_of(
        &mut self,
        options: &[Id],
        is_open: bool,
        Hint(hinted, parent): Hint,
    ) -> Shape {
        let shapes: Vec<_> =
            options.iter().map(|id| self.shape(&[*id], Hint(hinted, parent))).collect();
        if shapes.is_empty() || shapes.contains(&Shape::Any) {
            return Shape::Any;
        }
        if !is_open && shapes.iter().all(|shape| *shape == shapes[0]) {
            return shapes[0].clone();
        }
        let identity = (options.to_vec(), Types::ALL, if is_open { vec![""] } else { Vec::new() });
        let name = format!("any {hinted}");
        self.define_unnamed(identity, options[0], Hint(&name, parent), |this, _| {
            let source = |(id, shape): (&Id, &Shape)| match shape.without_null() {
                Shape::Named(index) => this.shapes.named[*index].name.clone(),
                _ => this.model.types(*id).each().next().map_or("", |(kind, _)| kind).to_owned(),
            };
            let (mut all, mut names) = (Vec::new(), Names::reserving("Other"));
            for (id, shape) in options.iter().zip(&shapes) {
                let (name, description) = (
                    names.claim(&Case::Camel.name(&source((id, shape)))),
                    this.description(&[*id]),
                );
                join(
                    &mut all,
                    Alternative {
                        name,
                        description,
                        types: this.model.types(*id),
                        schemas: vec![vec![*id]],
                        guards: vec![*id],
                        key: None,
                        shape: shape.clone(),
                    },
                );
            }
            finish(all, is_open)
        })
    }
}

/// Branches with one shape share a variant.
fn join<'m>(all: &mut Vec<Alternative<'m>>, new: Alternative<'m>) {
    match all
        .iter_mut()
        .find(|known| known.shape == new.shape && known.key == new.key && !new.guards.is_empty())
    {
        Some(known) => {
            known.types = known.types | new.types;
            known.schemas.extend(new.schemas);
            known.guards.extend(new.guards);
        }
        None => all.push(new),
    }
}

fn finish<'m>(mut all: Vec<Alternative<'m>>, is_open: bool) -> Body<'m> {
    // What is left for the last alternative of its type needs no test.
    let mut later = if is_open { Types::ALL } else { Types::NONE };
    for alternative in all.iter_mut().rev() {
        alternative.guards.retain(|_| alternative.types.overlaps(later));
        later = later | alternative.types;
    }
    let description = Some("Any other value, which the schema allows too.");
    all.extend(is_open.then(|| Alternative {
        name: "Other".to_owned(),
        description,
        types: Types::ALL,
        schemas: Vec::new(),
        guards: Vec::new(),
        key: None,
        shape: Shape::Any,
    }));
    match &all[..] {
        [Alternative { key: None, shape, .. }] => Body::Wrapper(shape.clone()),
        _ => Body::Either(all),
    }
}
