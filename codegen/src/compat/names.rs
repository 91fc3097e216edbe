//! Rust items that go, or come to mean something else.

use foldhash::{HashMap, HashSet};
use plugspec_runtime::internal::quoted;

use super::change::{Breaks, Change};
use super::departures::Departures;
use super::wording::pointer;
use crate::loaded::LoadedSchema;
use crate::model::{Id, Model};
use crate::shape::{Body, Choice, NamedType, Record, Shape, Shapes};

/// A field or a variant.
struct Item<'m> {
    /// The type, or the variant, that has it.
    owner: String,
    /// With what stands before it in a path.
    name: String,
    meaning: Meaning<'m>,
    /// The subschema, and the keyword there, that it comes from.
    source: (Id, &'static str),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meaning<'m> {
    Key(&'m str),
    Value(&'m str),
    /// An alternative of a union, which only its name tells from the others.
    Form,
}

impl std::fmt::Display for Meaning<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Key(key) => write!(f, "the key {}", quoted(key)),
            Self::Value(text) => write!(f, "the value {}", quoted(text)),
            Self::Form => f.write_str("a form of its union"),
        }
    }
}

fn items<'m>(model: &Model, named: &'m NamedType<'m>) -> Vec<Item<'m>> {
    let fields = |record: &'m Record<'m>, owner: String| {
        record.fields.iter().map(move |field| Item {
            owner: owner.clone(),
            name: format!(".{}", field.name),
            meaning: Meaning::Key(field.key),
            source: (field.schemas.first().copied().unwrap_or(named.schema), ""),
        })
    };
    let listing = ["enum", "const", "oneOf", "anyOf"].into_iter();
    let keyword = listing.into_iter().find(|keyword| model[named.schema].get(keyword).is_some());
    let variant = |name: &str, meaning| Item {
        owner: named.name.clone(),
        name: format!("::{name}"),
        meaning,
        source: (named.schema, keyword.unwrap_or_default()),
    };
    let of_choice = |choice: &'m Choice<'m>| variant(&choice.name, Meaning::Value(choice.text()));
    match &named.body {
        Body::Record(record) => fields(record, named.name.clone()).collect(),
        Body::Choice(choices) | Body::Codes(choices) => choices.iter().map(of_choice).collect(),
        Body::Tagged(union) => {
            let of_variant = |(choice, record): &'m (Choice<'m>, Record<'m>)| {
                fields(record, format!("{}::{}", named.name, choice.name))
                    .chain([of_choice(choice)])
            };
            union.variants.iter().flat_map(of_variant).collect()
        }
        Body::Either(all) => all.iter().map(|one| variant(&one.name, Meaning::Form)).collect(),
        Body::Tuple { .. } | Body::Wrapper(_) => Vec::new(),
    }
}

pub(super) fn changes(
    old: &LoadedSchema,
    new: &LoadedSchema,
    departures: &Departures,
) -> Vec<Change> {
    let [before, now] = [old, new].map(|schema| {
        Vec::from_iter(schema.shapes().named.iter().flat_map(|named| items(schema.model(), named)))
    });
    let by_name = HashMap::from_iter(now.iter().map(|item| ((&item.owner, &item.name), item)));
    let by_meaning = HashMap::from_iter(now.iter().map(|item| ((&item.owner, item.meaning), item)));
    let types = new.shapes().named.iter().map(|named| named.name.clone());
    let owners = HashSet::from_iter(
        types.chain(now.iter().map(|item| format!("{}{}", item.owner, item.name))),
    );

    // A tag's values are listed by its subschema in each branch.
    let is_replaced = |owner: Id, text: &str| {
        let model = old.model();
        let family = model.family(owner);
        let tags = family.iter().flat_map(|id| &model[*id].properties).map(|(_, id)| *id);
        family.iter().copied().chain(tags).any(|id| departures.has_value(id, text))
    };

    let mut changes = type_changes(old, new, departures);
    // What goes with its owner has no line of its own.
    for item in before.iter().filter(|item| owners.contains(&item.owner)) {
        let (Item { owner, name, meaning, .. }, mut place) = (item, (old, item));
        let namesake = by_name.get(&(owner, name));
        let heir = by_meaning.get(&(owner, *meaning)).filter(|_| *meaning != Meaning::Form);
        let what = match (namesake, heir) {
            (Some(same), _) if same.meaning == *meaning => continue,
            (Some(other), _) => format!("stood for {meaning}, and stands for {}", other.meaning),
            (None, Some(heir)) => format!("is now called `{owner}{}`", heir.name),
            (None, None) => "is gone".to_owned(),
        };
        if let Some(successor) = namesake.or(heir) {
            place = (new, successor);
        }
        let kind = if matches!(meaning, Meaning::Key(_)) { "field" } else { "variant" };
        let pointer = pointer(place.0.model(), place.1.source.0, place.1.source.1);
        let description = format!("the Rust {kind} `{owner}{name}` {what}");
        let is_migrated = match meaning {
            Meaning::Key(_) => departures.has_key(item.source.0),
            Meaning::Value(text) => is_replaced(item.source.0, text),
            Meaning::Form => false,
        };
        changes.push(Change {
            is_migrated,
            ..Change::breaking(Breaks::Programs, pointer, description)
        });
    }
    changes
}

/// The types whose names go, or pass to another part of the schema.
fn type_changes(old: &LoadedSchema, new: &LoadedSchema, departures: &Departures) -> Vec<Change> {
    let place =
        |schema: &LoadedSchema, named: &NamedType| pointer(schema.model(), named.schema, "");
    let by_name =
        HashMap::from_iter(new.shapes().named.iter().map(|named| (&named.name, place(new, named))));
    let by_place =
        HashMap::from_iter(new.shapes().named.iter().map(|named| (place(new, named), &named.name)));
    let reached = reached_without_migrated_keys(old.shapes(), departures);
    let change = |(index, named): (usize, &NamedType)| {
        let (name, before) = (&named.name, place(old, named));
        // A position in a list of branches says nothing of what a type is.
        let is_telling = !before.split('/').any(|segment| segment.parse::<usize>().is_ok());
        let what = match (by_name.get(name), by_place.get(&before).filter(|_| is_telling)) {
            (Some(now), Some(_)) if *now != before => format!("now stands for `{now}`"),
            // A type that has only moved keeps its name.
            (Some(_), _) => return None,
            (None, Some(heir)) => format!("is now called `{heir}`"),
            (None, None) => "is gone".to_owned(),
        };
        let change =
            Change::breaking(Breaks::Programs, before, format!("the Rust type `{name}` {what}"));
        Some(Change { is_migrated: !reached.contains(&index), ..change })
    };
    old.shapes().named.iter().enumerate().filter_map(change).collect()
}

/// The old types that a manifest holds elsewhere than under the keys that a migration takes away.
fn reached_without_migrated_keys(shapes: &Shapes, departures: &Departures) -> HashSet<usize> {
    let (mut reached, mut pending) = (HashSet::from_iter([0]), vec![0]);
    while let Some(index) = pending.pop() {
        let body = &shapes.named[index].body;
        let fields = body.records().into_iter().flat_map(|record| &record.fields);
        let left = Vec::from_iter(
            fields
                .filter(|field| field.schemas.iter().any(|id| departures.has_key(*id)))
                .map(|field| &field.shape),
        );
        for shape in body
            .shapes()
            .into_iter()
            .filter(|shape| !left.iter().any(|one| std::ptr::eq(*one, *shape)))
        {
            if let Shape::Named(inner) = shape.core() {
                pending.extend(reached.insert(*inner).then_some(*inner));
            }
        }
    }
    reached
}
