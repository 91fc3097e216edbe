//! Small schemas that are easy to misread, or that could cost much.

use plugspec_codegen::{Generator, MemoryFiles};
use serde_json::{Value, json};

use crate::format_of;

fn messages(schema: &impl std::fmt::Display, manifest: &str) -> Vec<String> {
    let report = format_of(schema).check(manifest.as_bytes());
    assert_eq!(report.omitted(), 0, "{report}");
    report.diagnostics().iter().map(|one| one.message.clone()).collect()
}

#[test]
fn integers_beyond_64_bits_are_compared_exactly() {
    for (schema, valid, invalid) in [
        (
            r#"{"uniqueItems":true}"#,
            "[100000000000000000001,100000000000000000002]",
            "[1e20,100000000000000000000]",
        ),
        (r#"{"const":100000000000000000000}"#, "1e20", "100000000000000000001"),
        (r#"{"enum":[[100000000000000000001]]}"#, "[100000000000000000001]", "[1e20]"),
        (r#"{"minimum":-9223372036854775808}"#, "-9223372036854775808", "-9223372036854775809"),
        (r#"{"multipleOf":2}"#, "100000000000000000002", "100000000000000000001"),
    ] {
        assert_eq!([valid, invalid].map(|text| messages(&schema, text).len()), [0, 1], "{schema}");
    }
    assert_eq!(
        messages(&r#"{"minimum":100000000000000000001}"#, "1e20"),
        ["the manifest must be at least 100000000000000000001, found `1e20`"]
    );
}

#[test]
fn each_of_many_similar_keys_gets_its_own_suggestion() {
    let keys = Vec::from_iter((0..60).map(|n| format!("property_with_a_longer_name_{n}")));
    let misspelt = |key: &String| key.replace("prop", "porp");
    let manifest = Value::from_iter(keys.iter().map(|key| (misspelt(key), 1)));
    let expected = keys.iter().map(|key| {
        format!("the required key `{key}` is missing; `{}` is not a known key", misspelt(key))
    });
    assert_eq!(
        messages(&json!({ "required": keys }), &manifest.to_string()),
        Vec::from_iter(expected)
    );
}

#[test]
fn a_mistake_that_is_reached_in_many_ways_counts_once() {
    let part = json!({ "type": "object", "required": ["a"], "properties": { "a": { "$ref": "#" }, "b": {} } });
    let schema = json!({ "allOf": [part, part] });
    for (innermost, expected) in [
        ("1", "`a` must be an object, found the number `1`"),
        ("{}", "`a` lacks the required key `a`"),
    ] {
        let manifest = [&r#"{"a":"#.repeat(13), innermost, &"}".repeat(13)].concat();
        assert_eq!(messages(&schema, &manifest), [expected]);
    }
}

#[test]
fn defaults_that_double_at_each_level_meet_a_limit() {
    let doubling = |levels: usize| {
        let level = |n: usize| {
            let inner = json!({ "$ref": format!("#/$defs/d{}", n + 1), "default": {} });
            let properties = if n < levels {
                json!({ "a": inner, "b": inner })
            } else {
                json!({ "x": { "default": 1 } })
            };
            (format!("d{n}"), json!({ "type": "object", "properties": properties }))
        };
        json!({ "$ref": "#/$defs/d0", "$defs": Value::from_iter((0..=levels).map(level)) })
    };
    let loaded = format_of(&doubling(1)).load(b"{}").unwrap().manifest;
    assert_eq!(loaded, json!({ "a": { "x": 1 }, "b": { "x": 1 } }));

    let files = MemoryFiles::new().with("deep.json", doubling(80).to_string());
    let deep = Generator::new("deep.json").files(files);
    let refusal = deep.compile().unwrap().load(b"{}").unwrap_err().to_string();
    assert_eq!(
        refusal,
        "1:1: error[size-limit]: the defaults add more values than the limit of 1000000"
    );
    assert!(deep.generate().unwrap_err().unsupported().unwrap().ends_with("the limit of 1000000"));
    assert!(deep.compare_with(&deep).unwrap().changes.is_empty());
}

#[test]
fn a_loop_of_references_refuses_only_the_values_that_reach_it() {
    let either = |own: &str, other: &str| json!({ "anyOf": [{ "type": own }, { "$ref": other }] });
    let schema = json!({ "properties": {
        "same": { "$ref": "#/properties/same" },
        "opposite": { "not": { "$ref": "#/properties/opposite" } },
        "outside": { "not": { "$ref": "#/properties/same" } },
        "text": either("string", "#/properties/number"),
        "number": either("number", "#/properties/text"),
    } });
    for valid in ["{}", r#"{"text":1,"number":"a"}"#, r#"{"text":"a","number":1}"#] {
        assert_eq!(messages(&schema, valid), [""; 0]);
    }
    assert_eq!(messages(&schema, r#"{"text":true}"#).len(), 1);
    for key in ["same", "opposite", "outside"] {
        let cause = format!("the schema's references go round in a loop at `#/properties/{key}`");
        let found = messages(&schema, &json!({ key: 1 }).to_string());
        assert_eq!(found, [format!("`{key}` cannot be checked: {cause}")]);
    }
}

#[test]
fn a_tag_outweighs_a_key_of_another_branch() {
    let branch = |tag: &str, key: &str| json!({ "properties": { "type": { "const": tag }, key: {} }, "required": [key], "additionalProperties": false });
    let schema =
        json!({ "type": "object", "anyOf": [branch("local", "path"), branch("git", "url")] });
    assert_eq!(
        messages(&schema, r#"{"type":"git","path":"a"}"#),
        ["the manifest lacks the required key `url`", "unknown key `path`"]
    );
}

#[test]
fn no_help_says_to_remove_a_required_key() {
    let closed = json!({ "additionalProperties": false });
    let contradiction = "the schema contradicts itself here; tell the format's owner";
    for (schema, help) in [
        (json!({ "allOf": [closed, { "required": ["a", "b"] }] }), contradiction),
        (
            json!({ "properties": { "a": false }, "dependentRequired": { "b": ["a"] } }),
            contradiction,
        ),
        (
            json!({ "unevaluatedProperties": false, "if": true, "then": { "required": ["a"] } }),
            contradiction,
        ),
        (
            json!({ "required": ["a"], "not": { "required": ["a", "b"] } }),
            "remove `b`; `a` is required",
        ),
        (
            json!({ "required": ["a"], "properties": { "a": { "not": { "const": 1 } } } }),
            "change its value if that can help; `a` is required",
        ),
        (
            json!({ "required": ["a"], "properties": { "a": { "x-retired": "remove it" } } }),
            "keep it for now, since the schema still requires it",
        ),
        // Another object requires it.
        (json!({ "properties": { "a": false, "c": { "required": ["a"] } } }), "remove it"),
    ] {
        let report = crate::format_of(&schema).check(br#"{ "a": 1, "b": 2 }"#);
        assert_eq!(report.diagnostics()[0].help, help, "{schema}");
    }
}
