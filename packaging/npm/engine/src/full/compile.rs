//! A schema that is given as text.

use std::collections::BTreeMap;

use plugspec_codegen::{Dialect, Edition, FileProblems, Generator, StringFormats};
use plugspec_runtime::internal::{listing, quoted};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

use super::caller::{Caller, CallersFiles, Listing};
use crate::verdict::Verdict;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Request {
    /// The schema's path among the files.
    name: String,
    files: Listing,
    id: Option<String>,
    dialect: Option<String>,
    edition: Option<u8>,
    string_formats: Option<String>,
    #[serde(default)]
    ref_map: BTreeMap<String, String>,
}

/// `{ "format": NUMBER, "verdicts": […] }`, with the warnings of checks that the schema will not get. If
/// it is refused, the verdicts say why and there is no format.
#[wasm_bindgen]
pub fn compile(request: &str, caller: Caller) -> Result<String, JsError> {
    let generator = generator(serde_json::from_str(request)?)?;
    let (format, problems) = match caller.during(|| generator.open(None)) {
        Ok(opened) => {
            (crate::state::keep(opened.format.clone()).to_string(), opened.skipped_checks())
        }
        Err(error) if error.files().is_empty() => return Err(error.into()),
        Err(error) => ("null".to_owned(), error.files().to_vec()),
    };
    let json = |FileProblems { path, text, report }| {
        Verdict::new(&path.to_string_lossy(), "schema", report, &text).json(true)
    };
    let verdicts = Vec::from_iter(problems.into_iter().map(json)).join(",");
    Ok(format!(r#"{{"format":{format},"verdicts":[{verdicts}]}}"#))
}

fn generator(request: Request) -> Result<Generator, JsError> {
    let unknown =
        |option: &str, values: &str| JsError::new(&format!("`{option}` must be {values}"));
    let mut generator = Generator::new(&request.name).files(CallersFiles::new("", &request.files));
    if let Some(name) = &request.dialect {
        let names =
            || unknown("dialect", &listing(Dialect::ALL.map(|one| quoted(one.flag())), "or"));
        generator = generator.dialect(Dialect::of_flag(name).ok_or_else(names)?);
    }
    generator = generator.edition(match request.edition {
        Some(1) => Edition::One,
        Some(2) | None => Edition::Two,
        Some(_) => return Err(unknown("edition", "1 or 2")),
    });
    generator = match request.string_formats.as_deref() {
        Some("assert") => generator.string_formats(StringFormats::Assert),
        Some("ignore") => generator.string_formats(StringFormats::Ignore),
        Some(_) => return Err(unknown("stringFormats", "`assert` or `ignore`")),
        None => generator,
    };
    generator = request.id.iter().fold(generator, |generator, id| generator.id(id));
    Ok(request
        .ref_map
        .into_iter()
        .fold(generator, |generator, (url, path)| generator.ref_map(url, path)))
}
