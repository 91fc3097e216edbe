//! The scripts that keywords name, each read once, and the findings in them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use plugspec_runtime::internal::{Claim, Finding, Keyword, Node, ScriptPath, select};
use plugspec_runtime::limits;

use super::{Evidence, front_end};
use crate::files::{EntryKind, is_authored, split, within};
use crate::scripts::{Declaration, Dialect, Script};

/// One script, where the host loads it.
pub(super) struct Source<'d> {
    /// From the plugin's folder.
    pub name: String,
    /// The value that names it or its folder.
    pub node: Node<'d>,
    pub script: Rc<Script>,
}

impl Source<'_> {
    pub fn declaration(&self, name: &str) -> Option<&Declaration> {
        self.script.declaration(name)
    }
}

pub(crate) struct ScriptFindings {
    /// From the plugin's folder.
    pub name: String,
    pub script: Rc<Script>,
    pub findings: Vec<Finding>,
}

#[derive(Default)]
pub(super) struct Scripts<'d> {
    /// Every name that some keyword asks about.
    wanted: Vec<&'d str>,
    read: RefCell<BTreeMap<(String, Dialect), Rc<Script>>>,
    findings: RefCell<BTreeMap<String, ScriptFindings>>,
}

impl<'d> Scripts<'d> {
    pub fn asked_about(claims: &[Claim<'d>]) -> Self {
        let mut wanted = Vec::new();
        for claim in claims {
            match claim.keyword {
                Keyword::Mentions(mentions) => {
                    wanted.extend(mentions.names.iter().flat_map(|(_, names)| *names))
                }
                Keyword::Avoids(avoids) => wanted.extend(avoids.names),
                _ => {}
            }
        }
        wanted.sort_unstable();
        wanted.dedup();
        Self { wanted, ..Self::default() }
    }

    pub fn report(&self, Source { name, script, .. }: &Source, finding: Finding) {
        let blank =
            || ScriptFindings { name: name.clone(), script: script.clone(), findings: Vec::new() };
        self.findings.borrow_mut().entry(name.clone()).or_insert_with(blank).findings.push(finding);
    }

    pub fn into_findings(self) -> Vec<ScriptFindings> {
        self.findings.into_inner().into_values().collect()
    }
}

impl Evidence<'_> {
    /// The scripts in the order of loading, where a folder's go by the UTF-16 code units of their
    /// paths. `None` if one is missing, since it may be the one that matters.
    pub(super) fn sources<'d>(
        &self,
        owner: Node<'d>,
        paths: &[ScriptPath],
        extensions: &[&str],
        dialect: Dialect,
    ) -> Option<Vec<Source<'d>>> {
        let mut sources = Vec::new();
        for path in paths {
            let nodes = path.path.map(|path| select(owner, path)).unwrap_or_default();
            let mut roots = nodes
                .into_iter()
                .map(|node| Some((node, self.entry(node)?)))
                .collect::<Option<Vec<_>>>()?;
            if let (true, Some(default)) = (roots.is_empty(), path.default) {
                roots.push((owner, self.find(default).ok()?));
            }
            for (node, (root, kind)) in roots {
                let files = match kind {
                    EntryKind::File => vec![root],
                    _ => self.scripts_in(&root, extensions, node != owner)?,
                };
                for file in files {
                    let name = within(self.place.root, &file).unwrap_or(&file).to_owned();
                    sources.push(Source { name, node, script: self.script(file, dialect)? });
                }
            }
        }
        Some(sources)
    }

    /// A declared folder is read whole. In any other, those of tools and builds are passed over.
    fn scripts_in(
        &self,
        folder: &str,
        extensions: &[&str],
        is_declared: bool,
    ) -> Option<Vec<String>> {
        let is_source = |path: &str, kind| {
            is_authored(path, kind) && !front_end::OUTPUTS.contains(&split(path).1)
        };
        let is_script = |path: &str| {
            let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
            !path.ends_with(".d.ts")
                && extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
        };
        let files = self.place.files;
        let entries =
            files.walk(folder, &|path, kind| is_declared || is_source(path, kind)).ok()?;
        let is_file = |path: &str, kind| {
            kind == EntryKind::File
                || (kind == EntryKind::Link && files.follow(path) == Some(EntryKind::File))
        };
        let mut scripts: Vec<_> = entries
            .into_iter()
            .filter(|(path, kind)| is_script(path) && is_file(path, *kind))
            .map(|(path, _)| path)
            .collect();
        scripts.sort_by(|a, b| a.encode_utf16().cmp(b.encode_utf16()));
        Some(scripts)
    }

    /// `None` if it cannot be read, or is too large to be.
    fn script(&self, file: String, dialect: Dialect) -> Option<Rc<Script>> {
        let key = (file, dialect);
        if let Some(known) = self.scripts.read.borrow().get(&key) {
            return Some(known.clone());
        }
        let bytes = self
            .place
            .files
            .read_small(&key.0)
            .ok()
            .filter(|bytes| bytes.len() <= limits::MANIFEST_BYTES)?;
        let script = Rc::new(Script::read(bytes, &key.0, dialect, &self.scripts.wanted));
        self.scripts.read.borrow_mut().insert(key, script.clone());
        Some(script)
    }
}
