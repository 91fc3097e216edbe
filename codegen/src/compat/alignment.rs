//! Which subschemas of two revisions describe the same value. It is a guess, made by keys, tags and order.

use foldhash::{HashMap, HashSet};

use crate::model::{Conditional, Id, Model, ROOT, Schema};
use crate::proof::Formula;

/// Subschemas can combine in exponentially many ways.
const MAX_PLACES: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Old,
    New,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Old, Self::New];

    pub fn other(self) -> Self {
        if self == Self::Old { Self::New } else { Self::Old }
    }
}

/// Some subschemas of the old revision, and some of the new one.
type Both = [Vec<Id>; 2];

/// A value that both revisions describe.
pub(super) struct Place {
    /// All that always applies to it.
    pub parts: Both,
    /// Where it is a branch or an outcome, what applies beside that.
    pub around: Both,
    /// Whether it lies under `not`, `if`, `contains` or a rule's entry, which declare nothing.
    pub is_condition: bool,
}

pub(super) struct Alignment {
    pub places: Vec<Place>,
    /// Whether some were left out.
    pub is_cut_off: bool,
    counterparts: [HashMap<Id, Vec<Id>>; 2],
}

/// Where a subschema stands in the one that has it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot<'m> {
    Property(&'m str),
    Pattern(&'m str),
    OtherMembers,
    Names,
    Position(usize),
    OtherItems,
    Contains,
    Dependent(&'m str),
    Not,
    Rule(&'m str),
}

struct Aligning<'a, 'm> {
    models: [&'m Model<'m>; 2],
    formula: &'a mut dyn FnMut(Side, Id) -> Formula,
    pending: Vec<(Both, Both, bool)>,
}

impl Alignment {
    pub fn of(models: [&Model; 2], formula: &mut dyn FnMut(Side, Id) -> Formula) -> Self {
        let (places, counterparts) = Default::default();
        let mut alignment = Self { places, is_cut_off: false, counterparts };
        let pending = vec![([vec![ROOT], vec![ROOT]], Both::default(), false)];
        let (mut aligning, mut seen) = (Aligning { models, formula, pending }, HashSet::default());
        while let Some((heads, around, is_condition)) = aligning.pending.pop() {
            if !seen.insert((heads.clone(), is_condition)) {
                continue;
            }
            if seen.len() > MAX_PLACES {
                alignment.is_cut_off = true;
                break;
            }
            let parts = [0, 1].map(|side| parts(models[side], &heads[side]));
            alignment.note(&parts);
            let place = Place { parts, around, is_condition };
            // A definition that many refer to is followed once.
            let with_slots = [0, 1].map(|side| {
                let leads_on = |id: &Id| leads_on(&models[side][*id]);
                Vec::from_iter(place.parts[side].iter().copied().filter(leads_on))
            });
            if with_slots == heads || seen.insert((with_slots, is_condition)) {
                aligning.follow(&place);
            }
            alignment.places.push(place);
        }
        for ids in alignment.counterparts.iter_mut().flat_map(HashMap::values_mut) {
            let mut seen = HashSet::default();
            ids.retain(|id| seen.insert(*id));
        }
        alignment
    }

    fn note(&mut self, parts: &Both) {
        for side in Side::BOTH {
            for id in &parts[side as usize] {
                let known = self.counterparts[side as usize].entry(*id).or_default();
                known.extend(&parts[side.other() as usize]);
            }
        }
    }

    /// The subschemas of the other revision that describe the same value as `id`.
    pub fn counterparts(&self, side: Side, id: Id) -> &[Id] {
        self.counterparts[side as usize].get(&id).map_or(&[], Vec::as_slice)
    }
}

fn leads_on(schema: &Schema) -> bool {
    schema.children().next().is_some() || schema.same_value().count() > schema.parts().count()
}

fn parts(model: &Model, heads: &[Id]) -> Vec<Id> {
    let (mut parts, mut seen, mut done) = (heads.to_vec(), HashSet::from_iter(heads.to_vec()), 0);
    while let Some(schema) = parts.get(done).map(|id| &model[*id]) {
        let by_type = schema.unions.iter().filter(|union| model.differ_by_type(union));
        let branches = by_type.flat_map(|union| union.branches.iter().copied());
        parts.extend(
            schema.parts().chain(schema.expected).chain(branches).filter(|id| seen.insert(*id)),
        );
        done += 1;
    }
    parts
}

fn slots<'m>(model: &Model<'m>, schema: &Schema<'m>) -> Vec<(Slot<'m>, Id)> {
    let mut slots =
        Vec::from_iter(schema.properties.iter().map(|(key, id)| (Slot::Property(key), *id)));
    slots.extend(schema.pattern_properties.iter().map(|(source, id)| (Slot::Pattern(source), *id)));
    slots.extend(schema.dependent_schemas.iter().map(|(key, id)| (Slot::Dependent(key), *id)));
    slots.extend(schema.prefix_items.iter().enumerate().map(|(at, id)| (Slot::Position(at), *id)));
    let single = [
        (Slot::OtherMembers, schema.additional_properties),
        (Slot::OtherMembers, schema.unevaluated_properties),
        (Slot::Names, schema.property_names),
        (Slot::OtherItems, schema.items),
        (Slot::OtherItems, schema.unevaluated_items),
        (Slot::Contains, schema.contains.map(|(id, _)| id)),
        (Slot::Not, schema.not),
    ];
    slots.extend(single.into_iter().filter_map(|(slot, id)| Some((slot, id?))));
    slots.extend(
        schema.refusals.iter().filter_map(|id| Some((Slot::Rule(model[*id].x.rule?.id), *id))),
    );
    slots
}

/// The value of a branch's tag, or else the name that it refers to.
fn identity(model: &Model, id: Id) -> Option<String> {
    let parts = model.conjuncts(id);
    let mut properties = parts.iter().flat_map(|id| &model[*id].properties);
    let tag = properties.find_map(|(_, id)| match model[*id].constants.as_deref()? {
        [only] => Some(only.value.to_value().to_string()),
        _ => None,
    });
    tag.or_else(|| model[id].text("$ref").map(str::to_owned))
}

/// Takes the entries that have the same key out of both lists.
fn take_pairs<T: Copy, K: Eq + std::hash::Hash>(
    lists: &mut [Vec<T>; 2],
    mut key: impl FnMut(Side, T) -> Option<K>,
) -> Vec<[T; 2]> {
    let mut waiting = HashMap::<K, Vec<usize>>::default();
    for (position, entry) in lists[0].iter().enumerate().rev() {
        if let Some(key) = key(Side::Old, *entry) {
            waiting.entry(key).or_default().push(position);
        }
    }
    let mut olds = Vec::from_iter(lists[0].iter().copied().map(Some));
    let mut pairs = Vec::new();
    lists[1].retain(|new| {
        let position = key(Side::New, *new).and_then(|key| waiting.get_mut(&key)?.pop());
        pairs.extend(position.and_then(|position| olds[position].take()).map(|old| [old, *new]));
        position.is_none()
    });
    lists[0] = olds.into_iter().flatten().collect();
    pairs
}

impl Aligning<'_, '_> {
    fn follow(&mut self, place: &Place) {
        let around = [0, 1].map(|side| [&place.around[side][..], &place.parts[side]].concat());
        let mut by_slot = std::collections::BTreeMap::<Slot, Both>::new();
        for (side, model) in self.models.iter().enumerate() {
            for (slot, id) in place.parts[side].iter().flat_map(|id| slots(model, &model[*id])) {
                by_slot.entry(slot).or_default()[side].push(id);
            }
        }
        for (slot, heads) in by_slot.into_iter().filter(|(_, heads)| !heads.contains(&Vec::new())) {
            let around =
                if matches!(slot, Slot::Dependent(_)) { around.clone() } else { Both::default() };
            let is_condition = matches!(slot, Slot::Contains | Slot::Not | Slot::Rule(_));
            self.pending.push((heads, around, place.is_condition || is_condition));
        }
        let mut pairs = Vec::from_iter(self.branches(place).into_iter().map(|pair| (pair, false)));
        for [old, new] in self.conditionals(place) {
            pairs.push(([old.test, new.test], true));
            let outcomes = [old.then.zip(new.then), old.otherwise.zip(new.otherwise)];
            pairs.extend(outcomes.into_iter().flatten().map(|pair| (pair.into(), false)));
        }
        for (pair, is_condition) in pairs {
            self.pending.push((
                pair.map(|id| vec![id]),
                around.clone(),
                place.is_condition || is_condition,
            ));
        }
    }

    fn branches(&mut self, place: &Place) -> Vec<[Id; 2]> {
        let models = self.models;
        let mut lists = [0, 1].map(|side| {
            let unions = place.parts[side].iter().flat_map(|id| &models[side][*id].unions);
            let open = unions.filter(|union| !models[side].differ_by_type(union));
            Vec::from_iter(open.flat_map(|union| union.branches.iter().copied()))
        });
        let mut pairs = take_pairs(&mut lists, |side, id| Some((self.formula)(side, id)));
        pairs.extend(take_pairs(&mut lists, |side, id| identity(models[side as usize], id)));
        pairs.extend(take_pairs(&mut lists, |side, id| Some(models[side as usize].types(id))));
        if lists[0].len() == lists[1].len() {
            pairs.extend(take_pairs(&mut lists, |_, _| Some(())));
        }
        pairs
    }

    fn conditionals(&mut self, place: &Place) -> Vec<[Conditional; 2]> {
        let mut lists = [0, 1].map(|side| {
            Vec::from_iter(
                place.parts[side].iter().filter_map(|id| self.models[side][*id].conditional),
            )
        });
        let mut pairs = take_pairs(&mut lists, |side, one| Some((self.formula)(side, one.test)));
        pairs.extend(take_pairs(&mut lists, |_, _| Some(())));
        pairs
    }
}
