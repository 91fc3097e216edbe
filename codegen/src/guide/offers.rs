//! The keys and values that a schema names for a place.

use foldhash::HashSet;
use plugspec_runtime::internal::Reading;
use plugspec_runtime::support::{Node, are_equal};
use serde_json::Value;

use super::place::{Force, Place};
use super::prose::Prose;
use crate::model::{Constant, Id, Schema, Types};

/// A key or a value that may stand at a place.
#[derive(Debug)]
pub struct Offer {
    /// The value, or the key as a string.
    pub value: Value,
    /// What the schema says of it.
    pub documentation: Option<Prose>,
    /// Whether it is deprecated or retired.
    pub is_deprecated: bool,
    /// Whether it is known, but not to be written anew.
    pub is_withheld: bool,
}

impl Offer {
    /// One of which nothing more is known.
    pub fn of(value: impl Into<Value>) -> Self {
        Self { value: value.into(), documentation: None, is_deprecated: false, is_withheld: false }
    }
}

fn distinct(mut offers: Vec<Offer>) -> Vec<Offer> {
    let mut seen = HashSet::default();
    offers.retain(|offer| seen.insert(offer.value.to_string()));
    offers
}

impl<'a> Place<'a> {
    /// The keys that an object here can have, the required ones first.
    pub fn keys(&self) -> Vec<Offer> {
        let listed = self.schemas(Force::Possible).flat_map(|schema| {
            let triggers = schema.dependent_required.iter().map(|(key, _)| key);
            schema.properties.iter().map(|(key, _)| key).chain(&schema.required).chain(triggers)
        });
        let required = self.required();
        let mut offers = Vec::from_iter(required.iter().chain(listed).map(|key| Offer::of(*key)));
        offers.extend(self.names().values().into_iter().filter(|name| name.value.is_string()));
        let describe = |offer: Offer| {
            let member = self.member(offer.value.as_str().unwrap_or_default());
            let is_deprecated = member.retirement().or(member.deprecation(None)).is_some();
            let is_void = member.types().without(Types::NULL) == Types::NONE;
            let is_hidden =
                |schema: &Schema| schema.get("doNotSuggest").and_then(Node::as_bool) == Some(true);
            Offer {
                documentation: offer.documentation.or_else(|| member.description()),
                is_deprecated: offer.is_deprecated || is_deprecated,
                is_withheld: offer.is_withheld
                    || is_deprecated
                    || is_void
                    || member.schemas(Force::Certain).any(is_hidden),
                value: offer.value,
            }
        };
        distinct(offers).into_iter().map(describe).collect()
    }

    /// The keys that an object here must have, whichever of the open branches it takes.
    pub fn required(&self) -> Vec<&'a str> {
        let (model, mut keys) = (self.model(), Vec::new());
        for schema in self.schemas(Force::Certain) {
            keys.extend(&schema.required);
            let is_triggered = |key: &str| self.node.is_some_and(|object| object.has(key));
            let dependent = schema.dependent_required.iter().filter(|(key, _)| is_triggered(key));
            keys.extend(dependent.flat_map(|(_, wanted)| wanted));
            for union in &schema.unions {
                let open = model.fitting(&self.open_branches(union), Types::OBJECT);
                let of_first = open.first().map_or(Vec::new(), |first| model.required_keys(*first));
                keys.extend(
                    of_first
                        .into_iter()
                        .filter(|key| open.iter().all(|id| model.requires(*id, key))),
                );
            }
        }
        let mut seen = HashSet::default();
        keys.retain(|key| seen.insert(*key));
        keys
    }

    /// The values that the schema lists, advises, or gives as its default or as examples.
    pub fn values(&self) -> Vec<Offer> {
        let mut offers = self.constants();
        if !self.is_enumerated() {
            let advised = self.ids(Force::Advice).flat_map(|id| self.constants_of(id));
            offers.extend(advised.filter(|offer| offer.value != ""));
            let takes_flags =
                |schema: &Schema| schema.types.is_some_and(|one| one.includes(Types::BOOLEAN));
            if self.types().includes(Types::BOOLEAN)
                && self.schemas(Force::Possible).any(takes_flags)
            {
                offers.extend([true, false].map(Offer::of));
            }
            let samples = self.default().into_iter().chain(self.examples());
            let is_telling = |sample: &Node| sample.as_str() != Some("") && !sample.is_null();
            offers.extend(samples.filter(is_telling).map(|sample| Offer::of(sample.to_value())));
        }
        distinct(offers)
    }

    /// The values that the schema lists.
    pub(super) fn constants(&self) -> Vec<Offer> {
        let certain =
            Vec::from_iter(self.schemas(Force::Certain).filter_map(|one| one.constants.as_ref()));
        let is_allowed = |id: Id, constant: &Constant| {
            let mut others = certain.iter().filter(|list| {
                !self.model()[id].constants.as_ref().is_some_and(|own| std::ptr::eq(own, **list))
            });
            others.all(|list| list.iter().any(|other| are_equal(other.value, constant.value)))
        };
        let mut offers = Vec::<Offer>::new();
        for id in self.ids(Force::Possible) {
            let constants = self.model()[id].constants.iter().flatten().zip(self.constants_of(id));
            offers.extend(
                constants.filter(|(constant, _)| is_allowed(id, constant)).map(|(_, offer)| offer),
            );
        }
        // A tag is often listed in one place, and described in another.
        let described = Vec::from_iter(
            offers
                .iter()
                .filter_map(|offer| Some((offer.value.clone(), offer.documentation.clone()?))),
        );
        let may_be_deprecated =
            self.schemas(Force::Possible).any(|one| one.deprecation().is_some())
                && self.deprecation(None).is_none();
        let mut offers = distinct(offers);
        for offer in &mut offers {
            if offer.documentation.is_none() {
                let elsewhere = described.iter().find(|(value, _)| *value == offer.value);
                offer.documentation = elsewhere.map(|(_, prose)| prose.clone());
            }
            offer.is_deprecated = may_be_deprecated
                && self.deprecation(Some(Reading::of_value(&offer.value).root())).is_some();
        }
        offers
    }

    fn constants_of(&self, id: Id) -> impl Iterator<Item = Offer> + use<'a> {
        let (model, schema) = (self.model(), &self.model()[id]);
        // What is said of a tag's branch is said of its value.
        let branch = || {
            let mut branches =
                model.schemas.iter().flat_map(|one| &one.unions).flat_map(|union| &union.branches);
            branches
                .find(|branch| model[**branch].properties.iter().any(|(_, tag)| *tag == id))
                .and_then(|branch| Prose::about(&model[*branch]))
        };
        let of_only = schema.get("const").and_then(|_| Prose::about(schema).or_else(branch));
        schema.constants.iter().flatten().map(move |constant| Offer {
            documentation: constant.description.map(Prose::of).or(of_only.clone()),
            is_withheld: constant.x.alias_of.is_some(),
            ..Offer::of(constant.value.to_value())
        })
    }

    /// Whether no value but the listed ones and null is allowed.
    pub(super) fn is_enumerated(&self) -> bool {
        let mut possible = self.stated_as(Force::Possible).peekable();
        self.schemas(Force::Certain).any(|schema| schema.constants.is_some())
            || self.stated_as(Force::Certain).any(|id| self.enumerates(id))
            || (possible.peek().is_some() && possible.all(|id| self.enumerates(id)))
    }

    fn enumerates(&self, id: Id) -> bool {
        let model = self.model();
        let is_listed = |branch: &Id| {
            Types::NULL.includes(model.types(*branch))
                || crate::stack::grown(|| self.enumerates(*branch))
        };
        model.conjuncts(id).into_iter().map(|id| &model[id]).any(|schema| {
            schema.constants.is_some()
                || schema.unions.iter().any(|union| union.branches.iter().all(is_listed))
        })
    }

    pub(super) fn default(&self) -> Option<Node<'a>> {
        self.schemas(Force::Certain)
            .chain(self.schemas(Force::Possible))
            .find_map(|one| one.get("default"))
    }

    pub(super) fn examples(&self) -> impl Iterator<Item = Node<'a>> {
        self.schemas(Force::Possible).flat_map(Schema::examples)
    }

    pub(super) fn description(&self) -> Option<Prose> {
        self.schemas(Force::Possible).find_map(Prose::about)
    }

    pub(super) fn retirement(&self) -> Option<&'a str> {
        self.schemas(Force::Certain).find_map(|schema| schema.x.retired)
    }

    /// The schema's advice, if `value` is deprecated here. Without a value: if every value is.
    pub(super) fn deprecation(&self, value: Option<Node>) -> Option<&'a str> {
        let of_certain =
            self.stated_as(Force::Certain).find_map(|id| self.deprecation_by(id, value));
        of_certain.or_else(|| {
            self.deprecation_by_all(&Vec::from_iter(self.stated_as(Force::Possible)), value)
        })
    }

    fn deprecation_by(&self, id: Id, value: Option<Node>) -> Option<&'a str> {
        self.model().conjuncts(id).into_iter().map(|id| &self.model()[id]).find_map(|schema| {
            let of_union =
                |union: &crate::model::Union| self.deprecation_by_all(&union.branches, value);
            schema
                .deprecation()
                .or_else(|| crate::stack::grown(|| schema.unions.iter().find_map(of_union)))
        })
    }

    /// A value is deprecated only if every branch that takes it says so.
    fn deprecation_by_all(&self, branches: &[Id], value: Option<Node>) -> Option<&'a str> {
        let takes =
            |id: &&Id| value.is_none_or(|value| self.schema.interpreter.accepts(**id, value));
        let advice = branches.iter().filter(takes).map(|id| self.deprecation_by(*id, value));
        advice.collect::<Option<Vec<_>>>()?.first().copied()
    }
}
