//! `x-path.base`: a path starts at the folder that another value names.

use super::Relations;
use crate::check::paths::danger;
use crate::diagnostics::{Finding, builtin};
use crate::document::{Node, first};
use crate::keywords::{Base, Claim, Path};
use crate::text::quoted;

impl<'d> Relations<'_, 'd> {
    pub(super) fn base(&mut self, claim: &Claim<'d>, path: &'d Path<'d>, base: &Base<'d>) {
        // The claim of a default already stands on the object.
        let holder = if path.default.is_some() { claim.node } else { self.holder(claim.node) };
        let folder = match first(holder, base.path) {
            None => Some(base.default.unwrap_or_default()),
            Some(node) => self.folder_at(node, path),
        };
        let identity = (claim.node.index(), std::ptr::from_ref(path).addr());
        self.judge.tables().bases.extend(folder.map(|folder| (identity, folder)));
    }

    /// The base need not have an `x-path` of its own, and must be safe all the same.
    fn folder_at(&mut self, node: Node<'d>, path: &Path) -> Option<&'d str> {
        let folder = node.as_str().filter(|_| self.is_sound(node))?;
        let Some(danger) = danger(folder, path.parent) else { return Some(folder) };
        let message = format!("the path {} {danger}", quoted(folder));
        self.judge.findings.push(Finding::at(&builtin::UNSAFE_PATH, node, message));
        None
    }

    fn holder(&mut self, node: Node<'d>) -> Node<'d> {
        if self.holders.is_empty() {
            self.holders.resize(node.root().size(), 0);
            note_holders(node.root(), 0, &mut self.holders);
        }
        self.document.node(self.holders[node.value().index()] as usize)
    }
}

fn note_holders(node: Node, holder: u32, holders: &mut [u32]) {
    holders[node.index()] = holder;
    let inner = if node.is_object() { node.index() as u32 } else { holder };
    node.children().for_each(|child| note_holders(child, inner, holders));
}
