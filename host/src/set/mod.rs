//! Plugins that are judged together: which of them meets each need of the others.

mod findings;
mod member;

use std::path::PathBuf;

use foldhash::HashMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::VersionRange;

pub(crate) use findings::shown;
pub use member::Member;
use member::newest_first;
pub(crate) use member::{Need, id_node, version_of};

use crate::files::names::folded;

/// What comes of a need. Members go by their positions in the set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    /// With the highest version that is in the range.
    Met(usize),
    /// The range, or the version of this member, cannot be read.
    Untold(usize),
    /// With the highest version that there is.
    Unfit(usize),
    Missing,
}

impl Link {
    /// The member that is loaded for the need.
    pub fn provider(self) -> Option<usize> {
        match self {
            Self::Met(member) | Self::Untold(member) => Some(member),
            Self::Unfit(_) | Self::Missing => None,
        }
    }
}

/// Plugins, and what comes of their needs.
#[derive(Debug, Default)]
pub struct PluginSet {
    pub(crate) members: Vec<Member>,
    /// For each member, one for each of its needs.
    pub(crate) links: Vec<Vec<Link>>,
    /// An edge leads to each member that must be loaded earlier.
    pub(crate) graph: DiGraph<(), (), usize>,
    /// By format and folded id, the highest version first.
    by_id: HashMap<(&'static str, String), Vec<usize>>,
    by_manifest: HashMap<PathBuf, usize>,
    /// For each member, the group of those that it leads to and that lead back to it.
    groups: Vec<usize>,
    group_sizes: Vec<usize>,
    /// For a member, the dependants whose range it misses, each with the position of that need.
    let_down: HashMap<usize, Vec<(usize, usize)>>,
    missing_needs: usize,
}

impl PluginSet {
    /// Resolves every need.
    pub fn new(members: Vec<Member>) -> Self {
        let mut set = Self { members, ..Self::default() };
        set.index();
        let resolve = |member: &Member| {
            member.needs.iter().map(|need| set.resolve(&member.format, need)).collect()
        };
        set.links = set.members.iter().map(resolve).collect();
        set.connect();
        set
    }

    fn index(&mut self) {
        for (position, member) in self.members.iter().enumerate() {
            self.by_id.entry((member.format.id(), folded(&member.id))).or_default().push(position);
            self.by_manifest.insert(member.manifest.clone(), position);
        }
        let version = |position: &usize| self.members[*position].version.as_deref();
        for namesakes in self.by_id.values_mut() {
            namesakes.sort_by(|left, right| newest_first(version(left), version(right)));
        }
    }

    fn connect(&mut self) {
        self.members.iter().for_each(|_| _ = self.graph.add_node(()));
        for (dependant, links) in self.links.iter().enumerate() {
            for (position, (link, need)) in
                links.iter().zip(&self.members[dependant].needs).enumerate()
            {
                match *link {
                    Link::Met(provider) | Link::Untold(provider) if !need.allows_cycles => {
                        self.graph.add_edge(dependant.into(), provider.into(), ());
                    }
                    Link::Unfit(highest) => {
                        self.let_down.entry(highest).or_default().push((dependant, position))
                    }
                    Link::Missing => self.missing_needs += 1,
                    Link::Met(_) | Link::Untold(_) => {}
                }
            }
        }
        self.groups = vec![0; self.members.len()];
        for (group, members) in kosaraju_scc(&self.graph).into_iter().enumerate() {
            members.iter().for_each(|member| self.groups[member.index()] = group);
            self.group_sizes.push(members.len());
        }
    }

    /// The members whose id is `id` to a file system that ignores case, the highest version first.
    pub(crate) fn namesakes(&self, format: &FormatHandle, id: &str) -> &[usize] {
        self.by_id.get(&(format.id(), folded(id))).map_or(&[], Vec::as_slice)
    }

    /// The [namesakes](Self::namesakes) that have this version.
    pub(crate) fn twins(&self, format: &FormatHandle, id: &str, version: Option<&str>) -> &[usize] {
        let namesakes = self.namesakes(format, id);
        let order = |one: &usize| newest_first(self.members[*one].version.as_deref(), version);
        let start = namesakes.partition_point(|one| order(one).is_lt());
        &namesakes[start..namesakes.partition_point(|one| order(one).is_le())]
    }

    /// The members that have exactly this id, the highest version first.
    pub(crate) fn versions(&self, format: &FormatHandle, id: &str) -> impl Iterator<Item = usize> {
        self.namesakes(format, id).iter().copied().filter(move |one| self.members[*one].id == id)
    }

    fn resolve(&self, format: &FormatHandle, need: &Need) -> Link {
        let Some(highest) = self.versions(format, &need.id).next() else { return Link::Missing };
        let Some(range) = &need.range else { return Link::Met(highest) };
        let Some(range) = VersionRange::parse(need.ranges, range) else {
            return Link::Untold(highest);
        };
        let version = |one: &usize| self.members[*one].version.as_deref().unwrap_or_default();
        // A plugin may have thousands of versions, and as many dependants.
        let all = self.namesakes(format, &need.id);
        let too_high = all.partition_point(|one| range.locate(version(one)).is_gt());
        let near = all[too_high..].iter().take_while(|one| !range.locate(version(one)).is_lt());
        // Those that cannot be ordered come last, so the last shows whether there are any.
        let mut untold = None;
        for candidate in near.chain(all.last()).filter(|one| self.members[**one].id == need.id) {
            match range.admits(version(candidate)) {
                Some(true) => return Link::Met(*candidate),
                Some(false) => {}
                // Its own error is the one mistake.
                None if self.members[*candidate].is_damaged => return Link::Met(*candidate),
                None => untold = untold.or(Some(Link::Untold(*candidate))),
            }
        }
        untold.unwrap_or(Link::Unfit(highest))
    }

    /// Whether `provider` leads back to `dependant`, which has a need of it.
    pub(crate) fn is_circular(&self, dependant: usize, need: &Need, provider: usize) -> bool {
        !need.allows_cycles && self.groups[dependant] == self.groups[provider]
    }
}
