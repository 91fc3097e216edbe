//! Adds the keys that an object lacks, and removes one that it should not have.

use plugspec_codegen::Lists;
use plugspec_runtime::Diagnostic;
use plugspec_runtime::internal::{
    Occasion, Reading, builtin, listing, quoted, with_member, without_member,
};

use super::manifest::Manifest;

/// For each way to give the object at `pointer` its keys: a title, and the new text.
pub(crate) fn additions(manifest: Manifest, pointer: &str) -> Vec<(String, String)> {
    let Some(document) = manifest.reading() else { return Vec::new() };
    let Some(object) = document.root().at_pointer(pointer).filter(|node| node.is_object()) else {
        return Vec::new();
    };
    let occasion = Occasion { keeps_expected: true, ..Occasion::default() };
    let inspection = manifest.format.engine().inspect(occasion, &document);
    let (mut required, mut alternatives) = (Vec::new(), Vec::new());
    for (_, keys) in inspection.missing_keys().into_iter().filter(|(node, _)| *node == object) {
        match keys[..] {
            [only] => required.extend((!required.contains(&only)).then_some(only)),
            _ => alternatives.extend(keys.into_iter().map(|key| vec![key])),
        }
    }
    let place = manifest.schema.place(object, None);
    let add = |keys: Vec<&str>| {
        keys.first()?;
        let text = keys.iter().try_fold(manifest.text.to_owned(), |text, key| {
            let value = place.member(key).skeleton(Lists::Shortest).to_value();
            let current = Reading::as_written(text, manifest.syntax);
            with_member(&current, current.root().at_pointer(pointer)?, key, &value.to_string())
        })?;
        let noun = if keys.len() == 1 { "key" } else { "keys" };
        Some((
            format!("Add the missing {noun} {}", listing(keys.into_iter().map(quoted), "and")),
            text,
        ))
    };
    [required].into_iter().chain(alternatives).filter_map(add).collect()
}

/// A title and the new text, if the key that `diagnostic` is at is unknown or not wanted.
pub(crate) fn removal(manifest: Manifest, diagnostic: &Diagnostic) -> Option<(String, String)> {
    let document = manifest.reading().filter(|_| diagnostic.at_key)?;
    let member = document.root().at_pointer(&diagnostic.pointer)?;
    let (key, (_, object)) = (member.key()?.name(), member.lineage().into_iter().nth_back(1)?);
    let place = manifest.schema.place(object, None);
    let is_of = |rule: &plugspec_runtime::Rule| rule.id() == diagnostic.rule.id();
    let is_unwanted =
        [&builtin::UNKNOWN_KEY, &builtin::FORBIDDEN, &builtin::RETIRED_KEY].into_iter().any(is_of)
            || !place.keys().iter().any(|offer| offer.value == key);
    if !is_unwanted || is_of(&builtin::REPEATED_KEY) || place.required().contains(&key) {
        return None;
    }
    Some((format!("Remove the key {}", quoted(key)), without_member(&document, object, key)?))
}
