//! Applies safe fixes until none is left, keeping every other byte.

use foldhash::HashMap;

use super::Engine;
use crate::check::Occasion;
use crate::diagnostics::{Fix, Ledger, Severity};
use crate::limits;
use crate::syntax::{Reading, Syntax, encode_like};

/// One value can need several fixes in turn, but never many.
const ROUNDS: usize = 8;
/// How many fixes are tried one by one when together they would cause a new finding.
const SINGLE_TRIES: usize = 32;

/// How many findings each rule has at each node.
type Tally = HashMap<(&'static str, Option<usize>), usize>;

pub(super) struct Fixer<'a> {
    pub engine: &'a dyn Engine,
    pub syntax: Syntax,
    /// The rules whose findings are left alone.
    pub allowed: &'a [String],
}

impl Fixer<'_> {
    /// `None` if there is nothing to fix.
    pub fn fix(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        let edited = repeated(ROUNDS, bytes, |bytes| self.round(bytes));
        self.reorder(edited.as_deref().unwrap_or(bytes)).or(edited)
    }

    /// Only puts keys in order. Each round does the outermost objects that are left.
    pub fn reorder(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        repeated(limits::NESTING, bytes, |bytes| {
            let reading = Reading::new(bytes, self.syntax);
            let before = self.findings(&reading);
            let fixes = Vec::from_iter(self.offered(&before).filter(|fix| fix.reorders));
            fixes.first()?;
            let reordered = encode_like(bytes, &edited(reading.text(), &fixes));
            // Two rules may ask for different orders.
            let after = self.findings(&Reading::new(&reordered, self.syntax));
            let count = |all: &Ledger| all.total(Severity::Error) + all.total(Severity::Warning);
            (count(&after) < count(&before)).then_some(reordered)
        })
    }

    fn offered<'l>(&self, findings: &'l Ledger) -> impl Iterator<Item = &'l Fix> {
        let wanted = findings.entries.iter().filter(|finding| !finding.is_among(self.allowed));
        wanted.filter_map(|finding| finding.fix.as_deref())
    }

    fn findings(&self, reading: &Reading) -> Ledger {
        let occasion = Occasion { is_fixing: true, ..Occasion::default() };
        self.engine.inspect(occasion, reading).into_findings()
    }

    fn round(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        let reading = Reading::new(bytes, self.syntax);
        let findings = self.findings(&reading);
        let offered = self.offered(&findings).filter(|fix| !fix.reorders);
        // In a broken document only the encoding is certain.
        let is_certain = |fix: &&Fix| fix.safe && (fix.edits.is_empty() || !reading.is_broken());
        let fixes: Vec<_> = offered.filter(is_certain).collect();
        if fixes.is_empty() {
            return None;
        }
        let apply = |fixes: &[&Fix]| match edited(reading.text(), fixes) {
            text if fixes.iter().any(|fix| fix.edits.is_empty()) => text.into_bytes(),
            text => encode_like(bytes, &text),
        };
        let before = tally(&findings);
        let all_at_once = apply(&fixes);
        if self.is_no_worse(&all_at_once, &before) {
            return Some(all_at_once);
        }
        let mut harmless = Vec::new();
        for fix in fixes.into_iter().take(SINGLE_TRIES) {
            harmless.push(fix);
            if !self.is_no_worse(&apply(&harmless), &before) {
                harmless.pop();
            }
        }
        (!harmless.is_empty()).then(|| apply(&harmless))
    }

    fn is_no_worse(&self, bytes: &[u8], before: &Tally) -> bool {
        let after = tally(&self.findings(&Reading::new(bytes, self.syntax)));
        let has_places = before.keys().any(|(_, node)| node.is_some());
        let mut comparable = after.iter().filter(|((_, node), _)| has_places || node.is_none());
        comparable.all(|(place, count)| before.get(place).is_some_and(|was| count <= was))
    }
}

/// Does `round` on its own result until it changes nothing. `None` if it never does.
fn repeated(
    most: usize,
    bytes: &[u8],
    round: impl Fn(&[u8]) -> Option<Vec<u8>>,
) -> Option<Vec<u8>> {
    std::iter::successors(round(bytes), |fixed| round(fixed)).take(most).last()
}

/// These fixes keep the structure, so a node's index names the same place before and after. In a
/// flood, which findings keep their place changes, so only the totals count.
fn tally(findings: &Ledger) -> Tally {
    let mut tally = HashMap::default();
    for finding in &findings.entries {
        *tally.entry((finding.rule.id(), None)).or_default() += 1;
        if finding.node.is_some() && !findings.is_flooded() {
            *tally.entry((finding.rule.id(), finding.node)).or_default() += 1;
        }
    }
    for counted in findings.counted() {
        *tally.entry((counted.rule.id(), None)).or_default() += counted.count;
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
