//! The keys and values that could stand at the cursor.

use std::collections::HashSet;

use plugspec_codegen::{Lists, Offer, Place, Skeleton};
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Keyword, Node, Reference, Types, select};
use serde_json::Value;

use super::manifest::Manifest;
use super::snippet::{Abilities, Snippet};
use super::spot::{STAND_IN, Spot};
use super::suggestion::{Sort, Suggestion, label_of};
use super::{locales, paths, tables};

pub(crate) fn complete(manifest: Manifest, offset: usize, abilities: Abilities) -> Vec<Suggestion> {
    let mut suggestions = Vec::new();
    for spot in Spot::all(manifest.text, manifest.syntax, offset) {
        let completion = Completion { manifest, spot: &spot, blank: Snippet::at(&spot, abilities) };
        suggestions.extend(match spot.object() {
            Some(object) => completion.keys(object),
            None => completion.values(),
        });
    }
    let mut seen = HashSet::new();
    suggestions.retain(|one| seen.insert((one.label.clone(), one.text.clone())));
    // In YAML, writing a key is the way to start an object.
    if suggestions.iter().any(|one| one.sort == Sort::Key) {
        suggestions.retain(|one| one.sort != Sort::Form || one.label != "{}");
    }
    suggestions.sort_by_key(|one| one.is_deprecated);
    suggestions
}

struct Completion<'a> {
    manifest: Manifest<'a>,
    spot: &'a Spot<'a>,
    blank: Snippet<'a>,
}

impl Completion<'_> {
    /// What is not to be written anew is still offered where it stands, so that accepting keeps it.
    fn is_offered(&self, offer: &Offer) -> bool {
        !offer.is_withheld || label_of(offer) == self.spot.written()
    }

    fn keys(&self, object: Node) -> Vec<Suggestion> {
        let (spot, key) = (self.spot, self.spot.node());
        let place = self.manifest.schema.place(object, Some(key));
        let listed = place.keys().into_iter().filter(|offer| self.is_offered(offer));
        let declared = self.declared(&place.names());
        let offers = Vec::from_iter(declared.into_iter().chain(listed.map(|one| (Sort::Key, one))));
        let is_known = offers.iter().any(|(_, offer)| offer.value == key.name());

        let suggest = |(sort, offer): (Sort, Offer)| {
            let (name, mut snippet) = (offer.value.as_str()?, self.blank.fresh());
            let member = place.member(name);
            let used = object.get(name).filter(|value| value.key() != Some(key));
            let needs_table = spot.cursor.header.is_some() || spot.cursor.is_dotted;
            if name == key.name() {
                snippet.push(&spot.text[spot.cursor.token.clone()]);
            } else if self.manifest.syntax == Syntax::Toml && (needs_table || used.is_some()) {
                let table = tables::Table { name, place: &member, used };
                let end = table.write(spot, is_known, &mut snippet)?;
                let suggestion = Suggestion::at(spot, sort, offer, &snippet);
                return Some(Suggestion {
                    span: suggestion.span.start..end,
                    text: snippet.text,
                    ..suggestion
                });
            } else if used.is_some() {
                return None;
            } else if spot.cursor.has_value {
                snippet.key(name);
            } else {
                snippet.member(name, &member.skeleton(Lists::WithSample), true);
            }
            Some(Suggestion::at(spot, sort, offer, &snippet))
        };
        offers.into_iter().filter_map(suggest).collect()
    }

    fn values(&self) -> Vec<Suggestion> {
        let (spot, syntax) = (self.spot, self.manifest.syntax);
        let place = self.manifest.schema.place(spot.node(), Some(spot.node()));
        let takes_containers = spot.opening().is_empty();
        let mut listed = place.values();
        let is_null = spot.opening().is_empty() && spot.written() == "null";
        listed.extend((is_null && place.types().includes(Types::NULL)).then(|| Offer::of(())));
        listed.retain(|offer| match &offer.value {
            Value::Null => !matches!(syntax, Syntax::Lua | Syntax::Toml),
            Value::Array(items) => takes_containers && !items.is_empty(),
            Value::Object(members) => takes_containers && !members.is_empty(),
            _ => self.is_offered(offer),
        });
        let mut offers = self.declared(&place);
        offers.extend(listed.into_iter().map(|one| (Sort::Value, one)));
        let suggest = |(sort, offer): (Sort, Offer)| {
            let mut snippet = self.blank.fresh();
            match offer.value.as_str().filter(|text| sort != Sort::Value && text.ends_with('/')) {
                Some(start) => snippet.unfinished(start),
                None => snippet.value(&Skeleton::of(&offer.value)),
            };
            Suggestion::at(spot, sort, offer, &snippet)
        };
        let mut suggestions = Vec::from_iter(offers.into_iter().map(suggest));
        let forms = if takes_containers { place.forms() } else { Vec::new() };
        for (name, skeleton, documentation) in forms {
            let mut snippet = self.blank.fresh();
            let offer = Offer { documentation, ..Offer::of(name) };
            suggestions.push(Suggestion::at(spot, Sort::Form, offer, snippet.value(&skeleton)));
        }
        suggestions
    }

    /// What the manifest itself, or its folder, has that could be named here.
    fn declared(&self, place: &Place) -> Vec<(Sort, Offer)> {
        let Self { manifest, spot, .. } = *self;
        let (node, mut offers) = (spot.node(), Vec::new());
        let named = |offer| (Sort::Reference, offer);
        if let Some(generator) = manifest.generator {
            let draft = generator.draft_around(node, spot.document.text());
            let selectors =
                draft.map_or(Vec::new(), |draft| draft.continuations(node, spot.typed()));
            return selectors.into_iter().map(named).collect();
        }
        // Under a `map`, a value does not spell the name that it needs.
        let refers = |holder, reference: &Reference| {
            reference.map.is_empty() && select(holder, reference.from).contains(&node)
        };
        let inspection = manifest.inspect(&spot.document);
        for claim in inspection.claims() {
            match claim.keyword {
                Keyword::Reference(reference) if refers(claim.node, reference) => {
                    let mut names = reference.candidates(claim.node);
                    names.retain(|name| name.is_number() || (name.is_string() && name != STAND_IN));
                    offers.extend(names.into_iter().map(Offer::of).map(named));
                }
                Keyword::Catalog(catalog) => {
                    let keys = locales::offers(manifest, claim.node, catalog, node);
                    offers.extend(keys.into_iter().map(named));
                }
                Keyword::Path(path) if claim.node == node => {
                    let Some(base) = inspection.base_of(node, path) else { continue };
                    offers.extend(paths::offers(manifest, spot, place, base, path));
                }
                _ => {}
            }
        }
        offers
    }
}
