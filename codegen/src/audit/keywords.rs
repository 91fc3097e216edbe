//! Keywords that mean nothing where they stand.

use std::collections::BTreeSet;

use plugspec_runtime::internal::{listing, nearest, quoted};
use plugspec_runtime::support::StringFormat;

use crate::error::Problem;
use crate::load::{Location, meta_schema, vocabulary};
use crate::model::Model;

/// Keywords that only say something, so that a dialect loses nothing by lacking them.
const REMARKS: [&str; 11] = [
    "id",
    "$id",
    "$comment",
    "$defs",
    "examples",
    "deprecated",
    "readOnly",
    "writeOnly",
    "contentEncoding",
    "contentMediaType",
    "contentSchema",
];

/// In order of place.
fn unknown<'m>(model: &'m Model) -> Vec<(&'m str, &'m [Location<'m>])> {
    let mut all: Vec<_> =
        model.sources.unknown_keywords.iter().map(|(name, places)| (*name, &places[..])).collect();
    all.sort_by_key(|(_, places)| (places[0].file, places[0].node.index()));
    all
}

fn nearest_extension(keyword: &str) -> Option<&'static str> {
    let written = keyword.strip_prefix("x-")?;
    let ours = meta_schema().get("properties")?.members().map(|(key, _)| &key.name()[2..]);
    // One that has our name exactly is unknown only as a namesake.
    nearest(written, ours.clone()).filter(|_| ours.into_iter().all(|name| name != written))
}

fn misspelt(places: &[Location], meant: Option<&str>) -> Vec<Problem> {
    let at_each = places.iter().filter(|_| meant.is_some()).map(|at| {
        let name = at.node.name();
        at.problem(format!("unknown keyword {}", quoted(name)), "").suggesting(at.node, name, meant)
    });
    at_each.collect()
}

/// The near misses of plugspec's own keywords.
pub(super) fn misspelt_extensions(model: &Model) -> Vec<Problem> {
    let near_misses = unknown(model).into_iter().flat_map(|(name, places)| {
        misspelt(places, nearest_extension(name).map(|meant| format!("x-{meant}")).as_deref())
    });
    near_misses.collect()
}

/// One warning for all the values of `format` that are not standard.
pub(super) fn unchecked_formats(model: &Model) -> Option<Problem> {
    let places = &model.sources.unchecked_formats;
    let first = places.first().filter(|_| model.conventions.warns_of_unchecked_formats)?;
    let names = BTreeSet::from_iter(places.iter().filter_map(|at| at.node.as_str()));
    let extent =
        if places.len() > 1 { format!(", in {} places", places.len()) } else { String::new() };
    let message = format!(
        "this `format` is not checked: {}{extent}",
        listing(names.into_iter().map(quoted), "and")
    );
    let help = "only the standard formats of strings are; state the rule with `x-string`, `pattern` or bounds";
    let name = first.node.name();
    let meant = nearest(name, StringFormat::NAMES.iter().copied());
    Some(first.problem(message, help).suggesting(first.node, name, meant))
}

/// Misspelt standard keywords, those of another draft, and one line for other tools' keywords.
pub(super) fn ignored(model: &Model) -> Vec<Problem> {
    let (mut warnings, mut foreign) = (Vec::new(), Vec::new());
    for (name, places) in unknown(model) {
        if name.starts_with("x-") {
            foreign.extend(nearest_extension(name).is_none().then_some((name, places)));
        } else if !vocabulary::NAMES.contains(&name) {
            warnings.extend(misspelt(places, nearest(name, vocabulary::NAMES.iter().copied())));
        } else if !REMARKS.contains(&name) {
            let sources = &model.sources;
            let dialect = sources.resources[sources.resource_around(places[0])].vocabulary.name();
            warnings.push(places[0].problem(
                format!("`{name}` has no effect in {dialect}"),
                "remove it, or name a draft that has it in `$schema`",
            ));
        }
    }
    if let Some((_, first)) = foreign.first() {
        let names = listing(foreign.iter().map(|(name, _)| quoted(name)), "and");
        let places: usize = foreign.iter().map(|(_, places)| places.len()).sum();
        let extent = if places > 1 { format!(", in {places} places") } else { String::new() };
        warnings.push(first[0].problem(
            format!("other tools' keywords assert nothing here: {names}{extent}"),
            "they are not plugspec's, and can stay",
        ));
    }
    warnings
}
