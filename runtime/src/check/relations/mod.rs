//! Rules between values: uniqueness, references and order.
//!
//! They run last and pass over values that already have an error, so one mistake stays one.

mod acyclic;
mod apart;
mod compare;
mod reference;
mod unique;

use super::Judge;
use crate::diagnostics::NodeSet;
use crate::document::Node;
use crate::keywords::Keyword;

struct Relations<'c, 'd> {
    judge: &'c mut Judge<'d>,
    faulty: NodeSet,
    lookups: Option<reference::Lookups<'d>>,
}

impl Relations<'_, '_> {
    fn is_sound(&self, node: Node) -> bool {
        self.faulty.is_empty() || !self.faulty.contains(node.index())
    }
}

impl<'d> Judge<'d> {
    pub(super) fn check_relations(&mut self, root: Node<'d>) {
        let mut faulty =
            self.findings.nodes(|entry| entry.is_error() || entry.rule.error_in_package);
        // An error on a misspelt key stands for the key that its object lacks.
        if !faulty.is_empty() {
            mark_objects_with_faulty_keys(root, &mut faulty);
        }
        let claims = std::mem::take(&mut self.claims);
        let mut relations = Relations { judge: self, faulty, lookups: None };
        for claim in &claims {
            match claim.keyword {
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
