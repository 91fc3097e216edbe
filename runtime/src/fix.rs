//! Applies safe fixes until none is left, keeping every other byte.

use foldhash::HashMap;

use crate::document::Document;
use crate::findings::Findings;
use crate::format::Format;
use crate::report::Fix;

/// One value can need several fixes in turn, but never many.
const ROUNDS: usize = 8;
/// How many fixes are tried one by one when together they would cause a new finding.
const SINGLE_TRIES: usize = 32;

pub(crate) fn apply_safe_fixes(
    format: &'static Format,
    bytes: &[u8],
    allowed: &[String],
) -> Option<Vec<u8>> {
    let mut fixed: Option<String> = None;
    for _ in 0..ROUNDS {
        let document =
            Document::read(fixed.as_ref().map_or(bytes, String::as_bytes), format.syntax());
        let findings = format.inspect(&document).into_findings();
        let fixes = findings
            .entries
            .iter()
            .filter(|entry| !entry.rule.is_among(allowed))
            .filter_map(|entry| entry.whole()?.fix.as_deref());
        // In a broken document only the encoding is certain.
        let fixes: Vec<&Fix> = fixes
            .filter(|fix| fix.safe && (fix.edits.is_empty() || !document.is_broken()))
            .collect();
        if fixes.is_empty() {
            break;
        }
        let before = tally(&findings);
        let harmless = |fixes: &[&Fix]| {
            let text = edited(document.text(), fixes);
            let after =
                format.inspect(&Document::read(text.as_bytes(), format.syntax())).into_findings();
            tally(&after)
                .iter()
                .all(|(place, count)| before.get(place).is_some_and(|was| count <= was))
                .then_some(text)
        };
        let one_by_one = || {
            let mut kept = Vec::new();
            for fix in fixes.iter().take(SINGLE_TRIES) {
                kept.push(*fix);
                kept.truncate(kept.len() - usize::from(harmless(&kept).is_none()));
            }
            (!kept.is_empty()).then(|| edited(document.text(), &kept))
        };
        let Some(text) = harmless(&fixes).or_else(one_by_one) else { break };
        fixed = Some(text);
    }
    fixed.map(String::into_bytes)
}

/// Safe fixes keep the structure, so a node's index names the same place before and after.
fn tally(findings: &Findings) -> HashMap<(&'static str, Option<usize>), usize> {
    let mut tally = HashMap::default();
    for entry in &findings.entries {
        *tally.entry((entry.rule.id(), entry.node)).or_default() += 1;
    }
    tally
}

/// An edit that overlaps an earlier one waits for the next round.
fn edited(text: &str, fixes: &[&Fix]) -> String {
    let mut edits: Vec<_> = fixes.iter().flat_map(|fix| &fix.edits).collect();
    edits.sort_by_key(|edit| edit.span.start);
    let (mut result, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        if edit.span.start >= copied {
            result.extend([&text[copied..edit.span.start], &edit.replacement]);
            copied = edit.span.end;
        }
    }
    result + &text[copied..]
}
