//! Rules between values: uniqueness, references and order.
//!
//! They run last and pass over values that already have an error, so one mistake stays one.

mod acyclic;
mod apart;
mod base;
mod compare;
mod key_order;
mod reference;
mod unique;

use super::Judge;
use crate::diagnostics::NodeSet;
use crate::document::{Node, Selector, Step};
use crate::keywords::{Keyword, Path};
use crate::syntax::Reading;

struct Relations<'c, 'd> {
    judge: &'c mut Judge<'d>,
    document: &'d Reading<'d>,
    faulty: NodeSet,
    lookups: Option<reference::Lookups<'d>>,
    /// By node, the innermost object around it. Empty until it is needed.
    holders: Vec<u32>,
    /// How much text has been read again, to confirm fixes.
    reread: usize,
}

impl Relations<'_, '_> {
    fn is_sound(&self, node: Node) -> bool {
        self.faulty.is_empty() || !self.faulty.contains(node.index())
    }

    /// The name that a selector of a folder stands for. `None` for any other, or if it is not known.
    fn folder(&self, selector: Selector) -> Option<String> {
        let [Step::Folder(ups)] = selector else { return None };
        self.judge.folders?.name(*ups)
    }
}

impl<'d> Judge<'d> {
    pub(super) fn check_relations(&mut self, document: &'d Reading<'d>) {
        let mut faulty =
            self.findings.nodes(|entry| entry.is_error() || entry.rule.error_in_package);
        // An error on a misspelt key stands for the key that its object lacks.
        if !faulty.is_empty() {
            mark_objects_with_faulty_keys(document.root(), &mut faulty);
        }
        let claims = std::mem::take(&mut self.claims);
        let mut relations = Relations {
            judge: self,
            document,
            faulty,
            lookups: None,
            holders: Vec::new(),
            reread: 0,
        };
        // A string of the wrong kind is faulty for every rule between values.
        #[cfg(feature = "string-kinds")]
        for claim in &claims {
            if let Keyword::StringKinds(kinds) = claim.keyword
                && relations.is_sound(claim.node)
                && let Some(finding) = super::string_kinds::check(claim, kinds)
            {
                if finding.is_error() {
                    relations.faulty.insert(claim.node.index());
                }
                relations.judge.findings.push(finding);
            }
        }
        for claim in &claims {
            match claim.keyword {
                Keyword::Path(path @ Path { base: Some(base), .. }) => {
                    relations.base(claim, path, base)
                }
                Keyword::KeyOrder(order) => relations.key_order(claim, order),
                Keyword::Apart(apart) => relations.apart(claim, apart),
                Keyword::Acyclic(acyclic) => relations.acyclic(claim, acyclic),
                Keyword::Unique(unique) => relations.unique(claim, unique),
                Keyword::Reference(reference) => relations.reference(claim, reference),
                Keyword::Compare(compare) => relations.compare(claim, compare),
                _ => {}
            }
        }
        self.claims = claims;
    }
}

fn mark_objects_with_faulty_keys(node: Node, faulty: &mut NodeSet) {
    let containers = node.items().filter(|item| item.size() > 1);
    containers.for_each(|item| mark_objects_with_faulty_keys(item, faulty));
    for (key, value) in node.members() {
        if faulty.contains(key.index()) {
            faulty.insert(node.index());
        }
        mark_objects_with_faulty_keys(value, faulty);
    }
}
