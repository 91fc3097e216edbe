//! What a manifest's path and package keywords claim, held against the package's files.

mod catalog;
mod component;
mod depends;
mod files;
mod front_end;
mod image;
mod library;
mod loading;
mod lookup;
mod mentions;
mod paths;
mod registers;
mod same_as;
#[cfg(feature = "settings-schemas")]
mod schema;
mod sources;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{BackEnd, Finding, Inspection, Keyword, Node, Path};

use crate::files::{Entry, EntryKind, GlobList, Place, Purpose, join};
use crate::report::Skipped;
pub(crate) use depends::{Dependency, dependencies};
pub(crate) use files::check_files;
#[cfg(feature = "descriptions")]
pub(crate) use image::is_svg;
pub(crate) use library::{
    SYSTEMS, System, complaint as library_complaint, is_for_another_processor,
};
use lookup::Lookup;
#[cfg(feature = "settings-schemas")]
pub use schema::check_schemas;
#[cfg(feature = "descriptions")]
pub(crate) use schema::{compile as compile_schema, embedded_value};
use sources::ScriptFindings;

/// A package, and which of the manifest's values can be trusted to mean something.
struct Evidence<'a> {
    place: Place<'a>,
    format: &'a FormatHandle,
    inspection: &'a Inspection<'a>,
    ignored: Option<&'a GlobList<'a>>,
    is_sound: &'a dyn Fn(Node) -> bool,
    /// Several keywords often ask about one path.
    found: RefCell<BTreeMap<String, Lookup>>,
    scripts: sources::Scripts<'a>,
    /// The files that the host loads as scripts or modules.
    loaded: RefCell<Vec<String>>,
}

/// What will be different in the archive from how it is in the folder.
#[derive(Clone, Copy, Default)]
pub(crate) struct Departures<'a> {
    /// The globs of what is left out.
    pub ignored: Option<&'a GlobList<'a>>,
    /// Whether one library takes the place of those that the manifest names.
    pub replaces_libraries: bool,
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// About the manifest.
    pub findings: Vec<Finding>,
    pub scripts: Vec<ScriptFindings>,
    /// The entries that the manifest names.
    pub declared: Vec<Entry>,
    /// The files that the host loads as scripts or modules, by their paths in the package.
    pub loaded: Vec<String>,
    pub skipped: Skipped,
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

    /// If the author leaves out the entry at a path of the package, the words that say so.
    fn leaving_out(&self, path: &str, kind: EntryKind) -> Option<String> {
        let glob = self.ignored?.authors_match(self.place, path, kind)?;
        Some(format!("is left out of the package by {}", glob.described()))
    }

    /// The entry that a sound string names. Its absence is another keyword's to report.
    fn entry(&self, node: Node) -> Option<(String, EntryKind)> {
        let path = node.as_str().filter(|_| (self.is_sound)(node))?;
        match self.path_keyword(node) {
            Some(keyword) => paths::resolve(self, &self.based(node, path, keyword)?, keyword).ok(),
            None => self.find(path).ok(),
        }
    }

    /// A path from the manifest's folder. `None` if its base has a mistake.
    fn based<'p>(&self, node: Node, path: &'p str, keyword: &Path) -> Option<Cow<'p, str>> {
        Some(match self.inspection.base_of(node, keyword)?.trim_end_matches(['/', '\\']) {
            "" | "." => path.into(),
            base => join(base, path).into(),
        })
    }

    fn path_keyword(&self, node: Node) -> Option<&Path<'_>> {
        let mut claims = self.inspection.claims().iter().filter(|claim| claim.node == node);
        claims.find_map(|claim| {
            if let Keyword::Path(keyword) = claim.keyword { Some(keyword) } else { None }
        })
    }

    /// The file that a sound string names, and those that the host tries in its place on other systems.
    fn files_for_each_system(&self, node: Node) -> Vec<String> {
        let Some(own) = self.file(node) else { return Vec::new() };
        let others = self
            .path_keyword(node)
            .into_iter()
            .filter_map(|keyword| Some((self.based(node, node.name(), keyword)?, keyword)))
            .flat_map(|(path, keyword)| Vec::from_iter(paths::variants(&path, keyword)));
        let others = others.filter_map(|other| self.find(&other).ok());
        let others = others.filter(|(file, kind)| *kind == EntryKind::File && *file != own);
        [own.clone()].into_iter().chain(others.map(|(file, _)| file)).collect()
    }

    fn file(&self, node: Node) -> Option<String> {
        self.entry(node).filter(|(_, kind)| *kind == EntryKind::File).map(|(path, _)| path)
    }
}

/// The object in which a manifest names a library for each target.
pub(crate) fn libraries_in<'d>(back_end: &BackEnd, root: Node<'d>) -> Option<Node<'d>> {
    back_end.libraries.split('/').try_fold(root, Node::get)
}

pub(crate) fn check(
    format: &FormatHandle,
    inspection: &Inspection,
    place: Place,
    Departures { ignored, replaces_libraries }: Departures,
) -> Outcome {
    let back_end = format.facts().package.back_end.filter(|_| replaces_libraries);
    let replaced = back_end.and_then(|one| libraries_in(&one, inspection.document().root()));
    let soundness = inspection.soundness();
    let is_sound = &|node: Node| soundness(node) && !replaced.is_some_and(|all| all.contains(node));
    let (scripts, (found, loaded)) =
        (sources::Scripts::asked_about(inspection.claims()), Default::default());
    let evidence =
        Evidence { place, format, inspection, ignored, is_sound, found, scripts, loaded };
    let (mut outcome, mut binaries) = (Outcome::default(), component::Binaries::default());
    let findings = &mut outcome.findings;
    for claim in inspection.claims() {
        match claim.keyword {
            Keyword::Path(path) => {
                findings.extend(paths::check(&evidence, claim.node, path, &mut outcome.declared))
            }
            _ if place.purpose == Purpose::Compare => {}
            Keyword::Component(_) | Keyword::Library(_) if cfg!(plugspec_slim) => {
                outcome.skipped.binaries = true
            }
            Keyword::Component(component) => {
                findings.extend(component::check(&evidence, claim, component, &mut binaries))
            }
            Keyword::Library(library) => findings.extend(library::check(&evidence, claim, library)),
            Keyword::Image(image) => findings.extend(image::check(&evidence, claim, image)),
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
            Keyword::Depends(depends) => findings.extend(depends::check(&evidence, claim, depends)),
            Keyword::StringKinds(_)
            | Keyword::Files(_)
            | Keyword::KeyOrder(_)
            | Keyword::Unique(_)
            | Keyword::Reference(_)
            | Keyword::Compare(_)
            | Keyword::Apart(_)
            | Keyword::Acyclic(_)
            | Keyword::Schema(_) => {}
        }
    }
    outcome.skipped.scripts = !cfg!(feature = "scripts") && evidence.scripts.has_read_any();
    Outcome {
        scripts: evidence.scripts.into_findings(),
        loaded: evidence.loaded.into_inner(),
        ..outcome
    }
}
