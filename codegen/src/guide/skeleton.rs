//! A value to start from: the keys that it needs, with something to type over in each.

use plugspec_runtime::support::Node;
use serde_json::Value;

use super::offers::Offer;
use super::place::{Force, Place};
use super::prose::Prose;
use crate::model::{Bound, Id, Types};

/// How many keys and values a skeleton has at most. A schema may require an endless value.
const ROOM: usize = 60;

/// A value with gaps.
#[derive(Clone, Debug, PartialEq)]
pub enum Skeleton {
    /// A scalar that leaves no choice.
    Fixed(Value),
    /// A scalar to type over, and then any others to choose from.
    Gap(Vec<Value>),
    /// A list.
    List(Vec<Skeleton>),
    /// An object.
    Object(Vec<(String, Skeleton)>),
}

/// What a skeleton's lists hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Lists {
    /// Only the items that they must have.
    Shortest,
    /// An item also where that shows which keys an item needs.
    WithSample,
}

impl Skeleton {
    /// Exactly `value`.
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Array(items) => Self::List(items.iter().map(Self::of).collect()),
            Value::Object(members) => Self::Object(
                members.iter().map(|(key, one)| (key.clone(), Self::of(one))).collect(),
            ),
            scalar => Self::Fixed(scalar.clone()),
        }
    }

    /// The value with its gaps as they are.
    pub fn to_value(&self) -> Value {
        match self {
            Self::Fixed(value) => value.clone(),
            Self::Gap(choices) => choices[0].clone(),
            Self::List(items) => items.iter().map(Self::to_value).collect(),
            Self::Object(members) => {
                members.iter().map(|(key, one)| (key, one.to_value())).collect()
            }
        }
    }
}

fn is_scalar(value: &Value) -> bool {
    !(value.is_array() || value.is_object() || value.is_null())
}

impl Place<'_> {
    /// A new value for this place.
    pub fn skeleton(&self, lists: Lists) -> Skeleton {
        self.for_new(Types::ALL).within(&mut ROOM.clone(), lists)
    }

    /// The members of a new object for this place.
    pub fn required_members(&self) -> Vec<(String, Skeleton)> {
        members(&self.for_new(Types::OBJECT).object(&mut ROOM.clone(), Lists::WithSample)).to_vec()
    }

    /// The objects and lists that could start here. Each has a name, and what the schema says of it.
    pub fn forms(&self) -> Vec<(String, Skeleton, Option<Prose>)> {
        let (mut forms, kinds) = (Vec::new(), self.described_types());
        let filled = |place: &Place| place.object(&mut ROOM.clone(), Lists::WithSample);
        if kinds.overlaps(Types::OBJECT) {
            let object = self.for_new(Types::OBJECT);
            for branch in object.variants() {
                let (skeleton, schema) = (filled(&object.taking(branch)), &self.model()[branch]);
                let name = tag_of(&skeleton).or(schema.title()).map(str::to_owned);
                forms.push((
                    name.unwrap_or_else(|| keys_of(&skeleton)),
                    skeleton,
                    Prose::about(schema),
                ));
            }
            if forms.is_empty() {
                let skeleton = filled(&object);
                forms.push((keys_of(&skeleton), skeleton, self.description()));
            }
        }
        if kinds.overlaps(Types::ARRAY) {
            let list = self.for_new(Types::ARRAY).list(&mut ROOM.clone(), Lists::WithSample);
            forms.push(("[]".to_owned(), list, self.description()));
        }
        forms
    }

    /// The types of [`Self::types`]. Where those are all, the ones that the keywords speak of.
    pub fn described_types(&self) -> Types {
        if self.types() != Types::ALL {
            return self.types();
        }
        let hints = self.schemas(Force::Possible).map(|schema| {
            let has_keys = !schema.properties.is_empty() || !schema.required.is_empty();
            match schema.types {
                Some(types) => types,
                None if has_keys || schema.additional_properties.is_some() => Types::OBJECT,
                None if schema.items.is_some() || !schema.prefix_items.is_empty() => Types::ARRAY,
                None => Types::NONE,
            }
        });
        hints.collect()
    }

    /// The branches of its first union that is still open.
    fn variants(&self) -> Vec<Id> {
        let unions = self.schemas(Force::Certain).flat_map(|schema| &schema.unions);
        unions
            .map(|union| self.open_branches(union))
            .find(|open| open.len() > 1)
            .unwrap_or_default()
    }

    fn within(&self, room: &mut usize, lists: Lists) -> Skeleton {
        *room = room.saturating_sub(2);
        let is_usable = |offer: &Offer| !offer.is_withheld && !offer.is_deprecated;
        let listed = self.constants().into_iter().filter(is_usable).map(|offer| offer.value);
        let mut choices = Vec::from_iter(listed.filter(|value| !value.is_null()));
        let samples = self.default().into_iter().chain(self.examples()).chain(self.example);
        let sample = samples.map(Node::to_value).find(is_scalar);
        let types = self.described_types();
        match &choices[..] {
            [only] if self.is_enumerated() => return Skeleton::of(only),
            [] if types.without(Types::NULL) == Types::BOOLEAN => {
                choices = vec![true.into(), false.into()]
            }
            _ if !self.is_enumerated() => choices.truncate(usize::from(sample.is_none())),
            _ => {}
        }
        choices.retain(is_scalar);
        // The sample comes first, unless it is not allowed.
        choices.sort_by_key(|choice| Some(choice) != sample.as_ref());
        let gap = |value: Value| Skeleton::Gap(vec![value]);
        match sample {
            _ if !choices.is_empty() => Skeleton::Gap(choices),
            Some(sample) => gap(sample),
            None if types.overlaps(Types::STRING) => gap("".into()),
            None if types.overlaps(Types::NUMBER) => gap(self.least_number().into()),
            None if types.overlaps(Types::ARRAY) => self.for_new(Types::ARRAY).list(room, lists),
            None if types.overlaps(Types::OBJECT) => {
                self.for_new(Types::OBJECT).object(room, lists)
            }
            None if types.overlaps(Types::BOOLEAN) => gap(true.into()),
            None => gap("".into()),
        }
    }

    fn object(&self, room: &mut usize, lists: Lists) -> Skeleton {
        let mut members = Vec::new();
        for key in self.required() {
            if *room > 0 {
                members.push((key.to_owned(), self.member(key).within(room, lists)));
            }
        }
        Skeleton::Object(members)
    }

    fn list(&self, room: &mut usize, lists: Lists) -> Skeleton {
        let least = self.schemas(Force::Certain).map(|schema| schema.item_count.min).max();
        let needs_keys = || !self.item(0).for_new(Types::OBJECT).required().is_empty();
        let has_sample = lists == Lists::WithSample
            && self.item(0).described_types() == Types::OBJECT
            && needs_keys();
        let mut items = Vec::new();
        while *room > 0 && items.len() < usize::max(least.unwrap_or(0) as usize, has_sample.into())
        {
            items.push(self.item(items.len()).within(room, lists));
        }
        Skeleton::List(items)
    }

    /// The whole number that is nearest to 0 within the bounds.
    fn least_number(&self) -> i64 {
        let bounds = self.schemas(Force::Certain).flat_map(|schema| &schema.bounds);
        bounds.fold(0, |number, (bound, limit)| {
            let (below, above) = (limit.as_f64().floor() as i64, limit.as_f64().ceil() as i64);
            match bound {
                Bound::Minimum => number.max(above),
                Bound::ExclusiveMinimum => number.max(below.saturating_add(1)),
                Bound::Maximum => number.min(below),
                Bound::ExclusiveMaximum => number.min(above.saturating_sub(1)),
                Bound::MultipleOf => number,
            }
        })
    }
}

fn members(object: &Skeleton) -> &[(String, Skeleton)] {
    if let Skeleton::Object(members) = object { members } else { &[] }
}

/// The first string that an object leaves no choice about.
fn tag_of(object: &Skeleton) -> Option<&str> {
    members(object).iter().find_map(|(_, value)| match value {
        Skeleton::Fixed(tag) => tag.as_str(),
        _ => None,
    })
}

fn keys_of(object: &Skeleton) -> String {
    match Vec::from_iter(members(object).iter().map(|(key, _)| key.as_str())).join(", ") {
        keys if keys.is_empty() => "{}".to_owned(),
        keys => format!("{{ {keys} }}"),
    }
}
