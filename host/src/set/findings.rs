//! What a set finds in one manifest. The manifest is read anew, so it need not have been saved.

use std::collections::VecDeque;
use std::path::Path;

use foldhash::HashMap;
use plugspec_runtime::internal::{
    Document, Finding, Inspection, Node, builtin, listing, nearest, printable, quoted, round_trip,
};
use plugspec_runtime::{FormatHandle, Rule, Severity};

use super::{Link, Need, PluginSet, id_node, version_of};
use crate::claims::{Dependency, dependencies};

/// How many plugins or versions a message names.
const NAMED: usize = 6;
/// The largest group in which a circle is traced. Each of its members traces its own.
const TRACED: usize = 256;
/// How many ids may be compared in all, to guess what the missing ones should be.
const GUESSES: usize = 4_000_000;

/// A path in a message, the same on every system.
pub(crate) fn shown(path: &Path) -> String {
    let text = path.strip_prefix(".").unwrap_or(path).to_string_lossy();
    format!("`{}`", printable(&text.replace(std::path::MAIN_SEPARATOR, "/")))
}

/// The set as seen from one manifest, which may be that of a member.
struct Viewpoint<'a> {
    set: &'a PluginSet,
    format: &'a FormatHandle,
    member: Option<usize>,
}

impl PluginSet {
    /// `known` are the findings of the package, which are not repeated in other words.
    pub(crate) fn findings(
        &self,
        manifest: &Path,
        format: &FormatHandle,
        inspection: &Inspection,
        known: &[Finding],
    ) -> Vec<Finding> {
        let view = Viewpoint { set: self, format, member: self.by_manifest.get(manifest).copied() };
        let is_new = |one: &&Dependency| !known.iter().any(|finding| finding.is_at(one.id));
        let dependencies = dependencies(inspection);
        let unmet = dependencies.iter().filter(is_new).filter_map(|one| view.unmet(one));
        let document = inspection.document();
        unmet.chain(view.repeated_id(document)).chain(view.letting_down(document)).collect()
    }

    /// The ids on the shortest way from `provider` back to `dependant`. `None` in a large group.
    fn circle(&self, dependant: usize, provider: usize) -> Option<Vec<&str>> {
        let group = self.groups[dependant];
        if self.group_sizes[group] > TRACED {
            return None;
        }
        let mut reached_from = HashMap::from_iter([(provider, provider)]);
        let mut pending = VecDeque::from([provider]);
        while let Some(member) = pending.pop_front().filter(|one| *one != dependant) {
            for next in self.graph.neighbors(member.into()).map(|node| node.index()) {
                if self.groups[next] == group && !reached_from.contains_key(&next) {
                    reached_from.insert(next, member);
                    pending.push_back(next);
                }
            }
        }
        let earlier = |one: &usize| reached_from.get(one).copied().filter(|_| *one != provider);
        let backwards = std::iter::successors(Some(dependant), earlier);
        let mut ids = Vec::from_iter(backwards.map(|member| self.members[member].id.as_str()));
        ids.reverse();
        Some(ids)
    }
}

impl Viewpoint<'_> {
    fn unmet(&self, dependency: &Dependency) -> Option<Finding> {
        let (set, need) = (self.set, &Need::from(dependency));
        let say = |shared: &'static Rule, node: Node, complaint: &str| {
            Finding::about(need.rule.or_shared(shared), Some(node), &quoted(&need.id), complaint)
        };
        let link = set.resolve(self.format, need);
        if let Some((own, provider)) = self.member.zip(link.provider())
            && set.is_circular(own, need, provider)
        {
            return Some(say(
                &builtin::DEPENDENCY_CYCLE,
                dependency.id,
                &self.circle(own, provider),
            ));
        }
        let range = quoted(need.range.as_deref().unwrap_or_default());
        match link {
            Link::Met(_) => None,
            Link::Missing if need.is_optional => None,
            Link::Missing => Some(
                say(&builtin::MISSING_DEPENDENCY, dependency.id, "is not in the registry")
                    .with_suggestion(dependency.id, self.meant(&need.id)),
            ),
            Link::Unfit(highest) => {
                let (versions, place) = (self.versions(&need.id), &set.members[highest].manifest);
                let complaint = format!(
                    "is needed at {range}, but the registry has only {versions} (see {})",
                    shown(place)
                );
                Some(say(&builtin::DEPENDENCY_VERSION, dependency.range?, &complaint))
            }
            Link::Untold(provider) => {
                let id = quoted(&need.id);
                let message = match &set.members[provider].version {
                    Some(own) => {
                        format!(
                            "{range} cannot be compared with {}, the version of {id}",
                            quoted(own)
                        )
                    }
                    None => format!("{range} cannot be compared, since {id} states no version"),
                };
                let finding = Finding::at(&builtin::INCOMPARABLE, dependency.range?, message);
                Some(
                    finding
                        .with_help("write a range such as `>=1.2.0`, and versions such as `1.2.0`"),
                )
            }
        }
    }

    fn circle(&self, own: usize, provider: usize) -> String {
        let Some(mut ids) = self.set.circle(own, provider) else {
            let size = self.set.group_sizes[self.set.groups[own]];
            return format!("leads back to this plugin; {size} plugins need each other");
        };
        if own == provider {
            return "is this plugin itself".to_owned();
        }
        // The way ends at this plugin, where the message begins.
        ids.rotate_right(1);
        format!("leads back to this plugin: {}", round_trip(ids.into_iter(), 1 + NAMED))
    }

    fn versions(&self, id: &str) -> String {
        let members = self.set.versions(self.format, id).map(|one| &self.set.members[one]);
        let versions = members.filter_map(|member| member.version.as_deref());
        let mut named = Vec::from_iter(versions.take(NAMED + 1).map(quoted));
        named.dedup();
        named.iter_mut().skip(NAMED).for_each(|rest| *rest = "earlier ones".to_owned());
        listing(named, "and")
    }

    fn meant(&self, id: &str) -> Option<&str> {
        let members = &self.set.members;
        if let Some(namesake) = self.set.namesakes(self.format, id).first() {
            return Some(&members[*namesake].id);
        }
        let is_affordable = members.len().saturating_mul(self.set.missing_needs) <= GUESSES;
        let others = members.iter().enumerate().filter(|(position, member)| {
            Some(*position) != self.member && member.format.id() == self.format.id()
        });
        is_affordable.then(|| nearest(id, others.map(|(_, member)| member.id.as_str())))?
    }

    fn repeated_id(&self, document: &Document) -> Option<Finding> {
        let (id, version) = (id_node(self.format, document)?, version_of(self.format, document));
        let twins = self.set.twins(self.format, id.name(), version).iter();
        let mut others =
            twins.filter(|one| Some(**one) != self.member).map(|one| &self.set.members[*one]);
        let twin = others.find(|twin| twin.states_its_id)?;
        let (own, other) = (quoted(id.name()), shown(&twin.manifest));
        let message = match version {
            Some(version) => format!("{own} at version {} is also in {other}", quoted(version)),
            None => format!("the id {own} is also that of {other}"),
        };
        let help = match twin.id == id.name() {
            true => "give each plugin an id of its own, and each release a version of its own",
            false => "choose another id; Windows and macOS take ids that differ by case for one",
        };
        Some(Finding::at(&builtin::REPEATED_ID, id, message).with_help(help))
    }

    /// The other end of an unfit dependency. This plugin is sound in itself, so it is a warning.
    fn letting_down(&self, document: &Document) -> Option<Finding> {
        let own = &self.set.members[self.member?];
        let dependants = self.set.let_down.get(&self.member?)?;
        let version = own
            .version
            .as_deref()
            .filter(|saved| Some(*saved) == version_of(self.format, document))?;
        let (dependant, need) = (&self.set.members[dependants[0].0], dependants[0].1);
        let need = &dependant.needs[need];
        let more = match dependants.len() - 1 {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        let message = format!(
            "{} needs this plugin at {}, which {} is not (see {}{more})",
            quoted(&dependant.id),
            quoted(need.range.as_deref()?),
            quoted(version),
            shown(&dependant.manifest),
        );
        let rule = need.rule.or_shared(&builtin::DEPENDENCY_VERSION);
        let place = self.format.facts().version_in(document.root())?;
        Some(Finding::at(rule, place, message).with_severity(Severity::Warning))
    }
}
