//! Starters, completion and hover.

use serde_json::{Value, json};

use super::{Editor, SOURCE, lyrico};

fn with_snippets(files: &[(&str, &str)]) -> Editor {
    let item = json!({ "snippetSupport": true, "insertTextModeSupport": { "valueSet": [1, 2] } });
    Editor::with(
        files,
        json!({ "capabilities": { "textDocument": { "completion": { "completionItem": item } } } }),
    )
}

fn tables() -> Value {
    let flag = json!({ "type": "boolean" });
    let step = json!({ "type": "object", "required": ["name"], "properties": {
        "name": { "type": "string" }, "env": { "type": "object" },
    }});
    json!({ "type": "object", "properties": {
        "title": { "type": "string" },
        "build": { "type": "object", "description": "How to build.", "properties": {
            "flags": { "type": "object", "description": "For the linker.", "properties": { "lto": flag, "strip": flag } },
            "cache": { "type": "object" },
        }},
        "steps": { "type": "array", "items": step, "description": "What is run." },
    }})
}

#[test]
fn a_file_with_next_to_nothing_offers_a_starter_of_each_format_with_its_name() {
    let mut editor = Editor::new(&[SOURCE]);
    for text in [
        "‸",
        "\u{feff}‸",
        "\n  ‸\n",
        "{‸}",
        "{}‸",
        "{ \"‸\" }",
        "ly‸",
        "{\r\n\t‸\r\n}",
        "{\n  \"name\": \"A\"\n  ‸\n}",
    ] {
        assert_eq!(
            editor.open("manifest.json", text).labels(),
            ["HaloForge plugin", "Lyrico plugin"],
            "{text}"
        );
        editor.accept("Lyrico");
        let expected: &[&str] =
            if text.starts_with('\u{feff}') { &["byte-order-mark"] } else { &[] };
        assert_eq!(editor.rules("manifest.json"), expected, "{}", editor.text("manifest.json"));
        editor.close("manifest.json");
    }
    for (name, text, label) in [
        ("plugin.json", "‸", "Simple Web"),
        ("plugin.json", "‸", "Stellatune"),
        ("manifest.lua", "-- Gain\nreturn {‸}", "MyDAW"),
    ] {
        let written = editor.open(name, text).accept(label);
        editor.project.feed("check -", &written).assert(0, "0 errors, 0 warnings");
        editor.close(name);
    }
    for (name, text) in [("package.json", "‸"), ("manifest.json", "{ \"manifest_version\": 3, ‸ }")]
    {
        assert_eq!(editor.open(name, text).ask("completion"), Value::Null);
    }
}

#[test]
fn a_format_without_an_example_starts_from_its_required_keys() {
    let schema = json!({ "required": ["name", "port"], "properties": { "port": { "type": "integer", "minimum": 1024 } } });
    let mut editor = Editor::for_schema(schema);
    assert_eq!(editor.open("in.yaml", "‸").accept("s manifest"), "name: \"\"\nport: 1024");
    assert_eq!(editor.open("in.toml", "‸").accept("s manifest"), "name = \"\"\nport = 1024");
    assert_eq!(
        editor.open("in.lua", "‸").accept("s manifest"),
        "return {\n  name = \"\",\n  port = 1024\n}"
    );
}

#[test]
fn a_key_comes_with_the_keys_that_its_value_needs_and_with_its_commas() {
    let mut editor = Editor::for_schema(tables());
    for (name, before, after) in [
        (
            "in.json",
            "{\n\t\"a\": 1\n\t\"st‸\"\n\t\"b\": 2\n}",
            "{\n\t\"a\": 1,\n\t\"steps\": [\n\t\t{\n\t\t\t\"name\": \"\"\n\t\t}\n\t],\n\t\"b\": 2\n}",
        ),
        ("in.json", r#"{ "a": 1, "b": 2‸}"#, ""),
        (
            "in.lua",
            "return { a = 1, b = 2, st‸ }",
            "return { a = 1, b = 2, steps = {{ name = \"\" }} }",
        ),
        ("in.yaml", "a: 1\r\nst‸\r\nb: 2\r\n", "a: 1\r\nsteps:\r\n  - name: \"\"\r\nb: 2\r\n"),
        ("in.yaml", "{ a: 1, b: 2, ‸ }", "{ a: 1, b: 2, steps: [{ name: \"\" }] }"),
        ("in.toml", "a = 1\nst‸\nb = 2\n", "a = 1\nsteps = [{ name = \"\" }]\nb = 2\n"),
    ] {
        match after {
            "" => assert_eq!(editor.open(name, before).labels(), [""; 0]),
            _ => assert_eq!(editor.open(name, before).accept("steps"), after),
        }
    }
}

#[test]
fn snippets_have_tab_stops_and_choices_and_escape_the_rest() {
    let mut editor = with_snippets(&[]);
    let mut snippet = |rest, label| {
        editor.open("manifest.json", &lyrico(rest)).pick("completion", "label", label)["textEdit"]["newText"].take()
    };
    assert_eq!(snippet(", ‸", "$schema"), r#""\$schema": "${1}""#);
    assert_eq!(snippet(", ‸", "entry"), r#""entry": "${1:source.js}""#);
    assert_eq!(
        snippet(r#", "configFields": [‸]"#, "{ key"),
        r#"{ "key": "${1}", "title": "${2}", "type": "${3|text,password,number,switch,dropdown,textarea,markdown|}" }"#
    );
    assert_eq!(
        snippet(r#", "configFields": [{ "dependency": ‸ }]"#, "Match"),
        r#"{ "match": { "key": "${1}", "value": "${2}" } }"#
    );
}

#[test]
fn each_variant_of_a_union_is_offered_with_its_own_keys() {
    let text = "return {\n  id = 'a', name = 'A',\n  backend = ‸,\n}";
    let mut editor = Editor::new(&[]);
    assert_eq!(editor.open("manifest.lua", text).labels(), ["local", "builtin", "clap"]);
    let backend = "{\n    type = \"builtin\",\n    module = \"\"\n  }";
    assert_eq!(editor.accept("builtin"), text.replace('‸', backend));
}

#[test]
fn a_schema_that_requires_an_endless_value_gets_a_finite_one() {
    let mut editor = Editor::for_schema(
        json!({ "type": "object", "required": ["a", "b"], "properties": { "a": { "$ref": "#" }, "b": { "$ref": "#" } } }),
    );
    let written = editor.open("in.json", r#"{ "x": 1, "y": 2, ‸ }"#).accept("a");
    assert!(serde_json::from_str::<Value>(&written).is_ok() && written.len() < 1000, "{written}");
}

#[test]
fn keys_come_from_property_names() {
    let events = json!({ "propertyNames": { "enum": ["start", "stop"] }, "additionalProperties": { "type": "integer" } });
    let mut editor = Editor::for_schema(json!({ "properties": { "hooks": events } }));
    assert_eq!(editor.open("in.yaml", "hooks:\n  ‸\n").labels(), ["start", "stop"]);
    assert_eq!(
        editor.open("in.yaml", "hooks:\n  stop: 1\n  ‸\n").accept("st"),
        "hooks:\n  stop: 1\n  start: 0\n"
    );
}

#[test]
fn paths_come_from_the_folder_and_fit_the_schema() {
    let files = [
        SOURCE,
        ("lib/a.js", ""),
        ("lib/b.txt", ""),
        (".hidden.js", ""),
        ("icon.png", ""),
        ("manifest.json", ""),
    ];
    let mut editor = with_snippets(&files);
    let mut labels = |rest| editor.open("manifest.json", &lyrico(rest)).labels();
    assert_eq!(labels(r#", "entry": "‸""#), ["lib/", "source.js"]);
    assert_eq!(labels(r#", "entry": "lib/‸""#), ["lib/a.js", "source.js"]);
    assert_eq!(labels(r#", "icon": "‸""#), ["icon.png", "lib/"]);
    assert_eq!(labels(r#", "includeDirs": ["‸"]"#), ["lib"]);
    assert_eq!(labels(r#", "icon": "../‸""#), [""; 0]);
    let folder = editor.open("manifest.json", &lyrico(r#", "entry": "l‸""#)).pick(
        "completion",
        "label",
        "lib/",
    );
    assert_eq!(folder["textEdit"]["newText"], "\"lib/${1}\"");
}

#[test]
fn a_header_offers_tables_and_a_used_one_while_it_has_more_to_give() {
    let mut editor = Editor::for_schema(tables());
    let mut offers = |text| {
        let labels = editor.open("in.toml", text).labels();
        Vec::from_iter(labels.iter().map(|label| editor.open("in.toml", text).accept(label)))
    };
    assert_eq!(offers("[[‸]]"), ["[[steps]]\nname = \"\""]);
    assert_eq!(offers("[[‸\nname = 'a'"), ["[[steps]]\nname = 'a'"]);
    assert_eq!(offers("[‸]"), ["[build]"]);
    assert_eq!(offers("[[steps]]\n[[‸]] # two"), ["[[steps]]\n[[steps]] # two"]);
    assert_eq!(offers("[[steps]]\n[‸]"), ["[[steps]]\n[build]", "[[steps]]\n[steps.env]"]);
    assert_eq!(offers("[build.flags]\n[‸]"), ["[build.flags]\n[build]"]);
    assert_eq!(offers("[build]\n[build.flags]\n[‸]"), ["[build]\n[build.flags]\n[build.cache]"]);
    assert_eq!(offers("[build]\nflags = {}\ncache = {}\n[‸]"), [""; 0]);
    assert_eq!(
        offers("[build]\nflags.lto = true\nfl‸"),
        ["[build]\nflags.lto = true\nflags.strip = true", "[build]\nflags.lto = true\ncache = {}"]
    );
    assert_eq!(offers("[build]\ncache = {}\nflags.lto = true\nflags.strip = true\nfl‸"), [""; 0]);
}

#[test]
fn hover_gives_the_type_the_values_the_default_and_the_limits() {
    let mut editor = Editor::for_schema(json!({ "properties": {
        "port": { "description": "Where it listens.", "type": "integer", "minimum": 1, "maximum": 65535, "default": 80 },
        "modes": { "type": "array", "maxItems": 2, "items": { "enum": ["read", "write"] } },
        "name": { "type": "string", "pattern": "^[a-z]*$", "maxLength": 8 },
    }}));
    for (text, expected) in [
        (
            "po‸rt: 1",
            "Where it listens.\n\nAn integer, at least 1, at most 65535. The default is `80`.",
        ),
        ("‸modes: []", "A list, at most 2 items. Each item must be `read` or `write`."),
        ("modes: [re‸ad]", "A string. It must be `read` or `write`."),
        ("name: a‸", "A string, at most 8 characters, matching `^[a-z]*$`."),
        ("oth‸er: 1", ""),
    ] {
        assert_eq!(editor.open("in.yaml", text).hover(), expected);
    }
    let id = editor.open("manifest.json", &lyrico("").replace("a.b", "a‸.b")).hover();
    assert!(id.contains("- `id-syntax`: write two or more parts joined by dots"), "{id}");
    let tag = editor
        .open("manifest.lua", "return { id = 'a', name = 'A', backend = { ty‸pe = 'builtin' } }")
        .hover();
    assert!(tag.contains("It must be `local`, `builtin` or `clap`."), "{tag}");
}

#[test]
fn hover_works_on_dotted_keys_and_repeated_headers() {
    let mut editor = Editor::for_schema(tables());
    for (text, start) in [
        ("[[steps]]\n[[st‸eps]]", "What is run."),
        ("[[steps]]\n[ 'st‸eps' . env ]", "What is run."),
        ("[build]\n[bu‸ild.cache]", "How to build."),
        ("[build]\nfl‸ags.lto = true", "For the linker."),
        ("build.flags.lto = true\nbuild.fl‸ags.strip = true", "For the linker."),
        ("build = { flags.lto = true, fl‸ags.strip = true }", "For the linker."),
    ] {
        assert!(editor.open("in.toml", text).hover().starts_with(start), "{text}");
    }
}

#[test]
fn only_what_is_deprecated_is_called_so() {
    let mut editor = Editor::for_schema(json!({ "properties": {
        "tier": { "anyOf": [{ "enum": ["trial"], "deprecated": true }, { "enum": ["free", "paid"] }] },
        "plan": { "type": "string", "deprecationMessage": "Use `tier`." },
    }}));
    assert!(!editor.open("in.yaml", "tier: fr‸ee").hover().contains("eprecated"));
    let items = editor.ask("completion");
    let tagged = items.as_array().unwrap().iter().map(|item| json!([item["label"], item["tags"]]));
    assert_eq!(Value::from_iter(tagged), json!([["free", null], ["paid", null], ["trial", [1]]]));
    assert!(
        editor.open("in.yaml", "tier: tr‸ial").hover().starts_with("This value is deprecated.")
    );
    assert!(editor.open("in.yaml", "pl‸an: a").hover().starts_with("Deprecated. Use `tier`."));
    assert_eq!(editor.labels(), ["tier", "plan"]);
    assert_eq!(editor.open("in.yaml", "pl‸").labels(), ["tier"]);
}

#[test]
fn after_init_nothing_is_offered_that_the_editors_own_service_offers() {
    let mut editor =
        Editor::with(&[], json!({ "initializationOptions": { "servedElsewhere": ["json"] } }));
    editor.project.succeed("init lyrico");
    let wired = editor.project.read("manifest.json");
    assert_eq!(
        editor.open("manifest.json", &wired.replace("\"id\"", "‸ \"id\"")).labels(),
        [""; 0]
    );
    let at_entry = wired.replace("source.js", "‸");
    assert_eq!(editor.open("manifest.json", &at_entry).labels(), ["source.js"]);
    assert!(editor.hover().starts_with("A string, a path"), "{}", editor.hover());
    editor.open("manifest.json", &at_entry.replace("./lyrico.schema", "./gone"));
    assert!(editor.hover().starts_with("The main script."));
}
