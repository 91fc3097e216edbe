//! The engine of the npm package: plugspec as two WebAssembly modules.
//!
//! The small module checks the manifests of the shipped formats, and says when one needs more. The
//! feature `full` adds all else. Only the code in `../src` calls either, and structured values cross as
//! JSON text.

// The layers, lowest first. Each imports only those before it.
mod state;

mod verdict;

mod manifest;

#[cfg(feature = "full")]
mod full;

use plugspec_runtime::internal::{quoted, text_of};
use plugspec_runtime::limits;
use serde_json::{Value, json};
use wasm_bindgen::prelude::*;

use state::{format_at, with_input};
use verdict::{Choices, Verdict};

/// The number of the shipped format with this id.
#[wasm_bindgen]
pub fn shipped(id: &str) -> Result<u32, JsError> {
    let format = plugspec::format(id).ok_or_else(|| {
        let ids = Vec::from_iter(plugspec::FORMATS.iter().map(|format| format.id()));
        let (id, ids) = (quoted(id), ids.join(", "));
        JsError::new(&format!("{id} is not a shipped format; those are {ids}"))
    })?;
    Ok(state::keep(format.into()))
}

/// What a format and its files are called.
#[wasm_bindgen]
pub fn names(format: u32) -> String {
    let format = format_at(format);
    let releases = Value::from_iter(format.host_releases());
    let (id, host, file_names) = (format.id(), format.host(), format.file_names());
    json!({ "id": id, "host": host, "fileNames": file_names, "hostReleases": releases }).to_string()
}

/// How many bytes of a manifest are enough to tell that it is too large.
#[wasm_bindgen]
pub fn input_limit() -> usize {
    limits::MANIFEST_BYTES + char::MAX_LEN_UTF8
}

/// The verdict on the input, unless there is nothing to say.
#[wasm_bindgen]
pub fn check(
    format: u32,
    length: usize,
    name: &str,
    choices: Option<String>,
) -> Result<Option<String>, JsError> {
    let (format, choices) = (format_at(format), Choices::parse(choices)?);
    let verdict = with_input(length, |bytes| manifest::check(&format, name, bytes, &choices))?;
    Ok((!verdict.is_blank()).then(|| verdict.json(false)))
}

/// The findings on the input as a terminal shows them, with colours.
#[wasm_bindgen]
pub fn render(
    format: u32,
    length: usize,
    name: &str,
    choices: Option<String>,
) -> Result<String, JsError> {
    let (format, choices) = (format_at(format), Choices::parse(choices)?);
    Ok(with_input(length, |bytes| manifest::check(&format, name, bytes, &choices))?.rendered())
}

/// `[MANIFEST]` with its defaults, or the verdict that says why the input does not fit its type.
#[wasm_bindgen]
pub fn load(format: u32, length: usize, name: &str) -> String {
    let format = format_at(format);
    with_input(length, |bytes| match format.load_as(format.syntax_of(name), bytes) {
        Ok(loaded) => format!("[{}]", loaded.manifest),
        Err(report) => Verdict::new(name, format.id(), report, &text_of(bytes)).json(true),
    })
}

/// The input after its safe fixes, if it has any.
#[wasm_bindgen]
pub fn fix(
    format: u32,
    length: usize,
    name: &str,
    allowed: &str,
) -> Result<Option<Vec<u8>>, JsError> {
    let (format, allowed): (_, Vec<String>) = (format_at(format), serde_json::from_str(allowed)?);
    Ok(with_input(length, |bytes| format.fix_as(bytes, format.syntax_of(name), &allowed)))
}
