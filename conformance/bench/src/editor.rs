//! The language server's answers, from message to message, against a check of the same text.

use std::fs;

use anyhow::{Result, ensure};
use plugspec::Syntax;
use plugspec_runtime::internal::{Kind, Reading};
use serde_json::{Value, json};

use crate::timing::{race, shown};
use crate::{contenders, fixtures, header};

const EDITS: usize = 50;

#[path = "../../tests/conformance/components.rs"]
mod components;

fn frame(message: Value) -> String {
    let body = message.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

fn notification(method: &str, params: Value) -> String {
    frame(json!({ "jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": params }))
}

fn serve(input: &str) -> String {
    let mut output = Vec::new();
    plugspec_cli::serve(plugspec::FORMATS, &mut input.as_bytes(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

pub fn run() -> Result<()> {
    edits()?;
    requests()
}

/// A manifest's format and syntax, a key that occurs throughout it, and a key whose values complete.
const ASKED: [(&str, Syntax, &str, &str); 7] = [
    ("haloforge", Syntax::Json, "description", "default_open_mode"),
    ("lyrico", Syntax::Json, "summary", "type"),
    ("lyrico", Syntax::Toml, "summary", "type"),
    ("lyrico", Syntax::Yaml, "summary", "type"),
    ("mydaw", Syntax::Lua, "default", "type"),
    ("simplewebserver", Syntax::Json, "description", "type"),
    ("stellatune", Syntax::Json, "display_name", "kind"),
];

fn requests() -> Result<()> {
    header(&[
        "Manifest, 100 KB",
        "Hover",
        "Half-typed key",
        "Value",
        "`check`",
        "Slowest, as a ratio",
    ]);
    let simple = ASKED.map(|row| (row, ""));
    // An anchor keeps YAML from the fast reader.
    for ((id, syntax, key, enumerated), anchor) in simple.into_iter().chain([(ASKED[3], "&top\n")])
    {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join("plugspec.toml"), format!("[schemas]\n'large.*' = '{id}'"))?;
        let uri = format!("file://{}/large.{}", folder.path().display(), syntax.id());
        let format = plugspec::FORMATS.iter().find(|format| format.id() == id).unwrap();
        let counts = Vec::from_iter(0..4000);
        let count = counts
            .partition_point(|count| fixtures::written(syntax, format, *count).len() < 100_000);
        let text = anchor.to_owned() + &fixtures::written(syntax, format, count);
        let remark = if anchor.is_empty() { "" } else { " with an anchor" };

        // Near the end, where the most text lies before the cursor.
        let document = Reading::new(text.as_bytes(), syntax);
        let last = |name: &str| {
            let mut nodes = (0..document.root().size()).rev().map(|index| document.node(index));
            nodes.find(|node| node.kind() == Kind::Key && node.name() == name).unwrap()
        };
        let (typed, value) = (last(key).span().start + 3, last(enumerated).value().span());
        let quote = if syntax == Syntax::Json { "\"" } else { "" };
        let half_typed = [&text[..typed], quote, &text[last(key).value().span().end..]].concat();
        let jobs = [
            Asking::new(&uri, &text, "hover", typed),
            Asking::new(&uri, &half_typed, "completion", typed),
            Asking::new(&uri, &text, "completion", value.start + 1),
        ];
        for (job, sign) in
            jobs.iter().zip([r#""contents""#, &format!(r#""label":"{key}""#), r#""label""#])
        {
            ensure!(serve(&job.once).contains(sign), "{id} in {syntax} gets no {sign}");
        }
        let check = || assert!(format.check_as(syntax, text.as_bytes()).is_valid());
        let (times, of_check) = (jobs.map(|job| job.time()), race(15, &[&check])[0]);
        let ratio = times.into_iter().fold(0.0, f64::max) / of_check;
        println!(
            "| {id}, {syntax}{remark} | {} | {} | {ratio:.1}× |",
            times.map(shown).join(" | "),
            shown(of_check)
        );
    }
    Ok(())
}

/// Two sessions that differ in how often they make one request. The server keeps no answer.
struct Asking {
    once: String,
    often: String,
}

impl Asking {
    fn new(uri: &str, text: &str, method: &str, offset: usize) -> Self {
        let line = text[..offset].rsplit('\n').next().unwrap_or_default();
        let position = json!({ "line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count() });
        let params = json!({ "textDocument": { "uri": uri }, "position": position });
        let request =
            frame(json!({ "id": 1, "method": format!("textDocument/{method}"), "params": params }));
        let start = frame(json!({ "id": 0, "method": "initialize", "params": {} }));
        let open = notification("didOpen", json!({ "textDocument": { "uri": uri, "text": text } }));
        let once = start + &open + &request;
        Self { often: once.clone() + &request.repeat(EDITS), once }
    }

    fn time(&self) -> f64 {
        let times = race(15, &[&|| drop(serve(&self.often)), &|| drop(serve(&self.once))]);
        (times[0] - times[1]) / EDITS as f64
    }
}

fn edits() -> Result<()> {
    header(&["Manifest, 100 KB", "Edit → diagnostics", "`check`", "Ratio"]);
    let folder = tempfile::tempdir()?;
    fs::create_dir_all(folder.path().join("frontend"))?;
    fs::create_dir_all(folder.path().join("wasm"))?;
    fs::write(folder.path().join("script.js"), "exports.onStart = () => {};")?;
    fs::write(folder.path().join("source.js"), "function searchSongs() {}")?;
    let component =
        components::text(&["lifecycle@0.1.0", "decoder@0.1.0", "source@0.1.0"], &[], "");
    fs::write(folder.path().join("wasm/part.wasm"), wat::parse_str(component)?)?;
    for (format, _) in contenders::all() {
        let text = fixtures::text(format, 100_000);
        let id = &serde_json::from_str::<Value>(&text).unwrap_or_default()["id"];
        fs::write(
            folder.path().join("frontend/index.js"),
            format!("useHostNavigation(); useHostTheme(); registerPlugin({id}, {{}});"),
        )?;
        let uri = format!("file://{}", folder.path().join(format.file_name()).display());
        let open = notification("didOpen", json!({ "textDocument": { "uri": uri, "text": text } }));
        let middle = json!({ "line": text.lines().count() / 2, "character": 0 });
        let change = json!({ "range": { "start": middle, "end": middle }, "text": " " });
        let edits = open.clone()
            + &notification(
                "didChange",
                json!({ "textDocument": { "uri": uri }, "contentChanges": [change] }),
            )
            .repeat(EDITS);
        ensure!(
            serve(&edits).matches(r#""diagnostics":[]"#).count() == EDITS + 1,
            "{}",
            serve(&open)
        );
        let times = race(
            31,
            &[&|| drop(serve(&edits)), &|| drop(serve(&open)), &|| {
                assert!(format.check(text.as_bytes()).is_valid())
            }],
        );
        let edit = (times[0] - times[1]) / EDITS as f64;
        println!(
            "| {} | {} | {} | {:.2}× |",
            format.id(),
            shown(edit),
            shown(times[2]),
            edit / times[2]
        );
    }
    Ok(())
}
