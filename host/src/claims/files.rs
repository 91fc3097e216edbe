//! `x-files`: the files that globs choose must be there, must not, or have a size or kind.

use std::collections::HashSet;

use plugspec_runtime::internal::{
    Claim, FileDemand, Finding, Inspection, Keyword, Node, Presence, builtin, listing, quoted, size,
};
use plugspec_runtime::{Rule, limits};

use crate::files::{Entry, EntryKind, GlobList, GlobSource};

/// Enough to tell every kind.
const HEAD: usize = 4 << 10;

/// A file that a keyword is about.
struct Chosen<'e, 'd> {
    entry: &'e Entry,
    /// The position of its glob in `match`.
    glob: usize,
    /// The value of the manifest that made it one of them.
    node: Option<Node<'d>>,
}

/// One keyword, and the plugin's contents.
struct Demand<'a, 'd> {
    claim: &'a Claim<'d>,
    keyword: &'a FileDemand<'d>,
    source: GlobSource<'a>,
    /// In order of name.
    contents: &'a [Entry],
}

/// It needs the contents, which the other keywords help to settle, and so runs after them.
pub(crate) fn check_files(
    inspection: &Inspection,
    source: GlobSource,
    contents: &[Entry],
) -> Vec<Finding> {
    let mut findings = Vec::new();
    for claim in inspection.claims() {
        if let Keyword::Files(keyword) = claim.keyword {
            Demand { claim, keyword, source, contents }.check(&mut findings);
        }
    }
    findings
}

impl<'a, 'd> Demand<'a, 'd> {
    fn check(&self, findings: &mut Vec<Finding>) -> Option<()> {
        let mut list = |stated| self.source.list(self.claim.node, stated, findings);
        let (matching, except) = (list(self.keyword.matching)?, list(self.keyword.except)?);
        let within = self.keyword.within.map_or(Some(None), |stated| list(stated).map(Some))?;
        let choose = |entry: &'a Entry| {
            let glob = matching.file_match(&entry.name)?;
            let narrowing = match &within {
                Some(within) => within.globs[within.file_match(&entry.name)?].node,
                None => None,
            };
            let is_chosen =
                except.file_match(&entry.name).is_none() && self.has_its_neighbour(entry);
            is_chosen.then_some(Chosen {
                entry,
                glob,
                node: narrowing.or(matching.globs[glob].node),
            })
        };
        let chosen = Vec::from_iter(self.files().filter_map(choose));
        match self.keyword.presence {
            Some(Presence::Forbidden) => findings.extend(self.forbidden(&matching, &chosen)),
            Some(Presence::Required) => findings.extend(self.missing(&matching, &chosen)),
            None => {}
        }
        findings.extend(chosen.iter().filter_map(|file| self.unfit(file)));
        Some(())
    }

    fn files(&self) -> impl Iterator<Item = &'a Entry> {
        self.contents.iter().filter(|entry| entry.kind == EntryKind::File)
    }

    fn has_its_neighbour(&self, Entry { name, .. }: &Entry) -> bool {
        let extension = name.rfind(['.', '/']).filter(|at| name[*at..].starts_with('.'));
        let stem = &name[..extension.unwrap_or(name.len())];
        let is_there = |extension: &&str| {
            let other = format!("{stem}.{extension}");
            other != *name && self.contents.binary_search_by(|one| one.name.cmp(&other)).is_ok()
        };
        self.keyword.beside.is_empty() || self.keyword.beside.iter().any(is_there)
    }

    fn finding(
        &self,
        shared: &'static Rule,
        node: Option<Node>,
        name: &str,
        complaint: &str,
    ) -> Finding {
        let own = Some(self.claim.node).filter(|node| *node != node.root());
        Finding::about(self.claim.rule.or_shared(shared), node.or(own), &quoted(name), complaint)
    }

    /// A folder that is matched, and whose files are all chosen, stands for them.
    fn forbidden(&self, matching: &GlobList, chosen: &[Chosen<'a, 'd>]) -> Vec<Finding> {
        let folders_of = |name: &'a str| name.match_indices('/').map(move |(end, _)| &name[..=end]);
        let names: HashSet<_> = chosen.iter().map(|file| file.entry.name.as_str()).collect();
        let spared = self.files().filter(|entry| !names.contains(&*entry.name));
        let in_part: HashSet<_> = spared.flat_map(|entry| folders_of(&entry.name)).collect();
        let is_whole = |folder: &&str| {
            let name = folder.trim_end_matches('/');
            !in_part.contains(folder) && matching.own_match(name, EntryKind::Folder).is_some()
        };
        let (mut said, mut findings) = (HashSet::new(), Vec::new());
        for file @ Chosen { entry, .. } in chosen {
            let name = folders_of(&entry.name).find(is_whole).unwrap_or(&entry.name);
            if said.insert(name) {
                findings.push(self.finding(
                    &builtin::FORBIDDEN_FILE,
                    file.node,
                    name,
                    "is not allowed there",
                ));
            }
        }
        findings
    }

    fn missing(&self, matching: &GlobList, chosen: &[Chosen]) -> Vec<Finding> {
        let found: HashSet<_> = chosen.iter().map(|file| file.glob).collect();
        // A file counts for the last glob that matches it, which may hide an earlier one.
        let finds_nothing = |position| {
            let alone = matching.alone(position, self.source.matchers);
            alone.is_some_and(|alone| {
                chosen.iter().all(|file| alone.file_match(&file.entry.name).is_none())
            })
        };
        let globs = matching.globs.iter().enumerate();
        let unmet =
            globs.filter(|(position, _)| !found.contains(position) && finds_nothing(*position));
        let findings = unmet.take(limits::DIAGNOSTICS + 1).map(|(_, glob)| {
            let name = glob.written.trim_start_matches('/');
            let finding =
                self.finding(&builtin::MISSING_FILE, glob.node, name, "is not in the package");
            finding.with_shared_help("add it; the format asks for it")
        });
        findings.collect()
    }

    fn unfit(&self, Chosen { entry, node, .. }: &Chosen) -> Option<Finding> {
        let (files, FileDemand { max_bytes, kinds, not_kinds, .. }) =
            (self.source.place.files, self.keyword);
        if let Some(limit) = max_bytes.filter(|limit| files.size(&entry.source) > *limit) {
            let complaint = format!("is larger than the limit of {}", size(limit));
            return Some(self.finding(&builtin::FILE_SIZE, *node, &entry.name, &complaint));
        }
        kinds.first().or(not_kinds.first())?;
        let complaint = match files.read_start(&entry.source, HEAD) {
            Ok(head) => wrong_kind(&head, kinds, not_kinds)?,
            Err(error) => format!("cannot be read: {error}"),
        };
        Some(self.finding(&builtin::FILE_CONTENT, *node, &entry.name, &complaint))
    }
}

fn wrong_kind(head: &[u8], kinds: &[&str], not_kinds: &[&str]) -> Option<String> {
    if let Some(banned) = not_kinds.iter().find(|kind| is_of_kind(head, kind)) {
        return Some(format!("is of the kind `{banned}`, which is not allowed"));
    }
    if kinds.is_empty() || kinds.iter().any(|kind| is_of_kind(head, kind)) {
        return None;
    }
    let wanted = listing(kinds.iter().map(|kind| quoted(kind)), "or");
    Some(match infer::get(head) {
        _ if head.is_empty() => format!("is empty, and must be of the kind {wanted}"),
        Some(found) => format!("is of the kind `{}`, and must be {wanted}", found.extension()),
        None => format!("is not of the kind {wanted}"),
    })
}

fn is_of_kind(head: &[u8], kind: &str) -> bool {
    let Some(digits) = kind.strip_prefix("0x") else { return infer::is(head, kind) };
    let start =
        String::from_iter(head.iter().take(digits.len() / 2).map(|byte| format!("{byte:02x}")));
    start.eq_ignore_ascii_case(digits)
}

#[test]
fn every_kind_of_the_meta_schema_can_be_told() {
    let meta: serde_json::Value =
        serde_json::from_str(include_str!("../../../schemas/meta.schema.json")).unwrap();
    let kinds = meta["$defs"]["fileKinds"]["items"]["anyOf"][0]["enum"].as_array().unwrap();
    assert!(kinds.iter().all(|kind| infer::is_supported(kind.as_str().unwrap())), "{kinds:?}");
}
