//! What a release changes for a plugin's users, as the format's schema directs.

mod release;
mod tracked;
mod watched;

use std::cmp::Ordering;
use std::fmt;
use std::path::Path;

use plugspec_runtime::internal::{Gravity, compare_versions, quoted};
use serde_json::Value;

use crate::checker::Checker;
use crate::error::Error;
use crate::files::names::examples;
use release::Released;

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

#[doc(hidden)]
impl From<Gravity> for Impact {
    fn from(gravity: Gravity) -> Self {
        [Self::Breaking, Self::Review, Self::Note][gravity as usize]
    }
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
    let old = release::open(checker, old.as_ref(), false)?;
    let new = release::open(checker, new.as_ref(), true)?;
    let (format, other) = (&old[0].format, &new[0].format);
    if format != other {
        return Err(Error::Refused(format!(
            "a {} manifest cannot be compared with a {} one",
            format.host(),
            other.host()
        )));
    }
    let mut changes = match (&old[..], &new[..]) {
        ([before], [after]) => compare(before, after)?,
        (old, new) => compare_by_id(old, new)?,
    };
    changes.sort_by_key(|change| change.impact);
    Ok(changes)
}

/// For archives of several plugins.
fn compare_by_id(old: &[Released], new: &[Released]) -> Result<Vec<Change>, Error> {
    let mut changes = Vec::new();
    for before in old {
        let id = shown(&before.id);
        match new.iter().find(|after| after.id == before.id) {
            Some(after) => {
                let own = compare(before, after)?.into_iter();
                changes.extend(own.map(|one| change(one.impact, format!("{id}: {}", one.message))));
            }
            None => changes.push(change(Impact::Breaking, format!("the plugin {id} is gone"))),
        }
    }
    for added in new.iter().filter(|after| old.iter().all(|before| before.id != after.id)) {
        changes.push(change(Impact::Review, format!("the plugin {} is new", shown(&added.id))));
    }
    Ok(changes)
}

fn change(impact: Impact, message: String) -> Change {
    Change { impact, message }
}

fn shown(value: &Value) -> String {
    value.as_str().map_or_else(|| quoted(&value.to_string()), quoted)
}

fn compare(old: &Released, new: &Released) -> Result<Vec<Change>, Error> {
    let facts = new.format.facts();
    let mut changes = Vec::new();
    if old.id != new.id {
        let (before, after) = (shown(&old.id), shown(&new.id));
        let message =
            format!("the id changed from {before} to {after}, so hosts see another plugin");
        changes.push(change(Impact::Breaking, message));
    }
    let (changed_files, has_package) =
        (|| old.changed_files(new), old.is_package() || new.is_package());
    let versions = old.version.as_ref().zip(new.version.as_ref());
    let (old, new) = (&old.manifest, &new.manifest);
    if let Some((before, after)) = versions {
        let (order, before, after) = (order(after, before), shown(before), shown(after));
        let stalled = |what: &str| {
            let message = format!("{what} changed, but the version did not rise from {before}");
            change(Impact::Breaking, message)
        };
        changes.extend(match order {
            Some(Ordering::Greater) => None,
            Some(Ordering::Less) => {
                Some(change(Impact::Breaking, format!("the version fell from {before} to {after}")))
            }
            Some(Ordering::Equal) if old != new => Some(stalled("the manifest")),
            Some(Ordering::Equal) => match changed_files()? {
                Some(files) => (!files.is_empty()).then(|| stalled(&examples(&files))),
                None => has_package.then(|| {
                    let message = "the files were not compared, since one side is only a manifest";
                    change(Impact::Note, message.to_owned())
                }),
            },
            None => Some(change(
                Impact::Note,
                format!("the versions {before} and {after} cannot be ordered"),
            )),
        });
    }
    changes.extend(facts.changes.iter().flat_map(|kind| tracked::compare(kind, old, new)));
    Ok(changes)
}

fn order(left: &Value, right: &Value) -> Option<Ordering> {
    let text = |version: &Value| match version.as_str() {
        Some(text) => text.trim_start_matches('v').to_owned(),
        None => version.to_string(),
    };
    match left.as_f64().zip(right.as_f64()) {
        Some((left, right)) => left.partial_cmp(&right),
        None if left == right => Some(Ordering::Equal),
        None => compare_versions(&text(left), &text(right)),
    }
}
