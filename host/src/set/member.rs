//! What a set remembers of one plugin.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use plugspec_runtime::internal::{Document, Inspection, Node, Ranges, compare_versions};
use plugspec_runtime::{FormatHandle, Rule};

use crate::claims::{Dependency, dependencies};

/// One plugin of a set.
#[derive(Clone, Debug)]
pub struct Member {
    pub(crate) manifest: PathBuf,
    pub(crate) format: FormatHandle,
    pub(crate) id: String,
    /// Otherwise, the name of its outermost folder in a registry stands for the id.
    pub(crate) states_its_id: bool,
    pub(crate) version: Option<String>,
    /// Whether a syntax error may have hidden its version.
    pub(crate) is_damaged: bool,
    pub(crate) needs: Vec<Need>,
}

/// A [`Dependency`] without its places in the manifest.
#[derive(Clone, Debug)]
pub(crate) struct Need {
    pub rule: &'static Rule,
    pub id: String,
    pub range: Option<String>,
    pub ranges: Ranges,
    pub is_optional: bool,
    pub allows_cycles: bool,
}

impl From<&Dependency<'_>> for Need {
    fn from(Dependency { rule, keyword, id, range, .. }: &Dependency) -> Self {
        Self {
            rule,
            id: id.name().to_owned(),
            range: range.map(|range| range.name().to_owned()),
            ranges: keyword.ranges,
            is_optional: keyword.is_optional,
            allows_cycles: keyword.allows_cycles,
        }
    }
}

impl Member {
    pub(crate) fn new(manifest: &Path, format: &FormatHandle, inspection: &Inspection) -> Self {
        let id = id_node(format, inspection.document()).map(Node::name);
        let depth = format.facts().registry.depth;
        let folder =
            || manifest.ancestors().nth(depth).and_then(Path::file_name).unwrap_or_default();
        Self {
            manifest: manifest.to_owned(),
            format: format.clone(),
            id: id.map_or_else(|| folder().to_string_lossy().into_owned(), str::to_owned),
            states_its_id: id.is_some(),
            version: version_of(format, inspection.document()).map(str::to_owned),
            is_damaged: inspection.document().is_broken(),
            needs: dependencies(inspection).iter().map(Need::from).collect(),
        }
    }
}

/// The node under a format's `idKey`.
pub(crate) fn id_node<'d>(format: &FormatHandle, document: &'d Document) -> Option<Node<'d>> {
    format.facts().id_in(document.root()).filter(|node| node.as_str().is_some())
}

/// The text under a format's `versionKey`.
pub(crate) fn version_of<'d>(format: &FormatHandle, document: &'d Document) -> Option<&'d str> {
    let node = format.facts().version_in(document.root())?;
    node.as_str().or(node.number_text())
}

/// The highest version first. Those that are not SemVer come last, so that the order is total.
pub(super) fn newest_first(left: Option<&str>, right: Option<&str>) -> Ordering {
    let is_orderable = |version: &&str| compare_versions(version, version).is_some();
    match (left.filter(is_orderable), right.filter(is_orderable)) {
        (Some(left), Some(right)) => compare_versions(right, left).unwrap_or(Ordering::Equal),
        (Some(_), None) => Ordering::Less,
        (None, Some(_)) => Ordering::Greater,
        (None, None) => right.cmp(&left),
    }
}
