//! Plain typify types for the peers, from the shapes in each canonical schema.

use std::{env, fs};

use serde_json::{Map, Value, json};

fn main() {
    for id in ["haloforge", "lyrico", "simplewebserver", "stellatune"] {
        let path = format!("../../generated/src/{id}/schema.json");
        println!("cargo::rerun-if-changed={path}");
        let root: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
        let mut definitions = Map::new();
        let manifest = shape(&root, &root, &mut definitions);
        definitions.insert("Manifest".to_owned(), manifest);
        let mut types = typify::TypeSpace::default();
        types
            .add_root_schema(serde_json::from_value(json!({ "definitions": definitions })).unwrap())
            .unwrap();
        fs::write(
            format!("{}/{id}.rs", env::var("OUT_DIR").unwrap()),
            types.to_stream().to_string(),
        )
        .unwrap();
    }
}

/// Drops every constraint, which typify would check a second time or panic on.
fn shape(root: &Value, schema: &Value, definitions: &mut Map<String, Value>) -> Value {
    if let (Some(pointer), None) = (schema["$ref"].as_str(), schema.get("type")) {
        let (name, target) =
            (pointer.rsplit('/').next().unwrap(), root.pointer(&pointer[1..]).unwrap());
        if target.get("properties").is_none() && target.get("oneOf").is_none() {
            return shape(root, target, definitions);
        }
        if !definitions.contains_key(name) {
            definitions.insert(name.to_owned(), Value::Null);
            definitions[name] = shape(root, target, definitions);
        }
        return json!({ "$ref": format!("#/definitions/{name}") });
    }
    if let Some(branches) = schema["oneOf"].as_array() {
        if schema["type"] == "string" {
            return json!({
                "type": "string",
                "enum": branches.iter().filter(|one| one.get("x-alias-of").is_none()).map(|one| one["const"].clone()).collect::<Value>(),
            });
        }
        return json!({
            "oneOf": branches.iter().map(|one| shape(root, &variant(schema, one), definitions)).collect::<Value>(),
        });
    }
    if let Some(optional) = schema["anyOf"].get(0) {
        return shape(root, optional, definitions);
    }
    if schema["const"].is_string() {
        return json!({ "type": "string", "enum": [schema["const"]] });
    }
    let mut kept = json!({});
    for (keyword, value) in schema.as_object().into_iter().flatten() {
        kept[keyword] = match keyword.as_str() {
            "type" => value.get(0).unwrap_or(value).clone(),
            "required" => value.clone(),
            "items" | "additionalProperties" => shape(root, value, definitions),
            "properties" => value
                .as_object()
                .unwrap()
                .iter()
                .map(|(key, one)| (key, shape(root, one, definitions)))
                .collect(),
            _ => continue,
        };
    }
    kept
}

/// A branch with what all branches share, so that typify makes a tagged enum.
fn variant(shared: &Value, branch: &Value) -> Value {
    let both = [shared, branch];
    let properties: Map<_, _> = both
        .iter()
        .filter_map(|one| one["properties"].as_object())
        .flatten()
        .map(|(k, v)| (k.clone(), v.clone()))
        .collect();
    let required: Value =
        both.iter().filter_map(|one| one["required"].as_array()).flatten().cloned().collect();
    json!({ "type": "object", "properties": properties, "required": required })
}
