//! Quick fixes, and the findings in scripts.

use serde_json::json;

use super::{Editor, SOURCE, lyrico};

#[test]
fn missing_keys_are_added_in_each_syntax() {
    let server = json!({ "required": ["port", "mode"], "properties": {
        "port": { "type": "integer", "minimum": 1 }, "mode": { "enum": ["fast", "safe"], "default": "safe" },
    }});
    let mut editor = Editor::for_schema(json!({ "properties": { "server": server } }));
    for (name, before, after) in [
        (
            "in.json",
            "{\r\n  \"ser‸ver\": {\r\n  }\r\n}",
            "{\r\n  \"server\": {\r\n    \"port\": 1,\r\n    \"mode\": \"safe\"\r\n  }\r\n}",
        ),
        (
            "in.lua",
            "return { server = {‸ a = 1 } }",
            "return { server = { a = 1, port = 1, mode = \"safe\" } }",
        ),
        (
            "in.yaml",
            "ser‸ver:\n  a: 1 # one\n  b: 2\n",
            "server:\n  a: 1 # one\n  b: 2\n  port: 1\n  mode: safe\n",
        ),
        (
            "in.toml",
            "[ser‸ver]\na = 1 # one\n",
            "[server]\na = 1 # one\nport = 1\nmode = \"safe\"\n",
        ),
    ] {
        assert_eq!(editor.open(name, before).act("Add the missing keys `port` and `mode`"), after);
        assert_eq!(editor.rules(name), [""; 0]);
    }
}

#[test]
fn the_example_fills_a_missing_key_and_each_alternative_is_a_fix_of_its_own() {
    let mut editor = Editor::new(&[SOURCE]);
    editor.open("manifest.json", "‸{ \"minHostApiVersion\": 1 }").act("Add the missing keys");
    assert_eq!(editor.rules("manifest.json"), [""; 0]);
    editor.open("manifest.json", &lyrico(r#", "configFields": [{ "key": "a", "title": "A", "type": "text", "dependency": {‸} }]"#));
    let expected = ["match", "and", "or", "not"].map(|key| format!("Add the missing key `{key}`"));
    assert_eq!(editor.all("codeAction", "title")[..4], expected);
}

#[test]
fn an_unknown_key_is_removed_but_never_a_required_one() {
    let mut editor = Editor::for_schema(
        json!({ "properties": { "a": {}, "b": false }, "required": ["b"], "additionalProperties": false }),
    );
    for (name, before, after) in [
        ("in.json", "{\n  \"a\": 1,\n  \"extr‸a\": [\n    2\n  ]\n}", "{\n  \"a\": 1\n}"),
        ("in.yaml", "a: 1\nextr‸a:\n  c: 2\n", "a: 1\n"),
        ("in.toml", "a = 1\n[extr‸a]\nc = 2\n", "a = 1\n"),
        ("in.lua", "return { extr‸a = 2, a = 1 }", "return { a = 1 }"),
    ] {
        assert_eq!(editor.open(name, before).act("Remove the key `extra`"), after);
    }
    assert!(
        !editor
            .open("in.yaml", "a: 1\nb‸: 2")
            .all("codeAction", "title")
            .concat()
            .contains("Remove")
    );
}

#[test]
fn a_rule_is_allowed_for_one_file_whatever_the_settings_hold() {
    let own = "\"./a[[]1[]]/manifest.json\"";
    for (before, after) in [
        ("", format!("[allow]\n{own} = [\"unknown-key\"]\n")),
        (
            "# Why.\r\nallow = ['duplicate'] # Old.\r\nexclude = ['x']\r\n",
            format!(
                "exclude = ['x']\r\n\r\n[allow]\r\n# Why.\r\n\"**\" = ['duplicate'] # Old.\r\n{own} = [\"unknown-key\"]\r\n"
            ),
        ),
        (
            &format!("[allow]\n{own} = ['duplicate']\n"),
            format!("[allow]\n{own} = ['duplicate', \"unknown-key\"]\n"),
        ),
    ] {
        let warned = lyrico(r#", "extr‸a": 1"#);
        let saved = warned.replace('‸', "");
        let mut editor = Editor::new(&[
            ("plugspec.toml", before),
            ("a[1]/manifest.json", &saved),
            ("a[1]/source.js", SOURCE.1),
            ("b/manifest.json", &saved),
        ]);
        assert_eq!(
            editor
                .open("a[1]/manifest.json", &warned)
                .act("Allow `unknown-key` for this file in plugspec.toml"),
            after
        );
        editor.save("plugspec.toml");
        assert_eq!(editor.rules("a[1]/manifest.json"), [""; 0]);
        editor
            .project
            .run("check --manifest-only")
            .assert(0, "checked 2 files: 0 errors, 1 warning");
    }
}

#[test]
fn settings_are_created_beside_the_manifest_and_saved_if_the_editor_can() {
    let edits = json!({ "documentChanges": true, "resourceOperations": ["create"] });
    let initialize = json!({ "capabilities": { "workspace": { "workspaceEdit": edits } }, "initializationOptions": { "saveCommand": "keep" } });
    let mut editor = Editor::with(&[("p/source.js", SOURCE.1)], initialize);
    let action = editor.open("p/manifest.json", &lyrico(r#", "extr‸a": 1"#)).pick(
        "codeAction",
        "title",
        "Allow",
    );
    let (steps, uri) = (&action["edit"]["documentChanges"], editor.uri("p/plugspec.toml"));
    assert_eq!(steps[0], json!({ "kind": "create", "uri": uri }));
    assert_eq!(
        steps[1]["edits"][0]["newText"],
        "[allow]\n\"./manifest.json\" = [\"unknown-key\"]\n"
    );
    assert_eq!(
        (&action["command"]["command"], &action["command"]["arguments"]),
        (&json!("keep"), &json!([uri]))
    );
    assert_eq!(editor.open("p/manifest.json", &lyrico(", ‸:")).all("codeAction", "title"), [""; 0]);
}

#[test]
fn a_scripts_findings_follow_its_text_with_or_without_its_manifest() {
    let manifest = lyrico(r#", "includeDirs": ["lib"]"#);
    let mut editor = Editor::new(&[
        ("manifest.json", &manifest),
        ("source.js", "function ("),
        ("lib/deep/a.js", ""),
    ]);
    assert_eq!(editor.open("lib/deep/a.js", "let = ;").rules("lib/deep/a.js"), ["script-syntax"]);
    assert_eq!([editor.rules("source.js"), editor.rules("manifest.json")].concat(), [""; 0]);
    assert_eq!(editor.open("lib/deep/a.js", "").rules("lib/deep/a.js"), [""; 0]);
    editor.open("lib/deep/a.js", "let = ;").close("lib/deep/a.js");
    assert_eq!(editor.rules("lib/deep/a.js"), [""; 0]);

    assert_eq!(editor.open("manifest.json", &manifest).rules("source.js"), ["script-syntax"]);
    assert_eq!(editor.open("source.js", "function other() {}").rules("source.js"), [""; 0]);
    assert_eq!(editor.rules("manifest.json"), ["lyrico/function-missing"]);
    editor
        .open("source.js", "function searchSongs() { Platform.ht‸pt.get(); }")
        .close("manifest.json");
    let rule = editor.rules("source.js").concat();
    assert!(editor.act("Allow").contains(&format!("\"./source.js\" = [\"{rule}\"]")));
    editor.save("plugspec.toml");
    assert_eq!(editor.rules("source.js"), [""; 0]);
}
