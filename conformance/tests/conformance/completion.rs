//! Completion at the keys and values of the valid cases, in each syntax.

use std::ops::Range;

use fastrand::Rng;
use plugspec::{Format, Syntax};
use plugspec_runtime::internal::{Kind, Node, Reading};
use serde_json::{Value, json};

use crate::case;

/// A text, the cursor in it, and the label that must be among the offers.
struct Probe {
    text: String,
    offset: usize,
    expected: Option<String>,
}

#[derive(Clone, Copy, Debug)]
enum Editor {
    Plain,
    Snippets,
    /// It indents each later line of a snippet like the first.
    Indenting,
}

#[test]
fn every_completion_leaves_the_file_readable_and_what_stood_there_is_offered() {
    let per_text = if std::env::var_os("PLUGSPEC_ALL_ROUNDS").is_some() { usize::MAX } else { 3 };
    let (mut rng, mut failures, mut counts) = (Rng::with_seed(26), Vec::new(), [0; 3]);
    for format in case::formats() {
        let schema: Value = serde_json::from_str(format.editor_schema()).unwrap();
        for syntax in Syntax::ALL {
            let editor = EDITORS[rng.usize(..EDITORS.len())];
            let mut probes = Vec::new();
            for text in texts(format, syntax) {
                let text = if rng.bool() {
                    text.replace("\r\n", "\n").replace('\n', "\r\n")
                } else {
                    text
                };
                let document = Reading::new(text.as_bytes(), syntax);
                let nodes = (1..document.root().size()).map(|index| document.node(index));
                let mut nodes = Vec::from_iter(nodes.filter(|node| node.is_editable()));
                rng.shuffle(&mut nodes);
                for node in nodes.into_iter().take(per_text) {
                    let naming =
                        naming(&schema, node).filter(|_| !is_stray(format, syntax, &text, node));
                    probes.extend(probes_at(&document, node, naming, &mut rng));
                }
            }
            for (probe, items) in probes.iter().zip(complete(format, syntax, editor, &probes)) {
                counts[0] += 1;
                counts[1] += items.len();
                counts[2] += usize::from(probe.expected.is_some());
                failures.extend(flaw(probe, &items, syntax, editor));
            }
        }
    }
    println!(
        "{} places, {} completions, {} places with a name that must be offered",
        counts[0], counts[1], counts[2]
    );
    assert!(counts.iter().all(|count| *count > 1500), "{counts:?}");
    failures.sort_by_key(String::len);
    assert!(
        failures.is_empty(),
        "{} failed:\n{}",
        failures.len(),
        failures[..failures.len().min(12)].join("\n\n")
    );
}

#[test]
fn no_place_in_a_damaged_text_brings_the_server_down() {
    let mut rng = Rng::with_seed(27);
    let pieces = [
        "\"", "'", "[", "]", "{", "}", "[[", ":", "=", ".", ",", "#", "--", "/*", "\\", "\n", "\r",
        "😀", "- ",
    ];
    for (format, syntax) in
        case::formats().into_iter().flat_map(|one| Syntax::ALL.map(|syntax| (one, syntax)))
    {
        let damage = |mut text: String| {
            let offset = text.floor_char_boundary(rng.usize(..=text.len()));
            let end = if rng.u8(..4) == 0 {
                text.len()
            } else {
                text.floor_char_boundary(offset + rng.usize(..4))
            };
            let typed =
                String::from_iter((0..rng.usize(..3)).map(|_| pieces[rng.usize(..pieces.len())]));
            text.replace_range(offset..end, &typed);
            Probe { offset: offset + typed.len() * rng.usize(..2), text, expected: None }
        };
        let probes = Vec::from_iter(texts(format, syntax).into_iter().cycle().take(60).map(damage));
        assert_eq!(complete(format, syntax, Editor::Snippets, &probes).len(), probes.len());
    }
}

const EDITORS: [Editor; 3] = [Editor::Plain, Editor::Snippets, Editor::Indenting];

/// The valid cases of a format that `syntax` can hold: as they are written, or else converted.
fn texts(format: &'static Format, syntax: Syntax) -> Vec<String> {
    let own = case::all().into_iter().filter(|case| case.format == format && case.is_valid);
    let texts = own.filter_map(|case| match (case.value()?, case.syntax() == syntax) {
        (_, true) => String::from_utf8(case.bytes()).ok(),
        (value, false) => syntax.write(&without_nulls(value, syntax)).ok(),
    });
    let is_literal = |text: &String| !Reading::new(text.as_bytes(), syntax).is_computed();
    texts
        .filter(|text| {
            !text.starts_with('\u{feff}') && is_readable(text, syntax) && is_literal(text)
        })
        .collect()
}

/// In Lua and TOML, a key is left out instead.
fn without_nulls(value: Value, syntax: Syntax) -> Value {
    match value {
        Value::Object(members) if matches!(syntax, Syntax::Lua | Syntax::Toml) => {
            let kept = members.into_iter().filter(|(_, member)| !member.is_null());
            kept.map(|(key, member)| (key, without_nulls(member, syntax))).collect()
        }
        Value::Array(items) => items.into_iter().map(|item| without_nulls(item, syntax)).collect(),
        other => other,
    }
}

/// JSON and Lua are also put to readers that are not ours.
fn is_readable(text: &str, syntax: Syntax) -> bool {
    thread_local!(static LUA: mlua::Lua = mlua::Lua::new());
    let to_peer = match syntax {
        Syntax::Json => serde_json::from_str::<Value>(text).is_ok(),
        Syntax::Lua => LUA.with(|lua| lua.load(text).into_function().is_ok()),
        _ => true,
    };
    to_peer && Reading::new(text.as_bytes(), syntax).damage().is_valid()
}

/// Whether the check says that the key, or one above it, does not belong there.
fn is_stray(format: &Format, syntax: Syntax, text: &str, node: Node) -> bool {
    let report = format.check_as(syntax, text.as_bytes());
    report
        .diagnostics()
        .iter()
        .any(|one| one.rule.id() == "unknown-key" && node.pointer().starts_with(&one.pointer))
}

/// The subschemas of the editor schema that may describe the same value as `schema`.
fn family<'s>(root: &'s Value, schema: &'s Value) -> Vec<&'s Value> {
    let target = schema["$ref"].as_str().and_then(|pointer| root.pointer(&pointer[1..]));
    let lists =
        ["allOf", "anyOf", "oneOf"].into_iter().filter_map(|keyword| schema[keyword].as_array());
    let parts = target.into_iter().chain(lists.flatten());
    [schema].into_iter().chain(parts.flat_map(|part| family(root, part))).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Current,
    /// It is offered only where it stands.
    Outdated,
}

/// How the editor schema lists this key or this value at its place, if it does.
fn naming(root: &Value, node: Node) -> Option<Naming> {
    let mut schemas = family(root, root);
    for (_, step) in node.lineage().into_iter().skip(1) {
        let inner = schemas.iter().filter_map(|schema| match step.key() {
            Some(key) if key == node => schema["properties"].get(key.name()),
            Some(key) => {
                schema["properties"].get(key.name()).or(schema.get("additionalProperties"))
            }
            None => schema.get("items"),
        });
        schemas = inner.flat_map(|schema| family(root, schema)).collect();
    }
    let value = node.to_value();
    let lists = |schema: &&Value| {
        schema.get("const") == Some(&value)
            || schema["enum"].as_array().is_some_and(|all| all.contains(&value))
            || (schema["type"] == "boolean" && value.is_boolean())
    };
    let (listing, mark) = match node.kind() {
        // The editor schema of edition 2 adds it to the format's own keys.
        Kind::Key if node.name() == "$schema" => return None,
        Kind::Key => (schemas, "deprecationMessage"),
        _ => (
            schemas.into_iter().filter(|one| node.size() == 1 && lists(one)).collect(),
            "doNotSuggest",
        ),
    };
    // A key that can only be null is of no use either.
    let is_null_key = node.kind() == Kind::Key && node.value().is_null();
    let is_outdated = is_null_key || listing.iter().any(|schema| schema.get(mark).is_some());
    listing.first().map(|_| if is_outdated { Naming::Outdated } else { Naming::Current })
}

/// The cursor in a key or value as it stands, and with more and more of that taken away.
fn probes_at(document: &Reading, node: Node, naming: Option<Naming>, rng: &mut Rng) -> Vec<Probe> {
    let (text, span) = (document.text(), node.span());
    let label =
        naming.map(|_| node.as_str().map_or_else(|| node.to_value().to_string(), str::to_owned));
    let is_scalar = |node: Node| !node.is_array() && !node.is_object() && !node.span().is_empty();
    if !is_scalar(node) {
        return vec![Probe { text: text.to_owned(), offset: span.start, expected: None }];
    }
    let inside = text.floor_char_boundary(rng.usize(span.start..=span.end));
    let mut probes = vec![Probe { text: text.to_owned(), offset: inside, expected: label.clone() }];

    let expected = label.filter(|_| naming == Some(Naming::Current));
    let without = |cut: Range<usize>| {
        let text = [&text[..cut.start], &text[cut.end..]].concat();
        Probe { text, offset: cut.start, expected: expected.clone() }
    };
    let quotes = usize::from(text[span.clone()].starts_with(['"', '\'']));
    let is_plain = text[span.start + quotes..span.end - quotes]
        .chars()
        .all(|c| c.is_alphanumeric() || "_-".contains(c));
    let value = node.value();
    // Other lines of TOML may need the name of a table.
    if is_plain && (document.syntax() != Syntax::Toml || is_scalar(value)) {
        let cut = text.floor_char_boundary(rng.usize(span.start + quotes..=span.end - quotes));
        let (half, around) = (&text[span.start + quotes..cut], node.lineage());
        let is_repeat = around.iter().any(|(_, object)| object.has(half));
        probes.extend((!is_repeat).then(|| without(cut..span.end - quotes)));
    }
    let is_whole = is_scalar(value)
        && value.is_editable()
        && !text[span.start..value.span().end].contains(['\n', '&']);
    probes.extend(is_whole.then(|| without(span.start..value.span().end)));
    probes
}

fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n").replace('\r', "\n");
    let line = before.rsplit('\n').next().unwrap_or_default();
    json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
}

fn offset(text: &str, position: &Value) -> usize {
    let start: usize = text
        .split_inclusive('\n')
        .take(position["line"].as_u64().unwrap() as usize)
        .map(str::len)
        .sum();
    let mut units = 0..position["character"].as_u64().unwrap();
    let within = text[start..].chars().take_while(|c| units.nth(c.len_utf16() - 1).is_some());
    start + within.map(char::len_utf8).sum::<usize>()
}

/// The items that the server gives for each probe.
fn complete(
    format: &'static Format,
    syntax: Syntax,
    editor: Editor,
    probes: &[Probe],
) -> Vec<Vec<Value>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("plugspec.toml"),
        format!("[schemas]\n'case.*' = '{}'", format.id()),
    )
    .unwrap();
    let uri = url::Url::from_file_path(folder.path().join(format!("case.{}", syntax.id())))
        .unwrap()
        .to_string();
    let item = match editor {
        Editor::Plain => json!({}),
        Editor::Snippets => {
            json!({ "snippetSupport": true, "insertTextModeSupport": { "valueSet": [1, 2] } })
        }
        Editor::Indenting => json!({ "snippetSupport": true }),
    };
    // Explanations would be written to the user's cache.
    let findings = json!({ "codeDescriptionSupport": false });
    let document =
        json!({ "completion": { "completionItem": item }, "publishDiagnostics": findings });
    let capabilities = json!({ "textDocument": document });
    let mut messages = vec![
        json!({ "id": 0, "method": "initialize", "params": { "capabilities": capabilities } }),
    ];
    for Probe { text, offset, .. } in probes {
        let params = json!({ "textDocument": { "uri": uri, "text": text }, "position": position(text, *offset) });
        messages.push(json!({ "method": "textDocument/didOpen", "params": params }));
        messages.push(json!({ "id": 1, "method": "textDocument/completion", "params": params }));
    }
    let bodies = messages.iter().map(Value::to_string);
    let input = String::from_iter(
        bodies.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len())),
    );
    let mut output = Vec::new();
    plugspec_cli::serve(&[format], &mut input.as_bytes(), &mut output).unwrap();
    let output = String::from_utf8(output).unwrap();
    let bodies = output.split("Content-Length").filter_map(|part| part.split_once("\r\n\r\n"));
    let answers = bodies
        .map(|(_, body)| serde_json::from_str::<Value>(body).unwrap())
        .filter(|one| one["id"] == 1);
    answers.map(|mut answer| serde_json::from_value(answer["result"].take()).unwrap()).collect()
}

/// A snippet as an editor leaves it if nothing is typed: with its placeholders and first choices.
fn expanded(snippet: &str) -> String {
    let (mut text, mut characters) = (String::new(), snippet.chars());
    let (mut is_in_stop, mut is_in_choice, mut is_shown) = (false, false, true);
    while let Some(c) = characters.next() {
        match c {
            '\\' => text.extend(characters.next().filter(|_| is_shown)),
            '$' if !is_in_stop => {
                assert_eq!(characters.next(), Some('{'), "{snippet}");
                let mark = characters.find(|c| !c.is_ascii_digit());
                (is_in_stop, is_in_choice) = (mark != Some('}'), mark == Some('|'));
            }
            ',' if is_in_choice => is_shown = false,
            '|' if is_in_choice => is_in_choice = false,
            '}' if is_in_stop && !is_in_choice => (is_in_stop, is_shown) = (false, true),
            _ => text.extend(is_shown.then_some(c)),
        }
    }
    text
}

fn applied(text: &str, item: &Value, editor: Editor) -> String {
    let span =
        |edit: &Value| offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
    let (own, written) = (span(&item["textEdit"]), item["textEdit"]["newText"].as_str().unwrap());
    let line = text[..own.start].rsplit('\n').next().unwrap_or_default();
    let new = match editor {
        Editor::Plain => written.to_owned(),
        Editor::Snippets => expanded(written),
        Editor::Indenting => expanded(written)
            .replace('\n', &format!("\n{}", &line[..line.len() - line.trim_start().len()])),
    };
    let mut edited = text.to_owned();
    edited.replace_range(own, &new);
    for edit in item["additionalTextEdits"].as_array().into_iter().flatten() {
        edited.replace_range(span(edit), edit["newText"].as_str().unwrap());
    }
    edited
}

fn flaw(
    probe @ Probe { text, offset, expected }: &Probe,
    items: &[Value],
    syntax: Syntax,
    editor: Editor,
) -> Option<String> {
    let shown = || format!("{syntax} for {editor:?}:\n{}‸{}", &text[..*offset], &text[*offset..]);
    if let Some(label) =
        expected.as_deref().filter(|label| items.iter().all(|item| item["label"] != *label))
    {
        return Some(format!("`{label}` is not offered in {}", shown()));
    }
    let mut results = items.iter().map(|item| applied(&probe.text, item, editor));
    results
        .find(|edited| !is_readable(edited, syntax))
        .map(|edited| format!("{}\nbecomes\n{edited}", shown()))
}
