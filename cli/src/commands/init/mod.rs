//! `init`: a new plugin from the schema's first example.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{EditorHint, printable, resolve_path};
use serde_json::{Value, json};

use crate::terminal::shown;

pub(crate) fn init(format: &FormatHandle, dir: &Path, out: &mut impl Write) -> Result<()> {
    let mut files = Vec::new();
    for (name, text) in template(format)? {
        let segments = resolve_path(&name);
        ensure!(
            segments.first().is_some_and(|first| *first != ".."),
            "the starter file `{name}` is outside the plugin's folder"
        );
        let path = dir.join(PathBuf::from_iter(segments));
        ensure!(
            fs::symlink_metadata(&path).is_err(),
            "`{}` already exists; nothing was written",
            shown(&path)
        );
        files.push((path, text));
    }
    let mut created = Vec::new();
    let outcome = files.iter().try_for_each(|(path, text)| {
        let file =
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| File::create_new(path));
        let written = file
            .inspect(|_| created.push(path))
            .and_then(|mut file| file.write_all(text.as_bytes()));
        written.with_context(|| format!("cannot write `{}`", shown(path)))
    });
    outcome.inspect_err(|_| created.iter().for_each(|path| drop(fs::remove_file(path))))?;
    Ok(created.iter().try_for_each(|path| writeln!(out, "created {}", printable(&shown(path))))?)
}

/// The manifest, the file that wires an editor to it, and the starter files.
fn template(format: &FormatHandle) -> Result<Vec<(String, String)>> {
    let (id, schema): (_, Value) = (format.id(), serde_json::from_str(format.schema())?);
    let example = schema["examples"][0]
        .as_object()
        .with_context(|| format!("the schema of `{id}` has no `examples` to start from"))?;
    let write = |value: &Value| {
        format
            .syntax()
            .write(value)
            .map_err(|cause| anyhow!("cannot write the first of `examples`: {cause}"))
    };
    let (plain, name) = (write(&schema["examples"][0])?, format!("{id}.schema.json"));
    let (manifest, editor_file) = match format.syntax().editor_hint() {
        EditorHint::TypeAnnotation => (
            format!("---@type {id}.Manifest\n{plain}"),
            (format!("{id}.meta.lua"), format.engine().declarations()),
        ),
        EditorHint::Comment(start) => {
            (format!("{start}./{name}\n{plain}"), (name, format.editor_schema()))
        }
        EditorHint::SchemaKey => {
            let mut wired = json!({ "$schema": format!("./{name}") });
            example
                .iter()
                .filter(|(key, _)| *key != "$schema")
                .for_each(|(key, value)| wired[key] = value.clone());
            let wired = write(&wired)?;
            let is_accepted = format
                .check(wired.as_bytes())
                .diagnostics()
                .iter()
                .all(|one| one.pointer != "/$schema");
            (if is_accepted { wired } else { plain }, (name, format.editor_schema()))
        }
    };
    let starters = schema["x-format"]["starterFiles"].as_object().into_iter().flatten();
    let starters =
        starters.map(|(name, text)| (name.clone(), text.as_str().unwrap_or_default().to_owned()));
    Ok([(format.file_name().to_owned(), manifest), (editor_file.0, editor_file.1.to_owned())]
        .into_iter()
        .chain(starters)
        .collect())
}
