//! `x-format`.

#![expect(missing_docs, reason = "each field mirrors a documented keyword")]

use super::{Globs, Migration};
use crate::document::{Node, Selector, Step, first};
use crate::syntax::Syntax;
use crate::text::compare_versions;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Facts<'s> {
    pub id: &'s str,
    pub host: Option<&'s str>,
    /// At least one.
    pub file_names: &'s [&'s str],
    pub syntax: Option<Syntax>,
    pub edition: Option<u64>,
    pub version: u64,
    pub corrections: &'s [(&'s str, &'s str)],
    pub id_key: Option<&'s str>,
    pub version_key: Option<&'s str>,
    pub name_key: Option<&'s str>,
    pub unknown_keys: UnknownKeys,
    pub reader: Reader<'s>,
    pub signs: &'s [(Selector<'s>, i32)],
    pub relatives: &'s [Relative<'s>],
    pub package: Packaging<'s>,
    pub registry: RegistryLayout,
    pub archives: Option<Archives<'s>>,
    pub changes: &'s [Tracked<'s>],
    pub starter_files: &'s [(&'s str, &'s str)],
    /// Each with its description, the oldest first.
    pub releases: &'s [(&'s str, &'s str)],
    pub any_version_is_release: bool,
    pub migrations: &'s [Migration<'s>],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Relative<'s> {
    pub name: &'s str,
    pub file_name: &'s str,
    pub signs: &'s [(Selector<'s>, i32)],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Reader<'s> {
    pub max_bytes: usize,
    pub repeated_keys: RepeatedKeys,
    pub plain_integers: bool,
    pub scalars_as_text: bool,
    pub null_is_absent: bool,
    pub tolerates: &'s [&'s str],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Packaging<'s> {
    pub extensions: &'s [&'s str],
    pub max_plugins: u64,
    pub manifest_depth: u64,
    pub manifest_by_suffix: bool,
    pub repairs_backslashes: bool,
    pub max_entries: u64,
    pub max_bytes: u64,
    pub max_plugin_bytes: Option<u64>,
    pub max_depth: Option<u64>,
    pub folder_is_id: bool,
    pub guards_downgrade: bool,
    pub keeps_folder_name: bool,
    pub reads_in_sequence: bool,
    pub only: Option<&'s [&'s str]>,
    pub left_out: &'s [&'s str],
    pub ignore: &'s [Globs<'s>],
    pub front_ends: &'s [&'s str],
    pub back_end: Option<BackEnd<'s>>,
    pub receipt: Option<Receipt<'s>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BackEnd<'s> {
    pub projects: &'s [&'s str],
    pub libraries: &'s str,
    pub systems: Option<&'s str>,
    pub folder: &'s str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Archives<'s> {
    pub of: Option<&'s str>,
    pub each: Selector<'s>,
    pub url: Selector<'s>,
    pub size: Selector<'s>,
    pub sha256: Selector<'s>,
    pub same: &'s [(Selector<'s>, &'s str)],
    pub signature: Option<Signing<'s>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signing<'s> {
    pub value: &'s str,
    pub over: &'s [(&'s str, Selector<'s>)],
    pub key_variable: Option<&'s str>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RegistryLayout {
    pub depth: usize,
    pub keeps_versions: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Receipt<'s> {
    pub file: &'s str,
    pub manifest_key: &'s str,
    pub path_key: Option<&'s str>,
    pub removal_marker: Option<&'s str>,
    pub keys: &'s [Selector<'s>],
    pub without_defaults: &'s [&'s str],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tracked<'s> {
    pub noun: &'s str,
    pub each: Selector<'s>,
    pub by: &'s [&'s str],
    pub label: Option<&'s str>,
    pub fixed: &'s [&'s str],
    pub implied: Option<&'s str>,
    pub removed: Option<Gravity>,
    pub added: Option<Gravity>,
    pub watched: &'s [Watched<'s>],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Watched<'s> {
    pub keys: &'s [&'s str],
    pub when: Movement,
    pub impact: Gravity,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UnknownKeys {
    #[default]
    Warn,
    Ignore,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RepeatedKeys {
    #[default]
    LastWins,
    KnownRefused,
    Refused,
}

/// What a change between two versions of a plugin means for its users.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gravity {
    Breaking,
    Review,
    Note,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Movement {
    Changed,
    Raised,
    Lowered,
    Reordered,
}

impl Reader<'_> {
    /// One that adds nothing to what a syntax asks for.
    pub(crate) const PLAIN: Self = Self {
        max_bytes: usize::MAX,
        repeated_keys: RepeatedKeys::LastWins,
        plain_integers: false,
        scalars_as_text: false,
        null_is_absent: false,
        tolerates: &[],
    };
}

impl<'s> Facts<'s> {
    /// The name of the program that reads these manifests.
    pub fn host(&self) -> &'s str {
        self.host.unwrap_or(self.id)
    }

    /// The plugin's id in a manifest.
    pub fn id_in<'d>(&self, root: Node<'d>) -> Option<Node<'d>> {
        under(root, self.id_key?)
    }

    /// The plugin's version in a manifest.
    pub fn version_in<'d>(&self, root: Node<'d>) -> Option<Node<'d>> {
        under(root, self.version_key?)
    }

    /// The plugin's name in a manifest.
    pub fn name_in<'d>(&self, root: Node<'d>) -> Option<Node<'d>> {
        under(root, self.name_key.unwrap_or("name")).filter(|name| Some(*name) != self.id_in(root))
    }

    /// Whether `name` is a release of the host.
    pub fn has_release(&self, name: &str) -> bool {
        let is_version = self.any_version_is_release && compare_versions(name, name).is_some();
        is_version || self.releases.iter().any(|(known, _)| *known == name)
    }

    /// The syntax of the first file name.
    #[inline]
    pub fn main_syntax(&self) -> Syntax {
        self.syntax.or_else(|| Syntax::of_file(self.file_names[0])).unwrap_or(Syntax::Json)
    }

    /// The syntax of a file of this format: its extension's, else the format's own.
    pub fn syntax_of(&self, file_name: &str) -> Syntax {
        let main = self.main_syntax();
        let by_extension = Syntax::of_file(file_name).filter(|_| file_name != self.file_names[0]);
        // Files with comments are commonly called `.json` all the same.
        by_extension.filter(|own| (*own, main) != (Syntax::Json, Syntax::Jsonc)).unwrap_or(main)
    }
}

/// A key of the root may itself look like a selector, and then counts first.
fn under<'d>(root: Node<'d>, key_or_selector: &str) -> Option<Node<'d>> {
    root.get(key_or_selector).or_else(|| first(root, &Step::parse_all(key_or_selector)?))
}
