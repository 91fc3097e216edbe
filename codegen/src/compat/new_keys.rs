//! The one exception to "every valid manifest stays valid": a schema may begin to describe a key under
//! which it took anything.
//!
//! That needs every old subschema which may look at the same object, so this walk does not rely on the
//! alignment. It goes down every pair of ways that a value could take.

use foldhash::HashSet;
use plugspec_runtime::support::{Node, are_equal};

use super::declared::Key;
use super::losses::Waivers;
use super::revisions::{Revisions, Side};
use crate::model::{Id, Model, ROOT, Schema, SchemaKey};
use crate::proof::{Demand, Prover, Subject};

/// A subschema, and for an outcome the condition that held.
type Head = (Id, Option<Id>);

/// Those of the `added` keys of which the old revision said nothing. None if the steps run out.
pub(super) fn unheard_of<'m>(revisions: &mut Revisions<'m>, added: &[Key<'m>]) -> Waivers<'m> {
    let mut candidates = added.to_vec();
    // A key that may hold nothing is a ban.
    candidates.retain(|key| {
        let value = revisions.formula(Side::New, Subject::standard(key.id));
        !revisions.prover.is_empty([value])
    });
    let [old, new] = Side::BOTH.map(|side| revisions.model(side));
    let leads_to_one = new.reaching_ids(candidates.iter().map(|key| key.owner));
    let mut walk = Walk { old, new, prover: &mut revisions.prover, candidates };
    let (mut pending, mut seen) = (vec![[(ROOT, None); 2]], HashSet::default());
    while let Some(pair) = pending.pop() {
        if leads_to_one[pair[1].0] && seen.insert(pair) {
            pending.extend(walk.visit(pair, &leads_to_one));
        }
        if !walk.prover.spend(4) {
            return Vec::new();
        }
    }
    walk.candidates.iter().map(|key| (key.owner, Demand::Property(key.name, key.id))).collect()
}

struct Walk<'a, 'm> {
    old: &'m Model<'m>,
    new: &'m Model<'m>,
    prover: &'a mut Prover,
    candidates: Vec<Key<'m>>,
}

/// Which children a subschema may apply to.
#[derive(Clone, Copy)]
enum Reach<'m> {
    Key(&'m str),
    /// Any key but those that the subschema with this id lists.
    OtherKeys(Id),
    AnyKey,
    Items,
}

fn children<'m>(model: &Model<'m>, id: Id) -> Vec<(Reach<'m>, Id)> {
    let schema = &model[id];
    let mut all = Vec::from_iter(schema.properties.iter().map(|(key, id)| (Reach::Key(key), *id)));
    all.extend(schema.pattern_properties.iter().map(|(_, id)| (Reach::AnyKey, *id)));
    let others = schema.additional_properties.into_iter().chain(schema.unevaluated_properties);
    all.extend(others.map(|other| (Reach::OtherKeys(id), other)));
    let items = [schema.items, schema.unevaluated_items, schema.contains.map(|(id, _)| id)];
    let items = schema.prefix_items.iter().copied().chain(items.into_iter().flatten());
    all.extend(items.map(|id| (Reach::Items, id)));
    all
}

/// The subschemas that only sometimes apply beside these.
fn sometimes(model: &Model, parts: &[Id]) -> Vec<Head> {
    let of_part = |id: &Id| {
        let schema = &model[*id];
        let held = |id| schema.conditional.filter(|one| one.then == Some(id)).map(|one| one.test);
        schema.same_value().filter(|id| !parts.contains(id)).map(move |id| (id, held(id)))
    };
    parts.iter().flat_map(of_part).collect()
}

/// The required keys that must have one of a few values.
fn tags<'m>(model: &'m Model<'m>, (id, condition): Head) -> Vec<(&'m str, Vec<Node<'m>>)> {
    let parts =
        Vec::from_iter([id].into_iter().chain(condition).flat_map(|id| model.conjuncts(id)));
    let required = Vec::from_iter(parts.iter().flat_map(|id| &model[*id].required));
    let properties = parts.iter().flat_map(|id| &model[*id].properties);
    let tag = |(key, id): &(&'m str, Id)| {
        let constants =
            model.conjuncts(*id).into_iter().find_map(|id| model[id].constants.as_ref())?;
        Some((*key, constants.iter().map(|constant| constant.value).collect()))
    };
    properties.filter(|(key, _)| required.contains(&key)).filter_map(tag).collect()
}

impl<'m> Walk<'_, 'm> {
    /// Rules out the keys that the old head speaks of, and gives the pairs that come next.
    fn visit(&mut self, [before, now]: [Head; 2], leads_to_one: &[bool]) -> Vec<[Head; 2]> {
        let (old, new) = (self.old, self.new);
        let (old_parts, new_parts) = (old.conjuncts(before.0), new.conjuncts(now.0));
        if let Some(tag) = self.tag_that_differs(before, now) {
            let family = new.onlookers(now.0);
            self.candidates.retain(|key| key.name != tag || !family.contains(&key.owner));
            return Vec::new();
        }
        let mut candidates = std::mem::take(&mut self.candidates);
        self.prover.spend(candidates.len() + 8 * (old_parts.len() + new_parts.len()));
        candidates.retain(|key| {
            !new_parts.contains(&key.owner)
                || !old_parts.iter().any(|id| self.speaks_of(&old[*id], key.name))
        });
        self.candidates = candidates;

        let mut next =
            Vec::from_iter(sometimes(old, &old_parts).into_iter().map(|head| [head, now]));
        next.extend(sometimes(new, &new_parts).into_iter().map(|head| [before, head]));
        let old_children = Vec::from_iter(old_parts.iter().flat_map(|id| children(old, *id)));
        let new_children = new_parts.iter().flat_map(|id| children(new, *id));
        for (new_reach, new_child) in new_children.filter(|(_, id)| leads_to_one[*id]) {
            self.prover.spend(old_children.len());
            let meeting = old_children.iter().filter(|(reach, _)| self.may_meet(*reach, new_reach));
            next.extend(meeting.map(|(_, old_child)| [(*old_child, None), (new_child, None)]));
        }
        // A constant speaks of keys at any depth.
        let mut constants = old_parts.iter().flat_map(|id| old[*id].constants.iter().flatten());
        if constants.any(|constant| constant.value.size() > 1) {
            self.candidates.clear();
        }
        next
    }

    fn may_meet(&self, old: Reach, new: Reach) -> bool {
        match (old, new) {
            (Reach::Items, Reach::Items) => true,
            (Reach::Items, _) | (_, Reach::Items) => false,
            (Reach::Key(old), Reach::Key(new)) => old == new,
            (Reach::Key(key), Reach::OtherKeys(owner)) => self.new[owner].property(key).is_none(),
            (Reach::OtherKeys(owner), Reach::Key(key)) => self.old[owner].property(key).is_none(),
            _ => true,
        }
    }

    /// A key by which no object can be meant for both.
    fn tag_that_differs(&self, before: Head, now: Head) -> Option<&'m str> {
        let (old_tags, new_tags) = (tags(self.old, before), tags(self.new, now));
        let differs = |(key, values): &&(&str, Vec<Node>)| {
            let is_shared = |old: &Node| values.iter().any(|new| are_equal(*old, *new));
            old_tags.iter().any(|(old_key, olds)| old_key == key && !olds.iter().any(is_shared))
        };
        new_tags.iter().find(differs).map(|(key, _)| *key)
    }

    /// Whether an old subschema gives a meaning to a key. To forbid it is none.
    fn speaks_of(&mut self, schema: &Schema<'m>, key: &str) -> bool {
        let old = self.old;
        let describes = |id: Id| !old[id].never && !old[id].is_trivial();
        let mut patterns = schema.pattern_properties.clone();
        patterns.retain(|(source, _)| self.prover.matches(&(*source).into(), key));
        let is_spared = key == SchemaKey::NAME && SchemaKey::of(old) == SchemaKey::Spared;
        let others = schema.additional_properties.or(schema.unevaluated_properties);
        let is_ranged_over = match patterns.is_empty() {
            true => others.is_some_and(describes),
            false => patterns.iter().any(|(_, id)| !old[*id].never),
        };
        let mut dependents = schema.dependent_required.iter();
        schema.property(key).is_some()
            || schema.required.contains(&key)
            || dependents.any(|(own, others)| *own == key || others.contains(&key))
            || schema.dependent_schemas.iter().any(|(own, _)| *own == key)
            || (is_ranged_over && !is_spared)
    }
}
