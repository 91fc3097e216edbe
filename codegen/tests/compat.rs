//! How changes to a schema are sorted.

use std::fs;

use plugspec_codegen::Impact::{Additive, Breaking, Undecided};
use plugspec_codegen::{Comparison, Generator};
use serde_json::{Value, json};

fn compare(old: &Value, new: &Value) -> Comparison {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = [("old", old), ("new", new)].map(|(name, schema)| {
        fs::write(folder.path().join(name), schema.to_string()).unwrap();
        Generator::new(folder.path().join(name)).id("demo")
    });
    new.compare_with(&old).unwrap()
}

fn rule(id: &str) -> Value {
    json!({ "id": id, "origin": "advice", "message": "m", "help": "h" })
}

#[test]
fn each_change_has_its_pointer_and_impact() {
    for (old, new, pointer, impact) in [
        (json!({}), json!({ "properties": { "a": {} } }), "#/properties/a", Additive),
        (json!({ "properties": { "a": {} } }), json!({}), "#/properties/a", Breaking),
        (json!({}), json!({ "required": ["a"] }), "#/required", Breaking),
        (json!({ "maxLength": 9 }), json!({ "maxLength": 8 }), "#/maxLength", Breaking),
        (json!({ "minimum": 1 }), json!({ "minimum": 0 }), "#/minimum", Additive),
        (json!({ "enum": [1, 2] }), json!({ "enum": [1] }), "#/enum", Breaking),
        (json!({ "enum": [1] }), json!({ "enum": [2, 1] }), "#/enum", Additive),
        (
            json!({ "not": { "enum": [1] } }),
            json!({ "not": { "enum": [1, 2] } }),
            "#/not/enum",
            Breaking,
        ),
        (json!({ "type": "number" }), json!({ "type": "integer" }), "#/type", Breaking),
        (json!({ "pattern": "a" }), json!({ "pattern": "b" }), "#/pattern", Breaking),
        (json!({ "pattern": "^a+$" }), json!({ "pattern": "^[ab]+$" }), "#/pattern", Additive),
        (
            json!({ "pattern": "(?<![ab])c" }),
            json!({ "pattern": "(?<!a)c" }),
            "#/pattern",
            Undecided,
        ),
        (json!({ "default": 1 }), json!({ "default": 2 }), "#/default", Breaking),
        (json!({ "x-rule": rule("a") }), json!({ "x-rule": rule("b") }), "#/x-rule", Breaking),
        (
            json!({}),
            json!({ "x-warn": [{ "x-rule": rule("a"), "minLength": 1 }] }),
            "#/x-warn/0",
            Additive,
        ),
        (json!({}), json!({ "x-unique": { "each": "*" } }), "#/x-unique", Breaking),
    ] {
        let comparison = compare(&old, &new);
        let changes: Vec<_> =
            comparison.changes.iter().map(|one| (one.pointer.as_str(), one.impact)).collect();
        assert_eq!(changes, [(pointer, impact)], "{old} to {new}");
        assert_eq!(comparison.is_allowed(), impact != Breaking);
    }
}

#[test]
fn rewording_and_moving_are_no_changes() {
    let old = json!({ "items": { "type": "string", "description": "Old." } });
    let new = json!({ "items": { "$ref": "#/$defs/a" }, "$defs": { "a": { "type": "string" } } });
    assert_eq!(compare(&old, &new).changes, []);
}

#[test]
fn a_correction_excuses_one_change() {
    let schema = |limit: u8, corrections: Value| {
        json!({
            "x-format": { "id": "demo", "fileName": "a.json", "corrections": corrections },
            "maxLength": limit,
        })
    };
    let reason = json!({ "#/maxLength": "The host never took more." });
    assert!(compare(&schema(9, json!({})), &schema(8, reason.clone())).is_allowed());
    assert!(!compare(&schema(8, reason.clone()), &schema(7, reason)).is_allowed());
}
