//! Applies safe fixes until none is left, keeping every other byte.

use foldhash::HashMap;

use super::Format;
use crate::diagnostics::{Fix, Ledger};
use crate::syntax::{Reading, Syntax};

/// One value can need several fixes in turn, but never many.
const ROUNDS: usize = 8;
/// How many fixes are tried one by one when together they would cause a new finding.
const SINGLE_TRIES: usize = 32;

/// How many findings each rule has at each node.
type Tally = HashMap<(&'static str, Option<usize>), usize>;

pub(super) struct Fixer<'a> {
    pub format: &'static Format,
    pub syntax: Syntax,
    /// The rules whose findings are left alone.
    pub allowed: &'a [String],
}

impl Fixer<'_> {
    /// `None` if there is nothing to fix.
    pub fn fix(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        let mut fixed = self.round(bytes)?;
        for _ in 1..ROUNDS {
            let Some(further) = self.round(fixed.as_bytes()) else { break };
            fixed = further;
        }
        Some(fixed.into_bytes())
    }

    fn round(&self, bytes: &[u8]) -> Option<String> {
        let reading = Reading::new(bytes, self.syntax);
        let findings = self.format.inspect(&reading).into_findings();
        let wanted = findings.entries.iter().filter(|entry| !entry.rule.is_among(self.allowed));
        let offered = wanted.filter_map(|entry| entry.whole()?.fix.as_deref());
        // In a broken document only the encoding is certain.
        let is_certain = |fix: &&Fix| fix.safe && (fix.edits.is_empty() || !reading.is_broken());
        let fixes: Vec<_> = offered.filter(is_certain).collect();
        if fixes.is_empty() {
            return None;
        }
        let before = tally(&findings);
        let all_at_once = edited(reading.text(), &fixes);
        if self.is_no_worse(&all_at_once, &before) {
            return Some(all_at_once);
        }
        let mut harmless = Vec::new();
        for fix in fixes.into_iter().take(SINGLE_TRIES) {
            harmless.push(fix);
            if !self.is_no_worse(&edited(reading.text(), &harmless), &before) {
                harmless.pop();
            }
        }
        (!harmless.is_empty()).then(|| edited(reading.text(), &harmless))
    }

    fn is_no_worse(&self, text: &str, before: &Tally) -> bool {
        let reading = Reading::new(text.as_bytes(), self.syntax);
        let after = tally(&self.format.inspect(&reading).into_findings());
        after.iter().all(|(place, count)| before.get(place).is_some_and(|was| count <= was))
    }
}

/// Safe fixes keep the structure, so a node's index names the same place before and after.
fn tally(findings: &Ledger) -> Tally {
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
