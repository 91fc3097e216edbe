//! What a release changes for a plugin's users, as the format's schema directs.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::path::Path;

use plugspec_runtime::Format;
use plugspec_runtime::internal::{Document, Selector, Step, Tracked, compare_versions, quoted};
use serde_json::Value;

use crate::{Checker, Error};

/// What a change means for users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    /// Settings, projects or updates stop working.
    Breaking,
    /// The plugin asks for more than it did.
    Review,
    /// Worth knowing.
    Note,
}

impl fmt::Display for Impact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["breaking", "review", "note"][*self as usize])
    }
}

/// One difference between two releases.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What it means for users.
    pub impact: Impact,
    /// What changed.
    pub message: String,
}

/// Compares two releases, each a manifest, folder or archive. The gravest changes come first.
///
/// # Errors
///
/// If one cannot be read, the formats differ, or the new one is invalid. The old one may break
/// rules, as long as it has the shape of a manifest.
pub fn diff(
    checker: &Checker,
    old: impl AsRef<Path>,
    new: impl AsRef<Path>,
) -> Result<Vec<Change>, Error> {
    let (old, new) =
        (release(checker, old.as_ref(), false)?, release(checker, new.as_ref(), true)?);
    let (format, other) = (old[0].0, new[0].0);
    if format != other {
        return Err(Error::Refused(format!(
            "a {} manifest cannot be compared with a {} one",
            format.host(),
            other.host()
        )));
    }
    let id = |manifest: &Value| shown(&manifest[format.definition().id_key.unwrap_or_default()]);
    let mut changes = Vec::new();
    if let ([(_, old)], [(_, new)]) = (&old[..], &new[..]) {
        changes = compare(format, old, new);
    } else {
        for (_, before) in &old {
            changes.extend(match new.iter().find(|(_, after)| id(after) == id(before)) {
                Some((_, after)) => compare(format, before, after)
                    .into_iter()
                    .map(|one| change(one.impact, format!("{}: {}", id(before), one.message)))
                    .collect(),
                None => {
                    vec![change(Impact::Breaking, format!("the plugin {} is gone", id(before)))]
                }
            });
        }
        let added =
            new.iter().filter(|(_, after)| old.iter().all(|(_, before)| id(before) != id(after)));
        changes.extend(
            added.map(|(_, after)| {
                change(Impact::Review, format!("the plugin {} is new", id(after)))
            }),
        );
    }
    changes.sort_by_key(|change| change.impact);
    Ok(changes)
}

fn change(impact: Impact, message: String) -> Change {
    Change { impact, message }
}

fn shown(value: &Value) -> String {
    value.as_str().map_or_else(|| quoted(&value.to_string()), quoted)
}

fn release(
    checker: &Checker,
    path: &Path,
    must_be_valid: bool,
) -> Result<Vec<(&'static Format, Value)>, Error> {
    let loaded = checker.manifests(path)?.into_iter().map(|(file, bytes)| {
        let value =
            file.format.filter(|_| file.report.is_valid() || !must_be_valid).and_then(|format| {
                let document = Document::read(&bytes, format.syntax());
                Some((
                    format,
                    (format.definition().normalize)(document.root())
                        .filter(|_| !document.is_broken())?,
                ))
            });
        value.ok_or(Error::Invalid(vec![file]))
    });
    loaded.collect()
}

fn compare(format: &Format, old: &Value, new: &Value) -> Vec<Change> {
    let definition = format.definition();
    let mut changes = Vec::new();
    if let Some(key) = definition.id_key.filter(|key| old[key] != new[key]) {
        let message = format!(
            "the id changed from {} to {}, so hosts see another plugin",
            shown(&old[key]),
            shown(&new[key])
        );
        changes.push(change(Impact::Breaking, message));
    }
    if let Some((before, after)) =
        definition.version_key.and_then(|key| old.get(key).zip(new.get(key)))
    {
        let text = |version: &Value| {
            version
                .as_str()
                .map_or_else(|| version.to_string(), |text| text.trim_start_matches('v').to_owned())
        };
        let order = if before == after {
            Some(Ordering::Equal)
        } else {
            compare_versions(&text(after), &text(before))
        };
        let (before, after) = (shown(before), shown(after));
        changes.extend(match order {
            Some(Ordering::Greater) => None,
            Some(Ordering::Less) => {
                Some(change(Impact::Breaking, format!("the version fell from {before} to {after}")))
            }
            Some(Ordering::Equal) if old == new => None,
            Some(Ordering::Equal) => Some(change(
                Impact::Breaking,
                format!("the manifest changed, but the version did not rise from {before}"),
            )),
            None => Some(change(
                Impact::Note,
                format!("the versions {before} and {after} cannot be ordered"),
            )),
        });
    }
    changes
        .extend(definition.changes.iter().flat_map(|tracked| compare_tracked(tracked, old, new)));
    changes
}

/// One of the things that a release can add or remove.
struct Thing<'v> {
    /// What it belongs to, by the `../` keys.
    owner: String,
    value: &'v Value,
}

fn things<'v>(tracked: &Tracked, manifest: &'v Value) -> BTreeMap<String, Thing<'v>> {
    let mut things = BTreeMap::new();
    walk(&mut vec![manifest], tracked.each, &mut |lineage, key| {
        let (value, ancestors) = lineage.split_last().unwrap_or((&manifest, &[]));
        let outer = tracked.by.iter().filter_map(|key| key.strip_prefix("../"));
        let owner: String = outer
            .filter_map(|key| ancestors.iter().rev().find_map(|one| one.get(key)))
            .map(|one| format!(" of {}", shown(one)))
            .collect();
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

/// Unlike [`shown`], never shortened, since it is an identity.
fn exact(value: &Value) -> String {
    format!("`{}`", value.as_str().map_or_else(|| value.to_string(), str::to_owned))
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
        Step::EachKey => return members.for_each(|(key, _)| found(lineage, Some(key))),
        Step::Where { key, text, equal }
            if (if key.is_empty() { value } else { &value[key] } == text) == *equal =>
        {
            return walk(lineage, rest, found);
        }
        Step::Where { .. } => Vec::new(),
    };
    for child in next {
        lineage.push(child);
        walk(lineage, rest, found);
        lineage.pop();
    }
}

fn compare_tracked(tracked: &Tracked, old: &Value, new: &Value) -> Vec<Change> {
    let impact = |name: &str| {
        [Impact::Breaking, Impact::Review]
            .into_iter()
            .find(|one| one.to_string() == name)
            .unwrap_or(Impact::Note)
    };
    let (old, new, noun) = (things(tracked, old), things(tracked, new), tracked.noun);
    let label = |thing: &Thing| tracked.label.and_then(|key| thing.value.get(key)).map(exact);
    let labelled: HashMap<_, _> =
        new.iter().filter_map(|(name, thing)| Some((label(thing)?, name))).collect();
    let old_labels: std::collections::HashSet<_> = old.values().filter_map(label).collect();
    let owners: [std::collections::HashSet<_>; 2] =
        [&old, &new].map(|things| things.values().map(|thing| &thing.owner).collect());
    // What comes or goes with its owner is not a change of its own.
    let stands_alone =
        |thing: &Thing, side: usize| thing.owner.is_empty() || owners[side].contains(&thing.owner);
    let (mut changes, mut moved_to) = (Vec::new(), std::collections::HashSet::new());
    for (name, thing) in &old {
        let kept = new.get(name);
        let moved = label(thing)
            .filter(|own| kept.and_then(label).as_ref() != Some(own))
            .and_then(|own| Some((*labelled.get(&own)?, own)));
        match (moved, kept) {
            (Some((other, label)), _) => {
                moved_to.insert(other);
                changes.push(change(
                    impact(tracked.removed),
                    format!("the {noun} {label} was renumbered from {name} to {other}"),
                ));
            }
            (None, None) if stands_alone(thing, 1) => changes
                .push(change(impact(tracked.removed), format!("the {noun} {name} was removed"))),
            (None, None) => {}
            // Another one has moved into its place, so this is no renaming.
            (None, Some(now))
                if label(now).is_some_and(|other| {
                    old_labels.contains(&other) && label(thing) != Some(other)
                }) =>
            {
                let name = label(thing).unwrap_or(name.clone());
                changes.push(change(
                    impact(tracked.removed),
                    format!("the {noun} {name} was removed"),
                ));
            }
            (None, Some(now)) => changes.extend(
                tracked.fixed.iter().filter(|key| thing.value[key] != now.value[key]).map(|key| {
                    let (before, after) = (shown(&thing.value[key]), shown(&now.value[key]));
                    change(
                        Impact::Breaking,
                        format!(
                            "the `{key}` of the {noun} {name} changed from {before} to {after}"
                        ),
                    )
                }),
            ),
        }
    }
    let added = new.iter().filter(|(name, thing)| {
        !old.contains_key(*name) && !moved_to.contains(name) && stands_alone(thing, 0)
    });
    changes.extend(
        added.map(|(name, _)| change(impact(tracked.added), format!("the {noun} {name} is new"))),
    );
    changes
}
