//! What a manifest's path and package keywords claim, held against the package's files.

mod catalog;
mod component;
mod mentions;
mod paths;
mod same_as;

use std::cell::RefCell;
use std::collections::BTreeMap;

use plugspec_runtime::internal::{Finding, Inspection, Keyword, Node};

use crate::files::{EntryKind, Place};
use paths::Lookup;

/// A package, and which of the manifest's values can be trusted to mean something.
struct Evidence<'a> {
    place: Place<'a>,
    is_sound: &'a dyn Fn(Node) -> bool,
    /// Several keywords often ask about one path.
    found: RefCell<BTreeMap<String, Lookup>>,
}

impl Evidence<'_> {
    fn find(&self, path: &str) -> Lookup {
        if let Some(known) = self.found.borrow().get(path) {
            return known.clone();
        }
        let lookup = paths::find(self.place, path);
        self.found.borrow_mut().insert(path.to_owned(), lookup.clone());
        lookup
    }

    /// The entry that a sound string names exactly. Its absence is another keyword's to report.
    fn entry(&self, node: Node) -> Option<(String, EntryKind)> {
        self.find(node.as_str().filter(|_| (self.is_sound)(node))?).ok()
    }

    fn file(&self, node: Node) -> Option<String> {
        self.entry(node).filter(|(_, kind)| *kind == EntryKind::File).map(|(path, _)| path)
    }
}

pub(crate) fn check(inspection: &Inspection, place: Place) -> Vec<Finding> {
    let evidence = Evidence { place, is_sound: &inspection.soundness(), found: RefCell::default() };
    let (mut findings, mut binaries) = (Vec::new(), component::Binaries::default());
    for claim in inspection.claims() {
        match claim.keyword {
            Keyword::Path(path) => findings.extend(paths::check(&evidence, claim.node, path)),
            Keyword::Component(component) => {
                findings.extend(component::check(&evidence, claim, component, &mut binaries))
            }
            Keyword::Mentions(mentions) => {
                findings.extend(mentions::check(&evidence, claim, mentions))
            }
            Keyword::SameAs(other) => findings.extend(same_as::check(&evidence, claim, other)),
            Keyword::Catalog(catalog) => findings.extend(catalog::check(&evidence, claim, catalog)),
            Keyword::Unique(_) | Keyword::Reference(_) | Keyword::Compare(_) => {}
        }
    }
    findings
}
