//! What the reference page and the TypeScript declarations say of a schema.

use plugspec_codegen::{Edition, Generator, MemoryFiles};
use serde_json::{Value, json};

/// The page and the declarations.
fn outputs(schema: &Value) -> [String; 2] {
    let files = MemoryFiles::new().with("a.json", schema.to_string());
    let generated = Generator::new("a.json").files(files).edition(Edition::Two).generate().unwrap();
    [generated.reference().to_owned(), generated.editor_files()[1].1.clone()]
}

fn under_key(schema: Value) -> Value {
    json!({ "type": "object", "properties": { "k": schema } })
}

/// Each keyword that asserts something, with a mark that no other text has.
#[test]
fn every_keyword_shows_on_the_page_wherever_it_stands() {
    let text = json!({ "type": "string", "pattern": "^mark$" });
    let marked = [
        (text.clone(), "`^mark$`"),
        (json!({ "type": "string", "minLength": 41, "maxLength": 42 }), "41 to 42 characters"),
        (json!({ "type": "string", "format": "ipv6" }), "`ipv6`"),
        (json!({ "type": "string", "not": { "const": "mark" } }), "other than `mark`"),
        (
            json!({ "type": "string", "anyOf": [{ "maxLength": 1 }, { "pattern": "^mark$" }] }),
            "`^mark$`",
        ),
        (json!({ "type": "string", "x-string": ["url", "spdx"] }), "URL or an SPDX licence"),
        (json!({ "type": "object", "x-order": { "first": ["mark"] } }), "keys begin with `mark`"),
        (
            json!({ "type": "string", "x-files": { "match": "mark", "maxBytes": 41 } }),
            "`mark` has at most 41",
        ),
        (
            json!({ "type": "array", "x-depends": { "each": "*/mark" } }),
            "required plugin in each `mark`",
        ),
        (json!({ "type": "number", "multipleOf": 41 }), "a multiple of 41"),
        (json!({ "type": "array", "uniqueItems": true }), "no item twice"),
        (json!({ "type": "array", "maxItems": 41 }), "at most 41 items"),
        (json!({ "type": "array", "contains": text }), "`^mark$`"),
        (json!({ "type": "array", "prefixItems": [text] }), "`^mark$`"),
        (json!({ "type": "object", "maxProperties": 41 }), "at most 41 keys"),
        (json!({ "type": "object", "required": ["mark"] }), "`mark` is required"),
        (
            json!({ "type": "object", "required": ["mark"], "properties": { "mark": { "type": "null" } } }),
            "`mark` is required and is null",
        ),
        (json!({ "type": "object", "propertyNames": text }), "`^mark$`"),
        (
            json!({ "type": "object", "patternProperties": { "^mark$": { "type": "string" } } }),
            "`^mark$`",
        ),
        (
            json!({ "type": "object", "properties": { "a": {} }, "additionalProperties": false }),
            "o other key is allowed",
        ),
        (
            json!({ "type": "object", "dependentRequired": { "a": ["mark"] } }),
            "`a`, `mark` is required",
        ),
        (
            json!({ "type": "object", "dependentSchemas": { "a": { "properties": { "b": text } } } }),
            "`^mark$`",
        ),
        (
            json!({ "type": "object", "oneOf": [{ "required": ["a"] }, { "required": ["mark"] }] }),
            "`mark` is required",
        ),
        (
            json!({ "type": "object", "if": { "required": ["a"] }, "else": { "required": ["mark"] } }),
            "`a` is there, `mark` is required",
        ),
    ];
    let places: [fn(Value) -> Value; 9] = [
        |schema| schema,
        under_key,
        |schema| under_key(json!({ "type": "array", "items": schema })),
        |schema| under_key(json!({ "type": "object", "additionalProperties": schema })),
        |schema| under_key(json!({ "anyOf": [{ "type": "null" }, schema] })),
        |schema| under_key(json!({ "oneOf": [{ "type": "boolean" }, schema] })),
        |schema| json!({ "type": "object", "properties": { "k": { "$ref": "#/$defs/d" } }, "$defs": { "d": schema } }),
        |schema| json!({ "type": "object", "if": { "required": ["j"] }, "then": { "properties": { "k": schema } } }),
        |schema| {
            let variant = |tag, schema| json!({ "required": ["t"], "properties": { "t": { "const": tag }, "k": schema } });
            json!({ "type": "object", "oneOf": [variant("a", json!({})), variant("b", schema)] })
        },
    ];
    for (schema, mark) in marked {
        for place in places {
            let schema = place(schema.clone());
            let [page, _] = outputs(&schema);
            let page = page.split("## Rules").next().unwrap();
            assert!(page.contains(mark), "{mark} is missing for {schema}\n{page}");
        }
    }
}

#[test]
fn a_page_says_when_a_key_is_required_and_has_the_shared_rules() {
    let [page, _] = outputs(&json!({
        "type": "object",
        "required": ["via"],
        "properties": { "via": { "enum": ["net", "disk"] } },
        "if": { "properties": { "via": { "const": "net" } } },
        "then": { "required": ["host"], "properties": { "host": { "type": "string" } } },
        "else": { "required": ["file"] },
    }));
    let condition = "- If `via` is `net`, then `host` is required and is a string. Otherwise, `file` is required.";
    assert!(page.contains(condition), "{page}");
    assert!(page.contains("| `trailing-comma` |"), "{page}");
}

#[test]
fn declarations_say_what_rust_types_cannot() {
    let closed = |keys: Value| json!({ "required": ["id"], "properties": keys, "additionalProperties": false });
    for (schema, parts) in [
        (under_key(json!({ "type": "null" })), &["k?: null;"][..]),
        (
            under_key(json!({ "type": "string", "pattern": "^a" })),
            &["/** Matching `^a`. */\n  k?: string;"],
        ),
        (
            under_key(json!({ "not": { "type": ["object", "array", "null"] } })),
            &["k?: string | number | boolean;"],
        ),
        (
            under_key(
                json!({ "type": "object", "propertyNames": { "enum": ["up", "down"] }, "additionalProperties": { "type": "number" } }),
            ),
            &["{\n  down?: number;\n  up?: number;\n}"],
        ),
        (
            under_key(
                json!({ "type": "object", "patternProperties": { "^on-": { "type": "boolean" } }, "additionalProperties": false }),
            ),
            &["[key: `on-${string}`]: boolean;"],
        ),
        (
            json!({
                "type": "object",
                "if": { "required": ["link"] },
                "then": closed(json!({ "id": { "type": "string" }, "link": { "type": "string" } })),
                "else": closed(json!({ "id": { "type": "number" } })),
            }),
            &["id: string;\n      link?: string;", "id: number;\n      link?: never;"],
        ),
    ] {
        let [_, declarations] = outputs(&schema);
        parts
            .iter()
            .for_each(|part| assert!(declarations.contains(part), "{part}\n{declarations}"));
    }
}

#[test]
fn one_use_of_a_definition_does_not_narrow_another() {
    let [_, declarations] = outputs(&json!({
        "type": "object",
        "properties": { "a": { "$ref": "#/$defs/word", "maxLength": 1 }, "b": { "$ref": "#/$defs/word" } },
        "$defs": { "word": { "enum": ["x", "long"] } },
    }));
    assert!(
        declarations.contains("b?: Word;") && declarations.contains(r#"| "long""#),
        "{declarations}"
    );
}

#[test]
fn an_x_order_that_is_no_object_is_another_tools_keyword() {
    let schema = |more: Value| {
        let mut field = json!({ "type": "object", "properties": { "a": { "type": "string" } } });
        field.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        json!({ "properties": { "k": field }, "if": field, "then": { "required": ["k"] } })
    };
    for order in [json!(-1), json!("2"), json!(["a"])] {
        let foreign = schema(json!({ "x-order": order }));
        assert_eq!(outputs(&foreign), outputs(&schema(json!({ "x-position": order }))), "{order}");
    }
}
