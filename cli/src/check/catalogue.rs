//! Which files are catalogues, and what checks them.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Context, Result};
use plugspec_host::Checker;
use plugspec_host::internal::{PublicKey, read_manifest};
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Reading, text_of};

use super::Event;
use crate::settings::Settings;

/// `--public-key`, which is a key or the path of one.
pub(super) fn public_key(argument: &str) -> Result<PublicKey> {
    let path = Path::new(argument);
    match path.is_file() {
        true => Ok(text_of(&read_manifest(path)?).parse()?),
        false => argument.parse().context("`--public-key` is neither a file nor a key"),
    }
}

/// Whether a catalogue usually has this name.
pub(super) fn is_usual_name(settings: &Settings, name: &OsStr) -> bool {
    settings.catalogues.iter().any(|format| format.file_names().iter().any(|usual| name == *usual))
}

/// The catalogue that a file's content shows it to be.
pub(super) fn recognize(settings: &Settings, bytes: &[u8]) -> Option<FormatHandle> {
    Checker::among(&settings.catalogues).read(None, bytes)?.0.cloned()
}

/// As [`recognize`], for a file that is named outright. Under its usual name, one that is empty or
/// damaged counts too.
pub(super) fn recognize_named(settings: &Settings, path: &Path) -> Option<FormatHandle> {
    let bytes = read_manifest(path).ok()?;
    let has_nothing_foreign = |format: &&FormatHandle| {
        let (document, keys) = (Reading::new(&bytes, format.syntax()), format.engine().keys());
        format.file_names().iter().any(|name| path.ends_with(name))
            && document.root().members().all(|(key, _)| keys.contains(&key.name()))
    };
    recognize(settings, &bytes)
        .or_else(|| settings.catalogues.iter().find(has_nothing_foreign).cloned())
}

pub(super) fn check(
    settings: &Settings,
    format: &FormatHandle,
    path: &Path,
    key: Option<&PublicKey>,
) -> Result<Vec<Event>> {
    let reports = settings.recognising().check_catalogue(format, path, key)?;
    Ok(reports.into_iter().map(Event::Checked).collect())
}
