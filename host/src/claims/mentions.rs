//! `x-mentions`: a plain search of the scripts for the names that go with declared values.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Read};

use plugspec_runtime::internal::{Claim, Finding, Mentions, Step, listing, quoted, select};

use super::Evidence;
use crate::files::{EntryKind, is_authored, within};

pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &Mentions) -> Vec<Finding> {
    let Some(scripts) = scripts(evidence, claim, keyword).filter(|scripts| !scripts.is_empty())
    else {
        return Vec::new();
    };
    let wanted: Vec<&str> = keyword.names.iter().flat_map(|(_, names)| *names).copied().collect();
    let mut mentioned = BTreeMap::new();
    for script in &scripts {
        let mut found = |name| _ = mentioned.entry(name).or_insert(script);
        if evidence
            .place
            .files
            .read(script, &mut |source| search(source, &wanted, &mut found))
            .is_err()
        {
            return Vec::new();
        }
    }
    let values = select(claim.node, keyword.values);
    let list = if let [Step::Key(key), ..] = keyword.values { claim.node.get(key) } else { None };
    let mut findings = Vec::new();
    for (value, names) in keyword.names {
        let declared = values.iter().copied().find(|node| node.as_str() == Some(value));
        let implied = (values.is_empty() && keyword.implied == Some(value))
            .then(|| list.unwrap_or(claim.node));
        let (node, complaint) =
            match (declared.or(implied), names.iter().find(|name| mentioned.contains_key(*name))) {
                (Some(node), None) => {
                    let verb = if declared.is_some() { "declared" } else { "implied" };
                    (
                        node,
                        format!(
                            "{} is {verb}, but no script mentions {}",
                            quoted(value),
                            listing(names.iter().map(|name| quoted(name)), "or")
                        ),
                    )
                }
                (None, Some(name)) if keyword.undeclared => {
                    let script = within(evidence.place.root, mentioned[name]).unwrap_or_default();
                    (
                        list.unwrap_or(claim.node),
                        format!(
                            "{} mentions {}, but {} is not declared",
                            quoted(script),
                            quoted(name),
                            quoted(value)
                        ),
                    )
                }
                _ => continue,
            };
        findings.push(Finding::worded(claim.rule, node, &complaint, String::new));
    }
    findings
}

/// `None` if one is missing, since it may be the one with the names.
fn scripts(evidence: &Evidence, claim: &Claim, keyword: &Mentions) -> Option<BTreeSet<String>> {
    let mut roots = BTreeMap::new();
    for script in keyword.scripts {
        let nodes = script.path.map(|path| select(claim.node, path)).unwrap_or_default();
        if let (true, Some(default)) = (nodes.is_empty(), script.default) {
            roots.extend([evidence.find(default).ok()?]);
        }
        roots.extend(
            nodes.into_iter().map(|node| evidence.entry(node)).collect::<Option<Vec<_>>>()?,
        );
    }
    let is_script = |path: &str| {
        let extension = path.rsplit_once('.').map_or("", |(_, extension)| extension);
        !path.ends_with(".d.ts")
            && keyword.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    let mut scripts = BTreeSet::new();
    for (path, kind) in roots {
        let inside = if kind == EntryKind::Folder {
            evidence.place.files.walk(&path, &is_authored).ok()?
        } else {
            Vec::new()
        };
        scripts.extend(
            inside
                .into_iter()
                .filter(|(path, kind)| *kind == EntryKind::File && is_script(path))
                .map(|(path, _)| path),
        );
        scripts.extend((kind == EntryKind::File).then_some(path));
    }
    Some(scripts)
}

/// Calls `found` for each whole identifier that is among `wanted`, in constant memory.
fn search<'w>(
    source: &mut dyn Read,
    wanted: &[&'w str],
    found: &mut impl FnMut(&'w str),
) -> io::Result<()> {
    let longest = wanted.iter().map(|name| name.len()).max().unwrap_or(0);
    let (mut source, mut buffer, mut word) =
        (source.chain(&b" "[..]), vec![0; 32 << 10], Vec::new());
    while let read @ 1.. = source.read(&mut buffer)? {
        for byte in &buffer[..read] {
            if byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$') {
                word.extend((word.len() <= longest).then_some(*byte));
            } else if !word.is_empty() {
                wanted.iter().filter(|name| name.as_bytes() == word).for_each(|name| found(name));
                word.clear();
            }
        }
    }
    Ok(())
}
