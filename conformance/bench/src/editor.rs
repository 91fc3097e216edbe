//! From an edit's message to the diagnostics' message, against a check of the same text.

use std::fs;

use anyhow::{Result, ensure};
use serde_json::{Value, json};

use crate::timing::{race, shown};
use crate::{contenders, fixtures, header};

const EDITS: usize = 50;

#[path = "../../tests/conformance/components.rs"]
mod components;

fn notification(method: &str, params: Value) -> String {
    let body =
        json!({ "jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": params })
            .to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub fn run() -> Result<()> {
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
        let serve = |input: &str| {
            let mut output = Vec::new();
            plugspec_cli::serve(plugspec::FORMATS, &mut input.as_bytes(), &mut output).unwrap();
            String::from_utf8(output).unwrap()
        };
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
