//! The findings on one file. A file can hold millions of mistakes, so past a point they keep only
//! what it takes to count them.

use std::hash::BuildHasher;

use foldhash::HashSet;
use foldhash::quality::FixedState;

use crate::diagnostics::{Finding, Rule, Severity};
use crate::limits;

/// This many findings keep their words, and then [`limits::DIAGNOSTICS`] more of each rule, so that
/// a flood of one kind cannot hide another.
const FLOOD: usize = 100 * limits::DIAGNOSTICS;

/// What is always kept of a finding.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub node: Option<usize>,
    independent: bool,
    message_hash: u32,
    whole: Option<Box<Finding>>,
}

impl Entry {
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// `None` if it is only counted.
    pub fn whole(&self) -> Option<&Finding> {
        self.whole.as_deref()
    }

    pub fn into_whole(self) -> Option<Finding> {
        self.whole.map(|finding| Finding { severity: self.severity, ..*finding })
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    pub entries: Vec<Entry>,
    /// How many of each rule and severity have come since the flood began.
    since_flood: Vec<((&'static str, Severity), usize)>,
}

impl Ledger {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn push(&mut self, finding: Finding) {
        let has_safe_fix = finding.fix.as_ref().is_some_and(|fix| fix.safe);
        let is_kept = self.entries.len() < FLOOD || has_safe_fix || self.is_rare(&finding);
        self.entries.push(Entry {
            rule: finding.rule,
            severity: finding.severity,
            node: finding.node,
            independent: finding.independent,
            message_hash: FixedState::default().hash_one(&finding.message) as u32,
            whole: is_kept.then(|| Box::new(finding)),
        });
    }

    fn is_rare(&mut self, finding: &Finding) -> bool {
        let kind = (finding.rule.id(), finding.severity);
        let Some((_, count)) = self.since_flood.iter_mut().find(|(known, _)| *known == kind) else {
            self.since_flood.push((kind, 1));
            return true;
        };
        *count += 1;
        *count <= limits::DIAGNOSTICS
    }

    /// The one that starts first in the text.
    pub fn first(&self) -> Option<&Finding> {
        let findings = self.entries.iter().filter_map(Entry::whole);
        findings.min_by_key(|finding| finding.span.as_ref().map(|span| span.start))
    }

    /// The nodes of the findings that pass `test`.
    pub fn nodes(&self, test: impl Fn(&Entry) -> bool) -> HashSet<usize> {
        self.entries.iter().filter(|entry| test(entry)).filter_map(|entry| entry.node).collect()
    }

    /// One mistake gives one finding: a node keeps its first error, and warnings only if it has none.
    pub fn drop_echoes(&mut self) {
        let faulty = self.nodes(|entry| entry.is_error() && !entry.independent);
        let mut reported = HashSet::default();
        self.entries.retain(|entry| {
            let Some(node) = entry.node else { return true };
            let identity = match (entry.independent, entry.is_error()) {
                (false, true) => 0,
                (false, false) if faulty.contains(&node) => return false,
                _ => entry.message_hash | 1,
            };
            reported.insert((node as u32, identity))
        });
    }
}

impl Extend<Finding> for Ledger {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        findings.into_iter().for_each(|finding| self.push(finding));
    }
}

impl FromIterator<Finding> for Ledger {
    fn from_iter<I: IntoIterator<Item = Finding>>(findings: I) -> Self {
        let mut all = Self::default();
        all.extend(findings);
        all
    }
}

impl From<Finding> for Ledger {
    fn from(finding: Finding) -> Self {
        Self::from_iter([finding])
    }
}
