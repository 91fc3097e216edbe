//! The modules of SchemaStore's formats, and plain typify types for the peers.

#[path = "src/store.rs"]
mod store;

use std::path::Path;
use std::{env, fs};

use plugspec_codegen::{Edition, Generator};
use serde_json::{Map, Value, json};

fn main() {
    let out = env::var("OUT_DIR").unwrap();
    let write = |name: &str, text: &str| fs::write(format!("{out}/{name}.rs"), text).unwrap();
    for id in ["haloforge", "lyrico", "simplewebserver", "stellatune"] {
        let path = format!("../../generated/src/{id}/schema.json");
        println!("cargo::rerun-if-changed={path}");
        let root = read(path.as_ref());
        let mut definitions = Map::new();
        let manifest = shape(&root, &root, &mut definitions);
        definitions.insert("Manifest".to_owned(), manifest);
        write(id, &typify(json!({ "definitions": definitions })).unwrap());
    }

    let mut rows = String::new();
    for (index, name) in store::pick(20, 0).iter().enumerate() {
        let path = store::schema_path(name).canonicalize().unwrap();
        let generator = Generator::new(&path).edition(Edition::Two).id("format");
        write(&format!("store{index}-ours"), &generator.generate().unwrap().rust());
        // Where typify gives up, the peer stops at the `Value`, which costs it less.
        let untyped = store::UNTYPED.to_owned();
        write(&format!("store{index}"), &store_types(&read(&path)).unwrap_or(untyped));
        rows += &format!("store{index} {name:?} {path:?}\n");
    }
    write("store", &format!("store_formats! {{ {rows} }}"));
}

fn read(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn typify(schema: Value) -> Option<String> {
    let mut types = typify::TypeSpace::default();
    types.add_root_schema(serde_json::from_value(schema).ok()?).ok()?;
    Some(types.to_stream().to_string())
}

fn store_types(schema: &Value) -> Option<String> {
    let mut schema = without_checks(schema);
    schema["title"] = json!("Manifest");
    std::panic::catch_unwind(|| typify(schema)).ok()?
}

/// `schema` without what typify would check a second time, or needs further crates for.
fn without_checks(schema: &Value) -> Value {
    let is_check = |keyword: &str, value: &Value| match keyword {
        "pattern" | "format" | "title" | "description" => value.is_string(),
        "minLength" | "maxLength" => value.is_number(),
        "default" | "patternProperties" | "propertyNames" => value.get("type").is_none(),
        _ => false,
    };
    match schema {
        Value::Object(members) => {
            let kept = members.iter().filter(|(keyword, value)| !is_check(keyword, value));
            kept.map(|(keyword, value)| (keyword, without_checks(value))).collect()
        }
        Value::Array(items) => items.iter().map(without_checks).collect(),
        _ => schema.clone(),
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
