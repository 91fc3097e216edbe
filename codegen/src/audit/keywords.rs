//! Keywords that mean nothing where they stand.

use std::collections::BTreeSet;

use plugspec_runtime::internal::{listing, nearest, quoted};
use plugspec_runtime::support::StringFormat;

use crate::error::Problem;
use crate::load::{Unknown, meta_schema, vocabulary};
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
fn unknown<'m>(model: &'m Model) -> Vec<(&'m str, &'m Unknown<'m>)> {
    let mut all: Vec<_> =
        model.sources.unknown_keywords.iter().map(|(name, one)| (*name, one)).collect();
    all.sort_by_key(|(_, one)| (one.at.file, one.at.node.index()));
    all
}

fn nearest_extension(keyword: &str) -> Option<&'static str> {
    let written = keyword.strip_prefix("x-")?;
    let ours = meta_schema().get("properties")?.members().map(|(key, _)| &key.name()[2..]);
    // One that has our name exactly is unknown only as a namesake.
    nearest(written, ours.clone()).filter(|_| ours.into_iter().all(|name| name != written))
}

fn misspelt(name: &str, unknown: &Unknown, meant: &str) -> Problem {
    unknown
        .at
        .problem(format!("unknown keyword {}", quoted(name)), format!("did you mean `{meant}`?"))
}

/// The near misses of plugspec's own keywords.
pub(super) fn misspelt_extensions(model: &Model) -> Vec<Problem> {
    let near_misses = unknown(model).into_iter().filter_map(|(name, unknown)| {
        Some(misspelt(name, unknown, &format!("x-{}", nearest_extension(name)?)))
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
    let help = match nearest(first.node.name(), StringFormat::NAMES.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => {
            "only the standard formats of strings are; state the rule with `x-string`, `pattern` or bounds"
                .to_owned()
        }
    };
    Some(first.problem(message, help))
}

/// Misspelt standard keywords, those of another draft, and one line for other tools' keywords.
pub(super) fn ignored(model: &Model) -> Vec<Problem> {
    let (mut warnings, mut foreign) = (Vec::new(), Vec::new());
    for (name, unknown) in unknown(model) {
        if name.starts_with("x-") {
            foreign.extend(nearest_extension(name).is_none().then_some((name, unknown)));
        } else if !vocabulary::NAMES.contains(&name) {
            let meant = nearest(name, vocabulary::NAMES.iter().copied());
            warnings.extend(meant.map(|meant| misspelt(name, unknown, meant)));
        } else if !REMARKS.contains(&name) {
            let sources = &model.sources;
            let dialect = sources.resources[sources.resource_around(unknown.at)].vocabulary.name();
            warnings.push(unknown.at.problem(
                format!("`{name}` has no effect in {dialect}"),
                "remove it, or name a draft that has it in `$schema`",
            ));
        }
    }
    if let Some((_, first)) = foreign.first() {
        let names = listing(foreign.iter().map(|(name, _)| quoted(name)), "and");
        let places: usize = foreign.iter().map(|(_, unknown)| unknown.count).sum();
        let extent = if places > 1 { format!(", in {places} places") } else { String::new() };
        warnings.push(first.at.problem(
            format!("other tools' keywords assert nothing here: {names}{extent}"),
            "they are not plugspec's, and can stay",
        ));
    }
    warnings
}
