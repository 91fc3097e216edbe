//! What the language server does for someone who writes, driven as an editor drives it.

mod mending;
mod moving;
mod named_schemas;
mod protocol;
mod schemas;
mod writing;

use std::collections::HashMap;
use std::io::{BufReader, Write};
use std::process::{Child, ChildStdout};

use lsp_server::Message;
use serde_json::{Value, json};

use crate::project::Project;

/// A Lyrico manifest with the required keys, then `rest`.
fn lyrico(rest: &str) -> String {
    format!(
        r#"{{ "id": "a.b", "name": "A", "versionCode": 1, "versionName": "1", "apiVersion": 3{rest} }}"#
    )
}

const SOURCE: (&str, &str) = ("source.js", "function searchSongs() { return []; }");

struct Editor {
    project: Project,
    server: Child,
    output: BufReader<ChildStdout>,
    /// By URI, the text of each open file and the diagnostics of any.
    texts: HashMap<String, String>,
    diagnostics: HashMap<String, Value>,
    /// The file that was opened last, and the position of the `‸` in it.
    cursor: Value,
}

impl Editor {
    fn new(files: &[(&str, &str)]) -> Self {
        Self::with(files, json!({}))
    }

    /// Every file called `in.*` is of `schema`.
    fn for_schema(schema: Value) -> Self {
        Self::new(&[
            ("plugspec.toml", "[schemas]\n'in.*' = 's.json'\n"),
            ("s.json", &schema.to_string()),
        ])
    }

    fn with(files: &[(&str, &str)], initialize: Value) -> Self {
        let mut editor = Self::uninitialized(files);
        editor.exchange("initialize", initialize);
        editor
    }

    fn uninitialized(files: &[(&str, &str)]) -> Self {
        let project = Project::new(files);
        let mut server = project.command("lsp").spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let (texts, diagnostics, cursor) = Default::default();
        Self { project, server, output, texts, diagnostics, cursor }
    }

    fn uri(&self, name: &str) -> String {
        url::Url::from_file_path(self.project.path(name)).unwrap().to_string()
    }

    fn send(&mut self, body: impl AsRef<[u8]>) {
        let (input, body) = (self.server.stdin.as_mut().unwrap(), body.as_ref());
        write!(input, "Content-Length: {}\r\n\r\n", body.len())
            .and_then(|()| input.write_all(body))
            .unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(
            json!({ "method": format!("textDocument/{method}"), "params": params }).to_string(),
        );
    }

    /// The whole response. The diagnostics that come before it are noted.
    fn exchange(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "id": 1, "method": method, "params": params }).to_string());
        loop {
            let mut message =
                json!(Message::read(&mut self.output).unwrap().expect("the server runs"));
            if message["id"] == 1 {
                return message;
            }
            if let Some(uri) = message["params"]["uri"].as_str().map(str::to_owned) {
                self.diagnostics.insert(uri, message["params"]["diagnostics"].take());
            }
        }
    }

    /// Opens a file, or replaces its text if it is open.
    fn open(&mut self, name: &str, text: &str) -> &mut Self {
        let before = text.split('‸').next().unwrap();
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        let position = json!({ "line": before.matches('\n').count(), "character": character });
        let range = json!({ "start": position, "end": position });
        self.cursor = json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "range": range });
        self.set_text(self.uri(name), text.replace('‸', ""));
        self
    }

    fn set_text(&mut self, uri: String, text: String) {
        let params = json!({ "textDocument": { "uri": uri, "text": text }, "contentChanges": [{ "text": text }] });
        let method = if self.texts.insert(uri, text).is_some() { "didChange" } else { "didOpen" };
        self.notify(method, params);
    }

    fn close(&mut self, name: &str) {
        self.texts.remove(&self.uri(name));
        self.notify("didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    fn save(&mut self, name: &str) {
        self.project.write(name, self.text(name));
        self.notify("didSave", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    fn text(&self, name: &str) -> &str {
        &self.texts[&self.uri(name)]
    }

    /// The response to a request at the cursor, with `more` parameters.
    fn respond(&mut self, method: &str, more: Value) -> Value {
        let mut params = self.cursor.clone();
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.exchange(&format!("textDocument/{method}"), params)
    }

    fn ask(&mut self, method: &str) -> Value {
        self.respond(method, Value::Null)["result"].take()
    }

    fn all(&mut self, method: &str, field: &str) -> Vec<String> {
        let answer = self.ask(method);
        answer
            .as_array()
            .into_iter()
            .flatten()
            .map(|one| one[field].as_str().unwrap().to_owned())
            .collect()
    }

    fn labels(&mut self) -> Vec<String> {
        self.all("completion", "label")
    }

    fn hover(&mut self) -> String {
        self.ask("hover")["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    #[track_caller]
    fn pick(&mut self, method: &str, field: &str, start: &str) -> Value {
        let answer = self.ask(method);
        let mut all = answer.as_array().into_iter().flatten();
        let found = all.find(|one| one[field].as_str().unwrap().starts_with(start));
        found.unwrap_or_else(|| panic!("no `{start}` in {answer:#}")).clone()
    }

    /// Accepts a completion, and gives the new text.
    #[track_caller]
    fn accept(&mut self, label: &str) -> String {
        let item = self.pick("completion", "label", label);
        let mut edits = vec![item["textEdit"].clone()];
        edits.extend(item["additionalTextEdits"].as_array().cloned().unwrap_or_default());
        self.apply(
            &json!({ "changes": { self.cursor["textDocument"]["uri"].as_str().unwrap(): edits } }),
        )
    }

    /// Applies a code action, and gives the new text of the last file that it edits.
    #[track_caller]
    fn act(&mut self, title: &str) -> String {
        let action = self.pick("codeAction", "title", title);
        self.apply(&action["edit"])
    }

    fn apply(&mut self, edit: &Value) -> String {
        let mut text = String::new();
        for (uri, edits) in edit["changes"].as_object().unwrap() {
            let saved = || {
                std::fs::read_to_string(uri.parse::<url::Url>().unwrap().to_file_path().unwrap())
            };
            text = self.texts.get(uri).cloned().unwrap_or_else(|| saved().unwrap_or_default());
            let edits = edits.as_array().unwrap().iter();
            let mut edits = Vec::from_iter(
                edits.map(|one| (span(&text, &one["range"]), one["newText"].as_str().unwrap())),
            );
            edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
            edits.into_iter().for_each(|(span, new)| text.replace_range(span, new));
            self.set_text(uri.clone(), text.clone());
        }
        text
    }

    fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.exchange("wait", Value::Null);
        self.diagnostics.get(&self.uri(name)).and_then(Value::as_array).cloned().unwrap_or_default()
    }

    fn rules(&mut self, name: &str) -> Vec<String> {
        self.diagnostics(name).iter().map(|one| one["code"].as_str().unwrap().to_owned()).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        let _ = self.server.wait();
    }
}

/// For a text without characters that take two columns.
fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let [line, character] =
            ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        start + text[start..].chars().take(character).map(char::len_utf8).sum::<usize>()
    };
    offset(&range["start"])..offset(&range["end"])
}
