//! The files of a new plugin: the schema's first example and its starter files, under another id and name.

use anyhow::{Context, Result, anyhow, ensure};
use plugspec_host::internal::editor_file;
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{EditorHint, Node, Reading, printable};
use serde_json::{Value, json};

pub(super) struct Starter {
    example: Value,
    /// The example's strings that give way to the author's, each with what replaces it.
    replacements: Vec<(String, String)>,
}

impl Starter {
    pub fn new(format: &FormatHandle, id: Option<&str>, name: Option<&str>) -> Result<Self> {
        let example = serde_json::from_str::<Value>(format.schema())?["examples"][0].clone();
        ensure!(
            example.is_object(),
            "the schema of `{}` has no `examples` to start from",
            format.id()
        );
        let (document, facts) = (Reading::of_value(&example), format.facts());
        let choices = [
            ("id", facts.id_in(document.root()), id),
            ("name", facts.name_in(document.root()), name),
        ];
        let (mut replacements, mut places) = (Vec::new(), Vec::new());
        for (noun, node, choice) in choices {
            let Some(choice) = choice else { continue };
            ensure!(printable(choice) == choice, "`--{noun}` has a control character");
            let node = node.filter(|node| node.is_string()).with_context(|| {
                format!("the example of `{}` has no {noun} for `--{noun}` to replace; `x-format.{noun}Key` names it", format.id())
            })?;
            replacements.push((node.name().to_owned(), choice.to_owned()));
            places.push((node.pointer(), choice));
        }
        // Other strings may repeat the id, its last part or the name, and then follow if they can.
        let last_part = |id: &str| id.rsplit_once('.').map(|(_, last)| last.to_owned());
        let old_part = facts.id_in(document.root()).and_then(Node::as_str).and_then(last_part);
        let of_part = old_part.zip(id.map(|id| last_part(id).unwrap_or(id.to_owned())));
        let mut followed = example.clone();
        replace_strings(&mut followed, &[&replacements, of_part.as_slice()].concat());
        let candidates = [followed, example].map(|mut manifest| {
            for (pointer, choice) in &places {
                manifest
                    .pointer_mut(pointer)
                    .into_iter()
                    .for_each(|value| *value = (*choice).into());
            }
            manifest
        });
        let errors =
            |manifest: &Value| format.engine().report(&Reading::of_value(manifest)).errors();
        let example = candidates.into_iter().min_by_key(errors).unwrap_or_default();
        Ok(Self { example, replacements })
    }

    /// The manifest, the file that wires an editor to it, and the starter files.
    pub fn files(&self, format: &FormatHandle) -> Result<Vec<(String, String)>> {
        let for_editors = match format.syntax().editor_hint() {
            EditorHint::TypeAnnotation => format.engine().declarations(),
            EditorHint::Comment(_) | EditorHint::SchemaKey => format.editor_schema(),
        };
        let own = [
            (format.file_name().to_owned(), self.manifest(format)?),
            (editor_file(format), for_editors.to_owned()),
        ];
        let starters = format.facts().starter_files.iter();
        let starters = starters
            .map(|(name, text)| ((*name).to_owned(), replace_quoted(text, &self.replacements)));
        Ok(own.into_iter().chain(starters).collect())
    }

    pub fn manifest(&self, format: &FormatHandle) -> Result<String> {
        let write = |value: &Value| {
            format
                .syntax()
                .write(value)
                .map_err(|cause| anyhow!("cannot write the first of `examples`: {cause}"))
        };
        let (plain, schema) = (write(&self.example)?, format!("./{}", editor_file(format)));
        Ok(match format.syntax().editor_hint() {
            EditorHint::TypeAnnotation => format!("---@type {}.Manifest\n{plain}", format.id()),
            EditorHint::Comment(start) => format!("{start}{schema}\n{plain}"),
            EditorHint::SchemaKey => {
                let mut wired = json!({ "$schema": schema });
                let members = self.example.as_object().into_iter().flatten();
                members
                    .filter(|(key, _)| *key != "$schema")
                    .for_each(|(key, value)| wired[key] = value.clone());
                let wired = write(&wired)?;
                let is_accepted = format
                    .check(wired.as_bytes())
                    .diagnostics()
                    .iter()
                    .all(|one| one.pointer != "/$schema");
                if is_accepted { wired } else { plain }
            }
        })
    }
}

fn replace_strings(value: &mut Value, replacements: &[(String, String)]) {
    match value {
        Value::String(text) => {
            if let Some((_, new)) = replacements.iter().find(|(old, _)| old == text) {
                new.clone_into(text);
            }
        }
        Value::Array(items) => {
            items.iter_mut().for_each(|item| replace_strings(item, replacements))
        }
        Value::Object(members) => {
            members.values_mut().for_each(|member| replace_strings(member, replacements))
        }
        _ => {}
    }
}

/// A string of JSON without control characters is one of JavaScript, Lua, Rust and TOML too.
fn replace_quoted(text: &str, replacements: &[(String, String)]) -> String {
    let Some(((old, new), others)) = replacements.split_first() else { return text.to_owned() };
    let [old, new] = [old, new].map(|text| Value::from(text.as_str()).to_string());
    Vec::from_iter(text.split(&old).map(|piece| replace_quoted(piece, others))).join(&new)
}
