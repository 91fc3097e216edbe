//! What a schema's author is told.

use std::fs;

use plugspec_codegen::{Error, Generated, Generator};
use serde_json::{Value, json};

fn generate_text(text: &str) -> Result<Generated, Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("demo.schema.json"), text).unwrap();
    fs::write(folder.path().join("other.json"), "{\n  \"minimum\": \"1\"\n}").unwrap();
    Generator::new(folder.path().join("demo.schema.json")).generate()
}

fn generate(schema: Value) -> Result<Generated, Error> {
    generate_text(&format!("{schema:#}"))
}

#[track_caller]
fn assert_mentions(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    parts.iter().for_each(|part| assert!(text.contains(part), "`{part}` is not in:\n{text}"));
}

#[test]
fn a_mistake_has_its_file_line_and_suggestion() {
    let error = generate(json!({ "properties": { "a": { "type": "objects" } } })).unwrap_err();
    assert_mentions(
        error,
        &["demo.schema.json:4:15", "#/properties/a/type", "did you mean `object`?"],
    );
    assert_mentions(generate(json!({ "$ref": "other.json" })).unwrap_err(), &["other.json:2:14"]);
    assert_mentions(
        generate_text("{\n\"type\": \"object\"\n\"title\": \"A\"}").unwrap_err(),
        &[":2:16", "a comma is missing"],
    );
}

#[test]
fn misspelt_keywords_keys_selectors_and_references_are_caught() {
    let list = json!({
        "items": { "properties": { "name": {} } },
        "x-unique": { "each": "*", "by": ["nmae"] },
    });
    for (schema, meant) in [
        (json!({ "x-uniqe": { "each": "*" } }), "x-unique"),
        (json!({ "x-path": { "knid": "file" } }), "kind"),
        (list, "name"),
        (json!({ "$ref": "#/$defs/optoin", "$defs": { "option": {} } }), "option"),
    ] {
        assert_mentions(generate(schema).unwrap_err(), &[&format!("did you mean `{meant}`?")]);
    }
}

/// A schema with `keywords` where only a condition speaks of `inner`, far from the list of its keys.
fn with_selectors(mut keywords: Value, facts: Value) -> Value {
    let item = json!({ "properties": { "name": {}, "after": {}, "kind": { "enum": ["plain"] } } });
    let inner = json!({ "properties": { "name": {}, "list": { "items": item } } });
    keywords["x-rule"] = json!({ "id": "a", "origin": "host", "message": "a", "help": "a" });
    let mut schema = json!({
        "x-format": facts,
        "properties": { "inner": inner },
        "if": { "required": ["inner"] },
        "then": { "properties": { "inner": keywords } },
    });
    schema["x-format"]["id"] = "demo".into();
    schema["x-format"]["fileName"] = "demo.json".into();
    schema
}

/// All that is said of a schema, and whether it is refused.
fn remarks(schema: &Value) -> (String, bool) {
    match generate(schema.clone()) {
        Ok(generated) => {
            let warnings = generated.warnings().iter().filter(|one| !one.contains("JSON value"));
            (warnings.cloned().collect(), false)
        }
        Err(error) => (error.to_string(), true),
    }
}

fn strings(value: &Value, pointer: &str, found: &mut Vec<String>) {
    found.extend(value.is_string().then(|| pointer.to_owned()));
    for (key, member) in value.as_object().into_iter().flatten() {
        strings(member, &format!("{pointer}/{key}"), found);
    }
    for (position, item) in value.as_array().into_iter().flatten().enumerate() {
        strings(item, &format!("{pointer}/{position}"), found);
    }
}

#[test]
fn a_typo_in_any_selector_is_refused_at_its_own_place() {
    let scripts = json!([{ "path": "name" }]);
    let keywords = json!({
        "x-unique": { "each": "list/*[kind=plain]", "by": ["name", { "key": "after", "fallback": "name" }] },
        "x-reference": {
            "from": "name", "to": "after",
            "within": { "among": "/inner/list/*", "by": "name", "named": "name" },
        },
        "x-compare": { "value": "name", "atLeast": "list/*/name", "atMost": { "lastIndexOf": "list" } },
        "x-apart": { "each": "list/*/name", "from": "name" },
        "x-acyclic": { "each": "list/*", "by": "name", "needs": ["after/*"] },
        "x-depends": { "each": "list/*", "id": "name", "range": "after", "path": "kind" },
        "x-files": {
            "match": [{ "path": "name" }], "within": [{ "from": "list/*/name" }],
            "except": [{ "glob": "{path}/*", "path": "name" }], "presence": "forbidden",
        },
        "x-path": { "base": "inner/name" },
        "x-scripts": {
            "scripts": scripts, "loader": "joined",
            "engine": { "api": { "version": "name", "adds": {} } },
            "settings": { "keys": "list/*/name", "passed": [] },
        },
        "x-mentions": { "values": "list/*/name", "scripts": scripts, "extensions": ["js"], "names": {} },
        "x-avoids": { "scripts": scripts, "extensions": ["js"], "names": ["a"] },
        "x-registers": { "bundle": "name", "sources": scripts, "extensions": ["js"], "function": "a", "id": "name" },
        "x-component": { "path": "name", "world": "name", "package": "a:b@1.0.0", "exports": {} },
        "x-native-library": { "path": "name" },
        "x-image-file": { "path": "name" },
        "x-embedded-schema": { "schema": "name", "defaults": "list" },
        "x-catalog": { "files": "list", "default": "name", "references": ["name"], "prefix": "@" },
    });
    let watched = json!([{ "keys": ["after"], "impact": "note" }]);
    let facts = json!({
        "idKey": "inner/name",
        "versionKey": "inner/name",
        "package": {
            "receipt": { "file": "a", "manifestKey": "a", "keys": ["inner/name"] },
            "ignore": [{ "from": "inner/list/*/name" }],
        },
        "changes": [{
            "noun": "a", "each": "inner/list/*", "by": ["name"], "label": "name", "fixed": ["kind"],
            "watched": watched,
        }],
    });
    let schema = with_selectors(keywords, facts);
    assert_eq!(remarks(&schema), (String::new(), false));

    let (mut pointers, mut tried) = (Vec::new(), 0);
    for keywords in ["/x-format", "/then"] {
        strings(schema.pointer(keywords).unwrap(), keywords, &mut pointers);
    }
    for pointer in pointers {
        let text = schema.pointer(&pointer).unwrap().as_str().unwrap();
        let keys = ["inner", "list", "name", "after", "kind"];
        for key in keys.into_iter().filter(|key| text.contains(key)) {
            let mut misspelt = schema.clone();
            *misspelt.pointer_mut(&pointer).unwrap() = text.replace(key, &format!("{key}e")).into();
            let (said, is_refused) = remarks(&misspelt);
            assert_mentions(&said, &[&format!("(at `#{pointer}`)"), &format!("mean `{key}`?")]);
            assert!(is_refused && said.matches("error").count() == 1, "{said}");
            tried += 1;
        }
    }
    assert!(tried > 50, "only {tried} typos were tried");
}

#[test]
fn a_selector_that_may_lead_nowhere_gets_a_warning() {
    let apart = |from: &str| json!({ "x-apart": { "each": "name", "from": from } });
    let avoids = json!({ "scripts": [{ "default": "." }], "extensions": ["py"], "names": ["a"] });
    for (keywords, facts, words) in [
        (apart("colour"), json!({}), "the unknown key `colour`"),
        (apart("list/*[kind=plian]/name"), json!({}), "did you mean `plain`?"),
        (apart("name"), json!({ "idKey": "inner/list/*/name" }), "only the first counts"),
        (apart("name"), json!({ "signs": { "iner": 5, "foreign": -5 } }), "key `iner`"),
        (apart("name"), json!({ "migrations": [{ "remove": "a", "in": "iner" }] }), "key `iner`"),
        (json!({ "x-avoids": avoids }), json!({}), "`py` files are read as JavaScript"),
    ] {
        let (said, is_refused) = remarks(&with_selectors(keywords, facts));
        assert_mentions(&said, &[words]);
        assert!(!is_refused && said.matches("warning").count() == 1, "{said}");
    }
    let renamed = json!([{ "remove": "a", "in": "iner" }, { "rename": "iner", "to": "inner" }]);
    for (keywords, facts) in [
        (apart("name/anything"), json!({})),
        (apart("@folder/.."), json!({})),
        (apart("name"), json!({ "migrations": renamed })),
    ] {
        assert_eq!(remarks(&with_selectors(keywords, facts)), (String::new(), false));
    }
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    for (schema, cause) in [
        (json!({ "pattern": "(" }), "no ECMA-262 regular expression"),
        (json!({ "not": { "x-path": {} } }), "has no effect under"),
        (json!({ "x-warn": [{ "minLength": 1 }] }), "no `x-rule`"),
        (json!({ "x-unique": { "each": "@folder" } }), "`@folder` cannot stand here"),
        (with_selectors(json!({}), json!({ "package": { "extensions": ["tar.gz"] } })), "only ZIP"),
        (json!({ "$ref": "absent.json" }), "does not exist"),
    ] {
        let error = generate(schema).unwrap_err();
        assert_eq!(error.unsupported(), None);
        assert_mentions(error, &[cause]);
    }
    let remote = generate(json!({ "$ref": "https://example.invalid/a.json" })).unwrap_err();
    assert_mentions(remote.unsupported().unwrap(), &["remote references"]);
}

#[test]
fn doubtful_parts_generate_with_a_warning() {
    let record = json!({ "type": "object", "title": "First", "properties": { "a": {} } });
    let generated = generate(json!({
        "type": "object",
        "required": ["addr"],
        "properties": {
            "addr": { "type": "string", "default": "localhost" },
            "one": record,
            "two": record,
            "pair": { "type": "array", "prefixItems": [{ "type": "string" }] },
        },
    }));
    let expected = [
        "its default is never used",
        "`#/properties/one`",
        "`#/properties/two`",
        "typed as a JSON value",
    ];
    assert_mentions(generated.unwrap().warnings().concat(), &expected);
}

#[test]
fn a_plain_pattern_needs_no_regex_engine() {
    let needs_engine = |pattern| {
        generate(json!({ "pattern": pattern })).unwrap().rust().contains("static PATTERN")
    };
    assert_eq!((needs_engine("^a+$"), needs_engine("(?=a)")), (false, true));
}

#[test]
fn a_pattern_that_backtracks_gets_a_warning() {
    let warnings = |pattern| {
        generate(json!({ "type": "string", "pattern": pattern })).unwrap().warnings().concat()
    };
    assert_eq!(warnings("^(?!x)(a+)+$"), "");
    assert_mentions(warnings(r"(a+)+\1"), &["backtracking", "back-references"]);
}

#[test]
fn a_loop_of_references_gets_a_warning() {
    let generated = generate(json!({ "properties": { "a": { "$ref": "#/properties/a" } } }));
    assert_mentions(
        generated.unwrap().warnings().concat(),
        &["leads back here", "`#/properties/a`"],
    );

    let all = Vec::from_iter((0..12).map(|n| json!({ "$ref": format!("#/anyOf/{n}") })));
    let tangle = json!({ "anyOf": vec![json!({ "anyOf": all }); 12] });
    assert_mentions(generate(tangle).unwrap_err().unsupported().unwrap(), &["too many loops"]);
}

#[test]
fn an_annotation_of_the_wrong_type_gets_a_warning_and_stays_out_of_the_editor_schema() {
    let wrong = json!({ "title": 1, "description": ["a"], "examples": {}, "readOnly": "yes", "$comment": null });
    let generated = generate(json!({ "type": "object", "properties": { "a": wrong } })).unwrap();
    let editor: Value = serde_json::from_str(&generated.editor_files()[0].1).unwrap();
    for keyword in wrong.as_object().unwrap().keys() {
        assert_mentions(generated.warnings().concat(), &[&format!("`{keyword}` must be")]);
        assert_eq!(editor["properties"]["a"].get(keyword), None);
    }
}

/// The first line of each warning, in edition 2.
fn warnings(mut schema: Value) -> Vec<String> {
    schema["x-format"] = json!({ "id": "demo", "fileName": "a.json", "edition": 2 });
    let generated = generate(schema).unwrap();
    let lines =
        generated.warnings().iter().filter_map(|text| text.lines().next()?.split_once(": "));
    lines
        .map(|(_, message)| message.to_owned())
        .filter(|message| !message.contains("JSON value"))
        .collect()
}

#[test]
fn the_innermost_part_that_nothing_satisfies_gets_a_warning() {
    let closed = |key: &str| json!({ "properties": { key: {} }, "additionalProperties": false });
    for (schema, expected) in [
        (
            json!({ "required": ["a"], "properties": { "a": { "type": "string", "pattern": "^ab", "maxLength": 1 } } }),
            "no value can satisfy this schema (at `#/properties/a`)",
        ),
        (
            json!({ "required": ["a"], "additionalProperties": false }),
            "no object can satisfy this schema (at `#`)",
        ),
        (
            json!({ "type": "object", "required": ["next"], "properties": { "next": { "$ref": "#" } } }),
            "no value can satisfy this schema (at `#/properties/next`)",
        ),
        (
            json!({ "type": "string", "anyOf": [{ "minLength": 1 }, { "type": "number" }] }),
            "no valid value can take this branch (at `#/anyOf/1`)",
        ),
        (
            json!({ "type": "string", "enum": ["a", 1] }),
            "the keywords beside it refuse the value `1` (at `#/enum/1`)",
        ),
        (
            json!({ "allOf": [closed("a"), { "properties": { "b": {} } }] }),
            "no valid object can have the key `b` where `#` applies (at `#/allOf/1/properties/b`)",
        ),
    ] {
        assert_eq!(warnings(schema), [expected]);
    }
    let bans = json!({ "allOf": [closed("a")], "properties": { "a": false, "b": { "not": {} }, "c": { "enum": [] } } });
    assert_eq!(warnings(bans), [""; 0]);
}

#[test]
fn formats_that_are_not_checked_get_one_warning_in_edition_2() {
    let schema = json!({ "properties": { "a": { "format": "datetime" }, "b": { "format": "colour" }, "c": { "format": "uri" } } });
    assert!(
        generate(schema.clone()).unwrap().warnings().iter().all(|text| !text.contains("format"))
    );
    assert_eq!(
        warnings(schema),
        [
            "this `format` is not checked: `colour` and `datetime`, in 2 places (at `#/properties/a/format`)"
        ]
    );
}

#[test]
fn a_migration_has_one_action_and_what_that_needs() {
    let with = |step: Value| {
        generate(
            json!({ "x-format": { "id": "demo", "fileName": "a.json", "migrations": [step] } }),
        )
    };
    assert_mentions(with(json!({ "rename": "a" })).unwrap_err(), &["`to`"]);
    assert_mentions(with(json!({ "remove": "a/*/b" })).unwrap_err(), &["belongs under `in`"]);
    assert_mentions(
        with(json!({ "remove": "a", "set": "b", "value": 1 })).unwrap_err(),
        &["migrations/0"],
    );
    assert_mentions(with(json!({ "replace": "/a", "value": 1 })).unwrap_err(), &["lead inwards"]);
}
