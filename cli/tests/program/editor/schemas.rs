//! Writing a schema.

use serde_json::{Value, json};

use super::{Editor, span};

const HEAD: &str = r#""x-format": { "id": "kit", "fileName": "kit.json", "edition": 2 }"#;
const KEYS: &str = r#""properties": {
  "start": { "type": "string" },
  "pages": { "type": "array", "items": { "properties": {
    "id": { "description": "What links call it." }, "kind": { "enum": ["text", "form"] } } } } }"#;

#[test]
fn our_keywords_complete_and_have_hover_in_every_subschema() {
    let mut editor = Editor::new(&[]);
    let at_top = editor.open("kit.schema.json", "{ ‸ }").labels();
    assert!(
        at_top[0] == "x-format" && at_top.iter().all(|label| label.starts_with("x-")),
        "{at_top:?}"
    );
    assert_eq!(editor.rules("kit.schema.json"), [""; 0]);
    for text in [
        r#"{ "properties": { "a": { "items": { "x-‸" } } } }"#,
        r#"{ "$defs": { "a": { "anyOf": [{ "x-warn": [{ ‸ }] }] } } }"#,
    ] {
        assert_eq!(editor.open("kit.schema.json", text).labels(), at_top[1..]);
    }
    assert_eq!(editor.open("kit.schema.json", r#"{ "properties": { ‸ } }"#).labels(), [""; 0]);
    let written = editor.open("kit.schema.yaml", "type: object\nx-ref‸").accept("x-reference");
    assert_eq!(written, "type: object\nx-reference:\n  from: \"\"");
    assert_eq!(
        editor.open("kit.schema.yaml", "x-path:\n  kind: ‸").labels(),
        ["file", "folder", "any"]
    );
    assert!(
        editor
            .open("kit.schema.yaml", "x-pa‸th: {}")
            .hover()
            .starts_with("The string is a relative path")
    );
    assert_eq!(editor.open("tsconfig.json", "{ ‸ }").ask("completion"), Value::Null);
}

#[test]
fn a_selector_completes_from_the_schema_and_tells_what_it_selects() {
    let mut editor = Editor::new(&[]);
    let schema = |to: &str| {
        format!(
            r#"{{ {HEAD}, "type": "objec", {KEYS}, "x-reference": {{ "from": "start", "to": "{to}" }} }}"#
        )
    };
    for (to, expected) in [
        ("‸", &["start", "pages", "/"][..]),
        ("/pages/‸", &["/pages/*"]),
        ("pages/*/i‸", &["pages/*/id", "pages/*/kind"]),
        ("pages/*[‸", &["pages/*[kind=text]", "pages/*[kind=form]"]),
    ] {
        assert_eq!(editor.open("a.json", &schema(to)).labels(), expected);
    }
    let hover = editor.open("a.json", &schema("pa‸ges/*/id")).hover();
    assert!(
        hover.ends_with(
            "`#/properties/pages/items/properties/id` describes.\n\nWhat links call it."
        ),
        "{hover}"
    );
}

/// Each mistake, and what its fix makes of it. Each of the five steps of reading finds some.
const MISTAKES: [(&str, &str); 10] = [
    (r#""strnig""#, r#""string""#),
    (r#""3""#, "3"),
    (r#""flie""#, r#""file""#),
    (r##""#/$defs/nmae""##, r##""#/$defs/name""##),
    (r#""(a""#, ""),
    (r#""pages/*/kidn""#, r#""pages/*/kind""#),
    (r#""x-unqiue""#, r#""x-unique""#),
    (r#""maxLenght""#, r#""maxLength""#),
    (r#""maxLenght""#, r#""maxLength""#),
    (r#"{ "x-apart": { "each": "a", "from": "b" } }"#, ""),
];

fn with_mistakes() -> String {
    let [a, b, c, d, e, f, g, h, i, j] = MISTAKES.map(|(mistake, _)| mistake);
    format!(
        r#"{{ {HEAD}, {KEYS}, "allOf": [
          {{ "type": {a} }}, {{ "minLength": {b} }}, {{ "x-path": {{ "kind": {c} }} }}, {{ "$ref": {d} }},
          {{ "pattern": {e} }}, {{ "x-reference": {{ "from": "start", "to": {f} }} }},
          {{ {g}: {{ "each": "pages/*" }} }}, {{ {h}: 1 }}, {{ {i}: 2 }}],
          "additionalProperties": {j}, "$defs": {{ "name": {{}} }} }}"#
    )
}

#[test]
fn all_mistakes_show_at_once_each_at_its_place_and_with_its_fix() {
    let (mut editor, text) = (Editor::new(&[]), with_mistakes());
    let found = editor.open("unsaved.json", &text).diagnostics("unsaved.json");
    let places = Vec::from_iter(found.iter().map(|one| span(&text, &one["range"])));
    assert_eq!(
        Vec::from_iter(places.iter().map(|span| &text[span.clone()])),
        MISTAKES.map(|(mistake, _)| mistake)
    );
    for (place, (_, fixed)) in
        places.iter().zip(MISTAKES).filter(|(_, (_, fixed))| !fixed.is_empty())
    {
        editor.open("unsaved.json", &format!("{}‸{}", &text[..place.start], &text[place.start..]));
        assert_eq!(editor.act("Write"), [&text[..place.start], fixed, &text[place.end..]].concat());
        assert_eq!(editor.rules("unsaved.json").len(), MISTAKES.len() - 1);
    }
}

#[test]
fn the_program_names_all_errors_of_a_schema_in_one_run() {
    let editor = Editor::new(&[("s.json", &with_mistakes()), ("kit.json", "{}")]);
    let run = editor.project.run("check --schema s.json kit.json");
    assert_eq!((run.code, run.err.matches("error[schema]").count()), (2, 7), "{}", run.err);
}

#[test]
fn one_mistake_brings_no_others_about() {
    let rule =
        json!({ "id": "new", "origin": "host", "message": "m", "help": "h", "releases": ["1.0"] });
    let sound = json!({
        "x-format": { "id": "kit", "fileName": "kit.json", "edition": 2, "idKey": "id", "releases": { "1.0": "The first." } },
        "required": ["id"],
        "properties": { "id": { "type": "string", "x-refuse": [{ "x-rule": rule, "maxLength": 3 }] }, "other": { "x-default-from": "id" } },
        "x-warn": [{ "x-rule": { "id": "same", "origin": "advice", "message": "m", "help": "h" }, "x-apart": { "each": "id", "from": "other" } }],
    });
    let mut editor =
        Editor::new(&[("plugspec.toml", "[schemas]\n'kit.json' = 's.json'"), ("s.json", "{}")]);
    assert_eq!(editor.open("s.json", &sound.to_string()).rules("s.json"), [""; 0]);
    fn pointers(value: &Value, own: String) -> Vec<String> {
        let members = value.as_object().into_iter().flatten().map(|(key, one)| (key.clone(), one));
        let items = value
            .as_array()
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(at, one)| (at.to_string(), one));
        let inner = Vec::from_iter(
            members.chain(items).flat_map(|(key, one)| pointers(one, format!("{own}/{key}"))),
        );
        [vec![own], inner].concat()
    }
    let mut faults = Vec::new();
    for pointer in &pointers(&sound, String::new())[1..] {
        let mut wrong = sound.clone();
        *wrong.pointer_mut(pointer).unwrap() = json!(-0.5);
        let found = editor.open("s.json", &wrong.to_string()).diagnostics("s.json");
        faults.extend((found.len() != 1).then(|| format!("{pointer}: {}", json!(found))));
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn a_file_that_a_schema_refers_to_is_read_as_that_schema_reads_it() {
    let root = r#"{ "$schema": "http://json-schema.org/draft-07/schema#", "$ref": "part.json" }"#;
    let mut editor = Editor::new(&[
        ("plugspec.toml", "[schemas]\n'in.*' = 's.json'"),
        ("s.json", root),
        ("part.json", "{}"),
    ]);
    assert_eq!(editor.open("part.json", r#"{ "items": [{}] }"#).rules("part.json"), [""; 0]);
    assert_eq!(editor.open("part.json", r#"{ "items": [3] }"#).rules("part.json"), ["schema"]);
}

#[test]
fn other_peoples_schemas_get_no_findings() {
    let text = r#"{ "$schema": "http://json-schema.org/draft-07/schema#", "type": "objec", "x-order": 3 }"#;
    assert_eq!(
        Editor::new(&[]).open("their.schema.json", text).rules("their.schema.json"),
        [""; 0]
    );
}
