//! The check of a manifest alone, as `plugspec_host::Checker` does it but without any of its weight.

use plugspec_runtime::internal::{Inspection, Occasion, Reading, quoted};
use plugspec_runtime::{FormatHandle, Syntax};
use wasm_bindgen::JsError;

use crate::verdict::{Choices, Skipped, Verdict};

pub fn check(
    format: &FormatHandle,
    name: &str,
    bytes: &[u8],
    choices: &Choices,
) -> Result<Verdict, JsError> {
    let release = choices.host_release.as_deref();
    if let Some(unknown) = release.filter(|name| !format.facts().has_release(name)) {
        let (unknown, known) = (quoted(unknown), format.known_releases());
        let message = format!("{unknown} is not a known release; {known}");
        return Err(JsError::new(&message));
    }
    let document = Reading::new(bytes, format.syntax_of(name));
    let mut inspection =
        format.engine().inspect(Occasion { release, ..Occasion::default() }, &document);
    let of_settings = check_settings_schemas(&mut inspection);
    let lacks_reader = !cfg!(feature = "full") && may_be_yaml_or_toml(&document);

    let report = inspection.into_report(&choices.allow);
    let mut verdict = Verdict::new(name, format.id(), report, document.text());
    verdict.skipped.extend(of_settings);
    verdict.skipped.extend(lacks_reader.then_some(Skipped::YamlAndToml));
    Ok(verdict)
}

#[cfg(feature = "full")]
fn check_settings_schemas(inspection: &mut Inspection) -> Option<Skipped> {
    let findings = plugspec_host::internal::check_schemas(inspection);
    findings.into_iter().for_each(|finding| inspection.add(finding));
    None
}

#[cfg(not(feature = "full"))]
fn check_settings_schemas(inspection: &mut Inspection) -> Option<Skipped> {
    use plugspec_runtime::internal::{Claim, Keyword};

    let needs_interpreter = |claim: &Claim| match claim.keyword {
        Keyword::Schema(keyword) => !keyword.is_plainly_sound(claim.node),
        _ => false,
    };
    inspection.claims().iter().any(needs_interpreter).then_some(Skipped::SettingsSchemas)
}

/// By its name, or because the reader of JSON would ask those of the other two.
fn may_be_yaml_or_toml(document: &Reading) -> bool {
    let has_no_object = document.is_broken() || document.root().is_string();
    let first = || document.text().trim_start().chars().next();
    match document.syntax() {
        Syntax::Yaml | Syntax::Toml => true,
        Syntax::Lua => false,
        _ => has_no_object && first().is_some_and(|first| first != '{'),
    }
}
