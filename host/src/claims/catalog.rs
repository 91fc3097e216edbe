//! `x-catalog`: translation files hold the keys in use, and agree on their placeholders.

use std::collections::{BTreeMap, BTreeSet};

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{
    Catalog, Claim, Finding, Placeholders, Reading, builtin, first, nearest, quoted, select,
};

use super::{Evidence, loading};
use crate::files::names::examples;
use crate::scripts::{Certainty, Role};

type Strings = BTreeMap<String, String>;

/// More than any format allows; it bounds the work on a manifest that is already invalid.
const MAX_LOCALES: usize = 256;

pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &Catalog) -> Vec<Finding> {
    let (files, default) = (first(claim.node, keyword.files), first(claim.node, keyword.default));
    let Some((files, default)) = files.zip(default.and_then(|node| node.as_str())) else {
        return Vec::new();
    };
    let mut findings = Vec::new();
    let mut complain = |node, complaint: String| {
        findings.push(Finding::worded(claim.rule, node, &complaint, String::new))
    };
    let load = |node| {
        evidence.file(node).map(|file| {
            strings(
                &evidence
                    .place
                    .files
                    .read_small(&file)
                    .map_err(|error| format!("cannot be read: {error}"))?,
            )
        })
    };
    let base = files.get(default).and_then(load).and_then(Result::ok);

    let mut used = BTreeSet::new();
    for node in keyword.references.iter().flat_map(|selector| select(claim.node, selector)) {
        let Some(key) = node.as_str().and_then(|text| keyword.key_in(text)) else { continue };
        used.insert(key);
        if base.as_ref().is_some_and(|base| !base.contains_key(key)) {
            complain(node, format!("names no key of the default locale, {}", quoted(default)));
        }
    }
    if let Some((function, base)) = keyword.function.zip(base.as_ref()) {
        check_calls(evidence, function, base, default);
    }
    for (_, node) in files.members().take(MAX_LOCALES) {
        match (load(node), &base) {
            (Some(Err(complaint)), _) => complain(node, complaint),
            (Some(Ok(own)), Some(base)) => disagreement(&own, base, &used, keyword.placeholders)
                .into_iter()
                .for_each(|complaint| complain(node, complaint)),
            _ => {}
        }
    }
    findings
}

/// Reports the keys that scripts pass to `function` and that the `default` locale lacks.
fn check_calls(evidence: &Evidence, function: &str, base: &Strings, default: &str) {
    for source in &loading::all_declared(evidence) {
        let (script, mut reported) = (&source.script, BTreeSet::new());
        for used in script.outline.uses.iter().filter(|used| used.certainty < Certainty::Guarded) {
            let Role::Call(Some((key, span))) = &used.role else { continue };
            if !script.names(used).eq(function.split('.'))
                || base.contains_key(key)
                || !reported.insert(key)
            {
                continue;
            }
            let message =
                format!("the default locale, {}, has no key {}", quoted(default), quoted(key));
            let finding = Finding::at_span(&builtin::SCRIPT_KEY, span.range(), message);
            let candidates = base.keys().take(if reported.len() < 16 { 4096 } else { 0 });
            let help = nearest(key, candidates.map(String::as_str))
                .map(|meant| format!("did you mean {}?", quoted(meant)));
            evidence.scripts.report(source, help.into_iter().fold(finding, Finding::with_help));
        }
    }
}

fn strings(bytes: &[u8]) -> Result<Strings, String> {
    let document = Reading::new(bytes, Syntax::Json);
    let damage = document.damage();
    if let Some(first) =
        damage.diagnostics().iter().find(|diagnostic| diagnostic.rule.id() != "repeated-key")
    {
        return Err(format!("is not strict JSON: {} (line {})", first.message, first.start.line));
    }
    let members = document
        .root()
        .is_object()
        .then(|| document.root().members())
        .ok_or("does not hold an object")?;
    let entries = members.map(|(key, value)| match value.as_str() {
        _ if key.name().trim().is_empty() => Err("has a blank key".to_owned()),
        Some(text) => Ok((key.name().to_owned(), text.to_owned())),
        None => Err(format!("has a value that is no string, under {}", quoted(key.name()))),
    });
    entries.collect()
}

fn disagreement(
    own: &Strings,
    base: &Strings,
    used: &BTreeSet<&str>,
    grammar: Placeholders,
) -> Option<String> {
    let unknown: Vec<_> = own.keys().filter(|key| !base.contains_key(*key)).collect();
    if !unknown.is_empty() {
        return Some(format!("has keys that the default locale lacks: {}", examples(&unknown)));
    }
    // The manifest's own strings are shown as they are, so a `%` means nothing in them.
    let mut unreferenced = own.iter().filter(|(key, _)| !used.contains(key.as_str()));
    unreferenced.find_map(|(key, text)| match (placeholders(text, grammar), placeholders(&base[key], grammar)) {
        (None, _) => Some(format!(
            "has malformed placeholders under {}; number them from `%1$s`, and write `%%` for `%`",
            quoted(key)
        )),
        (Some(own), Some(base)) if own != base => {
            Some(format!("has other placeholders than the default locale under {}", quoted(key)))
        }
        _ => None,
    })
}

/// The type of each argument in turn. `None` if the text has placeholders and misuses `%`.
fn placeholders(text: &str, grammar: Placeholders) -> Option<Vec<char>> {
    let (mut types, mut count, mut unnumbered, mut is_sound) = (BTreeMap::new(), 0, false, true);
    for piece in text.replace("%%", "").split('%').skip(1) {
        let numbered = piece
            .split_once('$')
            .and_then(|(digits, rest)| Some((digits.parse::<usize>().ok()?, rest)));
        let (position, rest) = numbered.unwrap_or((1, piece));
        match rest.chars().next() {
            Some(kind) if grammar.types.contains(kind) => {
                is_sound &= *types.entry(position).or_insert(kind) == kind;
                (count, unnumbered) = (count + 1, unnumbered || numbered.is_none());
            }
            _ => is_sound = false,
        }
    }
    is_sound &= types.len() <= grammar.most
        && types.keys().copied().eq(1..=types.len())
        && !(unnumbered && count > 1);
    (is_sound || count == 0).then(|| types.into_values().collect())
}

#[cfg(test)]
mod tests {
    fn placeholders(text: &str) -> Option<Vec<char>> {
        super::placeholders(text, super::Placeholders { types: "sd", most: 64 })
    }

    #[test]
    fn placeholders_are_numbered_without_gaps() {
        assert_eq!(placeholders("%2$d of %1$s, 100%%"), Some(vec!['s', 'd']));
        assert_eq!(placeholders("50% off"), Some(vec![]));
        for malformed in ["%s and %s", "%2$s", "%1$s or %1$d", "%s is 5% off"] {
            assert_eq!(placeholders(malformed), None, "{malformed}");
        }
    }
}
