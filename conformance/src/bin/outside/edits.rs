//! Seeded edits of a schema: those that may change what it means, and rewrites that keep it.

use serde_json::{Map, Value, json};

use crate::random::Random;

const OF_ONE: [&str; 12] = [
    "items",
    "additionalItems",
    "contains",
    "additionalProperties",
    "propertyNames",
    "unevaluatedItems",
    "unevaluatedProperties",
    "not",
    "if",
    "then",
    "else",
    "x-expect",
];
const OF_LISTS: [&str; 5] = ["allOf", "anyOf", "oneOf", "prefixItems", "items"];
const OF_MAPS: [&str; 6] =
    ["properties", "patternProperties", "dependentSchemas", "dependencies", "$defs", "definitions"];
/// The keywords that say nothing of a value, or that others refer to.
const KEPT: [&str; 11] = [
    "$schema",
    "$id",
    "id",
    "$defs",
    "definitions",
    "title",
    "description",
    "markdownDescription",
    "$comment",
    "examples",
    "default",
];
/// Keywords that mean the same wherever they stand, whatever is beside them.
const LONE: [&str; 8] =
    ["type", "enum", "required", "pattern", "maxLength", "minLength", "minItems", "not"];

/// The pointer of each subschema that is an object.
fn subschemas(schema: &Value, pointer: &str, all: &mut Vec<String>) {
    let Some(keywords) = schema.as_object() else { return };
    all.push(pointer.to_owned());
    for (keyword, value) in keywords {
        let pointer = format!("{pointer}/{keyword}");
        match value {
            Value::Array(list) if OF_LISTS.contains(&keyword.as_str()) => list
                .iter()
                .enumerate()
                .for_each(|(at, one)| subschemas(one, &format!("{pointer}/{at}"), all)),
            Value::Object(map) if OF_MAPS.contains(&keyword.as_str()) => {
                map.iter().for_each(|(key, one)| {
                    subschemas(
                        one,
                        &format!("{pointer}/{}", key.replace('~', "~0").replace('/', "~1")),
                        all,
                    )
                })
            }
            _ if OF_ONE.contains(&keyword.as_str()) => subschemas(value, &pointer, all),
            _ => {}
        }
    }
}

impl Random {
    /// The schema after `change` has done something to one of its subschemas.
    fn changed(
        &mut self,
        schema: &Value,
        change: fn(&mut Self, &mut Map<String, Value>) -> Option<()>,
    ) -> Option<Value> {
        let (mut places, mut edited) = (Vec::new(), schema.clone());
        subschemas(schema, "", &mut places);
        (0..50).find_map(|_| {
            let keywords = edited.pointer_mut(self.0.choice(&places)?)?.as_object_mut()?;
            let before = keywords.clone();
            change(self, keywords);
            (*keywords != before).then_some(())
        })?;
        Some(edited)
    }

    pub fn edited(&mut self, schema: &Value) -> Option<Value> {
        self.changed(schema, |this, keywords| {
            let present = keywords.keys().filter(|keyword| !KEPT.contains(&keyword.as_str()));
            let chosen = this.0.choice(Vec::from_iter(present.cloned()));
            match this.0.u8(..10) {
                0 | 1 => drop(keywords.shift_remove(&chosen?)),
                2..6 => this.alter(&chosen.clone()?, keywords.get_mut(&chosen?)?)?,
                6 => {
                    let [from, to] = this.one(&[
                        ["anyOf", "oneOf"],
                        ["oneOf", "anyOf"],
                        ["anyOf", "allOf"],
                        ["then", "else"],
                        ["additionalProperties", "unevaluatedProperties"],
                        ["unevaluatedProperties", "additionalProperties"],
                    ]);
                    let value = keywords.shift_remove(from)?;
                    keywords.insert(to.to_owned(), value);
                }
                kind => {
                    let (keyword, value) =
                        if kind == 7 { this.applicator(1, &[]) } else { this.assertion() };
                    keywords.insert(keyword.to_owned(), value);
                }
            }
            Some(())
        })
    }

    fn alter(&mut self, keyword: &str, value: &mut Value) -> Option<()> {
        let removes = self.0.bool();
        match value {
            Value::Number(number) => {
                *value = (number.as_f64()? as i64 + self.one(&[-1, 1, 2])).into()
            }
            Value::Bool(flag) => *flag = !*flag,
            Value::String(pattern) if keyword == "pattern" => {
                let changes = [
                    ("+", "*"),
                    ("*", "+"),
                    ("$", ""),
                    ("^", ""),
                    ("a-z", "a-y"),
                    ("a", "[ab]"),
                    ("0-9", "1-9"),
                    ("b", "b$"),
                ];
                let (from, to) = self.0.choice(Vec::from_iter(
                    changes.into_iter().filter(|(from, _)| pattern.contains(from)),
                ))?;
                *pattern = pattern.replacen(from, to, 1);
            }
            Value::String(_) if keyword == "format" => {
                *value = self.one(&["uri", "email", "date"]).into()
            }
            Value::String(_) if keyword == "type" && removes => *value = self.type_name().into(),
            Value::String(name) if keyword == "type" => *value = json!([name, self.type_name()]),
            Value::Array(list) if removes && !list.is_empty() => {
                drop(list.remove(self.0.usize(..list.len())))
            }
            Value::Array(list) if OF_LISTS.contains(&keyword) => list.push(self.schema(1, &[])),
            Value::Array(list) => {
                list.push(if keyword == "type" { self.type_name() } else { self.key() }.into())
            }
            Value::Object(map) if OF_MAPS.contains(&keyword) && removes => {
                let key = self.0.choice(Vec::from_iter(map.keys().cloned()))?;
                map.shift_remove(&key);
            }
            Value::Object(map) if OF_MAPS.contains(&keyword) => {
                drop(map.insert(self.key().to_owned(), self.schema(1, &[])))
            }
            _ if OF_ONE.contains(&keyword) => *value = self.schema(1, &[]),
            _ if keyword == "const" => *value = self.value(1),
            _ => {}
        }
        Some(())
    }

    /// Another way to say the same.
    pub fn rewritten(&mut self, schema: &Value) -> Option<Value> {
        self.changed(schema, |this, keywords| {
            // Beside `$ref`, the older drafts ignore everything.
            let lone = LONE
                .into_iter()
                .filter(|one| keywords.contains_key(*one) && !keywords.contains_key("$ref"));
            let lone = this.0.choice(Vec::from_iter(lone));
            let kind = this.0.u8(..5);
            if kind == 0 {
                let list = this.one(&["anyOf", "oneOf", "allOf", "enum", "required"]);
                return keywords.get_mut(list)?.as_array_mut().map(|list| list.reverse());
            }
            let (keyword, value) = keywords.shift_remove_entry(lone?)?;
            let each = |part: fn(&Value) -> Value| {
                Some(Value::from_iter(value.as_array()?.iter().map(part)))
            };
            let same = match (kind, keyword.as_str()) {
                (1 | 2, "type") => {
                    each(|name| json!({ "type": name })).map(|all| json!({ "anyOf": all }))
                }
                (1 | 2, "enum") => {
                    each(|value| json!({ "enum": [value] })).map(|all| json!({ "anyOf": all }))
                }
                (1 | 2, "required") => {
                    each(|key| json!({ "required": [key] })).map(|all| json!({ "allOf": all }))
                }
                (3, _) => Some(json!({ "not": { "not": { &keyword: value } } })),
                _ => None,
            };
            let parts = keywords.entry("allOf").or_insert(json!([])).as_array_mut()?;
            parts.push(same.unwrap_or(json!({ keyword: value })));
            Some(())
        })
    }
}
