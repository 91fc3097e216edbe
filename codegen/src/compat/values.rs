//! The differences in the keywords that limit a value itself.

use crate::model::{Bound, Count, Schema, Types};

/// The differences in one subschema. `true` narrows, `false` widens, `None` may do either.
pub(super) type Differences = Vec<(String, Option<bool>, String)>;

pub(super) fn presence<T: PartialEq>(
    keyword: &str,
    old: Option<T>,
    new: Option<T>,
) -> Option<(String, Option<bool>, String)> {
    let (narrows, words) = match (&old, &new) {
        _ if old == new => return None,
        (None, _) => (Some(true), "is new"),
        (_, None) => (Some(false), "is gone"),
        _ => (None, "changed"),
    };
    Some((keyword.to_owned(), narrows, format!("`{keyword}` {words}")))
}

pub(super) fn values(old: &Schema, new: &Schema) -> Differences {
    let mut found = Differences::new();
    let mut sets = |keyword: &str,
                    before: Vec<String>,
                    now: Vec<String>,
                    adding_narrows: bool,
                    [added, removed]: [&str; 2]| {
        for (from, to, narrows, words) in
            [(&before, &now, adding_narrows, added), (&now, &before, !adding_narrows, removed)]
        {
            let changed = to.iter().filter(|item| !from.contains(item));
            found.extend(
                changed.map(|item| (keyword.to_owned(), Some(narrows), format!("{item} {words}"))),
            );
        }
    };
    let allowing = ["is now allowed", "is no longer allowed"];
    let types = |schema: &Schema| {
        let types = if schema.never { Types::NONE } else { schema.types.unwrap_or(Types::ALL) };
        let integer = types.includes(Types::NUMBER).then_some("integer");
        types
            .each()
            .map(|(name, _)| name)
            .chain(integer)
            .map(|name| format!("the type {name}"))
            .collect()
    };
    sets("type", types(old), types(new), false, allowing);
    let required = |schema: &Schema| {
        let dependent = schema
            .dependent_required
            .iter()
            .flat_map(|(key, all)| all.iter().map(move |one| format!("`{one}` beside `{key}`")));
        schema.required.iter().map(|key| format!("`{key}`")).chain(dependent).collect()
    };
    sets(
        "required",
        required(old),
        required(new),
        true,
        ["is now required", "is no longer required"],
    );
    match [old, new].map(|schema| {
        Some(
            schema
                .constants
                .as_ref()?
                .iter()
                .map(|one| one.value.to_value().to_string())
                .collect::<Vec<_>>(),
        )
    }) {
        [Some(before), Some(now)] => sets("enum", before, now, false, allowing),
        [before, now] => found.extend(presence("enum", before, now)),
    }
    found.extend(presence("format", old.format, new.format));
    found.extend(presence("pattern", old.pattern.as_ref(), new.pattern.as_ref()));
    found.extend(presence(
        "uniqueItems",
        old.unique_items.then_some(()),
        new.unique_items.then_some(()),
    ));
    found.extend(presence(
        "x-retired",
        old.x.retired.as_ref().map(drop),
        new.x.retired.as_ref().map(drop),
    ));
    let mut limit = |keyword: &str, before: Option<f64>, now: Option<f64>| match (before, now) {
        (Some(before), Some(now)) if before != now => {
            let narrows = if keyword == "multipleOf" {
                before % now != 0.0
            } else {
                (now > before) == keyword.to_lowercase().contains("min")
            };
            found.push((keyword.to_owned(), Some(narrows), format!("was {before}, is {now}")));
        }
        _ => found.extend(presence(keyword, before, now)),
    };
    for bound in Bound::ALL {
        let [before, now] = [old, new]
            .map(|schema| Some(schema.bounds.iter().find(|(kind, _)| *kind == bound)?.1.as_f64()));
        limit(bound.keyword(), before, now);
    }
    type Counter = fn(&Schema) -> Count;
    let counters: [(&str, Counter); 4] = [
        ("Length", |schema| schema.length),
        ("Items", |schema| schema.item_count),
        ("Properties", |schema| schema.property_count),
        ("Contains", |schema| schema.contains.map(|(_, count)| count).unwrap_or_default()),
    ];
    for (suffix, counter) in counters {
        let (before, now) = (counter(old), counter(new));
        limit(&format!("min{suffix}"), Some(before.min as f64), Some(now.min as f64));
        limit(
            &format!("max{suffix}"),
            before.max.map(|max| max as f64),
            now.max.map(|max| max as f64),
        );
    }
    found
}
