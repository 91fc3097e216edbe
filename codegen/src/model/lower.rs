//! Schema files to the model. What cannot be honoured is refused here.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use super::extensions::{Extensions, Facts};
use super::{Bound, Conditional, Constant, Count, Id, Model, Schema, Types, Union};
use crate::Dialect;
use crate::load::{Location, Sources};
use crate::problem::Problem;

struct Lowering {
    sources: Sources,
    ids: BTreeMap<Location, Id>,
    /// Every location reached, by id. Those past the end of the model are still to do.
    reached: Vec<Location>,
    dynamic_references: Vec<(String, Location)>,
}

impl Model {
    /// Lowers all that the root reaches. Problems go to the sources' lists.
    pub fn lower(sources: Sources, fallback_id: &str) -> Self {
        let facts = Facts::new(sources.files[0].value.get("x-format"), fallback_id);
        let mut lowering = Lowering {
            sources,
            ids: BTreeMap::new(),
            reached: Vec::new(),
            dynamic_references: Vec::new(),
        };
        lowering.id(Location::default());
        let mut schemas = Vec::new();
        while let Some(at) = lowering.reached.get(schemas.len()).cloned() {
            schemas.push(lowering.schema(at));
        }
        let Lowering { mut sources, dynamic_references, .. } = lowering;
        // With one anchor of its name, a dynamic reference can only ever lead there.
        for (name, at) in dynamic_references {
            if sources.dynamic_anchors.iter().filter(|(anchor, _)| *anchor == name).count() > 1 {
                let message = "a `$dynamicRef` with several possible targets is not supported";
                sources.errors.push(Problem::unsupported(
                    at,
                    message,
                    "express the recursion with `$ref`",
                ));
            }
        }
        Self { sources, facts, schemas }
    }
}

/// Each file has passed its meta-schema, so a keyword's value has the right type or is absent.
impl Lowering {
    fn id(&mut self, at: Location) -> Id {
        *self.ids.entry(at).or_insert_with_key(|at| {
            self.reached.push(at.clone());
            self.reached.len() - 1
        })
    }

    fn one(&mut self, raw: &Value, at: &Location, keyword: &str) -> Option<Id> {
        raw.get(keyword).map(|_| self.id(at.child(keyword)))
    }

    fn list(&mut self, raw: &Value, at: &Location, keyword: &str) -> Vec<Id> {
        let count = raw[keyword].as_array().map_or(0, Vec::len);
        (0..count).map(|index| self.id(at.child(keyword).child(&index.to_string()))).collect()
    }

    fn map(&mut self, raw: &Value, at: &Location, keyword: &str) -> Vec<(String, Id)> {
        let entries =
            raw[keyword].as_object().into_iter().flatten().filter(|(_, value)| !value.is_array());
        entries.map(|(name, _)| (name.clone(), self.id(at.child(keyword).child(name)))).collect()
    }

    fn reference(&mut self, raw: &Value, at: &Location, keyword: &str) -> Option<Id> {
        let (text, at) = (raw[keyword].as_str()?, at.child(keyword));
        let target = self
            .sources
            .resolve(text, &at)
            .map_err(|problem| self.sources.errors.push(problem))
            .ok()?;
        let anchor =
            text.split_once('#').map(|(_, fragment)| fragment.to_owned()).unwrap_or_default();
        if keyword == "$dynamicRef" && self.sources.value(&target)["$dynamicAnchor"] == anchor {
            self.dynamic_references.push((anchor, at));
        }
        Some(self.id(target))
    }

    fn extensions(&mut self, raw: &Value, at: &Location) -> Extensions {
        let parsed = raw.is_object().then(|| Extensions::deserialize(raw)).transpose();
        let problem = |error: serde_json::Error| {
            Problem::new(at.clone(), error.to_string(), "see the keyword reference")
        };
        parsed
            .map_err(|error| self.sources.errors.push(problem(error)))
            .ok()
            .flatten()
            .unwrap_or_default()
    }

    fn schema(&mut self, at: Location) -> Schema {
        let raw = &self.sources.value(&at).clone();
        let is_draft7 = self.sources.files[at.file].dialect == Dialect::Draft7;
        let text = |keyword: &str| raw[keyword].as_str().map(str::to_owned);
        let mut schema = Schema {
            title: text("title"),
            description: text("description"),
            default: raw.get("default").cloned(),
            examples: raw["examples"].as_array().cloned().unwrap_or_default(),
            x: self.extensions(raw, &at),
            never: raw == false,
            references: self.reference(raw, &at, "$ref").into_iter().collect(),
            warnings: self.list(raw, &at, "x-warn"),
            at: at.clone(),
            ..Schema::default()
        };
        if is_draft7 && raw.get("$ref").is_some() {
            return schema;
        }
        schema.types = raw.get("type").map(Types::named);
        schema.bounds = Bound::ALL
            .into_iter()
            .filter_map(|b| Some((b, raw[b.keyword()].as_number()?.clone())))
            .collect();
        schema.length = count(raw, "minLength", "maxLength", 0);
        schema.pattern = text("pattern");
        self.array_keywords(raw, &mut schema, is_draft7);
        self.object_keywords(raw, &mut schema, is_draft7);
        self.choices(raw, &mut schema);
        if !is_draft7 {
            schema.references.extend(self.reference(raw, &at, "$dynamicRef"));
        }
        schema.all_of = self.list(raw, &at, "allOf");
        schema.not = self.one(raw, &at, "not");
        schema.conditional = self.one(raw, &at, "if").map(|test| Conditional {
            test,
            then: self.one(raw, &at, "then"),
            otherwise: self.one(raw, &at, "else"),
        });
        schema
    }

    fn array_keywords(&mut self, raw: &Value, schema: &mut Schema, is_draft7: bool) {
        let at = &schema.at;
        schema.item_count = count(raw, "minItems", "maxItems", 0);
        schema.unique_items = raw["uniqueItems"] == true;
        if raw["items"].is_array() {
            schema.prefix_items = self.list(raw, at, "items");
            schema.items = self.one(raw, at, "additionalItems");
        } else {
            schema.items = self.one(raw, at, "items");
        }
        let matches =
            count(if is_draft7 { &Value::Null } else { raw }, "minContains", "maxContains", 1);
        schema.contains = self.one(raw, at, "contains").map(|id| (id, matches));
        if !is_draft7 {
            schema.prefix_items = self.list(raw, at, "prefixItems");
            schema.unevaluated_items = self.one(raw, at, "unevaluatedItems");
        }
    }

    fn object_keywords(&mut self, raw: &Value, schema: &mut Schema, is_draft7: bool) {
        let at = &schema.at;
        schema.property_count = count(raw, "minProperties", "maxProperties", 0);
        schema.required = strings(&raw["required"]);
        schema.properties = self.map(raw, at, "properties");
        schema.pattern_properties = self.map(raw, at, "patternProperties");
        schema.additional_properties = self.one(raw, at, "additionalProperties");
        schema.property_names = self.one(raw, at, "propertyNames");
        // Draft 2020-12 split `dependencies`, but lets validators keep honouring it.
        let keywords = ["dependencies", "dependentRequired", "dependentSchemas"];
        for keyword in keywords.into_iter().take(if is_draft7 { 1 } else { 3 }) {
            let lists = raw[keyword]
                .as_object()
                .into_iter()
                .flatten()
                .filter(|(_, value)| value.is_array());
            schema
                .dependent_required
                .extend(lists.map(|(name, list)| (name.clone(), strings(list))));
            schema.dependent_schemas.extend(self.map(raw, at, keyword));
        }
        if !is_draft7 {
            schema.unevaluated_properties = self.one(raw, at, "unevaluatedProperties");
        }
    }

    fn choices(&mut self, raw: &Value, schema: &mut Schema) {
        let plain = |value: &Value| Constant {
            value: value.clone(),
            description: None,
            x: Extensions::default(),
        };
        schema.constants = match (raw.get("const"), raw["enum"].as_array()) {
            (Some(value), Some(list)) if !list.iter().any(|other| same(value, other)) => {
                Some(Vec::new())
            }
            (Some(value), _) => Some(vec![plain(value)]),
            (None, list) => list.map(|list| list.iter().map(plain).collect()),
        };
        for (keyword, exclusive) in [("anyOf", false), ("oneOf", true)] {
            let Some(branches) = raw[keyword].as_array() else { continue };
            if schema.constants.is_none() && are_described_constants(branches) {
                let described = |branch: &Value| Constant {
                    description: branch["description"].as_str().map(str::to_owned),
                    x: self.extensions(branch, &schema.at),
                    ..plain(&branch["const"])
                };
                schema.constants = Some(branches.iter().map(described).collect());
            } else {
                schema
                    .unions
                    .push(Union { exclusive, branches: self.list(raw, &schema.at, keyword) });
            }
        }
    }
}

fn are_described_constants(branches: &[Value]) -> bool {
    let is_annotation =
        |key: &str| ["title", "description", "$comment", "x-alias-of", "x-facts"].contains(&key);
    branches.iter().enumerate().all(|(index, branch)| {
        branch["const"].is_string()
            && branch
                .as_object()
                .is_some_and(|map| map.keys().all(|key| key == "const" || is_annotation(key)))
            && branches[..index].iter().all(|earlier| earlier["const"] != branch["const"])
    })
}

fn same(left: &Value, right: &Value) -> bool {
    use plugspec_runtime::internal::Reading;
    use plugspec_runtime::support::equals_json;
    equals_json(Reading::of_value(left).root(), &right.to_string())
}

fn strings(list: &Value) -> Vec<String> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned).collect()
}

/// Counts saturate at a size that no manifest reaches and that every target's `usize` holds.
fn count(raw: &Value, min: &str, max: &str, default_min: usize) -> Count {
    let get = |keyword: &str| raw[keyword].as_f64().map(|count| count as u32 as usize);
    Count { min: get(min).unwrap_or(default_min), max: get(max) }
}
