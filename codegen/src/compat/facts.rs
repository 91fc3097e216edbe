//! Changes in `x-format`.

use plugspec_runtime::internal::quoted;
use serde_json::Value;

use super::change::{Breaks, Change};
use crate::model::Model;
use crate::model::extensions::stated_facts;

/// What a format is known by, and what another value breaks.
const IDENTITY: [(&str, Breaks); 4] = [
    ("/id", Breaks::Programs),
    ("/syntax", Breaks::Manifests),
    ("/idKey", Breaks::Programs),
    ("/versionKey", Breaks::Programs),
];

pub(super) fn changes(old: &Model, new: &Model) -> Vec<Change> {
    let stated = [old, new].map(stated_facts);
    let in_sections = ["reader", "package", "archives"].into_iter().flat_map(|section| {
        let keys = stated.iter().filter_map(move |facts| facts[section].as_object());
        keys.flatten().map(move |(key, _)| format!("/{section}/{key}"))
    });
    let single = IDENTITY.iter().map(|(place, _)| *place).chain(["/signs"]).map(str::to_owned);
    let mut changes =
        Vec::from_iter(in_sections.chain(single).filter_map(|place| change(&stated, &place)));

    let pointer = || "#/x-format/fileName".to_owned();
    let [before, now] = [old, new].map(|model| model.facts.file_names);
    for name in before.iter().filter(|name| !now.contains(name)) {
        let description = format!("a manifest may no longer be called {}", quoted(name));
        changes.push(Change::breaking(Breaks::Manifests, pointer(), description));
    }
    for name in now.iter().filter(|name| !before.contains(name)) {
        changes.push(Change::additive(
            pointer(),
            format!("a manifest may now be called {}", quoted(name)),
        ));
    }
    changes
}

fn change(stated: &[Value; 2], place: &str) -> Option<Change> {
    let [before, now] = stated.each_ref().map(|facts| facts.pointer(place).unwrap_or(&Value::Null));
    let (pointer, description) = (format!("#/x-format{place}"), format!("was {before}, is {now}"));
    let identity = IDENTITY.iter().find(|(own, _)| *own == place && !before.is_null());
    Some(match (identity, before.as_f64(), now.as_f64()) {
        _ if before == now => return None,
        (Some((_, breaks)), ..) => Change::breaking(*breaks, pointer, description),
        // Every number here is an upper limit.
        (_, before, Some(now)) if before.is_none_or(|before| now < before) => {
            Change::breaking(Breaks::Manifests, pointer, description)
        }
        (_, Some(_), _) => Change::additive(pointer, description),
        _ => Change::undecided(pointer, description),
    })
}
