//! What each use of a `Checker` starts and ends with.

use std::path::Path;

use plugspec_host::{Checker, FileReport};
use plugspec_runtime::FormatHandle;
use wasm_bindgen::JsError;

use crate::verdict::{Choices, Skipped, Verdict};

pub fn checker(format: &FormatHandle, choices: &Choices) -> Result<Checker, JsError> {
    let checker = Checker::only(format).allow(&choices.allow);
    let checker = choices.host_release.iter().fold(checker, Checker::host_release);
    checker.require_release(&[format])?;
    Ok(checker)
}

pub fn verdict(format: &FormatHandle, file: FileReport) -> Verdict {
    let mut verdict = Verdict::new(&shown(&file.path), format.id(), file.report, &file.text);
    verdict.skipped.extend(format.facts().archives.is_some().then_some(Skipped::Archives));
    verdict.skipped.extend(file.skipped.scripts.then_some(Skipped::Scripts));
    verdict.skipped.extend(file.skipped.binaries.then_some(Skipped::Binaries));
    verdict
}

pub fn shown(path: &Path) -> std::borrow::Cow<'_, str> {
    path.strip_prefix(".").unwrap_or(path).to_string_lossy()
}
