//! What the protocol asks of a server, whatever the file.

use serde_json::{Value, json};

use super::{Editor, SOURCE, lyrico};

#[test]
fn a_request_before_initialize_is_refused() {
    let mut editor = Editor::uninitialized(&[]);
    assert_eq!(
        editor.open("manifest.json", "‸").respond("hover", Value::Null)["error"]["code"],
        -32002
    );
    editor.exchange("initialize", json!({}));
    assert_eq!(editor.labels().len(), 2);
}

#[test]
fn each_kind_of_action_that_is_asked_for_is_given() {
    let mut editor =
        Editor::for_schema(json!({ "properties": { "version": { "type": "string" } } }));
    editor.open("in.toml", "version = 1.‸10");
    for (only, expected) in [
        (json!(["quickfix", "source.fixAll"]), &["quickfix", "source.fixAll.plugspec"][..]),
        (json!(["source"]), &["source.fixAll.plugspec"]),
        (json!(["quickfix"]), &["quickfix"]),
        (json!(["refactor", "source.fix", "source.fixAll.eslint"]), &[]),
    ] {
        let response = editor.respond("codeAction", json!({ "context": { "only": only } }));
        let mut kinds =
            Vec::from_iter(response["result"].as_array().unwrap().iter().map(|one| &one["kind"]));
        kinds.dedup();
        assert_eq!(kinds, expected, "{only}");
    }
    assert_eq!(editor.act("Write"), "version = \"1.10\"");
}

#[test]
fn half_of_a_surrogate_pair_keeps_the_text_in_step() {
    let mut editor = Editor::for_schema(json!({ "properties": { "b": { "type": "string" } } }));
    editor.open("in.json", r#"{"a":"😀\\ud800","b":1}"#);
    let mut edit = |start: u32, end: u32, json: &[u8]| {
        let range = json!({ "start": { "line": 0, "character": start }, "end": { "line": 0, "character": end } });
        let params = json!({ "textDocument": editor.cursor["textDocument"], "contentChanges": [{ "range": range, "text": "TEXT" }] });
        let message = json!({ "method": "textDocument/didChange", "params": params }).to_string();
        let (before, after) = message.split_once("TEXT").unwrap();
        editor.send([before.as_bytes(), json, after.as_bytes()].concat());
        editor.diagnostics("in.json")[0]["range"]["start"]["character"].clone()
    };
    assert_eq!(edit(7, 8, b""), 20);
    assert_eq!(edit(6, 6, br"\ud83d"), 21);
    assert_eq!(edit(6, 6, br"\ude00\ud83d\ud83d\ude00"), 25);
    assert_eq!(edit(6, 6, b"\xED\xA0\xBD\xED\x9F\xBF"), 27);
    assert_eq!(edit(6, 6, br"\\\\ud800"), 34);
}

#[test]
fn a_client_of_plain_text_gets_plain_text() {
    let schema =
        json!({ "properties": { "a": { "description": "Takes <b> and [x].", "type": "string" } } })
            .to_string();
    let files = [("plugspec.toml", "[schemas]\n'in.*' = 's.json'"), ("s.json", &schema)];
    for (kind, text) in
        [("plaintext", "Takes <b> and [x]."), ("markdown", r"Takes \<b\> and \[x\].")]
    {
        let document = json!({ "hover": { "contentFormat": [kind] }, "completion": { "completionItem": { "documentationFormat": [kind] } } });
        let mut editor =
            Editor::with(&files, json!({ "capabilities": { "textDocument": document } }));
        let hover = editor.open("in.yaml", "a‸: x").ask("hover");
        assert_eq!(
            hover["contents"],
            json!({ "kind": kind, "value": format!("{text}\n\nA string.") })
        );
        assert_eq!(
            editor.ask("completion")[0]["documentation"],
            json!({ "kind": kind, "value": text })
        );
    }
}

#[test]
fn the_status_names_the_format_and_the_manifest() {
    let mut editor =
        Editor::new(&[SOURCE, ("manifest.json", &lyrico("")), ("bad/plugspec.toml", "allow = 3")]);
    let mut status = |name, text| {
        let params = editor.open(name, text).cursor.clone();
        editor.exchange("plugspec/status", params)["result"].take()
    };
    let of_script = status("source.js", "");
    assert_eq!((&of_script["role"], &of_script["host"]), (&json!("part"), &json!("Lyrico")));
    assert!(of_script["manifest"].as_str().unwrap().ends_with("/manifest.json"));
    assert!(
        status("bad/manifest.json", "{}")["fault"].as_str().unwrap().contains("`allow` must be")
    );
}
