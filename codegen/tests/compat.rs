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

/// The lines that are not additive.
fn objections(old: Value, new: Value) -> Vec<String> {
    let changes =
        compare(&old, &new).changes.into_iter().filter(|change| change.impact != Additive);
    changes.map(|change| change.to_string()).collect()
}

fn record(properties: Value) -> Value {
    json!({ "type": "object", "properties": properties })
}

#[test]
fn a_break_shows_a_manifest_whichever_keyword_changed() {
    let tuple = |length: usize| json!({ "prefixItems": vec![json!({ "const": 1 }); length], "items": false });
    for (old, new, example) in [
        (
            json!({ "oneOf": [{ "maximum": 4 }, { "minimum": 6 }] }),
            json!({ "oneOf": [{ "maximum": 6 }, { "minimum": 6 }] }),
            "6",
        ),
        (tuple(2), tuple(1), "[1, 1]"),
        (
            json!({ "contains": { "const": 1 }, "maxContains": 1 }),
            json!({ "contains": { "enum": [1, 2] }, "maxContains": 1 }),
            "[1, 2]",
        ),
        (
            json!({ "patternProperties": { "^z": {} }, "unevaluatedProperties": false }),
            json!({ "unevaluatedProperties": false }),
            r#"{"z": "a"}"#,
        ),
        (json!({ "pattern": "^v[0-9]+$" }), json!({ "pattern": "^v[1-9][0-9]*$" }), r#""v0""#),
        (json!({ "multipleOf": 0.1 }), json!({ "multipleOf": 0.2 }), "-0.1"),
        (
            json!({ "maximum": 9007199254740993_u64 }),
            json!({ "maximum": 9007199254740992_u64 }),
            "9007199254740993",
        ),
        (json!({ "type": "string" }), json!({ "type": "string", "x-path": {} }), r#""/a""#),
        (json!({ "x-max-utf16-length": 3 }), json!({ "x-max-utf16-length": 2 }), r#""aaa""#),
    ] {
        let examples =
            Vec::from_iter(compare(&old, &new).changes.into_iter().filter_map(|one| one.example));
        assert_eq!(examples, [example], "{old} to {new}");
    }
}

#[test]
fn what_keeps_every_manifest_is_proven_additive() {
    let tree = |limit: u8| json!({ "properties": { "size": { "maximum": limit } }, "items": { "$ref": "#" } });
    for (old, new) in [
        (json!({ "exclusiveMaximum": 5 }), json!({ "maximum": 5 })),
        (
            json!({ "type": "integer", "exclusiveMaximum": 5 }),
            json!({ "type": "integer", "maximum": 4 }),
        ),
        (json!({ "multipleOf": 0.2 }), json!({ "multipleOf": 0.1 })),
        (json!({ "pattern": "^[0-9]{2}$" }), json!({ "pattern": r"^\d+$", "maxLength": 2 })),
        (json!({ "x-max-utf16-length": 2 }), json!({ "x-max-utf16-length": 3 })),
        (json!({ "items": { "type": "boolean" }, "uniqueItems": true }), json!({ "maxItems": 2 })),
        (
            json!({ "anyOf": [{ "type": "string" }, { "type": "null" }] }),
            json!({ "oneOf": [{ "type": "null" }, { "type": "string" }] }),
        ),
        (
            json!({ "dependentRequired": { "a": ["b"] } }),
            json!({ "if": { "required": ["a"] }, "then": { "required": ["b"] } }),
        ),
        (tree(1), tree(2)),
    ] {
        assert_eq!(objections(old.clone(), new), [""; 0], "{old}");
    }
}

#[test]
fn a_new_key_is_additive_only_where_anything_was_taken() {
    let (text, number) = (json!({ "type": "string" }), json!({ "type": "number" }));
    let variants = |more: Value| {
        let variant = |tag: &str, mut keys: Value| {
            keys["t"] = json!({ "const": tag });
            json!({ "type": "object", "required": ["t"], "properties": keys })
        };
        json!({ "oneOf": [variant("a", json!({ "n": text })), variant("b", more)] })
    };
    assert_eq!(objections(variants(json!({})), variants(json!({ "n": number }))), [""; 0]);

    let beside = |rest: Value, keys: Value| json!({ "allOf": [record(keys), rest] });
    for rest in [
        json!({ "additionalProperties": text }),
        json!({ "patternProperties": { "^n": text } }),
        json!({ "required": ["n"] }),
        json!({ "anyOf": [{ "properties": { "n": text } }] }),
    ] {
        let found =
            objections(beside(rest.clone(), json!({})), beside(rest, json!({ "n": number })));
        assert!(
            matches!(&found[..], [only] if only.ends_with(r#"such as {"n": "a"}"#)),
            "{found:?}"
        );
    }
    assert_eq!(objections(record(json!({})), record(json!({ "n": false }))).len(), 1);
}

#[test]
fn each_break_has_a_line_that_says_what_it_breaks() {
    let old = record(
        json!({ "name": { "type": "string", "maxLength": 3 }, "size": { "type": "integer", "default": 1 }, "mode": { "enum": ["a", "b"] } }),
    );
    let new = record(
        json!({ "name": { "type": "string", "maxLength": 2 }, "size": { "type": "integer", "default": 2 }, "mode": { "title": "Way", "enum": ["a"] } }),
    );
    assert_eq!(
        objections(old, new),
        [
            "#/properties/mode: the Rust type `Mode` is now called `Way`; breaks programs",
            r#"#/properties/mode/enum: `"b"` is no longer allowed; breaks manifests such as {"mode": "b"}"#,
            r#"#/properties/name/maxLength: `maxLength` was 3, and is 2; breaks manifests such as {"name": "aaa"}"#,
            "#/properties/size/default: the Rust field `Manifest.size`, if absent, meant `1`, and means `2`; breaks programs",
        ]
    );
}

#[test]
fn a_correction_hides_no_other_break() {
    let schema = |limit: u8, corrections: Value| json!({ "x-format": { "id": "demo", "fileName": "a.json", "corrections": corrections }, "maxLength": limit, "maxItems": limit });
    let reason = json!({ "#/maxLength": "The host never took more." });
    assert!(!compare(&schema(9, json!({})), &schema(8, reason)).is_allowed());
}

#[test]
fn an_empty_lua_table_is_a_list_and_an_object() {
    let facts = json!({ "id": "demo", "fileName": "a.lua", "syntax": "lua" });
    let old = json!({ "x-format": facts, "type": "array" });
    let new = json!({ "x-format": facts, "not": { "type": "object" } });
    assert_eq!(objections(old, new), ["#/not: `not` is new; breaks manifests such as {}"]);
}

#[test]
fn a_question_that_is_too_hard_ends_undecided() {
    // Twelve keys cannot have eleven different values, but no search sees that quickly.
    let keys = Vec::from_iter((0..12).map(|number| format!("k{number}")));
    let pairs = keys
        .iter()
        .enumerate()
        .flat_map(|(at, key)| keys[..at].iter().map(move |other| (key, other)));
    let differ = pairs.flat_map(|(key, other)| {
        (0..11).map(move |value| json!({ "not": { "properties": { key: { "const": value }, other: { "const": value } } } }))
    });
    let values = Value::from_iter(
        keys.iter().map(|key| (key.as_str(), json!({ "enum": Vec::from_iter(0..11) }))),
    );
    let old = json!({ "type": "object", "required": keys, "properties": values, "allOf": Vec::from_iter(differ) });
    let mut new = old.clone();
    new["maxProperties"] = 1.into();
    assert_eq!(objections(old, new), ["#/maxProperties: `maxProperties` is new"]);
}

#[test]
fn a_migration_excuses_only_the_key_that_it_takes_away() {
    let schema = |inner: &str, migrations: Value| {
        let part = record(json!({ inner: { "type": "string" } }));
        let mut root = record(json!({ "a": part, "b": part }));
        root["x-format"] = json!({ "id": "demo", "fileName": "a.json", "migrations": migrations });
        root
    };
    let new = schema("y", json!([{ "rename": "x", "to": "y", "in": "a" }]));
    assert_eq!(
        objections(schema("x", json!([])), new),
        [
            "#/properties/a/properties/x: the Rust field `A.x` is gone; breaks programs (migrated)",
            "#/properties/b/properties/x: the Rust field `B.x` is gone; breaks programs",
        ]
    );
}

#[test]
fn a_large_union_of_single_keys_is_decided() {
    let union = |limit: u8| {
        let branch = |number: u8| {
            let (key, limit) = (format!("k{number}"), if number == 40 { limit } else { 5 });
            json!({ "required": [key], "properties": { &key: { "maxLength": limit } }, "additionalProperties": false })
        };
        json!({ "type": "object", "oneOf": Value::from_iter((0..80).map(branch)) })
    };
    assert_eq!(objections(union(5), union(6)), [""; 0]);
    assert_eq!(objections(union(5), union(4)).len(), 1);
}

#[test]
fn an_example_satisfies_the_rules_between_values() {
    let schema = |most: u8| {
        json!({
            "required": ["main", "names"],
            "properties": { "main": { "type": "string" }, "names": { "type": "array" }, "size": { "maximum": most } },
            "x-reference": { "from": "main", "to": "names/*" },
            "x-rule": rule("main"),
            "type": "object",
            "examples": [{ "main": "b", "names": ["b"] }],
        })
    };
    let [found] = &objections(schema(2), schema(1))[..] else { panic!() };
    assert!(found.ends_with(r#"such as {"main": "b", "names": ["b"], "size": 2}"#), "{found}");
}

#[test]
fn a_rule_that_a_migration_may_disturb_is_undecided() {
    let schema = |kinds: Value, migrations: Value| {
        let mut root = json!({ "items": { "enum": kinds }, "x-unique": { "each": "*" } });
        root = record(json!({ "kinds": root }));
        root["x-format"] = json!({ "id": "demo", "fileName": "a.json", "migrations": migrations });
        root["x-unique"] = json!({ "each": "kinds/*" });
        root
    };
    let new = schema(json!(["b"]), json!([{ "replace": "kinds/*", "from": "a", "value": "b" }]));
    let comparison = compare(&schema(json!(["a", "b"]), json!([])), &new);
    assert!(comparison.is_allowed() && !comparison.is_allowed_strictly(), "{comparison:#?}");
}
