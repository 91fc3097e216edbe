//! Finds the shape of what a set of subschemas accepts together.

use std::collections::BTreeMap;

use plugspec_runtime::support::Fallback;

use super::{Alternative, Body, Choice, Field, NamedType, Presence, Shape, Shapes};
use crate::model::{Bound, Constant, Id, Model, ROOT, Schema, Tagged, Types};
use crate::names::{Names, camel, singular, snake};

/// The narrowest first.
pub(super) const INTEGERS: [(&str, i128, i128); 6] = [
    ("u8", 0, u8::MAX as i128),
    ("u16", 0, u16::MAX as i128),
    ("u32", 0, u32::MAX as i128),
    ("i32", i32::MIN as i128, i32::MAX as i128),
    ("u64", 0, u64::MAX as i128),
    ("i64", i64::MIN as i128, i64::MAX as i128),
];

/// What generated code, in Rust or TypeScript, means something else by.
const RESERVED: &str = "Manifest String Option Vec Box Result Value Map BTreeMap Node Decode Report Loaded Format \
    Serialize Deserialize Deserializer Default From Into AsRef Clone Copy Debug Some None Ok Err Array Record Step D";

struct Derivation<'m> {
    model: &'m Model,
    shapes: Shapes,
    names: Names,
    known: BTreeMap<(Vec<Id>, Types), usize>,
    /// Lists and maps being derived, which could only hold themselves by way of a name.
    open: Vec<Vec<Id>>,
}

/// What to call a type that has no name of its own, and the type that it occurs in.
#[derive(Clone, Copy)]
struct Hint<'a>(&'a str, &'a str);

impl Shapes {
    pub fn of(model: &Model) -> Self {
        let shapes = Self { named: Vec::new(), notes: Vec::new() };
        let mut derivation = Derivation {
            model,
            shapes,
            names: Names::reserving(RESERVED),
            known: BTreeMap::new(),
            open: Vec::new(),
        };
        let types = model.types(ROOT);
        let is_named =
            types == Types::OBJECT && derivation.is_record(&derivation.conjuncts(&[ROOT], types));
        if !is_named {
            derivation.define(&[ROOT], Types::NONE, Hint("", ""), |this, _| {
                Body::Wrapper(this.shape(&[ROOT], Hint("content", "")))
            });
        } else {
            derivation.shape(&[ROOT], Hint("", ""));
        }
        derivation.shapes
    }
}

impl<'m> Derivation<'m> {
    /// What always applies to a value of `types`, which includes a union's only branch for them.
    fn conjuncts(&self, ids: &[Id], types: Types) -> Vec<Id> {
        let (mut found, mut pending) = (Vec::new(), ids.to_vec());
        while !pending.is_empty() {
            for id in self.model.conjuncts(pending.remove(0)) {
                if found.contains(&id) {
                    continue;
                }
                found.push(id);
                for union in &self.model[id].unions {
                    let fitting: Vec<_> = union
                        .branches
                        .iter()
                        .filter(|id| self.model.types(**id).overlaps(types))
                        .collect();
                    pending.extend(fitting.first().copied().filter(|_| fitting.len() == 1));
                }
            }
        }
        found
    }

    fn schemas(&self, ids: &[Id]) -> impl Iterator<Item = &'m Schema> + use<'m> {
        let (model, ids) = (self.model, ids.to_vec());
        ids.into_iter().map(move |id| &model[id])
    }

    fn description(&self, ids: &[Id]) -> Option<&'static str> {
        let mut described = ids.iter().flat_map(|id| self.model.conjuncts(*id));
        described.find_map(|id| self.model[id].description())
    }

    fn imprecise(&mut self, id: Id, reason: &str) -> Shape {
        let message = format!("this part is typed as a JSON value: {reason}");
        self.shapes.notes.push(self.model[id].at.problem(message, "it is still validated exactly"));
        Shape::Any
    }

    fn shape(&mut self, ids: &[Id], hint: Hint) -> Shape {
        let all = ids.iter().fold(Types::ALL, |types, id| types & self.model.types(*id));
        let types = all.without(Types::NULL);
        let shape = match types.each().count() {
            0 => return Shape::Any,
            1 => self.single(&self.conjuncts(ids, types), types, hint),
            _ if all != Types::ALL => self.either(ids, types, hint),
            _ => {
                let is_structured = |id: &Id| {
                    self.model
                        .family(*id)
                        .iter()
                        .any(|id| self.model[*id].children().next().is_some())
                };
                return ids
                    .iter()
                    .copied()
                    .find(is_structured)
                    .map_or(Shape::Any, |id| self.imprecise(id, "it states no `type`"));
            }
        };
        if all.includes(Types::NULL) && shape != Shape::Any {
            Shape::Nullable(shape.into())
        } else {
            shape
        }
    }

    fn single(&mut self, ids: &[Id], types: Types, hint: Hint) -> Shape {
        match types {
            Types::BOOLEAN => Shape::Boolean,
            Types::NUMBER => Shape::Number,
            Types::INTEGER => self.integer(ids),
            Types::STRING => match ids.iter().find(|id| self.model[**id].constants.is_some()) {
                Some(id) => {
                    let constants = self.model[*id].constants.as_deref().unwrap_or_default();
                    self.define(&[*id], types, hint, |_, _| Body::Choice(choices(constants)))
                }
                None => Shape::String,
            },
            Types::OBJECT if self.is_record(ids) => self.record(ids, hint),
            _ => self.collection(ids, types == Types::ARRAY, hint),
        }
    }

    fn integer(&self, ids: &[Id]) -> Shape {
        let (mut min, mut max) = (f64::NEG_INFINITY, f64::INFINITY);
        for (bound, limit) in self.schemas(ids).flat_map(|schema| &schema.bounds) {
            let limit = limit.as_f64();
            match bound {
                Bound::Minimum | Bound::ExclusiveMinimum => min = min.max(limit),
                Bound::Maximum | Bound::ExclusiveMaximum => max = max.min(limit),
                Bound::MultipleOf => {}
            }
        }
        let fitting =
            INTEGERS.iter().find(|(_, low, high)| *low as f64 <= min && max <= *high as f64);
        Shape::Integer(fitting.map_or(if min >= 0.0 { "u64" } else { "i64" }, |(name, ..)| name))
    }

    fn collection(&mut self, ids: &[Id], is_list: bool, Hint(name, parent): Hint) -> Shape {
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

    fn either(&mut self, ids: &[Id], types: Types, hint: Hint) -> Shape {
        let common = self.conjuncts(ids, types);
        let deciding = |id: &Id| {
            let schema = &self.model[*id];
            schema.types.is_some()
                || schema.constants.is_some()
                || !schema.unions.is_empty()
                || schema.children().next().is_some()
        };
        let key: Vec<_> = common.iter().copied().filter(deciding).collect();
        self.define(&key, types, hint, |this, own_name| {
            let mut names = Names::default();
            let alternative = |(kind, types): (&str, Types)| {
                let ids = this.conjuncts(ids, types);
                let own: Vec<_> = ids.iter().copied().filter(|id| !common.contains(id)).collect();
                let title = this
                    .schemas(&own)
                    .find_map(|schema| schema.title().filter(|title| title.len() <= 24));
                let name = names.claim(&camel(title.unwrap_or(kind)));
                let shape = this.single(&ids, types, Hint(&format!("{own_name} {name}"), ""));
                Alternative { name, description: this.description(&own), types, shape }
            };
            Body::Either(types.each().map(alternative).collect())
        })
    }

    fn tagged(&self, ids: &[Id]) -> Option<Tagged> {
        ids.iter().find_map(|id| {
            self.model[*id].unions.iter().find_map(|union| self.model.tagged(*id, union))
        })
    }

    fn is_record(&self, ids: &[Id]) -> bool {
        self.schemas(ids).any(|schema| !schema.properties.is_empty()) || self.tagged(ids).is_some()
    }

    fn record(&mut self, ids: &[Id], hint: Hint) -> Shape {
        // A condition with a rule of its own narrows values, but adds nothing to their shape.
        let shapes_it = |id: &Id| {
            let schema = &self.model[*id];
            (!schema.properties.is_empty()
                || !schema.required.is_empty()
                || self.tagged(&[*id]).is_some())
                && (schema.x.rule.is_none() || schema.types.is_some())
        };
        let ids: Vec<_> = Some(ids.iter().copied().filter(shapes_it).collect())
            .filter(|kept: &Vec<_>| !kept.is_empty())
            .unwrap_or(ids.to_vec());
        self.define(&ids, Types::OBJECT, hint, |this, name| {
            let Some(Tagged { tag, branches }) = this.tagged(&ids) else {
                return Body::Record(this.fields(&ids, None, name));
            };
            let common = this.fields(&ids, Some(tag), name);
            let (mut names, mut variants) = (Names::default(), Vec::new());
            for (branch, texts) in branches {
                let all = [&ids[..], &this.conjuncts(&[branch], Types::OBJECT)].concat();
                for text in texts {
                    let schema = &this.model[branch];
                    let value = this.model.tag_constant(branch, tag, text);
                    let constant =
                        Constant { value, description: schema.description(), x: schema.x };
                    let choice =
                        Choice { name: names.claim(&camel(text)), constant, aliases: Vec::new() };
                    let fields = this.fields(&all, Some(tag), &format!("{name}{}", choice.name));
                    variants.push((choice, fields));
                }
            }
            let same = |a: &Field, b: &Field| {
                a.key == b.key && a.shape == b.shape && a.presence.is_same(b.presence)
            };
            let is_shared = |(index, field): &(usize, &Field)| {
                variants
                    .iter()
                    .all(|(_, fields)| fields.get(*index).is_some_and(|own| same(own, field)))
            };
            Body::Tagged {
                tag,
                shared: common.iter().enumerate().take_while(is_shared).count(),
                variants,
            }
        })
    }

    fn fields(&mut self, ids: &[Id], tag: Option<&str>, owner: &str) -> Vec<Field> {
        let (mut names, mut fields) = (Names::reserving("extra"), Vec::<Field>::new());
        for (key, _) in self.schemas(ids).flat_map(|schema| &schema.properties) {
            let schemas: Vec<_> =
                self.schemas(ids).filter_map(|schema| schema.property(key)).collect();
            let is_void = |id: &Id| {
                self.model[*id].x.retired.is_some()
                    || self.model.types(*id).without(Types::NULL) == Types::NONE
            };
            if tag == Some(*key)
                || schemas.iter().any(is_void)
                || fields.iter().any(|field| field.key == *key)
            {
                continue;
            }
            let (description, is_guarded) = (
                self.description(&schemas),
                self.schemas(&schemas).any(|one| one.expected.is_some()),
            );
            let schemas: Vec<_> =
                schemas.iter().map(|id| self.model[*id].expected.unwrap_or(*id)).collect();
            let shape = self.shape(&schemas, Hint(key, owner));
            let described: Vec<_> =
                schemas.iter().flat_map(|id| self.model.conjuncts(*id)).collect();
            let default = self
                .schemas(&described)
                .find_map(|schema| schema.get("default"))
                .filter(|default| !default.is_null());
            let presence =
                match (self.schemas(&schemas).find_map(|schema| schema.x.default_from), default) {
                    _ if !is_guarded
                        && self.schemas(ids).any(|schema| schema.required.contains(key)) =>
                    {
                        Presence::Required
                    }
                    (Some(Fallback::Index), _)
                        if matches!(
                            shape.without_null(),
                            Shape::Integer("u32" | "u64" | "i32" | "i64")
                        ) =>
                    {
                        Presence::DefaultPosition
                    }
                    (Some(Fallback::Index), _) => self.unusable_default(schemas[0]),
                    (Some(Fallback::Key(sibling)), _) => Presence::DefaultFrom(sibling),
                    (None, None) => Presence::Optional,
                    (None, Some(default)) if self.shapes.holds(&shape, default) => {
                        Presence::Default(default)
                    }
                    (None, Some(_)) => self.unusable_default(schemas[0]),
                };
            let description = description.or_else(|| self.description(&schemas));
            fields.push(Field {
                is_guarded,
                key,
                name: names.claim(&snake(key)),
                description,
                schemas,
                shape,
                presence,
            });
        }
        for index in 0..fields.len() {
            let field = &fields[index];
            let is_source = |other: &Field, key: &str| {
                other.key == key
                    && other.presence == Presence::Required
                    && other.shape == *field.shape.without_null()
            };
            if matches!(&field.presence, Presence::DefaultFrom(key) if !fields.iter().any(|other| is_source(other, key)))
            {
                fields[index].presence = self.unusable_default(fields[index].schemas[0]);
            }
        }
        fields
    }

    fn unusable_default(&mut self, id: Id) -> Presence {
        let (message, help) = (
            "this default is not applied",
            "it does not have the property's type, or contains itself",
        );
        self.shapes.notes.push(self.model[id].at.problem(message, help));
        Presence::Optional
    }

    fn define(
        &mut self,
        ids: &[Id],
        types: Types,
        hint: Hint,
        body: impl FnOnce(&mut Self, &str) -> Body,
    ) -> Shape {
        let index = self.shapes.named.len();
        let known = *self.known.entry((ids.to_vec(), types)).or_insert(index);
        if known == index {
            let name = if index == 0 { "Manifest".to_owned() } else { self.name(ids[0], hint) };
            let (description, unfinished) = (self.description(ids), Body::Wrapper(Shape::Any));
            self.shapes.named.push(NamedType {
                name: name.clone(),
                description,
                schema: ids[0],
                body: unfinished,
            });
            let open = std::mem::take(&mut self.open);
            self.shapes.named[index].body = crate::stack::grown(|| body(self, &name));
            self.open = open;
        }
        Shape::Named(known)
    }

    fn name(&mut self, id: Id, Hint(hinted, parent): Hint) -> String {
        let schema = &self.model[id];
        let title = schema.title().filter(|title| {
            title.is_ascii() && (1..=3).contains(&title.split_whitespace().count())
        });
        let stated = title.or_else(|| schema.at.definition_name());
        let wanted = camel(stated.unwrap_or(hinted));
        let qualified =
            camel(&format!("{} {wanted}", if parent.is_empty() { "Manifest" } else { parent }));
        let name =
            self.names.claim(if self.names.is_taken(&wanted) { &qualified } else { &wanted });
        let rival =
            self.shapes.named.iter().find(|other| other.name == wanted && other.schema != id);
        if let Some(rival) = rival.filter(|_| stated.is_some()) {
            let message = format!(
                "the type name `{wanted}` is also that of `#{}`",
                self.model[rival.schema].at.node.pointer()
            );
            self.shapes.notes.push(
                schema.at.problem(message, format!("this one is `{name}`; a `title` renames it")),
            );
        }
        name
    }
}

fn choices(constants: &[Constant]) -> Vec<Choice> {
    let (mut names, mut choices) = (Names::default(), Vec::<Choice>::new());
    let is_original = |text: &str| {
        constants
            .iter()
            .any(|other| other.value.as_str() == Some(text) && other.x.alias_of.is_none())
    };
    for constant in constants {
        let Some(text) = constant.value.as_str() else { continue };
        if !constant.x.alias_of.is_some_and(is_original)
            && choices.iter().all(|choice| choice.text() != text)
        {
            let aliases = constants
                .iter()
                .filter(|other| other.x.alias_of == Some(text) && is_original(text));
            let aliases = aliases.filter_map(|other| other.value.as_str()).collect();
            choices.push(Choice { name: names.claim(&camel(text)), constant: *constant, aliases });
        }
    }
    choices
}
