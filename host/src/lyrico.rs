//! Lyrico: API compatibility, the order of scripts, and the settings form.
//!
//! ```
//! use plugspec::lyrico::Manifest;
//! use plugspec_host::lyrico::{Form, Values};
//!
//! let manifest = Manifest::parse(r#"{
//!     "id": "org.example.tags", "name": "Tags", "versionCode": 1, "versionName": "1.0", "apiVersion": 3,
//!     "configFields": [
//!         { "key": "proxy", "title": "Use a proxy", "type": "switch", "defaultValue": "false" },
//!         { "key": "url", "title": "Proxy", "type": "text", "required": true,
//!           "dependency": { "match": { "key": "proxy", "value": "true" } } }
//!     ]
//! }"#)?.manifest;
//! let mut form = Form::new(&manifest, &Values::new());
//! assert!(form.missing().is_empty());
//! form.set("proxy", "true");
//! assert_eq!(form.missing()[0].key, "url");
//! # Ok::<(), plugspec::Report>(())
//! ```

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use plugspec::lyrico::{Capability, ConfigField, Dependency, FORMAT, FieldType, Manifest};

use crate::error::{Doing, Error};
use crate::files::{EntryKind, Folder, PackageFiles};

/// Settings by key. Every value is a string.
pub type Values = BTreeMap<String, String>;

/// Why a host cannot run a plugin.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Incompatibility {
    /// The plugin's `apiVersion`.
    #[error("the plugin follows protocol {0}, which this host does not support")]
    Protocol(u32),
    /// The plugin's `minHostApiVersion`.
    #[error("the plugin needs host API {0}, which is newer than this host's")]
    HostApi(u32),
}

/// Why a host with these `protocols` and this `host_api` cannot run the plugin; empty if it can.
///
/// Lyrico 1.5.0 has `1..=4` and `3`.
pub fn incompatibilities(
    manifest: &Manifest,
    protocols: RangeInclusive<u32>,
    host_api: u32,
) -> Vec<Incompatibility> {
    let protocol = (!protocols.contains(&manifest.api_version))
        .then_some(Incompatibility::Protocol(manifest.api_version));
    let needed = manifest.min_host_api_version;
    protocol
        .into_iter()
        .chain((needed > host_api).then_some(Incompatibility::HostApi(needed)))
        .collect()
}

/// The functions that the host may call. A manifest that lists none has `searchSongs`.
pub fn capabilities(manifest: &Manifest) -> &[Capability] {
    static IMPLIED: LazyLock<Vec<Capability>> = LazyLock::new(|| {
        let names = FORMAT.generated().facts.changes.iter().filter_map(|tracked| tracked.implied);
        names.filter_map(|name| serde_json::from_value(name.into()).ok()).collect()
    });
    if manifest.capabilities.is_empty() { &IMPLIED } else { &manifest.capabilities }
}

/// The scripts to load, in order: each include folder's `.js` files at any depth, by UTF-16 code
/// units of their paths, and then the entry. As in the host, a file named twice loads twice.
///
/// # Errors
///
/// If an include folder cannot be read.
pub fn script_order(manifest: &Manifest, folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut order = Vec::new();
    for include in manifest.include_dirs.iter().map(|include| folder.join(include)) {
        let entries = Folder::new(&Default::default(), &include)
            .walk("", &|_, _| true)
            .doing("read", &include)?;
        let files = entries.iter().filter(|(_, kind)| *kind == EntryKind::File);
        let scripts = in_load_order(files.map(|(path, _)| path.as_str()));
        order.extend(scripts.iter().map(|path| include.join(path)));
    }
    order.push(folder.join(&manifest.entry));
    Ok(order)
}

/// The scripts among the files of an include folder, which are given by their paths from it.
pub(crate) fn in_load_order<'p>(files: impl Iterator<Item = &'p str>) -> Vec<&'p str> {
    let mut scripts =
        Vec::from_iter(files.filter(|path| path.to_ascii_lowercase().ends_with(".js")));
    scripts.sort_by(|a, b| a.encode_utf16().cmp(b.encode_utf16()));
    scripts
}

/// The name of a field's group. `None` for the basic one.
pub(crate) fn group_of(field: &ConfigField) -> Option<&str> {
    Some(field.group.as_str()).filter(|name| !name.trim().is_empty() && *name != "__basic__")
}

/// A plugin's settings form, with its current values.
#[derive(Clone, Debug)]
pub struct Form<'m> {
    fields: &'m [ConfigField],
    values: Values,
}

/// One card of the form.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group<'m> {
    /// `None` for the basic group, whose title is the host's to translate.
    pub name: Option<&'m str>,
    /// The visible fields, in the manifest's order.
    pub fields: Vec<&'m ConfigField>,
}

impl<'m> Form<'m> {
    /// The defaults, with the `saved` values of declared fields over them.
    pub fn new(manifest: &'m Manifest, saved: &Values) -> Self {
        let holders =
            manifest.config_fields.iter().filter(|field| field.type_ != FieldType::Markdown);
        let values = holders.map(|field| {
            (field.key.clone(), saved.get(&field.key).unwrap_or(&field.default_value).clone())
        });
        Self { fields: &manifest.config_fields, values: values.collect() }
    }

    /// Changes a value. `false` if no field holds one under `key`.
    pub fn set(&mut self, key: &str, value: impl Into<String>) -> bool {
        self.values.get_mut(key).map(|held| *held = value.into()).is_some()
    }

    /// Whether a field is shown. Only values count, so hiding does not cascade.
    pub fn is_visible(&self, field: &ConfigField) -> bool {
        field.dependency.as_ref().is_none_or(|dependency| self.holds(dependency))
    }

    fn holds(&self, dependency: &Dependency) -> bool {
        match dependency {
            Dependency { match_: Some(wanted), .. } => {
                self.values.get(&wanted.key) == Some(&wanted.value)
            }
            Dependency { and: Some(all), .. } => all.conditions.iter().all(|one| self.holds(one)),
            Dependency { or: Some(any), .. } => any.conditions.iter().any(|one| self.holds(one)),
            Dependency { not: Some(inverse), .. } => !self.holds(&inverse.condition),
            _ => true,
        }
    }

    /// The groups that have a visible field, in order of first mention by any field.
    pub fn groups(&self) -> Vec<Group<'m>> {
        let (mut groups, mut positions) = (Vec::new(), HashMap::new());
        for field in self.fields {
            let name = group_of(field);
            let position = *positions.entry(name).or_insert_with(|| {
                groups.push(Group { name, fields: Vec::new() });
                groups.len() - 1
            });
            groups[position].fields.extend(self.is_visible(field).then_some(field));
        }
        groups.retain(|group| !group.fields.is_empty());
        groups
    }

    /// The fields that keep the form from being saved: required, visible and blank.
    pub fn missing(&self) -> Vec<&'m ConfigField> {
        let is_blank = |field: &ConfigField| {
            self.values.get(&field.key).is_some_and(|value| value.trim().is_empty())
        };
        self.fields
            .iter()
            .filter(|field| field.required && is_blank(field) && self.is_visible(field))
            .collect()
    }

    /// What to save, and what scripts get as `request.config`: every field but the markdown ones,
    /// hidden ones included. Unlike in the host, defaults are there before the first save.
    pub fn config(&self) -> &Values {
        &self.values
    }
}
