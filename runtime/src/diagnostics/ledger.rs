//! The findings on one file. A file can hold millions of mistakes, so past a point they are only
//! counted.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::diagnostics::{Finding, Rule, Severity, builtin};
use crate::document::Document;
use crate::limits;

/// This many findings keep their words, and then [`limits::DIAGNOSTICS`] more of each rule, so that
/// a flood of one kind cannot hide another.
const FLOOD: usize = 10 * limits::DIAGNOSTICS;

/// How many aliases are shown beside a mistake in the value that they copy.
const ALIAS_LABELS: usize = 4;

/// The findings of one rule and severity since the flood began.
#[derive(Clone, Debug)]
pub(crate) struct Counted {
    pub rule: &'static Rule,
    pub severity: Severity,
    /// Without those that are kept.
    pub count: usize,
    kept: usize,
}

impl Counted {
    /// Counts a finding, unless its node is `faulty` already.
    #[inline]
    fn add(&mut self, node: Option<usize>, faulty: &mut NodeSet) {
        match node {
            Some(node) if faulty.contains(node) => return,
            Some(node) if self.severity == Severity::Error => faulty.insert(node),
            _ => {}
        }
        self.count += 1;
    }
}

/// A set of nodes, by index.
#[derive(Clone, Debug, Default)]
pub(crate) struct NodeSet(Vec<u64>);

impl NodeSet {
    #[inline]
    pub fn contains(&self, node: usize) -> bool {
        self.0.get(node / 64).is_some_and(|word| word >> (node % 64) & 1 == 1)
    }

    #[inline]
    pub fn insert(&mut self, node: usize) {
        if node / 64 >= self.0.len() {
            self.0.resize(node / 64 + 1, 0);
        }
        self.0[node / 64] |= 1 << (node % 64);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

#[derive(Clone, Debug, Default)]
struct Flood {
    counted: Vec<Counted>,
    /// The nodes with an error, kept or only counted.
    faulty: NodeSet,
    /// The place and the words of each other finding that is kept.
    said: HashSet<(Option<Range<usize>>, Box<str>)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    pub entries: Vec<Finding>,
    flood: Option<Box<Flood>>,
    /// Whether a finding with a safe fix is kept even in a flood.
    pub keeps_fixes: bool,
}

impl Ledger {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn is_flooded(&self) -> bool {
        self.flood.is_some()
    }

    pub fn counted(&self) -> &[Counted] {
        self.flood.as_ref().map_or(&[], |flood| &flood.counted)
    }

    pub fn push(&mut self, finding: Finding) {
        let is_wanted = self.keeps_fixes && finding.fix.as_ref().is_some_and(|fix| fix.safe);
        if is_wanted || self.entries.len() < FLOOD || self.has_room(&finding) {
            self.entries.push(finding);
        }
    }

    /// Counts a finding that would not be kept, and says whether it did, so that it need not be
    /// worded. `node` is `None` for a mistake that is independent of others at its place.
    #[inline]
    pub fn counts_unworded(&mut self, rule: &'static Rule, node: Option<usize>) -> bool {
        self.counts_unworded_as(rule, rule.severity(), node)
    }

    /// As [`Self::counts_unworded`], for a finding that may not have its rule's usual severity.
    #[inline]
    pub fn counts_unworded_as(
        &mut self,
        rule: &'static Rule,
        severity: Severity,
        node: Option<usize>,
    ) -> bool {
        let Some(flood) = self.flood.as_deref_mut().filter(|_| !self.keeps_fixes) else {
            return false;
        };
        let is_own = |one: &&mut Counted| std::ptr::eq(one.rule, rule) && one.severity == severity;
        let own = flood.counted.iter_mut().find(is_own);
        let Some(full) = own.filter(|one| one.kept >= limits::DIAGNOSTICS) else { return false };
        full.add(node, &mut flood.faulty);
        true
    }

    /// In a flood, marks a node as faulty without a finding, and says that it did.
    pub fn passes_over(&mut self, node: usize) -> bool {
        self.flood.iter_mut().for_each(|flood| flood.faulty.insert(node));
        self.is_flooded()
    }

    /// Counts the finding if there is none. An echo is neither kept nor counted.
    fn has_room(&mut self, finding: &Finding) -> bool {
        let flood = self.flood.get_or_insert_with(|| Flood::after(&self.entries).into());
        if flood.is_echo(finding) {
            return false;
        }
        let position = flood.position(finding.rule, finding.severity);
        let counted = &mut flood.counted[position];
        if counted.kept < limits::DIAGNOSTICS {
            counted.kept += 1;
            flood.note(finding);
            return true;
        }
        counted.add(finding.node.filter(|_| !finding.independent), &mut flood.faulty);
        false
    }

    /// Takes over the findings of `other`.
    pub fn append(&mut self, other: Self) {
        self.extend(other.entries);
        let Some(theirs) = other.flood else { return };
        let flood = self.flood.get_or_insert_with(|| Flood::after(&self.entries).into());
        for one in &theirs.counted {
            let position = flood.position(one.rule, one.severity);
            flood.counted[position].count += one.count;
        }
        let words = &mut flood.faulty.0;
        words.resize(words.len().max(theirs.faulty.0.len()), 0);
        words.iter_mut().zip(theirs.faulty.0).for_each(|(own, other)| *own |= other);
    }

    /// Drops the findings of the rules that pass `test`.
    pub fn silence(&mut self, test: impl Fn(&Rule) -> bool) {
        self.entries.retain(|finding| !test(finding.rule));
        self.flood.iter_mut().for_each(|flood| flood.counted.retain(|one| !test(one.rule)));
    }

    /// Gives the findings of the rules that pass `test` another severity.
    pub fn regrade(&mut self, grade: Severity, test: impl Fn(&Rule) -> bool) {
        let kept = self.entries.iter_mut().map(|finding| (finding.rule, &mut finding.severity));
        let counted = self.flood.iter_mut().flat_map(|flood| &mut flood.counted);
        let all = kept.chain(counted.map(|one| (one.rule, &mut one.severity)));
        all.filter(|(rule, _)| test(rule)).for_each(|(_, severity)| *severity = grade);
    }

    /// How many findings have this severity.
    pub fn total(&self, severity: Severity) -> usize {
        let counted = self.counted().iter().filter(|one| one.severity == severity);
        let kept = self.entries.iter().filter(|finding| finding.severity == severity);
        kept.count() + counted.map(|one| one.count).sum::<usize>()
    }

    /// The one that starts first in the text.
    pub fn first(&self) -> Option<&Finding> {
        self.entries.iter().min_by_key(|finding| finding.span.as_ref().map(|span| span.start))
    }

    /// The nodes of the findings that pass `test`, and of the errors that are only counted.
    #[inline]
    pub fn nodes(&self, test: impl Fn(&Finding) -> bool) -> NodeSet {
        let mut nodes = self.flood.as_ref().map(|flood| flood.faulty.clone()).unwrap_or_default();
        let passing = self.entries.iter().filter(|finding| test(finding));
        passing.filter_map(|finding| finding.node).for_each(|node| nodes.insert(node));
        nodes
    }

    /// One mistake gives one finding: a node keeps its first error, and warnings only if it has none.
    pub fn drop_echoes(&mut self) {
        if self.entries.len() < 2 {
            return;
        }
        // Whatever else is wrong with a value is why it cannot be compared.
        let is_incomparable = |finding: &Finding| finding.is_of(&builtin::INCOMPARABLE);
        if self.entries.iter().any(is_incomparable) {
            let explained = self.nodes(|finding| !is_incomparable(finding));
            let is_explained =
                |one: &Finding| one.node.is_some_and(|node| explained.contains(node));
            self.entries.retain(|finding| !(is_incomparable(finding) && is_explained(finding)));
        }
        let is_first_error = |finding: &Finding| finding.is_error() && !finding.independent;
        let faulty: HashSet<_> =
            self.entries.iter().filter(|one| is_first_error(one)).map(|one| one.node).collect();
        let mut reported = HashSet::default();
        self.entries.retain(|finding| match finding.node {
            None if finding.span.is_some() => true,
            node if is_first_error(finding) => reported.insert((node, None)),
            node if !finding.independent && faulty.contains(&node) => false,
            node => reported.insert((node, Some(finding.message.clone()))),
        });
    }

    /// Shows the alias beside a finding in a copy, and joins those that copy the same mistake.
    pub fn join_copies(&mut self, document: &Document) {
        self.distrust_shared_fixes(document);
        let mut positions = HashMap::default();
        for finding in std::mem::take(&mut self.entries) {
            let alias = finding.node.and_then(|node| document.alias_of(node));
            let mistake = (finding.rule.id(), finding.span.clone(), finding.message.clone());
            let position = *positions.entry(mistake).or_insert(self.entries.len());
            match self.entries.get_mut(position) {
                Some(first) => first.fix = first.fix.take().or(finding.fix),
                None => self.entries.push(finding),
            }
            let kept = &mut self.entries[position];
            if let Some(span) = alias.filter(|_| kept.labels.len() < ALIAS_LABELS) {
                kept.add_label(span, "used here");
            }
        }
    }

    /// A fix also changes every copy of its value, so it is safe only if each has the same mistake.
    fn distrust_shared_fixes(&mut self, document: &Document) {
        let rule_at = |finding: &Finding| Some((finding.node?, finding.rule.id()));
        let mistakes: HashSet<_> = self.entries.iter().filter_map(rule_at).collect();
        let mut fixes_at: HashMap<_, Vec<_>> = HashMap::default();
        for finding in &mut self.entries {
            if let (Some(node), Some(fix)) = (finding.node, &mut finding.fix) {
                let place = document.node(node).span();
                fixes_at.entry(place).or_default().push((finding.rule.id(), fix));
            }
        }
        for copy in document.copied_nodes() {
            for (rule, fix) in fixes_at.get_mut(&copy.span()).into_iter().flatten() {
                fix.safe &= mistakes.contains(&(copy.index(), rule));
            }
        }
    }
}

impl Flood {
    fn after(kept: &[Finding]) -> Self {
        let mut flood = Self::default();
        kept.iter().for_each(|finding| flood.note(finding));
        flood
    }

    fn note(&mut self, kept: &Finding) {
        match kept.node {
            Some(node) if kept.is_error() && !kept.independent => self.faulty.insert(node),
            Some(_) => _ = self.said.insert((kept.span.clone(), kept.message.clone())),
            None => {}
        }
    }

    /// Whether it only repeats a finding, as when several subschemas lead to one value.
    fn is_echo(&self, finding: &Finding) -> bool {
        let Some(node) = finding.node else { return false };
        (!finding.independent && self.faulty.contains(node))
            || self.said.contains(&(finding.span.clone(), finding.message.clone()))
    }

    /// Where in `counted` these findings are, after adding them if they are new.
    fn position(&mut self, rule: &'static Rule, severity: Severity) -> usize {
        let known = self
            .counted
            .iter()
            .position(|one| std::ptr::eq(one.rule, rule) && one.severity == severity);
        let position = known.unwrap_or(self.counted.len());
        self.counted.extend(known.is_none().then_some(Counted {
            rule,
            severity,
            count: 0,
            kept: 0,
        }));
        position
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
