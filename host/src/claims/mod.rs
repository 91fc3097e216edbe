//! What a manifest's path and package keywords claim, held against the package's files.

mod catalog;
mod component;
mod front_end;
mod loading;
mod lookup;
mod mentions;
mod paths;
mod registers;
mod same_as;
mod sources;

use std::cell::RefCell;
use std::collections::BTreeMap;

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Finding, Inspection, Keyword, Node};

use crate::files::{Entry, EntryKind, Place, Purpose};
use lookup::Lookup;
pub(crate) use sources::ScriptFindings;

/// A package, and which of the manifest's values can be trusted to mean something.
struct Evidence<'a> {
    place: Place<'a>,
    format: &'a FormatHandle,
    inspection: &'a Inspection<'a>,
    is_sound: &'a dyn Fn(Node) -> bool,
    /// Several keywords often ask about one path.
    found: RefCell<BTreeMap<String, Lookup>>,
    scripts: sources::Scripts<'a>,
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// About the manifest.
    pub findings: Vec<Finding>,
    pub scripts: Vec<ScriptFindings>,
    /// The entries that the manifest names.
    pub declared: Vec<Entry>,
}

impl Evidence<'_> {
    fn find(&self, path: &str) -> Lookup {
        if let Some(known) = self.found.borrow().get(path) {
            return known.clone();
        }
        let lookup = lookup::find(self.place, path);
        self.found.borrow_mut().insert(path.to_owned(), lookup.clone());
        lookup
    }

    /// The entry that a sound string names. Its absence is another keyword's to report.
    fn entry(&self, node: Node) -> Option<(String, EntryKind)> {
        let path = node.as_str().filter(|_| (self.is_sound)(node))?;
        let mut claims = self.inspection.claims().iter().filter(|claim| claim.node == node);
        let keyword = claims.find_map(|claim| {
            if let Keyword::Path(keyword) = claim.keyword { Some(keyword) } else { None }
        });
        keyword.map_or_else(|| self.find(path), |keyword| paths::resolve(self, path, keyword)).ok()
    }

    fn file(&self, node: Node) -> Option<String> {
        self.entry(node).filter(|(_, kind)| *kind == EntryKind::File).map(|(path, _)| path)
    }
}

pub(crate) fn check(format: &FormatHandle, inspection: &Inspection, place: Place) -> Outcome {
    let (is_sound, scripts) =
        (&inspection.soundness(), sources::Scripts::asked_about(inspection.claims()));
    let evidence =
        Evidence { place, format, inspection, is_sound, found: RefCell::default(), scripts };
    let (mut outcome, mut binaries) = (Outcome::default(), component::Binaries::default());
    let findings = &mut outcome.findings;
    for claim in inspection.claims() {
        match claim.keyword {
            Keyword::Path(path) => {
                findings.extend(paths::check(&evidence, claim.node, path, &mut outcome.declared))
            }
            _ if place.purpose == Purpose::Compare => {}
            Keyword::Component(component) => {
                findings.extend(component::check(&evidence, claim, component, &mut binaries))
            }
            Keyword::Scripts(scripts) => findings.extend(loading::check(&evidence, claim, scripts)),
            Keyword::Mentions(mentions) => {
                findings.extend(mentions::check(&evidence, claim, mentions))
            }
            Keyword::Avoids(avoids) => mentions::check_avoided(&evidence, claim, avoids),
            Keyword::Registers(registers) => {
                findings.extend(registers::check(&evidence, claim, registers))
            }
            Keyword::SameAs(other) => findings.extend(same_as::check(&evidence, claim, other)),
            Keyword::Catalog(catalog) => findings.extend(catalog::check(&evidence, claim, catalog)),
            Keyword::Unique(_)
            | Keyword::Reference(_)
            | Keyword::Compare(_)
            | Keyword::Apart(_) => {}
        }
    }
    Outcome { scripts: evidence.scripts.into_findings(), ..outcome }
}
