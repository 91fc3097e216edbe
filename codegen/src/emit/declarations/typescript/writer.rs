//! The type of the values that some subschemas accept together, and its name if it needs one.

use foldhash::HashMap;
use plugspec_runtime::support::Node;

use crate::emit::prose::js_doc;
use crate::emit::words::{Words, sentence};
use crate::model::{Count, Id, Model, ROOT, Schema, SchemaKey, Types, Union};
use crate::names::{Case, Names};
use crate::proof::{Budget, Formula, Outcome, Prover, Sample, Sort, Subject, Translation};
use crate::shape::{Body, NamedType, RESERVED, Shapes};

/// How many steps one question to the prover may take, and all of them together. Without an answer, a
/// type is only wider.
const STEPS_EACH: usize = 20_000;
const STEPS_IN_ALL: usize = 10_000_000;
/// A longer type gets a name.
const MAX_INLINE_BYTES: usize = 200;
/// Subschemas can combine in exponentially many ways. Past so many, a type is that of any object or list.
const MAX_TYPES: usize = 30_000;

/// The members of a union type. Without any, it is `never`.
pub(super) type Members = Vec<String>;

pub(super) const UNKNOWN: &str = "unknown";

/// The subschemas that shape a type, and its one JSON type, if it has only one.
type Identity = (Vec<Id>, Option<Sort>);

struct Entry {
    name: Option<String>,
    /// `None` while it is being made.
    members: Option<Members>,
}

pub(super) struct Writer<'m> {
    pub model: &'m Model<'m>,
    pub words: Words<'m>,
    pub prover: Prover,
    shapes: &'m Shapes<'m>,
    translation: Translation<'m>,
    budget: Budget,
    /// The subschemas of a whole manifest, if its `$schema` goes unchecked.
    pub unchecked_roots: Vec<Id>,
    names: Names,
    /// The Rust type whose name each identity takes.
    namesakes: HashMap<Identity, usize>,
    entries: HashMap<Identity, Entry>,
    /// Each with the position of its Rust type, or after all of those.
    declarations: Vec<(usize, String)>,
}

pub(super) fn union(members: &[String]) -> String {
    match members {
        [] => "never".to_owned(),
        _ if members.iter().any(|member| member == UNKNOWN) => UNKNOWN.to_owned(),
        _ => members.join(" | "),
    }
}

pub fn distinct(all: impl IntoIterator<Item = String>) -> Members {
    let mut seen = foldhash::HashSet::default();
    all.into_iter().filter(|member| seen.insert(member.clone())).collect()
}

/// Whether a member is one string or one number.
pub(super) fn is_literal(member: &str) -> bool {
    member.starts_with(|c: char| c == '"' || c == '-' || c.is_ascii_digit())
}

pub fn indented(text: &str, by: &str) -> String {
    text.replace('\n', &format!("\n{by}"))
}

/// Any value of a JSON type.
pub(super) fn widest(sort: Sort) -> &'static str {
    match sort {
        Sort::String => "string",
        Sort::Number => "number",
        Sort::Boolean => "boolean",
        Sort::Array => "Array<unknown>",
        Sort::Object | Sort::EmptyTable => "{ [key: string]: unknown }",
        Sort::Null => "null",
    }
}

/// Whether a subschema's keywords, constants and unions aside, can change the type of a sort of value.
fn shapes(schema: &Schema, sort: Option<Sort>) -> bool {
    let has_children = schema.children().next().is_some();
    let has_conditions = schema.probes().next().is_some() || !schema.dependent_schemas.is_empty();
    let asks_for_keys = !schema.required.is_empty()
        || !schema.dependent_required.is_empty()
        || schema.property_count != Count::default();
    match sort {
        Some(Sort::Object) => has_children || has_conditions || asks_for_keys,
        Some(Sort::Array) => has_children || schema.item_count != Count::default(),
        Some(_) => false,
        None => {
            schema.never
                || schema.types.is_some()
                || [Sort::Object, Sort::Array].into_iter().any(|sort| shapes(schema, Some(sort)))
        }
    }
}

impl<'m> Writer<'m> {
    pub fn new(model: &'m Model<'m>, shapes: &'m Shapes<'m>) -> Self {
        let rust_names = Vec::from_iter(shapes.named.iter().map(|named| named.name.as_str()));
        let (namesakes, entries, declarations) = Default::default();
        Self {
            model,
            words: Words::new(model, shapes),
            prover: Prover::new(false),
            shapes,
            translation: Translation::new(model),
            budget: Budget { steps_each: STEPS_EACH, steps_left: STEPS_IN_ALL },
            unchecked_roots: SchemaKey::bearers(model),
            names: Names::reserving(&format!("{RESERVED} {}", rust_names.join(" "))),
            namesakes,
            entries,
            declarations,
        }
    }

    /// Declares a type for each that Rust has, and what those need.
    pub fn finish(mut self) -> String {
        let all = &self.shapes.named;
        let subjects = Vec::from_iter(
            all.iter().enumerate().map(|(index, named)| self.subject_of(index, named)),
        );
        for (index, (ids, sort)) in subjects.iter().enumerate() {
            let identity = self.identity(ids, *sort);
            // What nothing shapes is any value, wherever it stands.
            if !identity.0.is_empty() {
                self.namesakes.entry(identity).or_insert(index);
            }
        }
        for (index, (ids, sort)) in subjects.iter().enumerate() {
            let members = match sort {
                None if index == 0 && self.identity(ids, None).0.is_empty() => {
                    self.of_value(ids, "content")
                }
                _ => self.of_sort(ids, *sort, &all[index].name),
            };
            if members != [all[index].name.clone()] {
                self.declare(index, &all[index].name, all[index].description, &[], &members);
            }
        }
        self.declarations.sort_by_key(|(position, _)| *position);
        self.declarations.into_iter().map(|(_, text)| text).collect()
    }

    fn subject_of(&self, index: usize, named: &NamedType) -> (Vec<Id>, Option<Sort>) {
        let ids = if index == 0 { vec![ROOT] } else { named.schemas.clone() };
        let types = match &named.body {
            _ if index == 0 => self.model.types(ROOT),
            Body::Record(_) | Body::Tagged(_) => Types::OBJECT,
            Body::Choice(_) => Types::STRING,
            Body::Codes(_) => Types::NUMBER,
            Body::Tuple { .. } => Types::ARRAY,
            Body::Either(all) => all.iter().map(|one| one.types).collect(),
            Body::Wrapper(_) => self.types(&ids).without(Types::NULL),
        };
        (ids, Sort::OF_JSON.into_iter().find(|sort| sort.types().includes(types)))
    }

    pub fn types(&self, ids: &[Id]) -> Types {
        ids.iter().fold(Types::ALL, |types, id| types & self.model.types(*id))
    }

    /// All that always applies to a value of a sort, which includes a union's only branch for it. A part
    /// with a rule of its own and no type is a condition, which the comments tell.
    pub fn parts(&self, ids: &[Id], sort: Option<Sort>) -> Vec<Id> {
        let mut parts = Vec::new();
        ids.iter().for_each(|id| self.add_parts(*id, sort, &mut parts));
        parts
    }

    fn add_parts(&self, id: Id, sort: Option<Sort>, parts: &mut Vec<Id>) {
        let mut done = parts.len();
        parts.extend((!parts.contains(&id)).then_some(id));
        while let Some(schema) = parts.get(done).map(|id| &self.model[*id]) {
            let fitting = schema
                .unions
                .iter()
                .filter_map(|union| Some(self.model.fitting(&union.branches, sort?.types())));
            let only = fitting.filter(|branches| branches.len() == 1).flatten();
            let describes =
                |id: &Id| self.model[*id].x.rule.is_none() || self.model[*id].types.is_some();
            let inner = schema
                .references
                .iter()
                .copied()
                .chain(schema.all_of.iter().copied().filter(describes));
            for id in inner.chain(only).chain(schema.expected) {
                parts.extend((!parts.contains(&id)).then_some(id));
            }
            done += 1;
        }
    }

    fn identity(&self, ids: &[Id], sort: Option<Sort>) -> Identity {
        let parts = self.parts(ids, sort);
        let shapes_it = |id: &Id| {
            let schema = &self.model[*id];
            let is_open = |union: &Union| {
                let branches = sort.map_or(union.branches.clone(), |sort| {
                    self.model.fitting(&union.branches, sort.types())
                });
                sort.is_none()
                    || (branches.len() > 1 && !branches.iter().any(|id| parts.contains(id)))
            };
            schema.constants.is_some() || schema.unions.iter().any(is_open) || shapes(schema, sort)
        };
        let mut shaping = Vec::from_iter(parts.iter().copied().filter(shapes_it));
        shaping.sort_unstable();
        (shaping, sort)
    }

    pub fn formula(&mut self, ids: &[Id]) -> Formula {
        let each = ids.iter().map(|id| {
            let is_top = self.unchecked_roots.contains(id);
            let subjects =
                [is_top.then(|| self.translation.root().tried(*id)), Some(Subject::standard(*id))];
            // Such a subschema may apply to a whole manifest, or to a value inside one.
            let ways = subjects
                .into_iter()
                .flatten()
                .map(|one| self.translation.formula(&mut self.prover.formulas, one));
            let ways = Vec::from_iter(ways);
            self.prover.formulas.any(ways)
        });
        let each = Vec::from_iter(each);
        self.prover.formulas.all(each)
    }

    pub fn find(&mut self, parts: &[Formula]) -> Outcome {
        self.budget.find(&mut self.prover, parts)
    }

    pub fn is_empty(&mut self, parts: &[Formula]) -> bool {
        self.find(parts) == Outcome::Empty
    }

    pub fn may_hold(&mut self, formula: Formula, value: &Sample) -> bool {
        self.budget.may_hold(&mut self.prover, formula, value)
    }

    /// `None` if finding out takes too long.
    pub fn matches(&mut self, pattern: &str, key: &str) -> Option<bool> {
        self.prover.allow(STEPS_EACH);
        Some(self.prover.matches(&pattern.into(), key)).filter(|_| self.prover.spend(1))
    }

    /// The type of any value that satisfies `ids`. `hint` is what to call a type that needs a name.
    pub fn of_value(&mut self, ids: &[Id], hint: &str) -> Members {
        let mut members = self.of_sort(ids, None, hint);
        if members != [UNKNOWN] && self.sorts(ids).contains(&Sort::Null) {
            members.push("null".to_owned());
        }
        distinct(members)
    }

    fn sorts(&mut self, ids: &[Id]) -> Vec<Sort> {
        let parts = self.parts(ids, None);
        let mut sorts = Vec::from_iter(
            Sort::OF_JSON.into_iter().filter(|sort| self.types(&parts).overlaps(sort.types())),
        );
        let has_probes = |id: &Id| {
            self.model.family(*id).iter().any(|id| self.model[*id].probes().next().is_some())
        };
        if sorts.len() > 1 && ids.iter().any(has_probes) {
            let whole = self.formula(ids);
            sorts.retain(|sort| {
                let is_one = self.prover.formulas.is(sort.types());
                !self.is_empty(&[whole, is_one])
            });
        }
        sorts
    }

    /// The type of those values that are of one sort, or without one of all but null.
    pub fn of_sort(&mut self, ids: &[Id], sort: Option<Sort>, hint: &str) -> Members {
        let identity = self.identity(ids, sort);
        let namesake =
            self.namesakes.get(&identity).map(|index| (*index, &self.shapes.named[*index]));
        if sort.is_none() && namesake.is_none() {
            return self.of_each_sort(ids, hint, false);
        }
        let is_full = self.entries.len() > MAX_TYPES;
        match (self.entries.get_mut(&identity), sort) {
            (Some(Entry { name: Some(name), .. }), _) => return vec![name.clone()],
            (Some(Entry { members: Some(members), .. }), _) => return members.clone(),
            // It holds itself.
            (Some(open), _) => {
                return vec![open.name.insert(self.names.claim(&Case::Camel.name(hint))).clone()];
            }
            (None, Some(sort)) if namesake.is_none() && (identity.0.is_empty() || is_full) => {
                return vec![widest(sort).to_owned()];
            }
            (None, _) => {}
        }
        let name = namesake.map(|(_, named)| named.name.clone());
        self.entries.insert(identity.clone(), Entry { name: name.clone(), members: None });
        let definition = identity.0.iter().find_map(|id| self.model[*id].at.definition_name());
        let hint = name.as_deref().or(definition).unwrap_or(hint);
        let members = crate::stack::grown(|| match sort {
            None => self.of_each_sort(ids, hint, namesake.is_some_and(|(index, _)| index == 0)),
            Some(Sort::Object) => self.objects(ids, hint),
            Some(Sort::Array) => self.arrays(ids, hint),
            Some(sort) => self.scalars(ids, &identity.0, sort),
        });
        let is_long = members.iter().any(|member| member.contains('\n'))
            || union(&members).len() > MAX_INLINE_BYTES;
        let name = self.entries.remove(&identity).and_then(|entry| entry.name);
        let name = name.or_else(|| is_long.then(|| self.names.claim(&Case::Camel.name(hint))));
        if let Some(name) = &name {
            let own = identity.0.iter().find_map(|id| self.model[*id].description());
            let description = namesake.map_or(own, |(_, named)| named.description);
            let parts = if sort == Some(Sort::Object) {
                self.words.parts(ids, Types::OBJECT)
            } else {
                Vec::new()
            };
            let conditions = self.words.of_parts(&parts, Types::OBJECT);
            self.declare(
                namesake.map_or(usize::MAX, |(index, _)| index),
                name,
                description,
                &conditions,
                &members,
            );
        }
        self.entries.insert(identity, Entry { name: name.clone(), members: Some(members.clone()) });
        name.map_or(members, |name| vec![name])
    }

    fn of_each_sort(&mut self, ids: &[Id], hint: &str, with_null: bool) -> Members {
        let sorts = self.sorts(ids);
        let wanted = sorts.iter().filter(|sort| with_null || **sort != Sort::Null);
        let members = distinct(wanted.flat_map(|sort| self.of_sort(ids, Some(*sort), hint)));
        let is_anything = sorts.len() == Sort::OF_JSON.len()
            && members.iter().eq(sorts.iter().map(|sort| widest(*sort)).take(members.len()));
        if is_anything { vec![UNKNOWN.to_owned()] } else { members }
    }

    /// Only the `shaping` subschemas rule a constant out, since the type serves all that share those.
    fn scalars(&mut self, ids: &[Id], shaping: &[Id], sort: Sort) -> Members {
        let Some(constants) = self.constants(ids, sort) else {
            return vec![widest(sort).to_owned()];
        };
        let (whole, samples) = (self.formula(shaping), constants.into_iter().map(Sample::of));
        distinct(
            samples.filter(|sample| self.may_hold(whole, sample)).map(|sample| sample.to_string()),
        )
    }

    /// The values of a sort, or more, if some keyword lists them.
    fn constants(&self, ids: &[Id], sort: Sort) -> Option<Vec<Node<'m>>> {
        self.parts(ids, Some(sort)).into_iter().map(|id| &self.model[id]).find_map(|schema| {
            let Some(listed) = &schema.constants else {
                let mut unions = schema
                    .unions
                    .iter()
                    .map(|union| self.model.fitting(&union.branches, sort.types()));
                return unions.find_map(|branches| {
                    let each = branches.iter().map(|branch| self.constants(&[*branch], sort));
                    Some(each.collect::<Option<Vec<_>>>()?.concat())
                });
            };
            Some(
                listed
                    .iter()
                    .map(|one| one.value)
                    .filter(|value| sort.types().admits(*value))
                    .collect(),
            )
        })
    }

    /// A new name for a type.
    pub fn aliased(&mut self, members: &[String], hint: &str) -> Members {
        let name = self.names.claim(&Case::Camel.name(hint));
        self.declare(usize::MAX, &name, None, &[], members);
        vec![name]
    }

    fn declare(
        &mut self,
        position: usize,
        name: &str,
        description: Option<&str>,
        conditions: &[String],
        members: &[String],
    ) {
        let conditions =
            String::from_iter(conditions.iter().map(|phrase| format!("\n- {}", sentence(phrase))));
        let comment =
            js_doc(&format!("{}\n{conditions}", description.unwrap_or_default()), None, "");
        let is_listed = members.iter().any(|member| member.contains('\n'))
            || (!members.is_empty() && members.iter().all(|one| is_literal(one)));
        let text = match members {
            [only] if only.starts_with("{\n") => format!("export interface {name} {only}"),
            _ if is_listed => {
                let lines =
                    members.iter().map(|member| format!("\n  | {}", indented(member, "    ")));
                format!("export type {name} ={};", String::from_iter(lines))
            }
            _ => format!("export type {name} = {};", union(members)),
        };
        self.declarations.push((position, format!("\n{comment}{text}\n")));
    }

    /// Whether the variant of a union with these subschemas has a name of its own in Rust.
    pub fn has_namesake(&self, ids: &[Id], sort: Sort) -> bool {
        let identity = self.identity(ids, Some(sort));
        let is_open = self.entries.get(&identity).is_some_and(|entry| entry.members.is_none());
        self.namesakes.contains_key(&identity) && !is_open
    }
}
