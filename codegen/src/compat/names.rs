//! Rust names that stay in a new revision and mean something else, or go while their meaning stays.

use foldhash::HashMap;
use plugspec_runtime::internal::quoted;

use crate::model::{Id, Model};
use crate::shape::{Body, Record, Shapes};

/// Each public name, with the subschema of its type and what it stands for.
fn meanings(model: &Model, shapes: &Shapes) -> Vec<(String, Id, String)> {
    let mut all = Vec::new();
    for definition in &shapes.named {
        let mut add = |name: String, meaning: String| {
            all.push((format!("{}{name}", definition.name), definition.schema, meaning))
        };
        let fields = |record: &Record, owner: &str| -> Vec<_> {
            record
                .fields
                .iter()
                .map(|field| {
                    (
                        format!("{owner}.{}", field.name),
                        format!("the key {}{}", quoted(field.key), owner.replace("::", " of ")),
                    )
                })
                .collect()
        };
        let members: Vec<_> = match &definition.body {
            Body::Record(record) => fields(record, ""),
            Body::Choice(choices) | Body::Codes(choices) => choices
                .iter()
                .map(|choice| {
                    (format!("::{}", choice.name), format!("the value {}", quoted(choice.text())))
                })
                .collect(),
            Body::Tagged(union) => {
                let of_variant = |(choice, record): &(crate::shape::Choice, _)| {
                    let name = format!("::{}", choice.name);
                    fields(record, &name)
                        .into_iter()
                        .chain([(name, format!("the tag {}", quoted(choice.text())))])
                };
                union.variants.iter().flat_map(of_variant).collect()
            }
            Body::Either(_) | Body::Tuple { .. } | Body::Wrapper(_) => Vec::new(),
        };
        members.into_iter().for_each(|(name, meaning)| add(name, meaning));
        // A position in a list of branches says nothing of what a type is.
        let pointer = model[definition.schema].at.node.pointer();
        if !pointer.split('/').any(|segment| segment.parse::<usize>().is_ok()) {
            add(String::new(), format!("the type at `#{pointer}`"));
        }
    }
    all
}

/// The subschema in the new revision, and what happened.
pub(super) fn changed([old, new]: [&Model; 2], shapes: [&Shapes; 2]) -> Vec<(Id, String)> {
    let (before, now) = (meanings(old, shapes[0]), meanings(new, shapes[1]));
    let owner = |name: &str| {
        name.split_once([':', '.']).map_or(String::new(), |(owner, _)| owner.to_owned())
    };
    let by_name: HashMap<_, _> =
        now.iter().map(|(name, id, meaning)| (name, (*id, meaning))).collect();
    let by_meaning: HashMap<_, _> =
        now.iter().map(|(name, id, meaning)| ((owner(name), meaning), (*id, name))).collect();
    let change = |(name, _, meaning): &(String, Id, String)| match (
        by_name.get(name),
        by_meaning.get(&(owner(name), meaning)),
    ) {
        (Some((_, same)), _) if *same == meaning => None,
        // A type that has only moved keeps its name.
        (Some(_), None) if owner(name).is_empty() => None,
        (Some((id, other)), _) => {
            Some((*id, format!("the name `{name}` stood for {meaning}, and stands for {other}")))
        }
        (None, Some((id, renamed))) => {
            Some((*id, format!("{meaning} was called `{name}`, and is called `{renamed}`")))
        }
        (None, None) => None,
    };
    before.iter().filter_map(change).collect()
}
