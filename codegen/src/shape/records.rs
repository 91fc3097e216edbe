//! Objects with listed keys: structs, and enums of them that a tag tells apart.

use plugspec_runtime::internal::{listing, quoted};

use super::derive::{Derivation, Hint};
use super::{Body, Choice, Field, Presence, Record, Shape, TaggedUnion};
use crate::model::{Constant, Id, Schema, SchemaKey, Tagged, Types};

impl<'m> Derivation<'_, 'm> {
    pub(super) fn tagged(&self, ids: &[Id]) -> Option<Tagged<'m>> {
        if self.conventions.has_precise_types {
            return self
                .open_unions(ids, Types::OBJECT)
                .iter()
                .find_map(|split| self.model.tagged(split.owner, split.union));
        }
        ids.iter().find_map(|id| {
            self.model[*id].unions.iter().find_map(|union| self.model.tagged(*id, union))
        })
    }

    /// Whether a property can hold nothing worth a field.
    pub(super) fn is_void(&self, id: Id) -> bool {
        self.model[id].x.retired.is_some()
            || self.model.types(id).without(Types::NULL) == Types::NONE
    }

    pub(super) fn is_record(&self, ids: &[Id]) -> bool {
        let needs_schema_key = || {
            self.may_be_root(ids) && self.schemas(ids).any(|schema| self.types_other_keys(schema))
        };
        self.schemas(ids).any(|schema| !schema.properties.is_empty())
            || self.tagged(ids).is_some()
            || (self.conventions.has_precise_types
                && (!self.conditional_keys(ids).is_empty() || needs_schema_key()))
    }

    pub(super) fn record(&mut self, all: &[Id], inherited: &[&'m str], hint: Hint) -> Shape {
        let undecided: Vec<_> = if self.conventions.has_precise_types {
            self.open_unions(all, Types::OBJECT).iter().map(|split| split.owner).collect()
        } else {
            Vec::new()
        };
        let shapes_it = |id: &Id| {
            let schema = &self.model[*id];
            let has_more = match self.conventions.has_precise_types {
                true => {
                    undecided.contains(id)
                        || schema.conditional.is_some()
                        || !schema.dependent_schemas.is_empty()
                        || self.types_other_keys(schema)
                }
                false => self.tagged(&[*id]).is_some(),
            };
            // A condition with a rule of its own narrows values, but adds nothing to their shape.
            (!schema.properties.is_empty() || !schema.required.is_empty() || has_more)
                && (schema.x.rule.is_none() || schema.types.is_some())
        };
        let key = Some(all.iter().copied().filter(shapes_it).collect())
            .filter(|kept: &Vec<_>| !kept.is_empty())
            .unwrap_or(all.to_vec());
        let (ids, subject) = match self.conventions.has_precise_types {
            true => (all, self.subject(all, &key)),
            false => (&key[..], key[0]),
        };
        self.define(
            (key.clone(), Types::OBJECT, inherited.to_vec()),
            subject,
            hint,
            |this, name| match this.tagged(ids).filter(|tagged| !inherited.contains(&tagged.tag)) {
                Some(tagged) => Body::Tagged(this.tagged_union(ids, &tagged, inherited, name)),
                None => Body::Record(this.members(ids, inherited, name)),
            },
        )
    }

    /// The subschema that a record is called after: the first that shapes it, within the last chosen branch.
    pub(super) fn subject(&self, all: &[Id], shaping: &[Id]) -> Id {
        let unions = self
            .schemas(all)
            .flat_map(|schema| &schema.unions)
            .filter(|union| self.model.fitting(&union.branches, Types::OBJECT).len() > 1);
        let start = unions
            .flat_map(|union| &union.branches)
            .filter_map(|branch| all.iter().position(|id| id == branch))
            .max()
            .unwrap_or(0);
        all[start..].iter().copied().find(|id| shaping.contains(id)).unwrap_or(all[start])
    }

    fn tagged_union(
        &mut self,
        ids: &[Id],
        Tagged { tag, branches }: &Tagged<'m>,
        inherited: &[&'m str],
        name: &str,
    ) -> TaggedUnion<'m> {
        let inherited = [inherited, &[*tag]].concat();
        let common = self.fields(ids, &inherited, true, name);
        let choice = |(branch, text): (Id, &str)| {
            let schema = &self.model[branch];
            let constant = Constant {
                value: self.model.tag_constant(branch, tag, text),
                description: schema.description(),
                title: schema.title(),
                x: schema.x,
            };
            (branch, Choice { name: String::new(), constant, aliases: Vec::new() })
        };
        let mut choices: Vec<_> = branches
            .iter()
            .flat_map(|(branch, texts)| texts.iter().map(|text| (*branch, *text)))
            .map(choice)
            .collect();
        self.name_choices(choices.iter_mut().map(|(_, choice)| choice).collect());
        let variant = |(branch, choice): (Id, Choice<'m>)| {
            let own = self
                .conjuncts(&[branch], Types::OBJECT)
                .into_iter()
                .filter(|id| !self.conventions.has_precise_types || !ids.contains(id));
            let all: Vec<_> = ids.iter().copied().chain(own).collect();
            let record = self.members(&all, &inherited, &format!("{name}{}", choice.name));
            (choice, record)
        };
        let variants: Vec<_> = choices.into_iter().map(variant).collect();
        let is_shared = |(index, field): &(usize, &Field)| {
            let is_same = |own: &Field| {
                own.key == field.key
                    && own.shape == field.shape
                    && own.presence.is_same(field.presence)
                    && own.name == variants[0].1.fields[*index].name
            };
            variants.iter().all(|(_, record)| record.fields.get(*index).is_some_and(is_same))
        };
        TaggedUnion {
            tag,
            shared: common.iter().enumerate().take_while(is_shared).count(),
            variants,
            kind_name: String::new(),
        }
    }

    fn members(&mut self, ids: &[Id], inherited: &[&'m str], owner: &str) -> Record<'m> {
        let nested_tag = self
            .conventions
            .has_precise_types
            .then(|| self.tagged(ids))
            .flatten()
            .filter(|tagged| !inherited.contains(&tagged.tag));
        let has_form = nested_tag.is_some() || self.split(ids, Types::OBJECT).is_some();
        let types_rest = self.conventions.has_precise_types && !has_form && self.can_type_rest(ids);
        let mut fields = self.fields(ids, inherited, !has_form && !types_rest, owner);
        let rest = if has_form {
            fields.retain(|field| {
                !field.is_guarded
                    && nested_tag.as_ref().is_none_or(|tagged| tagged.tag != field.key)
            });
            let taken: Vec<_> =
                inherited.iter().copied().chain(fields.iter().map(|field| field.key)).collect();
            let hinted = format!("{owner} form");
            match nested_tag {
                Some(tagged) => {
                    let identity = (ids.to_vec(), Types::NONE, taken.clone());
                    self.define_unnamed(
                        identity,
                        tagged.branches[0].0,
                        Hint(&hinted, ""),
                        |this, name| Body::Tagged(this.tagged_union(ids, &tagged, &taken, name)),
                    )
                }
                None => self.forms(ids, &taken, Hint(&hinted, "")),
            }
        } else {
            self.add_conditional_fields(ids, inherited, owner, &mut fields);
            let values = if types_rest {
                self.other_values(ids, Hint(&format!("{owner} entry"), ""))
            } else {
                Shape::Any
            };
            if values != Shape::Any
                && self.may_be_root(ids)
                && !inherited.contains(&SchemaKey::NAME)
                && fields.iter().all(|field| field.key != SchemaKey::NAME)
            {
                let description = Some("The schema that editors check this file against.");
                fields.push(Field {
                    key: SchemaKey::NAME,
                    name: String::new(),
                    description,
                    schemas: Vec::new(),
                    shape: Shape::Any,
                    presence: Presence::Optional,
                    is_guarded: false,
                    is_conditional: false,
                });
            }
            Shape::Map(values.into())
        };
        let rest_name = self.name_fields(&mut fields, if has_form { "form" } else { "extra" });
        Record {
            schemas: ids.to_vec(),
            fields,
            inherited: inherited.to_vec(),
            rest,
            rest_name,
            has_form,
        }
    }

    /// Not if a listed key can end up among the others, since it need not have their type.
    fn can_type_rest(&self, ids: &[Id]) -> bool {
        let stays_out = |id: Id| {
            self.model[id].expected.is_none()
                && (!self.is_void(id) || self.model.types(id) == Types::NONE)
        };
        self.schemas(ids).any(|schema| self.types_other_keys(schema))
            && self.schemas(ids).flat_map(|schema| &schema.properties).all(|(_, id)| stays_out(*id))
    }

    /// With `can_guard`, a value without a `type` gets the field of its usual shape.
    fn fields(
        &mut self,
        ids: &[Id],
        inherited: &[&str],
        can_guard: bool,
        owner: &str,
    ) -> Vec<Field<'m>> {
        let (mut fields, mut seen) = (Vec::<Field<'m>>::new(), foldhash::HashSet::default());
        for (key, _) in self
            .schemas(ids)
            .flat_map(|schema| &schema.properties)
            .filter(|(key, _)| seen.insert(*key))
        {
            let listed: Vec<_> =
                self.schemas(ids).filter_map(|schema| schema.property(key)).collect();
            if inherited.contains(key) || listed.iter().any(|id| self.is_void(*id)) {
                continue;
            }
            let schemas: Vec<_> =
                listed.iter().map(|id| self.model[*id].expected.unwrap_or(*id)).collect();
            let is_required =
                schemas == listed && self.schemas(ids).any(|schema| schema.required.contains(key));
            let is_typeless = self.conventions.has_precise_types
                && can_guard
                && !is_required
                && self.types(&schemas) == Types::ALL;
            let usual = Some(Types::NONE)
                .filter(|_| !is_typeless)
                .unwrap_or_else(|| self.structured_types(&schemas));
            let shape = if usual == Types::NONE {
                self.shape(&schemas, Hint(key, owner))
            } else {
                self.typed(&schemas, usual, Hint(key, owner))
            };
            let presence = if is_required {
                Presence::Required
            } else {
                self.presence(ids, key, &schemas, &shape)
            };
            let description = self.description(&listed).or_else(|| self.description(&schemas));
            let is_guarded = schemas != listed || usual != Types::NONE;
            fields.push(Field {
                key,
                name: String::new(),
                description,
                schemas,
                shape,
                presence,
                is_guarded,
                is_conditional: false,
            });
        }
        self.vet_sources(&mut fields);
        fields
    }

    /// The keys that only a condition or an undecided union lists, each with its subschemas there.
    fn conditional_keys(&self, ids: &[Id]) -> Vec<(&'m str, Vec<Id>)> {
        let is_taken =
            |union: &&crate::model::Union| union.branches.iter().any(|branch| ids.contains(branch));
        let sometimes = |schema: &Schema| {
            let outcomes =
                schema.conditional.into_iter().flat_map(|one| [one.then, one.otherwise]).flatten();
            let branches = schema
                .unions
                .iter()
                .filter(|union| !is_taken(union))
                .flat_map(|union| self.model.fitting(&union.branches, Types::OBJECT));
            outcomes
                .chain(branches)
                .chain(schema.dependent_schemas.iter().map(|(_, id)| *id))
                .collect::<Vec<_>>()
        };
        let sources: Vec<_> =
            self.schemas(ids).flat_map(sometimes).flat_map(|id| self.model.family(id)).collect();
        let listed: foldhash::HashSet<_> =
            self.schemas(ids).flat_map(|schema| &schema.properties).map(|(key, _)| *key).collect();
        let (mut keys, mut positions) = (Vec::<(_, Vec<_>)>::new(), foldhash::HashMap::default());
        for (key, id) in self
            .schemas(&sources)
            .flat_map(|schema| &schema.properties)
            .filter(|(key, id)| !listed.contains(key) && !self.is_void(*id))
        {
            let position = *positions.entry(*key).or_insert(keys.len());
            keys.extend((position == keys.len()).then_some((*key, Vec::new())));
            let known = &mut keys[position].1;
            known.extend((!known.contains(id)).then_some(id));
        }
        keys
    }

    fn add_conditional_fields(
        &mut self,
        ids: &[Id],
        inherited: &[&str],
        owner: &str,
        fields: &mut Vec<Field<'m>>,
    ) {
        let mut keys = self.conditional_keys(ids);
        keys.retain(|(key, _)| !inherited.contains(key));
        if let (false, Some((_, first))) = (self.conventions.has_precise_types, keys.first()) {
            let names = listing(keys.iter().map(|(key, _)| quoted(key)), "and");
            let help = "such keys load among the `extra` ones; edition 2 gives them fields";
            return self.shapes.notes.push(
                self.model[first[0]]
                    .at
                    .problem(format!("`{owner}` gets no field for {names}"), help),
            );
        }
        for (key, mut schemas) in keys {
            let description = self.description(&schemas);
            let typed: Vec<_> =
                schemas.iter().copied().filter(|id| self.model.types(*id) != Types::ALL).collect();
            schemas = if typed.is_empty() { schemas } else { typed };
            let shape = self.any_of(&schemas, false, Hint(key, owner));
            fields.push(Field {
                key,
                name: String::new(),
                description,
                schemas,
                shape,
                presence: Presence::Optional,
                is_guarded: true,
                is_conditional: true,
            });
        }
    }
}
