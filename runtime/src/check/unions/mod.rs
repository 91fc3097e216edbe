//! A value that fits no branch of a union, or too many.
//!
//! Each branch reports in a trial of its own. The one that the author came closest to is kept, and
//! where others would have done as well, its findings name their alternatives too.

mod ranking;
mod trial;

use foldhash::HashMap;

use super::{Judge, Validator};
use crate::diagnostics::{Expected, Finding, Ledger, Origin, Rule, Severity, builtin, subject};
use crate::document::{Node, Types};
use crate::text::{TextList, listing, quoted};
use trial::Trial;

/// What tells one branch of a union from the others.
#[derive(Clone, Copy, Debug)]
pub struct Outline<'s> {
    /// What a message calls it, if it has a title or a name.
    pub name: &'s str,
    /// The keys that it knows, the required ones first.
    pub keys: &'s [&'s str],
}

/// The state of the outermost comparison.
#[derive(Debug, Default)]
pub(super) struct Comparison<'d> {
    /// The outcomes of inner unions, by their outlines and node, which keeps recursion polynomial.
    settled: HashMap<(usize, usize), Trial<'d>>,
    unions: usize,
}

impl<'d> Judge<'d> {
    /// [`Self::failed_union`], for generated code.
    #[cold]
    pub fn failed_union_of(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        holds: &[bool],
        outlines: &[Outline<'d>],
        branches: &[Validator],
    ) {
        self.failed_union(rule, node, holds, outlines, &|judge, branch| {
            branches[branch](judge, node)
        });
    }

    /// Reports a value that fits the branches in `holds`: none, or too many.
    #[cold]
    pub fn failed_union(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        holds: &[bool],
        outlines: &[Outline<'d>],
        report: &dyn Fn(&mut Self, usize),
    ) {
        if rule.from_schema {
            return self.must(rule, node, "");
        }
        // With the report full, comparing the branches would only change a count.
        if self.findings.is_flooded() && self.counts_unworded(rule, Some(node)) {
            return;
        }
        if holds.contains(&true) {
            return self.several_branches(rule, node, holds, outlines);
        }
        let is_outermost = self.comparison.is_none();
        let place = (outlines.as_ptr().addr(), node.index());
        let comparison = self.comparison.get_or_insert_default();
        comparison.unions += 1;
        let (unions_before, known) = (comparison.unions, comparison.settled.get(&place).cloned());
        let outcome = known.unwrap_or_else(|| {
            let trials = outlines
                .iter()
                .enumerate()
                .map(|(branch, outline)| self.trial(outline.keys, |judge| report(judge, branch)));
            let trials = trials.collect();
            self.closest(node, trials)
        });
        match &mut self.comparison {
            comparison if is_outermost => *comparison = None,
            Some(inner) if inner.unions > unions_before => {
                drop(inner.settled.insert(place, outcome.clone()))
            }
            _ => {}
        }
        if outcome.errors().next().is_none() || self.findings.is_flooded() {
            return self.must(rule, node, "fit one of its alternatives");
        }
        self.adopt(outcome);
    }

    /// Runs checks whose errors are only warnings, unless they concern safety.
    pub fn leniently(&mut self, report: impl FnOnce(&mut Self)) {
        let earlier_claims = self.claims.len();
        let (mut findings, _) = self.findings_of(report);
        if !findings.is_empty() {
            if findings.entries.iter().any(Finding::is_error) {
                self.claims.truncate(earlier_claims);
            }
            findings.regrade(Severity::Warning, |rule| rule.origin() != Origin::Safety);
            self.findings.append(findings);
        }
    }

    fn adopt(&mut self, trial: Trial<'d>) {
        self.findings.append(trial.findings);
        self.claims.extend(trial.claims);
        self.standard_errors += trial.standard_errors;
    }

    fn trial(&mut self, keys: &'d [&'d str], report: impl FnOnce(&mut Self)) -> Trial<'d> {
        let outer_claims = std::mem::take(&mut self.claims);
        let (findings, standard_errors) = self.findings_of(report);
        let claims = std::mem::replace(&mut self.claims, outer_claims);
        Trial { keys, findings, claims, standard_errors }
    }

    /// What `report` finds, kept apart from the rest, and how many are errors of standard keywords.
    fn findings_of(&mut self, report: impl FnOnce(&mut Self)) -> (Ledger, usize) {
        let (findings, visited) = (std::mem::take(&mut self.findings), self.visited.take());
        let standard_errors = std::mem::take(&mut self.standard_errors);
        self.findings.keeps_fixes = findings.keeps_fixes;
        report(self);
        self.visited = visited;
        self.findings.drop_echoes();
        let own = std::mem::replace(&mut self.findings, findings);
        (own, std::mem::replace(&mut self.standard_errors, standard_errors))
    }

    /// What to report, given what each branch says.
    fn closest(&mut self, node: Node<'d>, mut trials: Vec<Trial<'d>>) -> Trial<'d> {
        // A branch that allows nothing at all has nothing to offer.
        let is_void = |trial: &Trial| {
            trial.errors().any(|one| {
                one.expected.is_none()
                    && one.rule.id() == builtin::FORBIDDEN.id()
                    && (one.node == Some(node.index()) || one.node == node.key().map(Node::index))
            })
        };
        if !trials.iter().all(is_void) {
            trials.retain(|trial| !is_void(trial));
        }
        let of_its_type = trials.iter().filter(|trial| !trial.refuses(node)).count();
        let offers_constants =
            |trial: &Trial| trial.expected_at(node.index()).is_some_and(|one| one.constants() > 0);
        let is_scalar = !node.is_object() && !node.is_array();
        let stands_out = of_its_type == 1 && !trials.iter().any(offers_constants);
        if of_its_type == 0 || (is_scalar && !stands_out) {
            let all: Option<Vec<_>> =
                trials.iter().map(|trial| trial.expected_at(node.index())).collect();
            if let Some(all) = all {
                return self.trial(&[], |judge| judge.alternatives(node, &all));
            }
        }
        if of_its_type > 0 {
            trials.retain(|trial| !trial.refuses(node));
        }
        let distances = ranking::distances(&trials, node);
        let nearest = (0..trials.len()).min_by_key(|trial| distances[*trial]).unwrap_or_default();
        let is_tied = |trial: &usize| distances[*trial].cost == distances[nearest].cost;
        let tied = Vec::from_iter((0..trials.len()).filter(is_tied).map(|trial| &trials[trial]));
        let mut outcome = trials[nearest].clone();
        self.offer_other_keys(node, &mut outcome, &tied);
        self.offer_other_values(node, &mut outcome, &trials);
        outcome
    }

    /// Where equally close branches each lack keys of their own, any one of them would do.
    fn offer_other_keys(&mut self, node: Node<'d>, outcome: &mut Trial<'d>, tied: &[&Trial<'d>]) {
        let is_common =
            |keys: &TextList| tied.iter().all(|trial| trial.missing(node).any(|own| own == keys));
        let first_own = tied.iter().map(|trial| trial.missing(node).find(|keys| !is_common(keys)));
        let Some(wanted) = first_own.collect::<Option<Vec<_>>>() else { return };
        let wanted = TextList::union(wanted.into_iter());
        let is_own = |one: &Finding| {
            let keys = one.expected.as_ref().map(|expected| &expected.keys);
            one.independent
                && one.node == Some(node.index())
                && keys.is_some_and(|keys| !is_common(keys))
        };
        outcome.findings.entries.retain(|finding| !is_own(finding));
        let known: Vec<_> = tied.iter().flat_map(|trial| trial.keys).copied().collect();
        let joined = self
            .trial(&[], |judge| judge.missing(&builtin::REQUIRED, node, &wanted.to_vec(), &known));
        // They are kept under the address of `known`, which is about to be freed.
        self.tables.iter_mut().for_each(|tables| tables.strangers = None);
        outcome.findings.append(joined.findings);
    }

    /// Where a value is wrong for several branches, the message allows what any of them does.
    fn offer_other_values(
        &mut self,
        node: Node<'d>,
        outcome: &mut Trial<'d>,
        trials: &[Trial<'d>],
    ) {
        let mistakes = outcome.errors().count();
        for finding in outcome.findings.entries.iter_mut().take(crate::limits::DIAGNOSTICS) {
            let Some(index) =
                finding.node.filter(|_| finding.expected.is_some() && !finding.independent)
            else {
                continue;
            };
            let is_unanimous = trials
                .iter()
                .all(|trial| trial.expected_at(index).is_some_and(|one| one.constants() > 0));
            let as_close =
                trials.iter().filter(|trial| is_unanimous || trial.errors().count() <= mistakes);
            let all: Vec<_> = finding
                .expected
                .as_deref()
                .into_iter()
                .chain(as_close.filter_map(|trial| trial.expected_at(index)))
                .collect();
            let size = |one: &Expected| (one.types, one.constants(), one.requirements.len());
            let joined = Expected::any_of(&all);
            if size(&joined) != size(all[0]) && all[0].keys.is_empty() {
                let place = Node::new(node.document, index);
                let reworded = self
                    .trial(&[], |judge| judge.alternatives(place, &[&joined]))
                    .findings
                    .entries
                    .pop();
                reworded.into_iter().for_each(|reworded| *finding = reworded);
            }
        }
    }

    /// One finding that names all that `node` could be.
    fn alternatives(&mut self, node: Node<'d>, all: &[&Expected]) {
        let joined = Expected::any_of(all);
        match (joined.types, joined.constants(), joined.requirements.len()) {
            (types, 0, 0) => self.wrong_type(&builtin::TYPE, node, types),
            (Types::NONE, _, 0) => self.not_among(
                &builtin::ENUM,
                node,
                &joined.names.to_vec(),
                &joined.others.to_vec(),
            ),
            _ => self.none_of(node, joined),
        }
    }

    fn several_branches(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        holds: &[bool],
        outlines: &[Outline],
    ) {
        let fitting: Vec<_> =
            outlines.iter().enumerate().filter(|(branch, _)| holds[*branch]).collect();
        let is_shared = |key: &str| fitting.iter().all(|(_, outline)| outline.keys.contains(&key));
        let own_key = |(_, outline): &(_, &Outline)| {
            outline.keys.iter().find(|key| node.has(key) && !is_shared(key)).map(|key| quoted(key))
        };
        let name = |(branch, outline): &(usize, &Outline)| match outline.name {
            "" => format!("number {}", branch + 1),
            name => quoted(name),
        };
        let finding = match fitting.iter().map(own_key).collect::<Option<Vec<_>>>() {
            Some(keys) => {
                let message =
                    format!("{} must have only one of {}", subject(node), listing(keys, "and"));
                Finding::at(rule, node, message).with_help("keep the one that you mean")
            }
            None => {
                let names = listing(fitting.iter().map(name), "and");
                let message = format!(
                    "{} may fit only one of its alternatives, but fits {names}",
                    subject(node)
                );
                Finding::at(rule, node, message)
                    .with_help("add what sets the one that you mean apart")
            }
        };
        self.fail(finding);
    }
}
