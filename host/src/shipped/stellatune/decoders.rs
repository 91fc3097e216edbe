//! Which of a Stellatune plugin's decoders get a file.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use plugspec_runtime::internal::{listing, quoted};
use serde_json::{Value, json};

use crate::extension::{Offer, Statement};
use crate::shipped::last_segment;
use crate::stellatune::{Routes, normal_extension};

/// The scores of the host's own decoders, which win a tie.
const BUILT_IN: [(u16, &str); 2] = [
    (100, "m3u m3u8"),
    (
        90,
        "mp1 mp2 mp3 mpa aac alac m4a m4b m4r m4p mp4 mov 3gp 3g2 caf flac wav wave aif aiff aifc ogg oga",
    ),
];

fn built_in_score(extension: &str) -> Option<u16> {
    let own = BUILT_IN.iter().find(|(_, all)| all.split(' ').any(|one| one == extension));
    own.map(|(score, _)| *score)
}

/// A sentence on the host's own decoder, if it has one for the extension.
fn rival(extension: &str, best: u16) -> String {
    match built_in_score(extension) {
        Some(own) if own >= best => {
            format!(" Stellatune's own decoder scores {own}, and comes first.")
        }
        Some(own) => format!(" Stellatune's own decoder scores only {own}."),
        None => String::new(),
    }
}

/// One for each extension that a rule names, and one for the wildcards.
pub(super) fn statements(routes: &Routes) -> Vec<Statement> {
    let (mut by_extension, mut wildcards) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for route in routes.iter() {
        let (Some(rules), name) = (&route.ability.decoder, &*route.ability.type_id) else {
            continue;
        };
        for rule in &rules.ext_scores {
            by_extension.entry(normal_extension(&rule.ext)).or_default().push((rule.score, name));
        }
        wildcards.extend((rules.wildcard_score > 0).then_some((rules.wildcard_score, name)));
    }
    let named = by_extension.into_iter().map(|(extension, scores)| {
        let best = scores.iter().map(|(score, _)| *score).max().unwrap_or(0);
        let (text, decoders) = ranking(scores);
        Statement::new(format!(".{extension}"), format!("{text}.{}", rival(&extension, best)))
            .with_data(json!({ "extension": extension, "decoders": decoders }))
    });
    let others = (!wildcards.is_empty()).then(|| {
        let (text, decoders) = ranking(wildcards);
        Statement::new("any", format!("{text}, for an extension without a rule of that decoder."))
            .with_data(json!({ "extension": null, "decoders": decoders }))
    });
    named.chain(others).collect()
}

/// In words and as data, the highest first.
fn ranking(mut scores: Vec<(u16, &str)>) -> (String, Value) {
    scores.sort_by_key(|(score, _)| Reverse(*score));
    let words = scores.iter().map(|(score, name)| match score {
        0 => format!("{} opts out", quoted(name)),
        _ => format!("{} scores {score}", quoted(name)),
    });
    let data = scores.iter().map(|(score, name)| json!({ "type_id": name, "score": score }));
    (listing(words, "and"), data.collect())
}

pub(super) fn offers(routes: &Routes, file_name: &str) -> Vec<Offer> {
    let every_decoder = |reason: &str| {
        let decoders = routes.iter().filter(|route| route.ability.decoder.is_some());
        Vec::from_iter(decoders.map(|route| Offer::new(&route.ability.type_id, 1, reason)))
    };
    let parts = last_segment(file_name).rsplit_once('.').filter(|(stem, _)| !stem.is_empty());
    let extension = normal_extension(parts.unwrap_or_default().1);
    if extension.is_empty() {
        return every_decoder("The name has no extension, so every decoder is tried.");
    }
    let ranked = routes.decoders(&extension);
    let shown = quoted(&format!(".{extension}"));
    if ranked.is_empty() && built_in_score(&extension).is_none() {
        let offers =
            every_decoder(&format!("No decoder scores for {shown}, so every one is tried."));
        return offers.into_iter().map(Offer::only_as_last_resort).collect();
    }
    let offers = ranked.into_iter().map(|(score, route)| {
        let mut rules = route.ability.decoder.iter().flat_map(|decoder| &decoder.ext_scores);
        let source = match rules.any(|rule| normal_extension(&rule.ext) == extension) {
            true => format!("rule for {shown}"),
            false => "wildcard".to_owned(),
        };
        let reason = format!("Its {source} scores {score}.{}", rival(&extension, score));
        Offer::new(&route.ability.type_id, score.into(), reason)
    });
    offers.collect()
}
