//! The language server, through its standard streams.

use std::io::{BufReader, Write};

use lsp_server::Message;
use serde_json::{Value, json};

use crate::own_schemas::SCHEMA;
use crate::project::{FOREIGN, INVALID, Project, SCRIPT, VALID};

fn frame(message: impl ToString) -> String {
    let body = message.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn notify(method: &str, params: Value) -> String {
    frame(json!({ "jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": params }))
}

fn ask(method: &str, params: Value) -> String {
    frame(json!({
        "jsonrpc": "2.0",
        "id": 1,
        "method": format!("textDocument/{method}"),
        "params": params,
    }))
}

/// Opens a file, sends what `then` makes of its identifier, and returns what the server says.
fn session(name: &str, text: &str, then: impl Fn(&Value) -> String) -> Vec<Value> {
    let settings = "[schemas]\n'kit.*ml' = 'kit.json'";
    session_in(
        &Project::new(&[("a.js", SCRIPT), ("plugspec.toml", settings), ("kit.json", SCHEMA)]),
        name,
        text,
        then,
    )
}

pub fn session_in(
    project: &Project,
    name: &str,
    text: &str,
    then: impl Fn(&Value) -> String,
) -> Vec<Value> {
    let uri = url::Url::from_file_path(project.path(name)).unwrap().to_string();
    let control =
        |method: &str| frame(json!({ "jsonrpc": "2.0", "id": 0, "method": method, "params": {} }));
    let open =
        notify("didOpen", json!({ "textDocument": { "uri": uri, "version": 1, "text": text } }));
    let input = [control("initialize"), open, then(&json!({ "uri": uri })), control("shutdown")];
    let run = project.feed("lsp", &input.concat());
    assert_eq!(run.code, 0, "{run:?}");
    let bodies = run.out.split("Content-Length").filter_map(|part| part.split_once("\r\n\r\n"));
    let messages = bodies.map(|(_, body)| serde_json::from_str::<Value>(body).unwrap());
    messages.filter(|message| message["id"] != 0).collect()
}

/// The result of a request at the `‸` in `text`.
fn at_cursor(method: &str, name: &str, text: &str) -> Value {
    let line: Vec<_> = text.split('‸').next().unwrap().split('\n').collect();
    let position =
        json!({ "line": line.len() - 1, "character": line[line.len() - 1].encode_utf16().count() });
    let request = |document: &Value| {
        ask(
            method,
            json!({
                "textDocument": document,
                "position": position,
                "range": { "start": position, "end": position },
            }),
        )
    };
    session(name, &text.replace('‸', ""), request).pop().unwrap()["result"].take()
}

fn completions(name: &str, text: &str) -> Vec<String> {
    let items = at_cursor("completion", name, text);
    items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| item["label"].as_str().unwrap().to_owned())
        .collect()
}

fn span(start: u32, end: u32) -> Value {
    json!({ "start": { "line": 0, "character": start }, "end": { "line": 0, "character": end } })
}

#[test]
fn diagnostics_follow_each_edit_in_utf16_columns() {
    let said = session("plugin.json", INVALID, |document| {
        let edit = |range, text| {
            notify(
                "didChange",
                json!({
                    "textDocument": document,
                    "contentChanges": [{ "range": range, "text": text }],
                }),
            )
        };
        edit(span(38, 39), "\"b.js\"") + &edit(span(39, 40), "a")
    });
    let first = |index: usize| &said[index]["params"]["diagnostics"][0];
    assert_eq!((&first(0)["code"], &first(0)["range"]), (&json!("type"), &span(38, 39)));
    assert_eq!((&first(1)["code"], &first(1)["range"]), (&json!("missing-file"), &span(38, 44)));
    assert_eq!(said[2]["params"]["diagnostics"], json!([]));
}

#[test]
fn a_missing_file_is_watched_for_once_one_of_our_manifests_is_open() {
    let project = Project::new(&[]);
    let mut server = project.command("lsp").spawn().unwrap();
    let mut output = BufReader::new(server.stdout.take().unwrap());
    let mut input = server.stdin.take().unwrap();
    // The answer to a last request marks the end of what the server has to say.
    let mut exchange = |message: String| -> Vec<Value> {
        input.write_all((message + &ask("dance", json!({}))).as_bytes()).unwrap();
        let said = std::iter::from_fn(|| Message::read(&mut output).unwrap()).map(|one| json!(one));
        said.take_while(|message| message["id"] != 1).collect()
    };
    let open = |name: &str, text: &str| {
        let uri = url::Url::from_file_path(project.path(name)).unwrap().to_string();
        notify("didOpen", json!({ "textDocument": { "uri": uri, "text": text } }))
    };
    let watching = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let params = json!({ "capabilities": { "workspace": watching } });
    exchange(frame(json!({ "id": 0, "method": "initialize", "params": params })));
    assert_eq!(exchange(open("manifest.json", FOREIGN)), [Value::Null; 0]);

    let said = exchange(open("plugin.json", VALID));
    assert_eq!(said[0]["params"]["diagnostics"][0]["code"], "missing-file");
    assert_eq!(said[1]["method"], "client/registerCapability");

    std::fs::write(project.path("a.js"), SCRIPT).unwrap();
    let method = &said[1]["params"]["registrations"][0]["method"];
    let said = exchange(frame(json!({ "method": method, "params": { "changes": [] } })));
    assert_eq!((said.len(), &said[0]["params"]["diagnostics"]), (1, &json!([])));
    drop(input);
    server.wait().unwrap();
}

#[test]
fn other_ecosystems_get_silence() {
    assert_eq!(session("manifest.json", FOREIGN, |_| String::new()), [Value::Null; 0]);
    assert_eq!(session("package.json", INVALID, |_| String::new()), [Value::Null; 0]);
}

#[test]
fn malformed_messages_are_survived() {
    let said = session("plugin.json", VALID, |document| {
        let far = json!({ "textDocument": document, "position": { "line": 99, "character": 99 } });
        let nonsense = [
            frame("{ not json"),
            notify("didChange", json!(7)),
            ask("hover", json!({ "textDocument": document })),
        ];
        nonsense.concat() + &ask("dance", json!({})) + &ask("completion", far)
    });
    let codes: Vec<_> = said
        .iter()
        .filter(|message| message["id"] == 1)
        .map(|reply| &reply["error"]["code"])
        .collect();
    assert_eq!(json!(codes), json!([-32602, -32601, null]));
}

#[test]
fn a_bad_header_loses_only_its_own_message() {
    for header in [
        "Content-Length: 99999999999999",
        "Content-Length: -1",
        "Content-Length: 3",
        "Content-Type: text/plain",
        "nonsense",
    ] {
        let said = session("plugin.json", VALID, |_| {
            format!("{header}\r\n\r\n{{ \"id\": 9 }}{}", ask("dance", json!({})))
        });
        assert_eq!(said.last().unwrap()["error"]["code"], -32601, "{header}");
    }
}

#[test]
fn keys_values_and_references_complete_in_a_half_typed_file() {
    let server = r#"{ "id": "a", "name": "名😀", "script": "a.js", "#;
    assert_eq!(completions("plugin.json", &format!("{server}\"op‸")), ["$schema", "options"]);
    let option = format!(r#"{server}"options": [{{ "id": "o", "name": "O", "#);
    assert_eq!(
        completions("plugin.json", &format!(r#"{option}"type": ‸"#)),
        ["bool", "string", "number", "select"]
    );
    let select = format!(
        r#"{option}"type": "select", "default": "‸", "choices": [{{ "id": "x", "name": "X" }}] }}] }}"#
    );
    assert_eq!(completions("plugin.json", &select), ["x"]);

    let fields = r#"{ "minHostApiVersion": 1, "configFields": [{ "key": "proxy", "type": "switch" },
        { "key": "about", "type": "markdown", "dependency": { "match": { "key": "‸"#;
    assert_eq!(completions("manifest.json", fields), ["proxy"]);
    let state = fields.replace('‸', r#"proxy", "value": "‸"#);
    assert_eq!(completions("manifest.json", &state), ["true", "false"]);

    let effect = "return {\n  id = 'a', name = 'A',\n  backend = { type = ";
    assert_eq!(completions("manifest.lua", &format!("{effect}\"‸")), ["local", "builtin", "clap"]);
    assert_eq!(completions("manifest.lua", &format!("{effect}'builtin', mo‸ }}\n}}")), ["module"]);
}

#[test]
fn hover_shows_the_schemas_text_and_never_the_manifests() {
    let hover =
        at_cursor("hover", "plugin.json", r#"{ "id": "a", "name": "A", "script": "[x](‸y)" }"#);
    let schema: Value =
        serde_json::from_str(plugspec::simplewebserver::FORMAT.editor_schema()).unwrap();
    let description = schema["properties"]["script"]["markdownDescription"].as_str().unwrap();
    let shown = hover["contents"]["value"].as_str().unwrap();
    assert!(shown.starts_with(description) && !shown.contains("(y)"), "{shown}");
}

#[test]
fn guesses_are_offered_as_quick_fixes() {
    for (text, replacement) in [(r#", "opt‸oins": []"#, "\"options\""), (" /* no‸te */", "")] {
        let action =
            at_cursor("codeAction", "plugin.json", &VALID.replace(" }", &format!("{text} }}")))[0]
                .take();
        let edits = action["edit"]["changes"].as_object().unwrap().values().next().unwrap();
        assert_eq!(
            (&edits[0]["newText"], &action["isPreferred"]),
            (&json!(replacement), &json!(false))
        );
    }
}

#[test]
fn a_migration_is_offered_as_a_quick_fix() {
    let text = r#"{ "id": "a.b", "name": "A", "versionCode": 1, "versionName": "1", "apiVersion": 3, "returned‸Fields": [] }"#;
    let action = at_cursor("codeAction", "manifest.json", text)[0].take();
    assert_eq!(action["title"], "Migrate to the current revision of the format");
    let edits = action["edit"]["changes"].as_object().unwrap().values().next().unwrap();
    assert_eq!(edits, &json!([{ "range": span(81, 103), "newText": "" }]));
}

#[test]
fn yaml_and_toml_follow_conditions_and_key_patterns() {
    assert_eq!(
        completions("kit.yml", "name: a\nversion: b\nmain: c\nmode: safe\nre‸"),
        ["retries"]
    );
    assert_eq!(completions("kit.yml", "name: a\nversion: b\nmain: c\nmode: fast\nre‸"), [""; 0]);
    assert_eq!(
        completions("kit.toml", "name = 'a'\non-error = \"‸\nmode = 'fast'"),
        ["stop", "skip"]
    );
    assert_eq!(
        at_cursor("hover", "kit.yml", "name: a\non-e‸rror: stop")["contents"]["value"],
        "What to do then.\n\nA string. It must be `stop` or `skip`."
    );
}

#[test]
fn the_server_finds_what_check_does() {
    let text = r#"{ "id": "a", "name": "", "script": "a.js", "optoins": 1, }"#;
    let mut files = vec![("plugin.json", text), ("a.js", "\nfunction (")];
    files.extend(cfg!(unix).then_some(("aux.txt", "")));
    let project = Project::new(&files);
    let report = project.run("check --output json").json();
    let said = session_in(&project, "plugin.json", text, |_| String::new());
    assert_eq!((said.len(), report["files"].as_array().unwrap().len()), (2, 2));
    for (file, published) in report["files"].as_array().unwrap().iter().zip(&said) {
        assert!(
            published["params"]["uri"].as_str().unwrap().ends_with(file["path"].as_str().unwrap())
        );
        let of_check = file["diagnostics"].as_array().unwrap().iter().map(|one| {
            let start = json!({ "line": one["line"].as_u64().unwrap() - 1, "character": one["column"].as_u64().unwrap() - 1 });
            json!([one["rule"], start, format!("{}\nhelp: {}", one["message"].as_str().unwrap(), one["help"].as_str().unwrap())])
        });
        let of_server = published["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| json!([one["code"], one["range"]["start"], one["message"]]));
        assert_eq!(Vec::from_iter(of_server), Vec::from_iter(of_check));
    }
}

#[test]
fn fix_all_applies_only_safe_fixes() {
    let said = session("kit.yml", "name: 1.10\nmode: fsat\n", |document| {
        ask(
            "codeAction",
            json!({ "textDocument": document, "range": span(0, 0), "context": { "only": ["source.fixAll"] } }),
        )
    });
    let changes = said[1]["result"][0]["edit"]["changes"].as_object().unwrap();
    assert_eq!(
        changes.values().next().unwrap(),
        &json!([{ "range": span(6, 10), "newText": "\"1.10\"" }])
    );
}

#[test]
fn a_schemas_mistake_shows_in_its_file_until_it_is_saved_without() {
    let project = Project::new(&[
        ("plugspec.toml", "[schemas]\n'*.yml' = 's.json'"),
        ("s.json", r#"{ "type": "text" }"#),
    ]);
    let mut server = project.command("lsp").spawn().unwrap();
    let (mut input, mut output) =
        (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let uri = |name| url::Url::from_file_path(project.path(name)).unwrap().to_string();
    let mut exchange = |message: String| -> Value {
        input.write_all((message + &ask("dance", json!({}))).as_bytes()).unwrap();
        let said = std::iter::from_fn(|| Message::read(&mut output).unwrap()).map(|one| json!(one));
        said.take_while(|message| message["id"] != 1)
            .map(|one| json!([one["params"]["uri"], one["params"]["diagnostics"][0]["code"]]))
            .collect()
    };
    assert_eq!(
        exchange(notify(
            "didOpen",
            json!({ "textDocument": { "uri": uri("a.yml"), "text": "a: 1" } })
        )),
        json!([[uri("s.json"), "schema"]])
    );
    for (schema, expected) in [
        (r#"{ "type": "array" }"#, json!([[uri("a.yml"), "type"], [uri("s.json"), null]])),
        ("{}", json!([[uri("a.yml"), null]])),
    ] {
        std::fs::write(project.path("s.json"), schema).unwrap();
        assert_eq!(
            exchange(notify("didSave", json!({ "textDocument": { "uri": uri("s.json") } }))),
            expected
        );
    }
    drop(input);
    server.wait().unwrap();
}
