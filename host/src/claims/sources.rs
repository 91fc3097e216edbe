//! The scripts that keywords name, each read once, and the findings in them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use plugspec_runtime::internal::{Claim, Finding, Keyword, Node, ScriptPath, builtin, select};
use plugspec_runtime::limits;

use super::{Evidence, front_end};
use crate::files::{EntryKind, is_authored, join, split, within};
use crate::scripts::{Dialect, Flaw, Reader, Script};

/// One script, where the host loads it.
#[derive(Clone)]
pub(super) struct Source<'d> {
    /// From the plugin's folder.
    pub name: String,
    /// For one of a folder's scripts: the folder as the manifest spells it, and the path from there.
    pub spelling: Option<String>,
    /// The value that names it or its folder.
    pub node: Node<'d>,
    pub script: Rc<Script>,
}

impl Source<'_> {
    /// Whether it is another author's.
    pub fn is_dependency(&self) -> bool {
        self.name.split('/').any(|folder| folder == "node_modules")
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
    pub reader: Reader<'d>,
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
                Keyword::Scripts(scripts) => wanted.extend(scripts.hooks),
                _ => {}
            }
        }
        wanted.sort_unstable();
        wanted.dedup();
        Self { reader: Reader::new(wanted), ..Self::default() }
    }

    pub fn has_read_any(&self) -> bool {
        !self.read.borrow().is_empty()
    }

    /// Doubts about the code of a dependency are dropped, since the plugin's author cannot act on them.
    pub fn report(&self, source @ Source { name, script, .. }: &Source, finding: Finding) {
        let is_limit = |finding: &Finding| finding.is_of(&builtin::SCRIPT_LIMIT);
        let of_reading = [&builtin::SCRIPT_LIMIT, &builtin::SCRIPT_MODULE, &builtin::SCRIPT_SYNTAX];
        let is_doubt = !finding.is_error() && !of_reading.iter().any(|rule| finding.is_of(rule));
        if is_doubt && source.is_dependency() {
            return;
        }
        let blank =
            || ScriptFindings { name: name.clone(), script: script.clone(), findings: Vec::new() };
        let mut all = self.findings.borrow_mut();
        let own = &mut all.entry(name.clone()).or_insert_with(blank).findings;
        // Several keywords may meet one limit.
        match is_limit(&finding).then(|| own.iter_mut().find(|known| is_limit(known))).flatten() {
            Some(known) if finding.is_error() => *known = finding,
            Some(_) => {}
            None => own.push(finding),
        }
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
                    EntryKind::File => vec![root.clone()],
                    _ => self.scripts_in(&root, extensions, node != owner)?,
                };
                for file in files {
                    let inner = within(&root, &file).filter(|_| kind != EntryKind::File);
                    let spelling =
                        node.as_str().zip(inner).map(|(folder, inner)| join(folder, inner));
                    sources.push(Source { spelling, ..self.source(node, &file, dialect) });
                }
            }
        }
        Some(sources)
    }

    /// A declared folder is read as it is packed. In any other, those of tools and builds are passed over.
    pub(super) fn scripts_in(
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
        // A declared folder that is itself left out has a finding of its own.
        let is_sifted = self.leaving_out(folder, EntryKind::Folder).is_none();
        let is_read = |path: &str, kind| match is_declared {
            true => !is_sifted || self.leaving_out(path, kind).is_none(),
            false => is_source(path, kind),
        };
        let entries = files.walk(folder, &is_read).ok()?;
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

    /// The script at a path of the package.
    pub(super) fn source<'d>(&self, node: Node<'d>, file: &str, dialect: Dialect) -> Source<'d> {
        let name = within(self.place.root, file).unwrap_or(file).to_owned();
        let key = (file.to_owned(), dialect);
        let mut read = self.scripts.read.borrow_mut();
        let script = read.entry(key).or_insert_with(|| {
            Rc::new(match self.script_bytes(file) {
                Ok(bytes) => self.scripts.reader.read(bytes, file, dialect),
                Err(error) => Script::unread(Flaw::Unreadable(error.to_string())),
            })
        });
        Source { name, spelling: None, node, script: script.clone() }
    }

    pub(super) fn script_bytes(&self, file: &str) -> std::io::Result<Vec<u8>> {
        self.place.files.read_start(file, limits::SCRIPT_BYTES + 1)
    }
}
