//! Definitions, references, renaming, links, the outline and explanations.

use serde_json::{Value, json};

use super::{Editor, SOURCE, lyrico, span};

const FIELDS: &str = r#", "configFields": [
  { "key": "proxy", "title": "proxy", "type": "dropdown", "defaultValue": "on", "options": [{ "value": "on", "label": "On" }] },
  { "key": "mode", "title": "Mode", "type": "dropdown", "options": [{ "value": "on", "label": "On" }],
    "dependency": { "not": { "condition": { "match": { "key": "proxy", "value": "on" } } } } }]"#;

/// The file's name and the line of each location.
fn places(locations: &Value) -> Vec<String> {
    let place = |one: &Value| {
        format!(
            "{}:{}",
            one["uri"].as_str().unwrap().rsplit('/').next().unwrap(),
            one["range"]["start"]["line"]
        )
    };
    locations.as_array().into_iter().flatten().map(place).collect()
}

fn rename(editor: &mut Editor, name: &str) -> String {
    let response = editor.respond("rename", json!({ "newName": name }));
    response["error"]["message"]
        .as_str()
        .map_or_else(|| editor.apply(&response["result"]), str::to_owned)
}

#[test]
fn a_reference_leads_to_what_it_names_and_is_renamed_with_it() {
    let mut editor = Editor::new(&[SOURCE]);
    let at_use = lyrico(&FIELDS.replace(r#""proxy", "value""#, r#""pr‸oxy", "value""#));
    let at_declaration = lyrico(&FIELDS.replacen("proxy", "pro‸xy", 1));
    for text in [at_use, at_declaration] {
        editor.open("manifest.json", &text);
        assert_eq!(places(&editor.ask("definition")), ["manifest.json:1"]);
        assert_eq!(places(&editor.ask("references")), ["manifest.json:1", "manifest.json:3"]);
        let uses =
            editor.respond("references", json!({ "context": { "includeDeclaration": false } }));
        assert_eq!(places(&uses["result"]), ["manifest.json:3"]);
        assert_eq!(editor.ask("prepareRename")["placeholder"], "proxy");
        assert_eq!(rename(&mut editor, "mode"), "the name `mode` is in use already");
        let expected = lyrico(&FIELDS.replace(r#""key": "proxy""#, r#""key": "a\"b""#));
        assert_eq!(rename(&mut editor, "a\"b"), expected);
        assert_eq!(editor.rules("manifest.json"), [""; 0]);
    }
    // The other dropdown's option of that name stays.
    editor.open(
        "manifest.json",
        &lyrico(&FIELDS.replace(r#""defaultValue": "on""#, r#""defaultValue": "o‸n""#)),
    );
    assert_eq!(rename(&mut editor, "yes").matches("\"yes\"").count(), 3);
    editor.open("manifest.json", &lyrico(&FIELDS.replace("Mode", "Mo‸de")));
    assert_eq!(editor.ask("prepareRename"), Value::Null);
}

#[test]
fn a_key_is_renamed_wherever_its_syntax_repeats_it() {
    let mut editor = Editor::for_schema(
        json!({ "x-reference": { "from": "jobs/*/needs/*", "to": "jobs/@key" } }),
    );
    for (name, text, new) in [
        (
            "in.toml",
            "[jobs.old]\n[jobs.old.env]\n[jobs.b]\nneeds = ['o‸ld']\n",
            "[jobs.\"a b\"]\n[jobs.\"a b\".env]\n[jobs.b]\nneeds = ['a b']\n",
        ),
        (
            "in.toml",
            "[jobs]\nold.x = 1\no‸ld.y = 2\nb.needs = [\"old\"]\n",
            "[jobs]\n\"a b\".x = 1\n\"a b\".y = 2\nb.needs = [\"a b\"]\n",
        ),
        (
            "in.yaml",
            "jobs:\n  o‸ld: {}\n  b: &b\n    needs: [old]\n  c: *b\n",
            "jobs:\n  a b: {}\n  b: &b\n    needs: [a b]\n  c: *b\n",
        ),
        (
            "in.lua",
            "return { jobs = { o‸ld = { x = 1 }, b = { needs = { 'old' } } } }",
            "return { jobs = { [\"a b\"] = { x = 1 }, b = { needs = { 'a b' } } } }",
        ),
    ] {
        let marked = |text| format!("\u{feff}{text}");
        assert_eq!(rename(editor.open(name, &marked(text)), "a b"), marked(new));
        assert_eq!(rename(editor.open(name, text), "a b"), new);
        assert_eq!(editor.rules(name), [""; 0]);
    }
}

#[test]
fn a_locale_key_is_followed_through_the_manifest_the_locales_and_the_scripts() {
    let setup = r#", "minHostApiVersion": 4, "description": "@about",
      "i18n": { "defaultLocale": "en", "resources": { "de": "l/de.json", "en": "l/en.json" } }"#;
    let (manifest, english) = (lyrico(setup), "{\n\"about\": \"A\", \"other\": \"B\" }");
    let script = "function searchSongs() {\n\nreturn [Platform.i18n.t('about'), 'about']; }";
    let files = [
        ("manifest.json", &*manifest),
        ("l/en.json", english),
        ("l/de.json", "\u{feff}{ \"about\": \"Ü\" }"),
        ("source.js", script),
    ];
    let everywhere = ["en.json:1", "de.json:0", "manifest.json:0", "source.js:2"];

    let mut editor = Editor::new(&files);
    assert_eq!(
        places(&editor.open("l/en.json", &english.replace("about", "ab‸out")).ask("references")),
        everywhere
    );
    editor.project.edit("l/de.json", "\u{feff}", "");
    assert_eq!(
        editor.open("manifest.json", &manifest.replace("@about", "@‸")).labels(),
        ["@about", "@other"]
    );
    editor.open("manifest.json", &manifest.replace("@about", "@ab‸out"));
    assert_eq!(places(&editor.ask("definition")), everywhere[..2]);
    assert_eq!(rename(&mut editor, "other"), "the name `other` is in use already");
    rename(&mut editor, "summary");
    assert_eq!(editor.text("source.js"), script.replace("t('about", "t('summary"));
    assert_eq!(editor.text("l/de.json"), "{ \"summary\": \"Ü\" }");
    assert_eq!([editor.rules("manifest.json"), editor.rules("source.js")].concat(), [""; 0]);
}

#[test]
fn a_path_that_exists_is_a_link() {
    let mut editor = Editor::new(&[("src/主.js", ""), ("lib/a.js", "")]);
    let text = lyrico(r#", "entry": "sr‸c/主.js", "includeDirs": ["lib"], "icon": "gone.png""#);
    let links = editor.open("manifest.json", &text).ask("documentLink");
    let text = editor.text("manifest.json");
    let found = links
        .as_array()
        .unwrap()
        .iter()
        .map(|link| json!([text[span(text, &link["range"])], link["target"]]));
    assert_eq!(
        Value::from_iter(found),
        json!([["src/主.js", editor.uri("src/主.js")], ["lib", editor.uri("lib")]])
    );
    assert_eq!(editor.ask("definition")[0]["uri"], editor.uri("src/主.js"));
}

#[test]
fn lua_yaml_and_toml_have_an_outline() {
    fn names(symbols: &Value, text: &str, outer: std::ops::Range<usize>) -> String {
        let each = symbols.as_array().into_iter().flatten().map(|symbol| {
            let (whole, head) =
                (span(text, &symbol["range"]), span(text, &symbol["selectionRange"]));
            assert!(
                [outer.start, whole.start, head.start, head.end, whole.end, outer.end].is_sorted(),
                "{symbol}"
            );
            format!(
                "{}({})",
                symbol["name"].as_str().unwrap(),
                names(&symbol["children"], text, whole)
            )
        });
        each.collect()
    }
    let mut editor = Editor::for_schema(json!({}));
    for (name, text) in [
        ("in.lua", "return { a = 1, steps = { { name = 'x' }, { b = true } } }"),
        ("in.yaml", "a: 1\nsteps:\n  - name: x\n  - b: true\n"),
        ("in.toml", "a = 1\n[[steps]]\nname = 'x'\n[[steps]]\nb = true\n"),
    ] {
        assert_eq!(
            names(&editor.open(name, text).ask("documentSymbol"), text, 0..text.len()),
            "a()steps(x(name())1(b()))"
        );
    }
    let long = editor
        .open("in.yaml", &format!("[{}é]", "1, ".repeat(30_000)))
        .all("documentSymbol", "name");
    assert_eq!((long.len(), &*long[long.len() - 1]), (20_000, "The rest is too long to list"));
    assert_eq!(editor.open("in.json", "{ \"a\": 1 }").ask("documentSymbol"), Value::Null);
    assert_eq!(editor.open("other.yaml", "a: 1").ask("documentSymbol"), Value::Null);
}

#[test]
fn a_rule_id_leads_to_a_file_with_its_explanation() {
    let settings = "[allow]\n'old/' = ['lyrico/id-syntax']\n";
    let mut editor = Editor::new(&[SOURCE, ("plugspec.toml", settings)]);
    let finding = editor
        .open("manifest.json", &lyrico("").replace("a.b", "a"))
        .diagnostics("manifest.json")
        .remove(0);
    let file = finding["codeDescription"]["href"]
        .as_str()
        .unwrap()
        .parse::<url::Url>()
        .unwrap()
        .to_file_path()
        .unwrap();
    assert_eq!(
        std::fs::read_to_string(file).unwrap(),
        editor.project.succeed("explain lyrico/id-syntax").out
    );
    assert_eq!(
        editor.open("plugspec.toml", settings).ask("documentLink")[0]["target"],
        finding["codeDescription"]["href"]
    );
}
