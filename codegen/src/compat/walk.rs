//! Walks two revisions of a schema side by side.

use std::collections::BTreeSet;

use plugspec_runtime::support::Node;
use serde_json::Value;

use super::values::{Differences, presence, values};
use super::{Change, Comparison, Impact};
use crate::model::extensions::{refusing_keywords, stated_facts};
use crate::model::{Id, Model, ROOT, Schema};

/// What narrowing a subschema does, which depends on where it stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sense {
    Plain,
    Negated,
    Condition,
    Warning,
}

struct Revisions<'m> {
    old: &'m Model<'m>,
    new: &'m Model<'m>,
    seen: BTreeSet<(Id, Id, Sense)>,
    changes: BTreeSet<Change>,
}

pub(crate) fn compare([old, new]: [&Model; 2], shapes: [&crate::shape::Shapes; 2]) -> Comparison {
    let mut revisions = Revisions { old, new, seen: BTreeSet::new(), changes: BTreeSet::new() };
    revisions.pair(ROOT, ROOT, Sense::Plain);
    revisions.facts();
    for (id, description) in super::names::changed([old, new], shapes) {
        revisions.record(pointer(new, &new[id], ""), Impact::Breaking, description);
    }
    let has_rule = |id: &str| {
        new.schemas.iter().any(|schema| schema.x.rule.as_ref().is_some_and(|rule| rule.id == id))
    };
    for schema in &old.schemas {
        if let Some(rule) = schema.x.rule.as_ref().filter(|rule| !has_rule(rule.id)) {
            revisions.record(
                pointer(old, schema, "x-rule"),
                Impact::Breaking,
                format!("the rule id `{}` is gone", rule.id),
            );
        }
    }

    Comparison {
        changes: revisions.changes.into_iter().collect(),
        version_rose: new.facts.version > old.facts.version,
    }
}

fn pointer(model: &Model, schema: &Schema, keyword: &str) -> String {
    let file = model.sources.files[schema.at.file]
        .path
        .file_name()
        .filter(|_| schema.at.file > 0)
        .unwrap_or_default();
    format!(
        "{}#{}{}{keyword}",
        file.to_string_lossy(),
        schema.at.node.pointer(),
        if keyword.is_empty() { "" } else { "/" }
    )
}

impl Revisions<'_> {
    fn record(&mut self, pointer: String, impact: Impact, description: String) {
        // A correction excuses one change, not every later one at the same place.
        let [before, now] = [self.old, self.new].map(|model| {
            model.facts.corrections.iter().find(|(at, _)| *at == pointer).map(|(_, reason)| *reason)
        });
        let correction = now.filter(|_| now != before).map(str::to_owned);
        self.changes.insert(Change { pointer, impact, description, correction });
    }

    fn facts(&mut self) {
        let [old, new] = [self.old, self.new].map(stated_facts);
        let sections = ["reader", "package"].into_iter().flat_map(|section| {
            let keys = [&old, &new].into_iter().filter_map(move |facts| facts[section].as_object());
            keys.flatten().map(move |(key, _)| format!("/{section}/{key}"))
        });
        let identity = ["/id", "/fileName", "/syntax", "/idKey", "/versionKey"].map(str::to_owned);
        for place in
            sections.chain(identity.clone()).chain(["/signs".to_owned()]).collect::<Vec<_>>()
        {
            let [before, now] =
                [&old, &new].map(|facts| facts.pointer(&place).unwrap_or(&Value::Null));
            let impact = match (before.as_f64(), now.as_f64()) {
                _ if before == now => continue,
                _ if identity.contains(&place) && !before.is_null() => Impact::Breaking,
                (before, Some(now)) if before.is_none_or(|before| now < before) => Impact::Breaking,
                (Some(_), _) => Impact::Additive,
                _ => Impact::Undecided,
            };
            self.record(format!("#/x-format{place}"), impact, format!("was {before}, is {now}"));
        }
    }

    fn pair(&mut self, old_id: Id, new_id: Id, sense: Sense) {
        if !self.seen.insert((old_id, new_id, sense)) {
            return;
        }
        let (old, new) = (&self.old[old_id], &self.new[new_id]);
        // What is expected decides the types, as what is demanded does.
        match (old.expected, new.expected) {
            (None, None) => {}
            (Some(_), None) => self.record(
                pointer(self.new, new, "x-expect"),
                Impact::Breaking,
                "a warning is now an error".to_owned(),
            ),
            (before, Some(now)) => return self.pair(before.unwrap_or(old_id), now, sense),
        }
        // Moving a subschema into or out of `$defs` changes nothing.
        match (only_reference(old), only_reference(new)) {
            (Some(target), None) if new.references.is_empty() && old.get("default").is_none() => {
                return self.pair(target, new_id, sense);
            }
            (None, Some(target)) if old.references.is_empty() && new.get("default").is_none() => {
                return self.pair(old_id, target, sense);
            }
            _ => {}
        }
        let mut found = values(old, new);
        self.members(old, new, sense, &mut found);
        self.applicators(old, new, sense, &mut found);
        let written =
            |keyword: &str| [old, new].map(|schema| schema.get(keyword).map(Node::to_value));
        for keyword in refusing_keywords() {
            let [before, now] = written(keyword);
            found.extend(presence(keyword, before, now));
        }
        for (keyword, narrows, description) in found {
            let impact = match (sense, narrows) {
                (Sense::Warning, _)
                | (Sense::Plain, Some(false))
                | (Sense::Negated, Some(true)) => Impact::Additive,
                (Sense::Condition, _) | (_, None) => Impact::Undecided,
                _ => Impact::Breaking,
            };
            self.record(pointer(self.new, new, &keyword), impact, description);
        }
        for keyword in ["default", "x-default-from"] {
            let [before, now] = written(keyword);
            if before != now {
                let [before, now] = [before, now].map(Option::unwrap_or_default);
                let description = format!("an absent value meant {before}, and means {now}");
                self.record(pointer(self.new, new, keyword), Impact::Breaking, description);
            }
        }
    }

    fn members(&mut self, old: &Schema, new: &Schema, sense: Sense, found: &mut Differences) {
        for (key, id) in &new.properties {
            match old.property(key) {
                Some(before) => self.pair(before, *id, sense),
                // Only where keys are declared is a new one a new field, and not a new condition.
                None => {
                    let is_field =
                        sense == Sense::Plain && (new.x.rule.is_none() || new.types.is_some());
                    found.push((
                        format!("properties/{key}"),
                        is_field.then_some(false),
                        format!("`{key}` is new"),
                    ));
                }
            }
        }
        for (key, _) in old.properties.iter().filter(|(key, _)| new.property(key).is_none()) {
            found.push((
                format!("properties/{key}"),
                (sense == Sense::Plain).then_some(true),
                format!("`{key}` is gone"),
            ));
        }
        let keyed = [
            ("patternProperties", &old.pattern_properties, &new.pattern_properties),
            ("dependentSchemas", &old.dependent_schemas, &new.dependent_schemas),
        ];
        for (keyword, before, now) in keyed {
            for key in before.iter().chain(now).map(|(key, _)| key) {
                let find = |entries: &[(&str, Id)]| {
                    entries.iter().find(|(other, _)| other == key).map(|(_, id)| *id)
                };
                self.optional(&format!("{keyword}/{key}"), find(before), find(now), sense, found);
            }
        }
    }

    fn optional(
        &mut self,
        keyword: &str,
        old: Option<Id>,
        new: Option<Id>,
        sense: Sense,
        found: &mut Differences,
    ) {
        match (old, new) {
            (Some(old), Some(new)) => crate::stack::grown(|| self.pair(old, new, sense)),
            _ => found.extend(presence(keyword, old.map(drop), new.map(drop))),
        }
    }

    fn applicators(&mut self, old: &Schema, new: &Schema, sense: Sense, found: &mut Differences) {
        let turned = |to: Sense| match (sense, to) {
            (Sense::Plain, _) => to,
            (Sense::Negated, Sense::Negated) => Sense::Plain,
            (Sense::Negated, _) => to,
            _ => sense,
        };
        type Slot = fn(&Schema) -> Option<Id>;
        let slots: [(&str, Slot, Sense); 10] = [
            ("items", |schema| schema.items, sense),
            ("contains", |schema| schema.contains.map(|(id, _)| id), sense),
            ("unevaluatedItems", |schema| schema.unevaluated_items, sense),
            ("additionalProperties", |schema| schema.additional_properties, sense),
            ("propertyNames", |schema| schema.property_names, sense),
            ("unevaluatedProperties", |schema| schema.unevaluated_properties, sense),
            ("not", |schema| schema.not, turned(Sense::Negated)),
            ("if", |schema| Some(schema.conditional?.test), turned(Sense::Condition)),
            ("then", |schema| schema.conditional?.then, sense),
            ("else", |schema| schema.conditional?.otherwise, sense),
        ];
        slots.into_iter().for_each(|(keyword, slot, sense)| {
            self.optional(keyword, slot(old), slot(new), sense, found)
        });
        for index in 0..old.prefix_items.len().max(new.prefix_items.len()) {
            self.optional(
                "prefixItems",
                old.prefix_items.get(index).copied(),
                new.prefix_items.get(index).copied(),
                sense,
                found,
            );
        }
        self.optional(
            "$ref",
            old.references.first().copied(),
            new.references.first().copied(),
            sense,
            found,
        );
        self.list("allOf", &old.all_of, &new.all_of, true, sense, found);
        // What holds for one release of a host leaves the format as it was.
        let general = |model: &Model, schema: &Schema| -> Vec<Id> {
            let is_general = |id: &Id| model[*id].x.rule.is_none_or(|rule| rule.releases.is_none());
            schema.refusals.iter().copied().filter(is_general).collect()
        };
        self.list("x-refuse", &general(self.old, old), &general(self.new, new), true, sense, found);
        self.list("x-warn", &old.warnings, &new.warnings, false, Sense::Warning, found);
        for exclusive in [false, true] {
            match [old, new]
                .map(|schema| schema.unions.iter().find(|union| union.exclusive == exclusive))
            {
                [Some(before), Some(now)] => {
                    self.list(now.keyword(), &before.branches, &now.branches, false, sense, found)
                }
                [before, now] => {
                    found.extend(before.or(now).and_then(|union| {
                        presence(union.keyword(), before.map(drop), now.map(drop))
                    }))
                }
            }
        }
    }

    /// Pairs entries by what identifies them, and the rest in order.
    fn list(
        &mut self,
        keyword: &str,
        old: &[Id],
        new: &[Id],
        adding_narrows: bool,
        sense: Sense,
        found: &mut Differences,
    ) {
        let mut unmatched = old.to_vec();
        for (index, id) in new.iter().enumerate() {
            let name = identity(self.new, *id);
            match unmatched.iter().position(|before| identity(self.old, *before) == name) {
                Some(position) => self.pair(unmatched.remove(position), *id, sense),
                None => found.push((
                    format!("{keyword}/{index}"),
                    Some(adding_narrows),
                    format!("an entry is new: {name}"),
                )),
            }
        }
        let narrows = Some(!adding_narrows && sense != Sense::Warning);
        found.extend(unmatched.iter().map(|id| {
            (keyword.to_owned(), narrows, format!("an entry is gone: {}", identity(self.old, *id)))
        }));
    }
}

fn only_reference(schema: &Schema) -> Option<Id> {
    let is_bare = schema.has_only(&["$ref", "description", "title", "$comment"]);
    schema.references.first().copied().filter(|_| is_bare)
}

/// A rule id, a tag's value, the required keys, or else the types.
fn identity(model: &Model, id: Id) -> String {
    let schemas = || model.conjuncts(id).into_iter().map(|id| &model[id]);
    let tag = schemas().flat_map(|schema| &schema.properties).find_map(|(_, id)| {
        match model[*id].constants.as_deref()? {
            [only] => Some(only.value.to_value().to_string()),
            _ => None,
        }
    });
    let rule = || schemas().find_map(|schema| Some(format!("`{}`", schema.x.rule.as_ref()?.id)));
    let keys = || {
        (model[id].properties.is_empty() && !model[id].required.is_empty())
            .then(|| model[id].required.join(", "))
    };
    let types = || model.types(id).each().map(|(name, _)| name).collect::<Vec<_>>().join(" or ");
    tag.or_else(rule).or_else(keys).unwrap_or_else(types)
}
