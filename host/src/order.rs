//! The order in which a host loads a set of plugins, and why it cannot load the rest.

use std::path::{Path, PathBuf};

use petgraph::visit::DfsPostOrder;
use plugspec_runtime::Severity;

use crate::checker::Checker;
use crate::error::Error;
use crate::files::Purpose;
use crate::package::Package;
use crate::set::{Link, Member, Need, PluginSet};

/// What [`Checker::load_order`] gives. Each plugin is in one of the two lists.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct LoadOrder {
    /// Each comes after those that it needs, and otherwise in the order given.
    pub ready: Vec<Loadable>,
    /// In the order given.
    pub refused: Vec<Refused>,
}

/// A plugin that can be loaded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loadable {
    /// The folder, archive or manifest, as it was given.
    pub path: PathBuf,
    /// Its id.
    pub id: String,
    /// Its version as written, if it states one.
    pub version: Option<String>,
}

/// A plugin that cannot be loaded.
#[derive(Debug)]
#[non_exhaustive]
pub struct Refused {
    /// The folder, archive or manifest, as it was given.
    pub path: PathBuf,
    /// `None` if no manifest could be read.
    pub id: Option<String>,
    /// At least one.
    pub obstacles: Vec<Obstacle>,
}

/// Why a plugin cannot be loaded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// It cannot be read, or has errors of its own.
    #[error(transparent)]
    Unusable(Error),
    /// Another plugin has its id, and its version too where the format keeps several.
    #[error("`{}` has the same id", other.display())]
    #[non_exhaustive]
    RepeatedId {
        /// That plugin, as it was given.
        other: PathBuf,
    },
    /// It needs a plugin that is not in the set.
    #[error("it needs `{id}`, which is missing")]
    #[non_exhaustive]
    Missing {
        /// That plugin.
        id: String,
    },
    /// No version of a plugin that it needs is in the range.
    #[error("it needs `{id}` at {range}, but that is at {found}")]
    #[non_exhaustive]
    Unfit {
        /// That plugin.
        id: String,
        /// The versions that would do.
        range: String,
        /// The highest that there is.
        found: String,
    },
    /// A plugin that it needs leads back to it.
    #[error("it needs `{id}`, which leads back to it")]
    #[non_exhaustive]
    Cycle {
        /// That plugin.
        id: String,
    },
    /// A plugin that it needs is refused.
    #[error("it needs `{id}`, which cannot be loaded")]
    #[non_exhaustive]
    Blocked {
        /// That plugin.
        id: String,
    },
}

/// What is known of a member beside what the set knows.
struct Standing {
    /// The position of its path among those given.
    given: usize,
    obstacles: Vec<Obstacle>,
}

impl Checker {
    /// Checks each plugin, and orders those that can be loaded by the format's `x-depends`. One
    /// that cannot keeps only its dependants from loading.
    ///
    /// A need is met by the highest version in its range. One that the schema only warns of, or
    /// whose range cannot be compared, bears on the order and refuses nothing.
    pub fn load_order(&self, plugins: impl IntoIterator<Item = impl AsRef<Path>>) -> LoadOrder {
        let paths = Vec::from_iter(plugins.into_iter().map(|path| path.as_ref().to_owned()));
        let (mut members, mut standings, mut refused) = (Vec::new(), Vec::new(), Vec::new());
        for (given, path) in paths.iter().enumerate() {
            for (member, fault) in self.candidates(path) {
                let obstacles = Vec::from_iter(fault.map(Obstacle::Unusable));
                match member {
                    Some(member) => {
                        members.push(member);
                        standings.push(Standing { given, obstacles });
                    }
                    None => refused.push((given, None, obstacles)),
                }
            }
        }
        let set = PluginSet::new(members);
        refuse_repeats(&set, &paths, &mut standings);
        refuse_unmet(&set, &mut standings);
        refuse_dependants(&set, &mut standings);

        let sorted = dependencies_first(&set).into_iter();
        let loadable =
            sorted.filter(|member| standings[*member].obstacles.is_empty()).map(|member| {
                let Member { id, version, .. } = &set.members[member];
                let path = paths[standings[member].given].clone();
                Loadable { path, id: id.clone(), version: version.clone() }
            });
        let ready = loadable.collect();
        let hindered =
            standings.into_iter().zip(set.members).filter(|(one, _)| !one.obstacles.is_empty());
        refused.extend(hindered.map(|(one, member)| (one.given, Some(member.id), one.obstacles)));
        refused.sort_by_key(|(given, ..)| *given);
        let refused = refused.into_iter().map(|(given, id, obstacles)| Refused {
            path: paths[given].clone(),
            id,
            obstacles,
        });
        LoadOrder { ready, refused: refused.collect() }
    }

    /// Each plugin at `path` with what is wrong with it. At least one of the two is there.
    fn candidates(&self, path: &Path) -> Vec<(Option<Member>, Option<Error>)> {
        let package = match self.is_package(path) {
            true => Package::open(self, path, Purpose::Check.into()),
            false => self.open_file(path),
        };
        let Package { overall, plugins } = match package {
            Ok(package) if !package.plugins.is_empty() => package,
            Ok(package) => return vec![(None, Some(Error::Invalid(package.into_reports())))],
            Err(error) => return vec![(None, Some(error))],
        };
        let candidates = plugins.into_iter().map(|plugin| {
            let member = self.member(&plugin.report.path, &plugin.bytes);
            let reports = Vec::from_iter(overall.iter().cloned().chain(plugin.report.flatten()));
            let is_usable = member.is_some() && reports.iter().all(|file| file.is_valid());
            (member, (!is_usable).then_some(Error::Invalid(reports)))
        });
        candidates.collect()
    }
}

/// Whether a plugin cannot do without it.
fn is_binding(need: &Need) -> bool {
    need.rule.severity() == Severity::Error
}

fn refuse_repeats(set: &PluginSet, paths: &[PathBuf], standings: &mut [Standing]) {
    for (position, Member { format, id, version, .. }) in set.members.iter().enumerate() {
        let rivals = match format.facts().registry.keeps_versions {
            true => set.twins(format, id, version.as_deref()),
            false => set.namesakes(format, id),
        };
        if let Some(rival) = rivals.iter().find(|rival| **rival != position) {
            let other = paths[standings[*rival].given].clone();
            standings[position].obstacles.push(Obstacle::RepeatedId { other });
        }
    }
}

fn refuse_unmet(set: &PluginSet, standings: &mut [Standing]) {
    for (position, (member, links)) in set.members.iter().zip(&set.links).enumerate() {
        for (need, link) in member.needs.iter().zip(links).filter(|(need, _)| is_binding(need)) {
            let id = need.id.clone();
            standings[position].obstacles.extend(match *link {
                Link::Missing => (!need.is_optional).then_some(Obstacle::Missing { id }),
                Link::Unfit(highest) => Some(Obstacle::Unfit {
                    id,
                    range: need.range.clone().unwrap_or_default(),
                    found: set.members[highest].version.clone().unwrap_or_default(),
                }),
                Link::Met(provider) | Link::Untold(provider) => {
                    set.is_circular(position, need, provider).then_some(Obstacle::Cycle { id })
                }
            });
        }
    }
}

fn refuse_dependants(set: &PluginSet, standings: &mut [Standing]) {
    let mut dependants = vec![Vec::new(); set.members.len()];
    for (position, (member, links)) in set.members.iter().zip(&set.links).enumerate() {
        for (need, link) in member.needs.iter().zip(links) {
            // A circle is an obstacle already.
            let provider = link.provider().filter(|one| !set.is_circular(position, need, *one));
            if let Some(provider) = provider.filter(|_| is_binding(need) && !need.is_optional) {
                dependants[provider].push(position);
            }
        }
    }
    let mut pending =
        Vec::from_iter((0..standings.len()).filter(|one| !standings[*one].obstacles.is_empty()));
    while let Some(refused) = pending.pop() {
        dependants[refused].dedup();
        for dependant in &dependants[refused] {
            let obstacles = &mut standings[*dependant].obstacles;
            pending.extend(obstacles.is_empty().then_some(dependant));
            obstacles.push(Obstacle::Blocked { id: set.members[refused].id.clone() });
        }
    }
}

fn dependencies_first(set: &PluginSet) -> Vec<usize> {
    let (mut search, mut sorted) = (DfsPostOrder::empty(&set.graph), Vec::new());
    for start in set.graph.node_indices() {
        search.move_to(start);
        sorted.extend(std::iter::from_fn(|| search.next(&set.graph)).map(|node| node.index()));
    }
    sorted
}
