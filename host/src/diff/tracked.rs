//! What was added, removed or renumbered, among the things that `x-format.changes` lists.

use std::collections::{BTreeMap, HashMap, HashSet};

use plugspec_runtime::internal::{Selector, Step, Tracked, quoted};
use serde_json::Value;

use super::{Change, Impact, change, shown, watched};

/// One of the things that a release can add or remove.
struct Thing<'v> {
    /// What it belongs to, by the `../` keys.
    owner: String,
    value: &'v Value,
}

fn things<'v>(tracked: &Tracked, manifest: &'v Value) -> BTreeMap<String, Thing<'v>> {
    let mut things = BTreeMap::new();
    walk(&mut vec![manifest], tracked.each, &mut |lineage, key| {
        if tracked.each.is_empty() {
            things.insert(String::new(), Thing { owner: String::new(), value: manifest });
            return;
        }
        let (value, ancestors) = lineage.split_last().unwrap_or((&manifest, &[]));
        let outer = tracked.by.iter().filter_map(|key| key.strip_prefix("../"));
        let name_in = |key: &str| match key {
            "@key" => {
                let mut pairs = ancestors.windows(2).rev().skip(1);
                pairs
                    .find_map(|pair| {
                        pair[0]
                            .as_object()?
                            .iter()
                            .find(|(_, member)| std::ptr::eq(*member, pair[1]))
                    })
                    .map(|(key, _)| quoted(key))
            }
            _ => ancestors.iter().rev().find_map(|one| one.get(key)).map(shown),
        };
        let owner: String = outer.filter_map(name_in).map(|name| format!(" of {name}")).collect();
        let own: Vec<_> = tracked
            .by
            .iter()
            .filter_map(|key| value.get(key))
            .filter(|part| !part.is_null())
            .collect();
        // A list is as many things as it has items, so that shortening it adds nothing.
        let parts = if own.is_empty() { vec![*value] } else { own };
        let (last, leading) = (parts[parts.len() - 1], &parts[..parts.len() - 1]);
        for item in last.as_array().map_or(std::slice::from_ref(last), Vec::as_slice) {
            let name = key.map_or_else(
                || leading.iter().copied().chain([item]).map(exact).collect::<Vec<_>>().join(" "),
                |key| exact(&key.into()),
            );
            things.insert(format!("{name}{owner}"), Thing { owner: owner.clone(), value });
        }
    });
    if let (true, Some(implied)) = (things.is_empty(), tracked.implied) {
        things.insert(quoted(implied), Thing { owner: String::new(), value: &Value::Null });
    }
    things
}

/// The owners that exist, also those that hold nothing now.
fn owners(tracked: &Tracked, manifest: &Value) -> HashSet<String> {
    let mut owners = HashSet::new();
    let Some(key) = tracked.by.iter().find_map(|key| key.strip_prefix("../")) else {
        return owners;
    };
    for (end, _) in tracked.each.iter().enumerate().filter(|(_, step)| **step == Step::Each) {
        walk(&mut vec![manifest], &tracked.each[..=end], &mut |lineage, _| {
            owners.extend(
                lineage
                    .last()
                    .and_then(|one| one.get(key))
                    .map(|name| format!(" of {}", shown(name))),
            );
        });
    }
    owners.extend(things(tracked, manifest).into_values().map(|thing| thing.owner));
    owners
}

/// Unlike `shown`, never shortened, since it is an identity.
fn exact(value: &Value) -> String {
    format!("`{}`", value.as_str().map_or_else(|| value.to_string(), str::to_owned))
}

fn is_spelled(value: &Value, text: &str) -> bool {
    value == text || text.parse::<bool>().is_ok_and(|flag| *value == flag)
}

fn walk<'v>(
    lineage: &mut Vec<&'v Value>,
    steps: Selector,
    found: &mut impl FnMut(&[&'v Value], Option<&str>),
) {
    let (Some(value), Some((step, rest))) = (lineage.last().copied(), steps.split_first()) else {
        return found(lineage, None);
    };
    let members = value.as_object().into_iter().flatten();
    let next: Vec<&Value> = match step {
        Step::Root => vec![lineage[0]],
        Step::Key(key) => value.get(key).into_iter().collect(),
        Step::Each => value
            .as_array()
            .into_iter()
            .flatten()
            .chain(members.map(|(_, member)| member))
            .collect(),
        Step::EachKey => {
            let present = members.filter(|(_, member)| !member.is_null());
            return present
                .for_each(|(key, member)| found(&[&lineage[..], &[member]].concat(), Some(key)));
        }
        Step::Where { key, text, equal }
            if is_spelled(if key.is_empty() { value } else { &value[key] }, text) == *equal =>
        {
            return walk(lineage, rest, found);
        }
        Step::Where { .. } | Step::Folder(_) => Vec::new(),
    };
    for child in next {
        lineage.push(child);
        walk(lineage, rest, found);
        lineage.pop();
    }
}

pub(super) fn compare(
    tracked: &Tracked,
    old_manifest: &Value,
    new_manifest: &Value,
) -> Vec<Change> {
    let removal = |message| tracked.removed.map(|gravity| change(gravity.into(), message));
    let (old, new, noun) =
        (things(tracked, old_manifest), things(tracked, new_manifest), tracked.noun);
    let label = |thing: &Thing| tracked.label.and_then(|key| thing.value.get(key)).map(exact);
    let labelled: HashMap<_, _> =
        new.iter().filter_map(|(name, thing)| Some((label(thing)?, name))).collect();
    let old_labels: HashSet<_> = old.values().filter_map(label).collect();
    let owners = [old_manifest, new_manifest].map(|manifest| owners(tracked, manifest));
    // What comes or goes with its owner is not a change of its own.
    let stands_alone =
        |thing: &Thing, side: usize| thing.owner.is_empty() || owners[side].contains(&thing.owner);
    let (mut changes, mut moved_to) = (Vec::new(), HashSet::new());
    for (name, thing) in &old {
        let kept = new.get(name);
        let moved = label(thing)
            .filter(|own| kept.and_then(label).as_ref() != Some(own))
            .and_then(|own| Some((*labelled.get(&own)?, own)));
        match (moved, kept) {
            (Some((other, label)), _) => {
                moved_to.insert(other);
                changes.extend(removal(format!(
                    "the {noun} {label} was renumbered from {name} to {other}"
                )));
            }
            (None, None) if stands_alone(thing, 1) => {
                changes.extend(removal(format!("the {noun} {name} was removed")))
            }
            (None, None) => {}
            // Another one has moved into its place, so this is no renaming.
            (None, Some(now))
                if label(now).is_some_and(|other| {
                    old_labels.contains(&other) && label(thing) != Some(other)
                }) =>
            {
                let name = label(thing).unwrap_or(name.clone());
                changes.extend(removal(format!("the {noun} {name} was removed")));
            }
            (None, Some(now)) => {
                let owner = if name.is_empty() {
                    String::new()
                } else {
                    format!(" of the {noun} {}", label(now).unwrap_or(name.clone()))
                };
                let moved = tracked
                    .fixed
                    .iter()
                    .filter(|key| thing.value[key] != now.value[key])
                    .map(|key| {
                        let (before, after) = (shown(&thing.value[key]), shown(&now.value[key]));
                        change(
                            Impact::Breaking,
                            format!("the `{key}`{owner} changed from {before} to {after}"),
                        )
                    });
                changes.extend(moved);
                changes.extend(
                    tracked
                        .watched
                        .iter()
                        .filter_map(|one| watched::compare(one, &owner, thing.value, now.value)),
                );
            }
        }
    }
    let added = new.iter().filter(|(name, thing)| {
        !old.contains_key(*name) && !moved_to.contains(name) && stands_alone(thing, 0)
    });
    changes.extend(added.filter_map(|(name, _)| {
        Some(change(tracked.added?.into(), format!("the {noun} {name} is new")))
    }));
    changes
}
