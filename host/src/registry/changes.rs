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
    let mut is_affected = touched(submissions, changed);
    let mut names = Vec::new();
    for (path, _) in submissions.iter().zip(&is_affected).filter(|(_, is_touched)| **is_touched) {
        let spellings = path.file_stem().into_iter().chain(path.file_name());
        names.extend(spellings.map(|name| name.to_string_lossy().into_owned()));
    }
    let homes = homes(submissions, set);
    let members = Vec::from_iter((0..homes.len()).filter(|member| is_affected[homes[*member]]));

    let other_ends = Vec::from_iter(members.iter().flat_map(|member| other_ends(set, *member)));
    let starts = [members, lacking_one_of(set, &names), lacking_a_removed(set, removed)].concat();
    for member in with_dependants(set, starts).into_iter().chain(other_ends) {
        is_affected[homes[member]] = true;
    }
    let others = in_need(set).map(|(member, _)| member).filter(|one| !is_affected[homes[*one]]);
    let others_in_need = HashSet::from_iter(others).len();
    Affected { is_affected, others_in_need }
}

/// For each submission, whether it holds a changed path or lies under one.
fn touched(submissions: &[&Path], changed: &[PathBuf]) -> Vec<bool> {
    let changed: HashSet<_> = changed.iter().map(PathBuf::as_path).collect();
    let around_changes: HashSet<_> = changed.iter().flat_map(|path| path.ancestors()).collect();
    let is_touched = |path: &&Path| {
        around_changes.contains(path) || path.ancestors().any(|above| changed.contains(above))
    };
    submissions.iter().map(is_touched).collect()
}

/// For each member, the position of the submission that it was read from.
fn homes(submissions: &[&Path], set: &PluginSet) -> Vec<usize> {
    let positions: HashMap<_, _> = submissions.iter().copied().zip(0..).collect();
    let home = |member: &Member| member.manifest.ancestors().find_map(|path| positions.get(path));
    set.members.iter().map(|member| home(member).copied().unwrap_or_default()).collect()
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
fn lacking_one_of(set: &PluginSet, names: &[String]) -> Vec<usize> {
    let names: HashSet<_> = names.iter().map(|name| folded(name)).collect();
    let is_named = |id: &str| {
        let id = folded(id);
        names.contains(&id) || id.rsplit(['.', '/']).next().is_some_and(|end| names.contains(end))
    };
    in_need(set).filter(|(_, id)| is_named(id)).map(|(member, _)| member).collect()
}

/// The members that may have needed a `removed` plugin. Unless its name tells, all in need may have.
fn lacking_a_removed(set: &PluginSet, removed: &[String]) -> Vec<usize> {
    let needed: HashSet<_> = in_need(set).map(|(_, id)| folded(id)).collect();
    match removed.iter().all(|name| needed.contains(&folded(name))) {
        true => lacking_one_of(set, removed),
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
