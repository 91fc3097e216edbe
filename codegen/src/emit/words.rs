//! What subschemas ask of a value beyond its shape, as plain text with code spans.
//!
//! Every keyword that asserts something has words here. What lies too deep is named by its pointer.

use foldhash::{HashMap, HashSet};
use plugspec_runtime::internal::listing;
use plugspec_runtime::support::Node;

use super::claim_words;
use crate::model::{Count, Id, Model, Schema, Types, Union};
use crate::shape::{Body, Shape, Shapes};

/// How many subschemas deep one phrase goes.
const MAX_DEPTH: usize = 5;
/// How long the words for a subschema may be inside those for another.
const MAX_INNER_BYTES: usize = 1500;
const MAX_BYTES_BESIDE_RULE: usize = 56;
const NOTHING: &str = "nothing";
const ANYTHING: &str = "anything";

pub(crate) struct Words<'m> {
    model: &'m Model<'m>,
    shapes: &'m Shapes<'m>,
    /// The name of the type that a subschema has become.
    names: HashMap<Id, &'m str>,
    /// The branches that have become variants or forms.
    variants: HashSet<Id>,
    said: std::cell::RefCell<HashMap<(Id, usize), String>>,
}

pub(crate) fn span(text: impl std::fmt::Display) -> String {
    format!("`{text}`")
}

pub(crate) fn spelling(value: Node) -> String {
    let plain = value.as_str().filter(|text| {
        !text.is_empty() && serde_json::from_str::<serde_json::Value>(text).is_err()
    });
    span(plain.map_or_else(|| value.exact_json(), str::to_owned))
}

/// Unlike `listing`, it leaves nothing out.
pub(super) fn joined(mut parts: Vec<String>, conjunction: &str) -> String {
    let last = parts.pop().unwrap_or_default();
    if parts.is_empty() { last } else { format!("{} {conjunction} {last}", parts.join(", ")) }
}

fn amount(Count { min, max }: Count, noun: &str) -> Option<String> {
    let (words, last) = match (min, max) {
        (0, None) => return None,
        (0, Some(max)) => (format!("at most {max}"), max),
        (min, None) => (format!("at least {min}"), min),
        (min, Some(max)) if min == max => (format!("exactly {min}"), max),
        (min, Some(max)) => (format!("{min} to {max}"), max),
    };
    Some(format!("{words} {noun}{}", if last == 1 { "" } else { "s" }))
}

impl<'m> Words<'m> {
    pub fn new(model: &'m Model<'m>, shapes: &'m Shapes<'m>) -> Self {
        let (mut names, mut variants) = (HashMap::default(), HashSet::default());
        for named in &shapes.named {
            if matches!(named.body, Body::Record(_) | Body::Tagged(_) | Body::Either(_)) {
                names.entry(named.schema).or_insert(named.name.as_str());
            }
            match &named.body {
                Body::Tagged(union) => {
                    variants.extend(union.variants.iter().flat_map(|(_, one)| &one.schemas))
                }
                Body::Either(all) => {
                    variants.extend(all.iter().flat_map(|one| one.schemas.iter().flatten()))
                }
                _ => {}
            }
        }
        Self { model, shapes, names, variants, said: Default::default() }
    }

    /// What `ids` ask of a value of this shape, less what the shape and its named types say.
    fn beyond(&self, ids: &[Id], shape: &Shape) -> Vec<String> {
        self.beyond_for(ids, shape, Types::ALL)
    }

    /// As [`Self::beyond`], for the values that are of `types`.
    pub fn beyond_for(&self, ids: &[Id], shape: &Shape, types: Types) -> Vec<String> {
        let mut parts = self.parts(ids, types);
        let shape = shape.without_null();
        if let Shape::Named(index) = shape {
            let told = self.parts(&self.shapes.named[*index].schemas, Types::ALL);
            parts.retain(|id| !told.contains(id));
        }
        if *shape == Shape::Any {
            let all = ids.iter().map(|id| self.whole(*id, 0)).filter(|words| words != ANYTHING);
            return all.collect();
        }
        let mut phrases = self.of_parts(&parts, types);
        let schemas = || parts.iter().map(|id| &self.model[*id]);
        match shape {
            Shape::List(item) if schemas().all(|schema| schema.prefix_items.is_empty()) => {
                let items =
                    Vec::from_iter(schemas().filter_map(|one| one.items.or(one.unevaluated_items)));
                phrases.extend(self.each("item", &items, item));
            }
            Shape::List(_) => phrases.extend(schemas().flat_map(|schema| self.of_items(schema, 0))),
            Shape::Map(value) => {
                phrases.extend(self.of_keys(&parts, &[]));
                let others = schemas()
                    .filter_map(|one| one.additional_properties.or(one.unevaluated_properties));
                let others = Vec::from_iter(others.filter(|id| !self.model[*id].never));
                let has_patterns = schemas().any(|schema| !schema.pattern_properties.is_empty());
                phrases.extend(self.each(
                    if has_patterns { "other value" } else { "value" },
                    &others,
                    value,
                ));
            }
            _ => {}
        }
        phrases
    }

    fn each(&self, noun: &str, ids: &[Id], shape: &Shape) -> Option<String> {
        let phrases = if ids.is_empty() { Vec::new() } else { self.beyond(ids, shape) };
        (!phrases.is_empty()).then(|| format!("each {noun} ({})", phrases.join(", ")))
    }

    /// All that always applies to a value of `types`, with the branches that a type alone selects.
    pub fn parts(&self, ids: &[Id], types: Types) -> Vec<Id> {
        let (mut parts, mut done) = (ids.to_vec(), 0);
        while let Some(schema) = parts.get(done).map(|id| &self.model[*id]) {
            let selected = schema.unions.iter().filter(|union| self.is_by_type(union, types));
            let branches = selected.flat_map(|union| self.model.fitting(&union.branches, types));
            for id in Vec::from_iter(schema.parts().chain(branches)) {
                if !parts.contains(&id) {
                    parts.push(id);
                }
            }
            done += 1;
        }
        parts
    }

    fn is_by_type(&self, union: &Union, types: Types) -> bool {
        self.model.fitting(&union.branches, types.without(Types::NULL)).len() <= 1
    }

    /// The limits and conditions of some subschemas, without what they ask of members and items.
    pub fn of_parts(&self, parts: &[Id], types: Types) -> Vec<String> {
        self.gathered(parts, |schema| {
            let mut own = self.limits(schema, types, 0);
            own.extend(self.conditions(schema, parts, 0));
            let is_shown = |union: &&Union| {
                let branches = self.model.fitting(&union.branches, types.without(Types::NULL));
                let is_literal = |id: &Id| {
                    self.model.conjuncts(*id).iter().any(|id| self.model[*id].constants.is_some())
                };
                branches.len() <= 1
                    || branches.iter().any(|id| parts.contains(id))
                    || branches.iter().all(|id| self.variants.contains(id))
                    || (self.model.conventions.has_precise_types && branches.iter().all(is_literal))
            };
            own.extend(
                schema
                    .unions
                    .iter()
                    .filter(|union| !is_shown(union))
                    .map(|union| self.of_union(union, 0)),
            );
            // A part with a rule of its own is a condition, whose keys have no rows.
            if schema.x.rule.is_some() && schema.types.is_none() {
                own.extend(self.of_members(schema, &[], 0));
            }
            own
        })
    }

    /// The limits alone.
    pub fn limits_of(&self, parts: &[Id], types: Types) -> Vec<String> {
        self.gathered(parts, |schema| self.limits(schema, types, 0))
    }

    /// The phrases of each part. Where a part's rule has words of its own, it stands for the long ones.
    fn gathered(&self, parts: &[Id], phrases_of: impl Fn(&Schema) -> Vec<String>) -> Vec<String> {
        let (mut phrases, mut rules) = (Vec::new(), Vec::new());
        for schema in parts.iter().map(|id| &self.model[*id]) {
            for phrase in phrases_of(schema) {
                let is_plain = phrase.len() <= MAX_BYTES_BESIDE_RULE && !phrase.ends_with(ANYTHING);
                let (list, entry) = match schema.x.rule.filter(|_| !is_plain) {
                    Some(rule) => (&mut rules, span(rule.id)),
                    None => (&mut phrases, phrase),
                };
                if !list.contains(&entry) {
                    list.push(entry);
                }
            }
        }
        let noun = if rules.len() == 1 { "rule" } else { "rules" };
        phrases.extend(
            (!rules.is_empty()).then(|| format!("held to the {noun} {}", joined(rules, "and"))),
        );
        phrases
    }

    /// What some subschemas ask of the keys of an object, beside those that have a row.
    pub fn of_keys(&self, parts: &[Id], with_rows: &[&str]) -> Vec<String> {
        let mut phrases = Vec::new();
        let schemas = parts.iter().map(|id| &self.model[*id]);
        for schema in schemas.filter(|schema| schema.x.rule.is_none() || schema.types.is_some()) {
            phrases.extend(self.of_members(schema, with_rows, 0));
            phrases.extend(self.of_unlisted(schema, 0));
        }
        phrases.dedup();
        phrases
    }

    fn limits(&self, schema: &Schema, types: Types, depth: usize) -> Vec<String> {
        let claims = schema.x.claims.iter();
        let mut all = Vec::from_iter(claims.filter_map(|claim| claim_words::phrase(claim, types)));
        if types.overlaps(Types::STRING) {
            all.extend(schema.x.json.map(|_| "holding JSON".to_owned()));
            all.extend(schema.format.map(|format| span(format.name())));
            all.extend(amount(schema.length, "character"));
            all.extend(
                schema.x.max_utf16_length.map(|most| format!("at most {most} UTF-16 units")),
            );
            all.extend(schema.pattern.map(|source| format!("matching {}", span(source))));
        }
        if types.overlaps(Types::NUMBER) {
            all.extend(
                schema.bounds.iter().map(|(bound, limit)| format!("{} {limit}", bound.words())),
            );
        }
        if types.overlaps(Types::ARRAY) {
            all.extend(amount(schema.item_count, "item"));
            all.extend(schema.unique_items.then(|| "no item twice".to_owned()));
            all.extend(schema.contains.and_then(|(id, count)| {
                Some(format!("{} like ({})", amount(count, "item")?, self.inner(id, depth)))
            }));
        }
        if types.overlaps(Types::OBJECT) {
            all.extend(amount(schema.property_count, "key"));
        }
        all
    }

    /// `around` are the subschemas that apply beside it.
    fn conditions(&self, schema: &Schema, around: &[Id], depth: usize) -> Vec<String> {
        let mut all = Vec::from_iter(schema.not.map(|id| self.negation(id, around, depth)));
        for (key, wanted) in schema.dependent_required.iter().filter(|(_, keys)| !keys.is_empty()) {
            all.push(format!("with {}, {}", span(key), are_required(wanted)));
        }
        for (key, id) in &schema.dependent_schemas {
            all.push(format!("with {}, {}", span(key), self.inner(*id, depth)));
        }
        if let Some(conditional) = schema.conditional {
            let test = self.condition(conditional.test, around, depth);
            all.extend(
                match [conditional.then, conditional.otherwise]
                    .map(|id| Some(self.inner(id?, depth)))
                {
                    [Some(then), Some(otherwise)] => {
                        Some(format!("if {test}, then {then}. Otherwise, {otherwise}"))
                    }
                    [Some(then), None] => Some(format!("if {test}, then {then}")),
                    [None, Some(otherwise)] => Some(format!("unless {test}, {otherwise}")),
                    [None, None] => None,
                },
            );
        }
        all
    }

    fn negation(&self, id: Id, around: &[Id], depth: usize) -> String {
        let (schema, words) = (&self.model[id], self.condition(id, around, depth));
        let says_only =
            |keywords: &[&str]| schema.has_only(&[&["description", "$comment"], keywords].concat());
        match schema.pattern {
            _ if says_only(&["const", "enum"]) && schema.constants.is_some() => {
                format!("other than {words}")
            }
            Some(source)
                if says_only(&["pattern", "type"]) && schema.types == Some(Types::STRING) =>
            {
                format!("not matching {}", span(source))
            }
            _ => format!("not ({words})"),
        }
    }

    /// A subschema that is tried, in which a key is there rather than required.
    fn condition(&self, id: Id, around: &[Id], depth: usize) -> String {
        let schema = &self.model[id];
        if !schema.has_only(&["properties", "required", "type", "title", "description", "$comment"])
            || schema.types.is_some_and(|types| types != Types::OBJECT)
            || schema.properties.len() + schema.required.len() == 0
        {
            return self.inner(id, depth);
        }
        let is_there = |key: &&str| {
            around.iter().chain([&id]).any(|id| self.model[*id].required.contains(key))
        };
        let values = schema.properties.iter().map(|(key, value)| {
            format!(
                "{} is {}{}",
                span(key),
                if is_there(key) { "" } else { "absent or " },
                self.enclosed(*value, depth)
            )
        });
        let bare = schema.required.iter().filter(|key| schema.property(key).is_none());
        joined(values.chain(bare.map(|key| format!("{} is there", span(key)))).collect(), "and")
    }

    fn of_union(&self, union: &Union, depth: usize) -> String {
        let branches = union.branches.iter().map(|id| format!("({})", self.inner(*id, depth)));
        format!(
            "{} one of {}",
            if union.exclusive { "exactly" } else { "at least" },
            joined(branches.collect(), "and")
        )
    }

    fn of_members(&self, schema: &Schema, with_rows: &[&str], depth: usize) -> Vec<String> {
        let mut required =
            Vec::from_iter(schema.required.iter().copied().filter(|key| !with_rows.contains(key)));
        let mut all = Vec::new();
        for (key, id) in schema.properties.iter().filter(|(key, _)| !with_rows.contains(key)) {
            let value = match self.enclosed(*id, depth) {
                _ if self.model[*id].x.retired.is_some() => "retired".to_owned(),
                words if words == ANYTHING => continue,
                words if words == NOTHING => "not allowed".to_owned(),
                words if words.starts_with('(') => format!("such that {words}"),
                words => words,
            };
            let presence = if required.contains(key) { "required and is " } else { "" };
            required.retain(|other| other != key);
            all.push(format!("{} is {presence}{value}", span(key)));
        }
        (!required.is_empty()).then(|| are_required(&required)).into_iter().chain(all).collect()
    }

    /// What is asked of keys by patterns, and whether there may be others.
    fn of_unlisted(&self, schema: &Schema, depth: usize) -> Vec<String> {
        let mut all = Vec::from_iter(
            schema.property_names.map(|id| format!("each key is {}", self.enclosed(id, depth))),
        );
        for (source, id) in &schema.pattern_properties {
            all.push(format!(
                "the value under a key matching {} is {}",
                span(source),
                self.enclosed(*id, depth)
            ));
        }
        let others = schema.additional_properties.or(schema.unevaluated_properties);
        all.extend(
            others.filter(|id| self.model[*id].never).map(|_| "no other key is allowed".to_owned()),
        );
        all
    }

    fn of_items(&self, schema: &Schema, depth: usize) -> Vec<String> {
        let leading = (1..).zip(&schema.prefix_items);
        let mut all = Vec::from_iter(
            leading.map(|(number, id)| format!("item {number} is {}", self.enclosed(*id, depth))),
        );
        let other = if all.is_empty() && schema.items.is_some() { "" } else { "other " };
        let others =
            schema.items.or(schema.unevaluated_items).filter(|id| !self.model[*id].is_trivial());
        all.extend(others.map(|id| format!("each {other}item is {}", self.enclosed(id, depth))));
        all
    }

    /// As [`Self::inner`], in brackets if it is more than a noun and its limits.
    fn enclosed(&self, id: Id, depth: usize) -> String {
        let words = self.inner(id, depth);
        let is_clause = words.contains("; ") || words.contains(" is ") || words.contains(" are ");
        if is_clause { format!("({words})") } else { words }
    }

    fn inner(&self, id: Id, depth: usize) -> String {
        let schema = &self.model[id];
        let named = self.names.get(&id).map(|name| format!("of the type {name}"));
        let spelt_out = || {
            (depth < MAX_DEPTH)
                .then(|| self.whole(id, depth + 1))
                .filter(|words| words.len() <= MAX_INNER_BYTES)
        };
        named.or_else(spelt_out).unwrap_or_else(|| {
            format!("as the schema has it at {}", span(format!("#{}", schema.at.node.pointer())))
        })
    }

    /// All that a subschema asks.
    fn whole(&self, id: Id, depth: usize) -> String {
        if let Some(known) = self.said.borrow().get(&(id, depth)) {
            return known.clone();
        }
        let schema = &self.model[id];
        let kind = match (&schema.constants, schema.types) {
            _ if schema.never => return NOTHING.to_owned(),
            (Some(all), _) => {
                Some(joined(all.iter().map(|one| spelling(one.value)).collect(), "or"))
            }
            // That what has keys is an object goes without saying.
            (_, Some(Types::OBJECT))
                if schema.children().next().is_some() || !schema.required.is_empty() =>
            {
                None
            }
            (_, types) => types.map(|types| listing(types.nouns("an object"), "or")),
        };
        let brief = Vec::from_iter(kind.into_iter().chain(self.limits(schema, Types::ALL, depth)))
            .join(", ");
        let mut all = Vec::from_iter(Some(brief).filter(|words| !words.is_empty()));
        all.extend(
            schema.parts().map(|part| self.inner(part, depth)).filter(|words| words != ANYTHING),
        );
        all.extend(self.of_members(schema, &[], depth));
        all.extend(self.of_unlisted(schema, depth));
        let others = schema.additional_properties.or(schema.unevaluated_properties);
        let others = others.filter(|id| !self.model[*id].never && !self.model[*id].is_trivial());
        all.extend(
            others
                .map(|id| format!("the value under any other key is {}", self.enclosed(id, depth))),
        );
        all.extend(self.of_items(schema, depth));
        all.extend(schema.unions.iter().map(|union| self.of_union(union, depth)));
        all.extend(self.conditions(schema, &[id], depth).into_iter().map(|words| {
            if words.contains("; ") || words.contains(". ") { format!("({words})") } else { words }
        }));
        let words = if all.is_empty() { ANYTHING.to_owned() } else { all.join("; ") };
        self.said.borrow_mut().insert((id, depth), words.clone());
        words
    }
}

fn are_required(keys: &[&str]) -> String {
    format!(
        "{} {} required",
        joined(keys.iter().map(span).collect(), "and"),
        if keys.len() == 1 { "is" } else { "are" }
    )
}

/// A phrase as a sentence.
pub(crate) fn sentence(phrase: &str) -> String {
    let mut text = format!("{phrase}.");
    text.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    text
}
