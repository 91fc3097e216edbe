//! Records and maps.

use std::rc::Rc;

use plugspec_runtime::support::Types;

use super::super::is_identifier;
use super::variants::Variant;
use super::writer::{Members, UNKNOWN, Writer, distinct, indented, is_literal, union, widest};
use crate::emit::prose::{inline, js_doc};
use crate::emit::words::sentence;
use crate::model::{Id, Schema, SchemaKey, Union};
use crate::names::singular;
use crate::proof::{Formula, Sample, Sort};

/// How many fields the variants of one type may have together, and how many variants there may be.
const MAX_FIELDS: usize = 4_000;
const MAX_VARIANTS: usize = 400;
/// Up to so many keys that a pattern or `propertyNames` allows become fields.
const MAX_UNLISTED_KEYS: usize = 100;

struct Field {
    key: Rc<str>,
    is_required: bool,
    members: Members,
    comment: String,
}

/// The text that every match of a pattern starts with, if any text may follow it.
fn fixed_prefix(pattern: &str) -> Option<&str> {
    let rest = pattern.strip_prefix('^')?;
    let prefix = [".*$", ".*", ""].iter().find_map(|end| rest.strip_suffix(end))?;
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_@:/".contains(c);
    Some(prefix).filter(|prefix| !prefix.is_empty() && prefix.chars().all(is_plain))
}

impl<'m> Writer<'m> {
    pub fn objects(&mut self, ids: &[Id], hint: &str) -> Members {
        let listed: usize = self
            .parts(ids, Some(Sort::Object))
            .iter()
            .map(|id| self.model[*id].properties.len())
            .sum();
        let room = MAX_VARIANTS.min(MAX_FIELDS / listed.max(1));
        self.variants(&Variant { ids: ids.to_vec(), ..Variant::default() }, hint, room)
    }

    fn variants(&mut self, variant: &Variant<'m>, hint: &str, room: usize) -> Members {
        let parts = self.parts(&variant.ids, Some(Sort::Object));
        let Some(variants) = self.split(variant, &parts, room) else {
            return Vec::from_iter(self.record(variant, &parts, hint));
        };
        let room = room / variants.len().max(1);
        let of_variant = |one: &Variant<'m>| match one.decided.is_empty()
            && one.unstated_tag.is_none()
            && self.has_namesake(&one.ids, Sort::Object)
        {
            true => self.of_sort(&one.ids, Some(Sort::Object), hint),
            false => crate::stack::grown(|| self.variants(one, hint, room)),
        };
        distinct(variants.iter().flat_map(of_variant))
    }

    /// `None` if no object can be valid.
    fn record(&mut self, variant: &Variant<'m>, parts: &[Id], hint: &str) -> Option<String> {
        let schemas = Vec::from_iter(parts.iter().map(|id| &self.model[*id]));
        let listed = schemas
            .iter()
            .flat_map(|one| one.properties.iter().map(|(key, _)| key).chain(&one.required));
        let mut keys = Vec::from_iter(
            listed.chain(variant.tags.iter().map(|(key, _)| key)).map(|key| Rc::from(*key)),
        );
        let sometimes = self.keys_listed_sometimes(variant, parts);
        keys.extend(sometimes.iter().map(|(key, _)| Rc::from(*key)));
        let unlisted = self.unlisted_keys(&schemas);
        let few_others = self.all_values(unlisted, MAX_UNLISTED_KEYS);
        keys.extend(few_others.iter().flatten().filter_map(Sample::as_str).cloned());
        let mut seen = foldhash::HashSet::default();
        keys.retain(|key| seen.insert(key.clone()));

        let mut fields = Vec::new();
        for key in keys {
            let options = sometimes.iter().filter(|(own, _)| **own == *key).map(|(_, id)| *id);
            let options = Vec::from_iter(options);
            fields.push(self.field(variant, parts, key, &options, hint));
        }
        if fields.iter().any(|field| field.is_required && field.members.is_empty()) {
            return None;
        }
        let others = if few_others.is_some() {
            Vec::new()
        } else {
            self.other_values(&schemas, unlisted, hint)
        };
        if others == [UNKNOWN] {
            fields.retain(|field| Some(&*field.key) != variant.unstated_tag);
        }
        let may_have_schema_key = parts.iter().any(|id| self.unchecked_roots.contains(id));
        if may_have_schema_key && others != [UNKNOWN] && !seen.contains(SchemaKey::NAME) {
            let comment = js_doc("The schema that editors check this file against.", None, "");
            fields.push(Field {
                key: SchemaKey::NAME.into(),
                is_required: false,
                members: vec!["string".to_owned()],
                comment,
            });
        }
        let prefixed = self.prefixed(&schemas, &fields, hint);
        Some(written(&fields, &prefixed, others))
    }

    /// The keys that an open union, condition or dependency lists, or the other outcome of a decided one.
    fn keys_listed_sometimes(&self, variant: &Variant, parts: &[Id]) -> Vec<(&'m str, Id)> {
        let model = self.model;
        let mut sources = variant.rivals.clone();
        for (id, schema) in parts.iter().map(|id| (id, &model[*id])) {
            let open = schema
                .unions
                .iter()
                .filter(|union| !union.branches.iter().any(|id| parts.contains(id)));
            sources
                .extend(open.flat_map(|union| self.model.fitting(&union.branches, Types::OBJECT)));
            let conditional = schema.conditional.filter(|_| !variant.decided.contains(id));
            sources.extend(
                conditional.into_iter().flat_map(|one| [one.then, one.otherwise]).flatten(),
            );
            sources.extend(schema.dependent_schemas.iter().map(|(_, id)| *id));
        }
        let family = sources.into_iter().flat_map(|id| model.family(id));
        family
            .flat_map(|id| model[id].properties.iter().copied())
            .filter(|(_, id)| !model[*id].never)
            .collect()
    }

    /// The subschemas that `schemas` apply to the value under a key.
    fn applied(&mut self, schemas: &[&Schema], key: &Rc<str>) -> Vec<Id> {
        let mut ids = Vec::new();
        for schema in schemas {
            ids.extend(schema.property(key));
            if **key == *SchemaKey::NAME && !self.unchecked_roots.is_empty() {
                continue;
            }
            let mut is_other = schema.property(key).is_none();
            for (source, id) in &schema.pattern_properties {
                let is_match = self.matches(source, key);
                ids.extend((is_match == Some(true)).then_some(*id));
                is_other &= is_match == Some(false);
            }
            ids.extend(schema.additional_properties.filter(|_| is_other));
        }
        ids
    }

    /// `options` are the subschemas that the key only sometimes has.
    fn field(
        &mut self,
        variant: &Variant,
        parts: &[Id],
        key: Rc<str>,
        options: &[Id],
        owner: &str,
    ) -> Field {
        let schemas = Vec::from_iter(parts.iter().map(|id| &self.model[*id]));
        let (ids, hint) = (self.applied(&schemas, &key), format!("{owner} {key}"));
        let mut is_required = schemas.iter().any(|schema| schema.required.contains(&&*key));
        let mut members = self.of_value(&ids, &hint);
        if let Some((_, values)) = variant.tags.iter().find(|(tag, _)| **tag == *key) {
            is_required |= !values.contains(&None);
            members = values.iter().flatten().map(ToString::to_string).collect();
        } else if !options.is_empty() && members == [UNKNOWN] {
            let formulas = [self.formula(parts), self.prover.formulas.is(Types::OBJECT)];
            let whole = self.prover.formulas.all(formulas);
            let lacks_key = !self.prover.formulas.has(&key);
            is_required |= self.is_empty(&[whole, lacks_key]);
            members = self.sometimes_typed(whole, &key, &ids, options, &hint);
        }
        // What is said of a branch is said at its tag.
        let is_tag = is_required && matches!(&members[..], [only] if is_literal(only));
        let is_described_branch = |id: &&Id| {
            let lists_it = |union: &Union| union.branches.contains(id);
            schemas.iter().any(|schema| schema.unions.iter().any(lists_it))
                && self.model[**id].description().is_some()
                && self.model[**id].property(&key).is_some()
        };
        let described = match variant.ids.last().filter(|_| is_tag).filter(is_described_branch) {
            Some(branch) => std::slice::from_ref(branch),
            None if ids.is_empty() => options,
            None => &ids,
        };
        let comment = self
            .comment(described, if members.iter().all(|one| is_literal(one)) { &[] } else { &ids });
        Field { key, is_required, members, comment }
    }

    /// The types of the options, and what else a valid object may have under the key.
    fn sometimes_typed(
        &mut self,
        whole: Formula,
        key: &str,
        always: &[Id],
        options: &[Id],
        hint: &str,
    ) -> Members {
        let (mut members, mut formulas) = (Vec::new(), Vec::new());
        for option in options {
            let own = self.formula(&[*option]);
            let has_it = self.prover.formulas.member(key, own);
            if !self.is_empty(&[whole, has_it]) {
                members.extend(self.of_value(&[always, &[*option]].concat(), hint));
                formulas.push(own);
            }
        }
        let is_other = !self.prover.formulas.any(formulas);
        let has_other = self.prover.formulas.member(key, is_other);
        if !self.is_empty(&[whole, has_other]) {
            // `unknown` would swallow the options, and with them completion.
            members.extend(["{}", "null"].map(str::to_owned));
        }
        distinct(members)
    }

    fn comment(&self, described: &[Id], limited: &[Id]) -> String {
        let schemas = Vec::from_iter(
            described.iter().flat_map(|id| self.model.conjuncts(*id)).map(|id| &self.model[id]),
        );
        let expected =
            schemas.iter().filter_map(|schema| self.model[schema.expected?].description());
        let description =
            schemas.iter().filter_map(|schema| schema.description()).chain(expected).next();
        let advice = schemas.iter().find_map(|schema| schema.x.retired.or(schema.deprecation()));
        let tag =
            advice.map(|advice| format!("@deprecated {}", inline(advice)).trim_end().to_owned());
        let scalars = self.types(limited).without(Types::OBJECT);
        let limits = self.words.limits_of(&self.words.parts(limited, scalars), scalars);
        let limits = (!limits.is_empty()).then(|| sentence(&limits.join(", ")));
        let is_one_sentence = |text: &str| text.ends_with('.') && !text.contains('\n');
        let gap = if description.is_some_and(is_one_sentence) { " " } else { "\n\n" };
        js_doc(
            &[description.unwrap_or_default(), gap, &limits.unwrap_or_default()].concat(),
            tag,
            "",
        )
    }

    /// The keys that an object may have beside those in `properties`, or more.
    fn unlisted_keys(&mut self, schemas: &[&Schema]) -> Formula {
        let listed = schemas.iter().flat_map(|schema| &schema.properties).map(|(key, _)| *key);
        let mut all =
            vec![self.prover.formulas.is(Types::STRING), !self.prover.formulas.among_texts(listed)];
        for schema in schemas {
            all.push(self.formula(schema.property_names.as_slice()));
            if self.others_of(schema).is_some_and(|id| self.model[id].never) {
                all.push(self.matches_any(schema));
            }
        }
        self.prover.formulas.all(all)
    }

    /// The subschema of the keys that no keyword of `schema` takes. What its parts may evaluate is not
    /// followed, unless they only list keys.
    fn others_of(&self, schema: &Schema) -> Option<Id> {
        let only_lists = |id: Id| {
            self.model.onlookers(id).into_iter().map(|id| &self.model[id]).all(|part| {
                part.pattern_properties.is_empty()
                    && part
                        .additional_properties
                        .or(part.unevaluated_properties)
                        .is_none_or(|id| self.model[id].never)
            })
        };
        let has_open_keys = || schema.same_value().any(|id| !only_lists(id));
        schema.additional_properties.or(schema.unevaluated_properties.filter(|id| {
            self.model[*id].never && !has_open_keys() && schema.probes().next().is_none()
        }))
    }

    fn matches_any(&mut self, schema: &Schema) -> Formula {
        let each = schema
            .pattern_properties
            .iter()
            .map(|(source, _)| self.prover.formulas.matching(source));
        let each = Vec::from_iter(each);
        self.prover.formulas.any(each)
    }

    /// The type of the values under `unlisted` keys, less those that have a template.
    fn other_values(&mut self, schemas: &[&Schema], unlisted: Formula, owner: &str) -> Members {
        let hint =
            Some(singular(owner)).filter(|name| name != owner).unwrap_or(format!("{owner} entry"));
        let plain = schemas.iter().filter(|schema| schema.pattern_properties.is_empty());
        let always = Vec::from_iter(plain.filter_map(|schema| schema.additional_properties));
        let Some(schema) = schemas.iter().find(|schema| !schema.pattern_properties.is_empty())
        else {
            return self.of_value(&always, &hint);
        };
        // No one writes a key that is empty or has a line break, which `.+` would not match.
        let (is_usual, is_matched) =
            (self.prover.formulas.matching("^.+$"), self.matches_any(schema));
        let general =
            schema.pattern_properties.iter().filter(|(source, _)| fixed_prefix(source).is_none());
        let mut options = Vec::from_iter(general.map(|(_, id)| vec![*id]));
        if !self.is_empty(&[unlisted, is_usual, !is_matched]) {
            options.push(Vec::from_iter(schema.additional_properties));
        }
        distinct(options.iter().flat_map(|ids| self.of_value(&[&always[..], ids].concat(), &hint)))
    }

    /// The patterns that a template can state, each with the type of its values.
    fn prefixed(
        &mut self,
        schemas: &[&Schema],
        fields: &[Field],
        owner: &str,
    ) -> Vec<(String, Members)> {
        let mut prefixed = Vec::<(String, Members)>::new();
        for (source, id) in schemas.iter().flat_map(|schema| &schema.pattern_properties) {
            let is_new = |prefix: &&str| prefixed.iter().all(|(known, _)| known != prefix);
            let Some(prefix) = fixed_prefix(source).filter(is_new) else { continue };
            let mut members = self.of_value(&[*id], &format!("{owner} entry"));
            members.extend(
                fields
                    .iter()
                    .filter(|field| field.key.starts_with(prefix))
                    .flat_map(Field::as_other),
            );
            prefixed.push((prefix.to_owned(), distinct(members)));
        }
        // TypeScript asks that the longer of two templates has a type within that of the shorter.
        let within = |prefix: &str| {
            distinct(
                prefixed
                    .iter()
                    .filter(|(other, _)| other.starts_with(prefix))
                    .flat_map(|(_, members)| members.clone()),
            )
        };
        prefixed.iter().map(|(prefix, _)| (prefix.clone(), within(prefix))).collect()
    }
}

impl Field {
    /// What an index signature must allow because of it.
    fn as_other(&self) -> impl Iterator<Item = String> {
        self.members.iter().cloned().chain((!self.is_required).then(|| "undefined".to_owned()))
    }
}

fn written(fields: &[Field], prefixed: &[(String, Members)], others: Members) -> String {
    if fields.is_empty() && prefixed.is_empty() {
        let is_open = others == [UNKNOWN];
        return if is_open {
            widest(Sort::Object).to_owned()
        } else {
            format!("{{ [key: string]: {} }}", union(&others))
        };
    }
    let mut lines =
        Vec::from_iter(fields.iter().map(|Field { key, is_required, members, comment }| {
            let name = if is_identifier(key) {
                key.to_string()
            } else {
                Sample::String(key.clone()).to_string()
            };
            format!("{comment}{name}{}: {};", if *is_required { "" } else { "?" }, union(members))
        }));
    lines.extend(
        prefixed
            .iter()
            .map(|(prefix, members)| format!("[key: `{prefix}${{string}}`]: {};", union(members))),
    );
    if !others.is_empty() {
        let listed = fields
            .iter()
            .flat_map(Field::as_other)
            .chain(prefixed.iter().flat_map(|(_, members)| members.clone()));
        lines.push(format!(
            "[other: string]: {};",
            union(&distinct(others.into_iter().chain(listed)))
        ));
    }
    format!("{{\n  {}\n}}", indented(&lines.join("\n"), "  "))
}
