//! What a hover says of a value.

use plugspec_runtime::internal::{Reading, listing};
use plugspec_runtime::support::Node;

use super::offers::Offer;
use super::place::{Force, Place};
use super::prose::Prose;
use crate::emit::words::{Words, sentence, span, spelling};
use crate::loaded::LoadedSchema;
use crate::model::Types;

/// How many allowed values are named. The rest are counted.
const NAMED_VALUES: usize = 30;
/// How long a default may be to be shown.
const DEFAULT_BYTES: usize = 200;

/// What the schema says of one value, in two parts.
pub struct Explanation {
    /// Its own words, which any service that reads the schema shows too.
    pub description: Option<Prose>,
    /// The type, the allowed values, the default and the limits.
    pub facts: Option<Prose>,
}

impl Explanation {
    pub(crate) fn of(schema: &LoadedSchema, node: Node) -> Self {
        // The value that stands there must not hide the others that could.
        let (settled, open) = (Place::of(schema, node, None), Place::of(schema, node, Some(node)));
        let own = open.constants().into_iter().find(|offer| offer.value == node.to_value());
        let age = match (
            settled.retirement(),
            settled.deprecation(None),
            settled.deprecation(Some(node)),
        ) {
            (Some(help), ..) => Some(format!("This key is retired: {help}.")),
            (_, Some(advice), _) => Some(format!("Deprecated. {advice}")),
            (.., Some(advice)) => Some(format!("This value is deprecated. {advice}")),
            _ => None,
        };
        let age = age.map(|text| Prose::of(text.trim_end()));
        let words = [settled.description(), own.and_then(|offer| offer.documentation), age];

        let types = open.types().without(Types::NULL);
        let is_told = types != Types::NONE && open.types() != Types::ALL;
        let kind = is_told.then(|| listing(types.nouns("an object"), "or"));
        let limits = Words::new(schema.model(), schema.shapes())
            .limits_of(&Vec::from_iter(settled.ids(Force::Certain)), Types::of(node) | types);
        // A rule's id stands for a long pattern, and its help says the same in words.
        let rules = settled.schemas(Force::Certain).filter_map(|one| one.x.rule);
        let named = rules.filter(|rule| limits.iter().any(|limit| limit.contains(&span(rule.id))));
        let helps =
            String::from_iter(named.map(|rule| format!("\n- `{}`: {}", rule.id, rule.help)));
        let default = open.default().filter(|one| one.exact_json().len() <= DEFAULT_BYTES);
        let sentences = [
            Some(Vec::from_iter(kind.into_iter().chain(limits)).join(", "))
                .filter(|all| !all.is_empty()),
            allowed("it", &open),
            types.overlaps(Types::ARRAY).then(|| allowed("each item", &open.item(0))).flatten(),
            default.map(|default| format!("the default is {}", spelling(default))),
        ];
        let facts =
            Vec::from_iter(sentences.iter().flatten().map(|phrase| sentence(phrase))).join(" ");
        Self {
            description: Prose::joined(words.into_iter().flatten()),
            facts: (!facts.is_empty()).then(|| Prose::of(&(facts + &helps))),
        }
    }
}

fn allowed(subject: &str, place: &Place) -> Option<String> {
    let offers = Vec::from_iter(place.constants().into_iter().filter(|offer| !offer.is_withheld));
    let spelt = |offer: &Offer| spelling(Reading::of_value(&offer.value).root());
    let mut names = Vec::from_iter(offers.iter().take(NAMED_VALUES).map(spelt));
    names.first()?;
    if offers.len() > NAMED_VALUES {
        names.push(format!("one of {} more", offers.len() - NAMED_VALUES));
    }
    let verb = if place.is_enumerated() { "must" } else { "may" };
    Some(format!("{subject} {verb} be {}", listing(names, "or")))
}
