//! `x-depends`: the other plugins that a manifest names, and those that it reaches by a path.

use plugspec_runtime::Rule;
use plugspec_runtime::internal::{
    Claim, Depends, Finding, Inspection, Keyword, Node, Reading, builtin, first, quoted,
    resolve_path, select,
};

use super::Evidence;
use crate::files::{EntryKind, join, split};

/// One value that names another plugin.
#[derive(Clone, Copy)]
pub(crate) struct Dependency<'d> {
    pub rule: &'static Rule,
    pub keyword: &'d Depends<'d>,
    pub id: Node<'d>,
    pub range: Option<Node<'d>>,
    path: Option<Node<'d>>,
}

fn stated<'d>(claim: &Claim<'d>, keyword: &'d Depends<'d>) -> impl Iterator<Item = Dependency<'d>> {
    let rule = claim.rule;
    select(claim.node, keyword.each).into_iter().filter_map(move |item| {
        let text_at = |selector| first(item.value(), selector).filter(|node| node.is_string());
        let id = if keyword.id.is_empty() { Some(item) } else { text_at(keyword.id) };
        Some(Dependency {
            rule,
            keyword,
            id: id.filter(|id| id.as_str().is_some())?,
            range: keyword.range.and_then(text_at),
            path: keyword.path.and_then(text_at),
        })
    })
}

/// The dependencies that must be sought among other plugins. One with a mistake is left out.
pub(crate) fn dependencies<'d>(inspection: &Inspection<'d>) -> Vec<Dependency<'d>> {
    let mut found = Vec::new();
    for claim in inspection.claims() {
        if let Keyword::Depends(keyword) = claim.keyword {
            found.extend(stated(claim, keyword));
        }
    }
    if found.is_empty() {
        return found;
    }
    let is_sound = inspection.soundness();
    let leads_outside = |path: Node| resolve_path(path.name()).first() == Some(&"..");
    found.retain_mut(|one| {
        one.range = one.range.filter(|range| is_sound(*range));
        is_sound(one.id) && (one.keyword.path.is_none() || one.path.is_some_and(leads_outside))
    });
    found
}

/// Holds each dependency that has a path to the manifest that the path leads to.
pub(super) fn check<'d>(
    evidence: &Evidence,
    claim: &Claim<'d>,
    keyword: &'d Depends<'d>,
) -> Vec<Finding> {
    let judge = |dependency: Dependency| {
        let id = Some(dependency.id).filter(|id| (evidence.is_sound)(*id))?;
        let complaint = misdirection(evidence, id.name(), dependency.path?)?;
        let rule = claim.rule.or_shared(&builtin::MISSING_DEPENDENCY);
        Some(Finding::about(rule, Some(id), &quoted(id.name()), &complaint))
    };
    stated(claim, keyword).filter_map(judge).collect()
}

/// Why the file at `path` is not one of the plugin `id`.
fn misdirection(evidence: &Evidence, id: &str, path: Node) -> Option<String> {
    let (format, files) = (evidence.format, evidence.place.files);
    let segments = resolve_path(path.as_str().filter(|_| (evidence.is_sound)(path))?);
    let ups = segments.iter().take_while(|segment| **segment == "..").count();
    let file_at = |path: &str| evidence.find(path).ok().filter(|found| found.1 == EntryKind::File);
    // The folders that hold the file and not this plugin, the innermost first.
    let folders = (ups + 1..segments.len()).rev().map(|end| segments[..end].join("/"));
    let mut candidates =
        folders.flat_map(|folder| format.file_names().iter().map(move |name| join(&folder, name)));
    let Some((shown, (manifest, _))) =
        candidates.find_map(|one| Some((quoted(&one), file_at(&one)?)))
    else {
        // A file of this plugin needs no other manifest, and a missing one is reported as such.
        let is_stray = ups > 0 && evidence.entry(path).is_some();
        return is_stray.then(|| format!("has no `{}` in its folder", format.file_name()));
    };
    let bytes = match files.read_small(&manifest) {
        Ok(bytes) => bytes,
        Err(error) => {
            return Some(format!("has a manifest, {shown}, that cannot be read: {error}"));
        }
    };
    let document = Reading::new(&bytes, format.syntax_of(split(&manifest).1));
    format.facts().id_key?;
    match format.facts().id_in(document.root()).and_then(Node::as_str) {
        Some(own) if own == id => None,
        Some(own) => Some(format!("has the id {} in its own manifest, {shown}", quoted(own))),
        None => Some(format!("has a manifest, {shown}, without a readable id")),
    }
}
