//! Changes in what a schema declares, whatever they do to validity: keys, defaults and rules.

use foldhash::{HashMap, HashSet};
use plugspec_runtime::internal::quoted;
use plugspec_runtime::support::{Node, are_equal};

use super::alignment::Place;
use super::change::{Breaks, Change};
use super::departures::Departures;
use super::revisions::{Revisions, Side};
use crate::model::{Id, Model, ROOT, Types};
use crate::proof::Sample;
use crate::shape::{Field, Presence};

/// An entry of `properties`.
#[derive(Clone, Copy)]
pub(super) struct Key<'m> {
    pub owner: Id,
    pub name: &'m str,
    pub id: Id,
    /// Whether it stands in a branch or an outcome.
    is_conditional: bool,
}

/// The keys that only one revision lists for a value that both describe.
pub(super) struct Keys<'m> {
    pub added: Vec<Key<'m>>,
    pub gone: Vec<Key<'m>>,
}

impl<'m> Keys<'m> {
    pub fn of(revisions: &Revisions<'m>) -> Self {
        let [gone, added] = Side::BOTH.map(|side| {
            let places = revisions.alignment.places.iter().filter(|place| !place.is_condition);
            let mut looked_at = HashSet::default();
            let mut keys = Vec::new();
            for place in places {
                let listing =
                    Side::BOTH.map(|side| listing_parts(revisions.model(side), place, side));
                if !listing[side as usize].is_empty() && looked_at.insert(listing.clone()) {
                    keys.extend(lacked_by_other(revisions, place, side, &listing[side as usize]));
                }
            }
            keys.sort_by_key(|key| key.id);
            keys.dedup_by_key(|key| key.id);
            keys
        });
        Self { added, gone }
    }
}

/// A part with a rule of its own and no type is a condition, whose keys are no fields.
fn listing_parts(model: &Model, place: &Place, side: Side) -> Vec<Id> {
    let lists_keys = |id: &Id| {
        let schema = &model[*id];
        !schema.properties.is_empty() && (schema.x.rule.is_none() || schema.types.is_some())
    };
    place.parts[side as usize].iter().copied().filter(lists_keys).collect()
}

fn lacked_by_other<'m>(
    revisions: &Revisions<'m>,
    place: &Place,
    side: Side,
    owners: &[Id],
) -> Vec<Key<'m>> {
    let (own, other) = (revisions.model(side), revisions.model(side.other()));
    let (parts, around) =
        (&place.parts[side.other() as usize], &place.around[side.other() as usize]);
    let family = parts.iter().flat_map(|id| other.family(*id)).chain(around.iter().copied());
    let listed =
        HashSet::from_iter(family.flat_map(|id| &other[id].properties).map(|(key, _)| *key));
    let of_owner = |owner: &Id| {
        let (owner, is_conditional) = (*owner, !around.is_empty());
        own[owner].properties.iter().map(move |(name, id)| Key {
            owner,
            name,
            id: *id,
            is_conditional,
        })
    };
    owners.iter().flat_map(of_owner).filter(|key| !listed.contains(key.name)).collect()
}

/// Each subschema's Rust field, with its full name.
type Fields<'m> = HashMap<Id, (String, &'m Field<'m>)>;

pub(super) fn changes(revisions: &Revisions, keys: &Keys, departures: &Departures) -> Vec<Change> {
    let fields = Side::BOTH.map(|side| {
        let all = revisions.schema(side).shapes().fields();
        Fields::from_iter(all.flat_map(|(name, field)| {
            field.schemas.iter().map(move |id| (*id, (name.clone(), field)))
        }))
    });
    let added = keys.added.iter().map(|key| {
        Change::additive(
            revisions.pointer(Side::New, key.id, ""),
            format!("{} is new", quoted(key.name)),
        )
    });
    let mut changes = Vec::from_iter(added);
    // A field that goes has a line of its own.
    let without_field = keys.gone.iter().filter(|key| !fields[0].contains_key(&key.id));
    changes.extend(without_field.map(|key| key_gone(revisions, key, departures)));
    for place in revisions.alignment.places.iter().filter(|place| !place.is_condition) {
        let keywords = ["default", "x-default-from"].into_iter();
        changes.extend(
            keywords.filter_map(|keyword| default_change(revisions, &fields, place, keyword)),
        );
    }
    changes.extend(rule_changes(revisions));
    if revisions.alignment.is_cut_off {
        let description =
            "the subschemas combine in too many ways for all keys and defaults to be compared";
        changes.push(Change::undecided(
            revisions.pointer(Side::New, ROOT, ""),
            description.to_owned(),
        ));
    }
    changes
}

fn key_gone(revisions: &Revisions, key: &Key, departures: &Departures) -> Change {
    let (old, name) = (revisions.model(Side::Old), quoted(key.name));
    let pointer = revisions.pointer(Side::Old, key.id, "");
    let held_nothing =
        old[key.id].x.retired.is_some() || old.types(key.id).without(Types::NULL) == Types::NONE;
    if held_nothing || key.is_conditional {
        return Change::additive(pointer, format!("{name} is no longer described"));
    }
    let description = format!("{name} is gone from what a Rust `Manifest` is known to hold");
    let is_migrated = departures.has_key(key.id);
    Change { is_migrated, ..Change::breaking(Breaks::Programs, pointer, description) }
}

fn default_change(
    revisions: &Revisions,
    fields: &[Fields; 2],
    place: &Place,
    keyword: &str,
) -> Option<Change> {
    let stated = Side::BOTH.map(|side| {
        let mut parts = place.parts[side as usize].iter();
        parts.find_map(|id| Some((*id, revisions.model(side)[*id].get(keyword)?)))
    });
    match stated {
        [None, None] => return None,
        [Some((_, before)), Some((_, now))] if are_equal(before, now) => return None,
        _ => {}
    }
    let pointer =
        revisions.pointer(Side::New, stated[1].map_or(place.parts[1][0], |(id, _)| id), keyword);
    let shown = |value: Node| quoted(&Sample::of(value).to_string());
    let [before, now] =
        stated.map(|stated| stated.map_or("nothing".to_owned(), |(_, value)| shown(value)));
    let field = [0, 1].map(|side| place.parts[side].iter().find_map(|id| fields[side].get(id)));
    if field[0].is_some_and(|(_, field)| field.presence == Presence::Required) {
        return Some(Change::additive(
            pointer,
            format!("the default of a key that was required was {before}, and is {now}"),
        ));
    }
    let subject = field[0].map_or("an absent value".to_owned(), |(name, _)| {
        format!("the Rust field `{name}`, if absent,")
    });
    Some(Change::breaking(
        Breaks::Programs,
        pointer,
        format!("{subject} meant {before}, and means {now}"),
    ))
}

fn rule_changes(revisions: &Revisions) -> Vec<Change> {
    let [old, new] = Side::BOTH.map(|side| revisions.model(side));
    let [old_rules, new_rules] = [old, new].map(|model| {
        let rules =
            model.schemas.iter().enumerate().filter_map(|(id, schema)| Some((id, schema.x.rule?)));
        HashMap::from_iter(rules.rev().map(|(id, rule)| (rule.id, (id, rule))))
    });
    let gone = old_rules.iter().filter(|(name, _)| !new_rules.contains_key(*name));
    let mut changes = Vec::from_iter(gone.map(|(name, (id, _))| {
        let pointer = revisions.pointer(Side::Old, *id, "x-rule");
        Change::breaking(Breaks::Programs, pointer, format!("the rule id `{name}` is gone"))
    }));
    for id in new.schemas.iter().flat_map(|schema| schema.warnings.iter().chain(&schema.refusals)) {
        let Some(rule) = new.conjuncts(*id).into_iter().find_map(|id| new[id].x.rule) else {
            continue;
        };
        let before = old_rules.get(rule.id).map(|(id, _)| old[*id].at.node);
        if before.is_some_and(|before| are_equal(before, new[new_rules[rule.id].0].at.node)) {
            continue;
        }
        let (pointer, name) = (revisions.pointer(Side::New, *id, ""), rule.id);
        let what = if before.is_some() { "changed" } else { "is new" };
        let is_warning = new.schemas.iter().any(|schema| schema.warnings.contains(id));
        changes.extend(match rule.releases {
            Some(_) => Some(Change::additive(
                pointer,
                format!("the rule `{name}` for some releases of the host {what}"),
            )),
            None if !is_warning => None,
            None if rule.error_in_package => Some(Change::undecided(
                pointer,
                format!("the warning `{name}`, an error in a package, {what}"),
            )),
            None => Some(Change::additive(pointer, format!("the warning `{name}` {what}"))),
        });
    }
    changes
}
