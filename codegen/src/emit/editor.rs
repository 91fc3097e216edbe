//! A self-contained draft-07 schema, with the annotations that editors read.
//!
//! It may accept more than the validator, and never less: what draft-07 cannot say is left out,
//! together with whatever would turn that leniency into a refusal.

use std::collections::BTreeMap;

use plugspec_runtime::support::{Keyword, Node, Step, Syntax};
use serde_json::{Map, Value, json};

use super::prose::markdown;

use crate::load::fits_draft_7;
use crate::model::{Constant, Count, Id, Model, ROOT, Schema, SchemaKey};
use crate::names::Names;

struct Export<'m> {
    model: &'m Model<'m>,
    names: Names,
    defined: BTreeMap<Id, String>,
    definitions: Map<String, Value>,
    /// By id, whether it reaches something that draft-07 cannot say.
    is_lossy: Vec<bool>,
}

/// What editors read, and what is passed on to them as the author wrote it.
pub(super) const ANNOTATIONS: [&str; 12] = [
    "markdownDescription",
    "deprecated",
    "deprecationMessage",
    "markdownDeprecationMessage",
    "enumDescriptions",
    "markdownEnumDescriptions",
    "enumItemLabels",
    "errorMessage",
    "patternErrorMessage",
    "defaultSnippets",
    "doNotSuggest",
    "suggestSortText",
];

pub(crate) fn text(model: &Model) -> String {
    format!("{:#}\n", export(model, |_| false))
}

/// `will_lose` tells the subschemas from which the caller is going to remove something that asserts.
pub(super) fn export(model: &Model, will_lose: fn(&Schema) -> bool) -> Value {
    let mut export = Export {
        model,
        names: Names::default(),
        defined: BTreeMap::new(),
        definitions: Map::new(),
        is_lossy: model.reaching(|schema| is_lossy(schema) || will_lose(schema)),
    };
    let mut root = json!({ "$schema": "http://json-schema.org/draft-07/schema#" });
    match export.schema(ROOT) {
        Value::Object(keywords) if keywords.contains_key("$ref") => {
            root["allOf"] = json!([keywords])
        }
        Value::Object(keywords) => {
            keywords.into_iter().for_each(|(keyword, value)| root[keyword] = value)
        }
        verdict => root["allOf"] = json!([verdict]),
    }
    if let Some(example) = model[ROOT]
        .examples()
        .next()
        .map(Node::to_value)
        .filter(|_| root.get("defaultSnippets").is_none())
    {
        root["defaultSnippets"] = json!([{ "label": format!("A minimal {} plugin", model.facts.host()), "body": example }]);
    }
    let tolerates = |slip| {
        model.facts.main_syntax() == Syntax::Jsonc || model.facts.reader.tolerates.contains(&slip)
    };
    for (slip, keyword) in [("comment", "allowComments"), ("trailing-comma", "allowTrailingCommas")]
    {
        tolerates(slip).then(|| root[keyword] = true.into());
    }
    if SchemaKey::of(model) == SchemaKey::Spared && root.get("additionalProperties").is_some() {
        root["properties"][SchemaKey::NAME] = json!({ "type": "string" });
    }
    if !export.definitions.is_empty() {
        root["definitions"] = export.definitions.into();
    }
    root
}

fn is_lossy(schema: &Schema) -> bool {
    schema.unevaluated_items.or(schema.unevaluated_properties).is_some()
        || schema.contains.is_some_and(|(_, count)| count != Count { min: 1, max: None })
}

fn enumerate(constants: &[&Constant], out: &mut Value) {
    out["enum"] = constants.iter().map(|constant| constant.value.to_value()).collect();
    let texts = || constants.iter().map(|constant| constant.description.unwrap_or_default());
    if texts().any(|text| !text.is_empty()) {
        out["enumDescriptions"] = texts().collect();
        out["markdownEnumDescriptions"] = texts().map(markdown).collect();
    }
}

impl Export<'_> {
    fn is_exact(&self, id: Id) -> bool {
        !self.is_lossy[id]
    }

    fn reference(&mut self, id: Id) -> Value {
        if id == ROOT {
            return json!({ "$ref": "#" });
        }
        if !self.defined.contains_key(&id) {
            let name = self.model[id].at.nearest_name().unwrap_or("schema");
            let name = self.names.claim(&name.replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
            self.defined.insert(id, name.clone());
            let mut schema = crate::stack::grown(|| self.schema(id));
            // VS Code shows the last description that applies, which would hide the property's own.
            if let Some(keywords) = schema.as_object_mut() {
                keywords.retain(|keyword, _| {
                    !matches!(keyword.as_str(), "description" | "markdownDescription")
                });
            }
            self.definitions.insert(name, schema);
        }
        json!({ "$ref": format!("#/definitions/{}", self.defined[&id]) })
    }

    /// Gives a child without a description that of the definition it refers to.
    fn inherit_description(&self, id: Id, exported: &mut Value) {
        let inherited =
            self.model.conjuncts(id).into_iter().find_map(|id| self.model[id].description());
        let Some(text) =
            inherited.filter(|_| self.model[id].description().is_none() && exported.is_object())
        else {
            return;
        };
        if exported.get("$ref").is_some() {
            *exported = json!({ "allOf": [exported.take()] });
        }
        (exported["description"], exported["markdownDescription"]) =
            (json!(text), markdown(text).into());
    }

    fn list(&mut self, ids: &[Id]) -> Vec<Value> {
        ids.iter().map(|id| self.schema(*id)).collect()
    }

    fn map(&mut self, entries: &[(&str, Id)]) -> Map<String, Value> {
        entries.iter().map(|(key, id)| ((*key).to_owned(), self.schema(*id))).collect()
    }

    fn schema(&mut self, id: Id) -> Value {
        let schema = &self.model[id];
        if schema.never {
            return false.into();
        }
        let mut out = self.annotations(id);
        self.values(schema, &mut out);
        self.children(schema, &mut out);
        if schema.deprecation() == Some("") {
            out["deprecationMessage"] = "This is deprecated.".into();
        }
        for keyword in ANNOTATIONS {
            let written = schema.get(keyword).filter(|value| fits_draft_7(keyword, *value));
            written.into_iter().for_each(|written| out[keyword] = written.to_value());
        }
        let mut parts: Vec<_> = schema.references.iter().map(|id| self.reference(*id)).collect();
        parts.extend(self.list(&schema.all_of).into_iter().filter(|part| *part != json!({})));
        // Editors complete it, and refuse nothing.
        parts.extend(schema.expected.map(|id| json!({ "anyOf": [self.schema(id), {}] })));
        for union in &schema.unions {
            let keyword = if union.branches.iter().all(|id| self.is_exact(*id)) {
                union.keyword()
            } else {
                "anyOf"
            };
            let mut branches = self.list(&union.branches);
            // Editors show what is said of a tag's value, not of its branch.
            for (branch, id) in branches.iter_mut().zip(&union.branches) {
                let tags = branch
                    .get_mut("properties")
                    .and_then(Value::as_object_mut)
                    .into_iter()
                    .flat_map(Map::values_mut);
                for (tag, text) in tags
                    .filter(|tag| tag.get("const").is_some() && tag.get("description").is_none())
                    .zip(self.model[*id].description())
                {
                    (tag["description"], tag["markdownDescription"]) =
                        (json!(text), markdown(text).into());
                }
            }
            if out.get(keyword).is_none() {
                out[keyword] = branches.into()
            } else {
                parts.push(json!({ keyword: branches }))
            }
        }
        if let Some(banned) = schema.not.filter(|id| self.is_exact(*id)) {
            out["not"] = self.schema(banned);
        }
        if let Some(conditional) =
            schema.conditional.filter(|conditional| self.is_exact(conditional.test))
        {
            for (keyword, id) in [
                ("if", Some(conditional.test)),
                ("then", conditional.then),
                ("else", conditional.otherwise),
            ] {
                id.into_iter().for_each(|id| out[keyword] = self.schema(id));
            }
        }
        // Draft-07 ignores everything beside `$ref`.
        if out == json!({}) && parts.len() == 1 {
            return parts.remove(0);
        }
        if !parts.is_empty() {
            out["allOf"] = parts.into();
        }
        out
    }

    fn annotations(&self, id: Id) -> Value {
        let (schema, mut out) = (&self.model[id], json!({}));
        schema.title().iter().filter(|_| id == ROOT).for_each(|title| out["title"] = json!(title));
        if let Some(description) = schema.description() {
            out["description"] = json!(description);
            out["markdownDescription"] = markdown(description).into();
        }
        schema.get("default").iter().for_each(|default| out["default"] = default.to_value());
        schema.x.retired.iter().for_each(|help| {
            out["deprecationMessage"] = format!("This key is retired: {help}.").into()
        });
        if let (Some(rule), Some(_)) = (&schema.x.rule, &schema.pattern) {
            out["patternErrorMessage"] = json!(rule.help);
        }
        if id != ROOT {
            let snippets = self.snippets(id);
            let examples = schema.examples().map(Node::to_value).collect();
            for (keyword, list) in [("examples", &examples), ("defaultSnippets", &snippets)] {
                if !list.is_empty() {
                    out[keyword] = json!(list);
                }
            }
        }
        out
    }

    /// An object's required keys with tab stops, once for each variant.
    fn snippets(&self, id: Id) -> Vec<Value> {
        let (model, schema) = (self.model, &self.model[id]);
        let body = |ids: &[Id]| {
            let keys = ids.iter().flat_map(|id| &model[*id].required).enumerate();
            let value = |index: usize, key: &str| match ids
                .iter()
                .find_map(|id| model[*id].property(key))
                .map(|id| model.types(id))
            {
                Some(crate::model::Types::STRING) => json!(format!("${}", index + 1)),
                _ => json!(format!("^${}", index + 1)),
            };
            keys.map(|(index, key)| (*key, value(index, key))).collect::<Value>()
        };
        let Some(tagged) = schema.unions.iter().find_map(|union| model.tagged(id, union)) else {
            let is_described = schema.types.is_some() && !schema.required.is_empty();
            return Vec::from_iter(
                is_described
                    .then(|| json!({ "label": schema.required.join(", "), "body": body(&[id]) })),
            );
        };
        let variants = tagged.branches.iter().map(|(branch, names)| {
            let mut body = body(&[id, *branch]);
            body[tagged.tag] = names[0].into();
            json!({
                "label": names[0],
                "description": model[*branch].description().unwrap_or_default(),
                "body": body,
            })
        });
        variants.collect()
    }

    fn values(&self, schema: &Schema, out: &mut Value) {
        if let Some(written) = schema.types.and(schema.get("type")) {
            out["type"] = written.to_value();
        }
        match schema.constants.as_deref() {
            Some([only]) if only.description.is_none() => out["const"] = only.value.to_value(),
            Some(constants) => match constants
                .iter()
                .partition::<Vec<_>, _>(|constant| constant.x.alias_of.is_none())
            {
                (advised, aliases) if aliases.is_empty() => enumerate(&advised, out),
                (advised, aliases) => {
                    out["anyOf"] = json!([{}, { "doNotSuggest": true }]);
                    enumerate(&advised, &mut out["anyOf"][0]);
                    enumerate(&aliases, &mut out["anyOf"][1]);
                }
            },
            None => {}
        }
        schema.bounds.iter().for_each(|(bound, limit)| out[bound.keyword()] = limit.to_value());
        schema.format.iter().for_each(|format| out["format"] = format.name().into());
        schema.pattern.iter().for_each(|pattern| out["pattern"] = json!(pattern));
        for (suffix, count) in [
            ("Length", schema.length),
            ("Items", schema.item_count),
            ("Properties", schema.property_count),
        ] {
            (count.min > 0).then(|| out[format!("min{suffix}")] = count.min.into());
            count.max.into_iter().for_each(|max| out[format!("max{suffix}")] = max.into());
        }
        let whole_items = schema.x.claims.iter().any(|claim| {
            let Keyword::Unique(unique) = claim else { return false };
            let never_null = schema
                .items
                .is_some_and(|id| !self.model.types(id).includes(crate::model::Types::NULL));
            unique.each == [Step::Each]
                && never_null
                && unique.by.iter().all(|column| column.key.is_none())
        });
        if schema.unique_items || whole_items {
            out["uniqueItems"] = true.into();
        }
    }

    fn children(&mut self, schema: &Schema, out: &mut Value) {
        if !schema.required.is_empty() {
            out["required"] = json!(schema.required);
        }
        for (keyword, entries) in
            [("properties", &schema.properties), ("patternProperties", &schema.pattern_properties)]
        {
            (!entries.is_empty()).then(|| out[keyword] = self.map(entries).into());
        }
        let mut dependencies = self.map(&schema.dependent_schemas);
        for (key, wanted) in &schema.dependent_required {
            let both =
                dependencies.get(*key).map(|other| json!({ "required": wanted, "allOf": [other] }));
            dependencies.insert((*key).to_owned(), both.unwrap_or(json!(wanted)));
        }
        (!dependencies.is_empty()).then(|| out["dependencies"] = dependencies.into());
        (!schema.prefix_items.is_empty())
            .then(|| out["items"] = self.list(&schema.prefix_items).into());
        let singles = [
            (
                if schema.prefix_items.is_empty() { "items" } else { "additionalItems" },
                schema.items,
            ),
            ("contains", schema.contains.filter(|(_, count)| count.min > 0).map(|(id, _)| id)),
            ("additionalProperties", schema.additional_properties),
            ("propertyNames", schema.property_names),
        ];
        for (keyword, id) in singles {
            id.into_iter().for_each(|id| out[keyword] = self.schema(id));
        }
        // Without a type, a subschema only adds conditions to what is described elsewhere.
        if schema.types.is_some() {
            for (key, id) in &schema.properties {
                self.inherit_description(*id, &mut out["properties"][key]);
            }
            if let Some(id) = schema.items.filter(|_| schema.prefix_items.is_empty()) {
                self.inherit_description(id, &mut out["items"]);
            }
        }
    }
}
