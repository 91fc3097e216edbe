//! Which component serves a call.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use plugspec::stellatune::{Ability, AbilityKind, Component, Manifest};

/// One ability, and the component that serves it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Route<'m> {
    /// The plugin's id.
    pub plugin_id: &'m str,
    /// With its `kind` and `type_id`.
    pub ability: &'m Ability,
    /// With its `id`, `path` and `world`.
    pub component: &'m Component,
}

/// The routing table of a set of active plugins.
#[derive(Clone, Debug)]
pub struct Routes<'m>(BTreeMap<&'m str, PluginRoutes<'m>>);

/// By type id and kind.
type PluginRoutes<'m> = BTreeMap<(&'m str, AbilityKind), Route<'m>>;

fn routes_of<'m>(plugin_id: &'m str, plugin: &'m Manifest) -> PluginRoutes<'m> {
    let mut routes = BTreeMap::new();
    for component in &plugin.components {
        for ability in &component.abilities {
            let route = Route { plugin_id, ability, component };
            routes.insert((ability.type_id.trim(), ability.kind), route);
        }
    }
    routes
}

impl<'m> Routes<'m> {
    /// Of two plugins with one id, the first counts.
    pub fn new(plugins: impl IntoIterator<Item = &'m Manifest>) -> Self {
        let mut by_plugin = BTreeMap::new();
        for plugin in plugins {
            let id = plugin.id.trim();
            by_plugin.entry(id).or_insert_with(|| routes_of(id, plugin));
        }
        Self(by_plugin)
    }

    /// The route of one ability. White space around an id does not count, on either side.
    pub fn get(&self, plugin_id: &str, kind: AbilityKind, type_id: &str) -> Option<Route<'m>> {
        let routes: &BTreeMap<(&str, AbilityKind), Route<'m>> = self.0.get(plugin_id.trim())?;
        routes.get(&(type_id.trim(), kind)).copied()
    }

    /// Every route, by plugin id and then type id.
    pub fn iter(&self) -> impl Iterator<Item = Route<'m>> {
        self.0.values().flat_map(BTreeMap::values).copied()
    }

    /// The decoders to try for an extension, with their scores, the highest first.
    ///
    /// A decoder scores its rule for the extension, or else its wildcard. A score of 0 opts out.
    pub fn decoders(&self, extension: &str) -> Vec<(u16, Route<'m>)> {
        let extension = normal_extension(extension);
        let scored = self.iter().filter_map(|route| {
            let rules = route.ability.decoder.as_ref()?;
            let exact =
                rules.ext_scores.iter().find(|rule| normal_extension(&rule.ext) == extension);
            Some((exact.map_or(rules.wildcard_score, |rule| rule.score), route))
        });
        let mut ranked: Vec<_> = scored.filter(|(score, _)| *score > 0).collect();
        ranked.sort_by_key(|(score, _)| Reverse(*score));
        ranked
    }
}

pub(crate) fn normal_extension(extension: &str) -> String {
    extension.trim().trim_start_matches('.').to_ascii_lowercase()
}
