//! Which of a registry's plugins a change to some files can affect.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};

use crate::files::names::folded;
use crate::set::{Link, Member, PluginSet};

/// What is to be checked after a change.
#[derive(Debug)]
pub struct Affected {
    /// For each submission.
    pub is_affected: Vec<bool>,
    /// How many of the other plugins lack a dependency. The change may have renamed it.
    pub others_in_need: usize,
}

/// The submissions that hold one of the `changed` paths or lie under it, the plugins that need those
/// at any remove, and those at the other end of a finding. `removed` are the names of the
/// submissions that the change has deleted.
pub fn affected(
    submissions: &[&Path],
    set: &PluginSet,
    changed: &[PathBuf],
    removed: &[String],
) -> Affected {
    let changed: HashSet<_> = changed.iter().map(PathBuf::as_path).collect();
    let around_changes: HashSet<_> = changed.iter().flat_map(|path| path.ancestors()).collect();
    let is_touched = |path: &Path| {
        around_changes.contains(path) || path.ancestors().any(|above| changed.contains(above))
    };
    let mut is_affected = Vec::from_iter(submissions.iter().map(|one| is_touched(one)));

    let positions: HashMap<_, _> = submissions.iter().copied().zip(0..).collect();
    let home_of =
        |member: &Member| member.manifest.ancestors().find_map(|path| positions.get(path));
    let homes: Vec<usize> = set.members.iter().filter_map(home_of).copied().collect();
    let touched = Vec::from_iter((0..homes.len()).filter(|member| is_affected[homes[*member]]));

    let touched_homes = submissions.iter().zip(&is_affected).filter(|(_, is_touched)| **is_touched);
    let names =
        touched_homes.flat_map(|(one, _)| one.file_stem().into_iter().chain(one.file_name()));
    let names = Vec::from_iter(names.map(|name| name.to_string_lossy().into_owned()));
    let mut starts = orphans(set, &names);
    starts.extend(bereft(set, removed));
    starts.extend(&touched);
    let others_ends = touched.iter().flat_map(|member| other_ends(set, *member));
    for member in with_dependants(set, starts).into_iter().chain(others_ends) {
        is_affected[homes[member]] = true;
    }
    let others = in_need(set).filter(|(member, _)| !is_affected[homes[*member]]);
    let others_in_need = HashSet::from_iter(others.map(|(member, _)| member)).len();
    Affected { is_affected, others_in_need }
}

/// Each member with the id of each plugin that it needs and that is missing or unfit.
fn in_need(set: &PluginSet) -> impl Iterator<Item = (usize, &str)> {
    set.members.iter().zip(&set.links).enumerate().flat_map(|(position, (member, links))| {
        let needs = member.needs.iter().zip(links);
        let unmet = needs.filter(|(need, link)| match link {
            Link::Missing => !need.is_optional,
            Link::Unfit(_) => true,
            Link::Met(_) | Link::Untold(_) => false,
        });
        unmet.map(move |(need, _)| (position, need.id.as_str()))
    })
}

/// The members that lack a plugin with one of `names`. What a changed plugin used to be called
/// cannot be known, so the name of its folder stands for that, also as the last part of a dotted id.
fn orphans(set: &PluginSet, names: &[String]) -> Vec<usize> {
    let names: HashSet<_> = names.iter().map(|name| folded(name)).collect();
    let is_named = |id: &str| {
        let id = folded(id);
        names.contains(&id) || id.rsplit(['.', '/']).next().is_some_and(|end| names.contains(end))
    };
    in_need(set).filter(|(_, id)| is_named(id)).map(|(member, _)| member).collect()
}

/// The members that may have needed a `removed` plugin. Unless its name tells, all in need may have.
fn bereft(set: &PluginSet, removed: &[String]) -> Vec<usize> {
    let needed: HashSet<_> = in_need(set).map(|(_, id)| folded(id)).collect();
    match removed.iter().all(|name| needed.contains(&folded(name))) {
        true => orphans(set, removed),
        false => in_need(set).map(|(member, _)| member).collect(),
    }
}

/// Those that share its id and version, and those whose version it finds unfit.
fn other_ends(set: &PluginSet, position: usize) -> impl Iterator<Item = usize> {
    let Member { format, id, version, .. } = &set.members[position];
    let twins = set.twins(format, id, version.as_deref());
    let unfit = set.links[position].iter().filter_map(|link| match link {
        Link::Unfit(highest) => Some(*highest),
        _ => None,
    });
    // Among many twins, the first two are enough to show each of the others its repeat.
    twins.iter().copied().take(2).chain(unfit)
}

/// `pending`, and the members that name one of them at any remove, whatever the range.
fn with_dependants(set: &PluginSet, mut pending: Vec<usize>) -> HashSet<usize> {
    let mut dependants: HashMap<_, Vec<_>> = HashMap::default();
    for (position, member) in set.members.iter().enumerate() {
        for need in &member.needs {
            dependants.entry((member.format.id(), folded(&need.id))).or_default().push(position);
        }
    }
    let mut reached = HashSet::default();
    while let Some(position) = pending.pop() {
        let Member { format, id, .. } = &set.members[position];
        if reached.insert(position) {
            pending.extend(dependants.remove(&(format.id(), folded(id))).unwrap_or_default());
        }
    }
    reached
}
