//! The state of one check, and the primitives that both engines call.

mod evaluated;
mod failures;
mod inspection;
mod paths;
mod relations;

use foldhash::{HashMap, HashSet};

pub use evaluated::Evaluated;
pub use inspection::Inspection;
pub use paths::resolve_path;
pub use relations::compare_versions;

use crate::diagnostics::{Entry, Ledger, Rule};
use crate::document::{Node, are_equal};
use crate::keywords::{Claim, Keyword, Reader, RepeatedKeys};
use crate::syntax::{Reading, Syntax};

/// A generated function that reports what is wrong with a node.
pub type Validator = for<'d> fn(&mut Judge<'d>, Node<'d>);

/// How many recursive calls a check makes before it starts to remember them. Past this point no
/// schema can make the work exponential, and before it nothing is spent on hashing.
const UNREMEMBERED_CALLS: usize = 200_000;

/// Collects findings while an engine walks a document.
#[derive(Debug)]
pub struct Judge<'d> {
    reader: &'static Reader,
    findings: Ledger,
    /// What to check once every value has been judged on its own.
    claims: Vec<Claim<'d>>,
    /// How many findings are errors of standard keywords.
    standard_errors: usize,
    /// Repeated keys that the format knows.
    known_repeats: HashSet<usize>,
    calls: usize,
    /// The answers of predicates, by their number and the node.
    remembered: HashMap<(usize, usize), bool>,
    /// The routines that have reported, by their number and the node.
    visited: HashSet<(usize, usize)>,
    rehearsing: bool,
}

impl<'d> Judge<'d> {
    fn new(reader: &'static Reader) -> Self {
        let (findings, claims, known_repeats, remembered, visited) = Default::default();
        Self {
            reader,
            findings,
            claims,
            standard_errors: 0,
            known_repeats,
            calls: 0,
            remembered,
            visited,
            rehearsing: false,
        }
    }

    /// Queues a check that involves other values or other files.
    #[inline]
    pub fn defer(&mut self, rule: &'static Rule, node: Node<'d>, keyword: &'static Keyword) {
        if self.claims.capacity() == 0 {
            self.claims.reserve_exact(24);
        }
        self.claims.push(Claim { rule, node, keyword });
    }

    /// Runs `test` with a judge whose findings are dropped.
    pub fn aside<T>(test: impl FnOnce(&mut Self) -> T) -> T {
        static READER: Reader = Reader {
            max_bytes: usize::MAX,
            repeated_keys: RepeatedKeys::LastWins,
            plain_integers: false,
            scalars_as_text: false,
            null_is_absent: false,
            tolerates: &[],
        };
        test(&mut Self::new(&READER))
    }

    /// The answer of the recursive predicate with this `number`.
    #[inline]
    pub fn remember(
        &mut self,
        number: usize,
        node: Node<'d>,
        answer: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        self.calls += 1;
        let is_worth_it = self.calls > UNREMEMBERED_CALLS && node.size() > 1;
        if is_worth_it && let Some(known) = self.remembered.get(&(number, node.index())) {
            return *known;
        }
        let answer = answer(self);
        if is_worth_it {
            self.remembered.insert((number, node.index()), answer);
        }
        answer
    }

    /// Whether the recursive routine with this `number` may skip a node, having reported on it.
    #[inline]
    pub fn has_visited(&mut self, number: usize, node: Node<'d>) -> bool {
        self.calls += 1;
        self.calls > UNREMEMBERED_CALLS
            && node.size() > 1
            && !self.visited.insert((number, node.index()))
    }

    /// Notes which of an object's keys the format knows, for hosts that refuse only those twice.
    #[inline(always)]
    pub fn known_keys(&mut self, node: Node<'d>, known: &[&str]) {
        if !node.document.tape.repeats.is_empty() {
            let keys = node.members().map(|(key, _)| key).filter(|key| known.contains(&key.name()));
            self.known_repeats.extend(keys.map(|key| key.index()));
        }
    }

    /// Reports a value that fits several branches of a `oneOf`.
    #[cold]
    pub fn several_branches(&mut self, rule: &'static Rule, node: Node<'d>) {
        self.must(rule, node, "have only one of its forms at a time");
    }

    /// [`Self::no_branch`], for generated code.
    #[cold]
    pub fn no_branch_of(&mut self, rule: &'static Rule, node: Node<'d>, branches: &[Validator]) {
        self.no_branch(rule, node, branches.len(), &|judge, branch| branches[branch](judge, node));
    }

    /// Reports a failed union by the branch that the author came closest to.
    #[cold]
    pub fn no_branch(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        count: usize,
        report: &dyn Fn(&mut Self, usize),
    ) {
        let before = (self.findings.entries.len(), self.claims.len(), self.standard_errors);
        let mut scores = Vec::new();
        if !self.rehearsing {
            self.rehearsing = true;
            for branch in 0..count {
                let visited = std::mem::take(&mut self.visited);
                report(self, branch);
                self.visited = visited;
                // A complaint about the value itself says "wrong branch" more than one inside it.
                let weight = |entry: Entry| if entry.node == Some(node.index()) { 3 } else { 2 };
                let complaints = self.findings.entries.drain(before.0..);
                scores.push((complaints.map(weight).sum::<usize>(), branch));
                self.claims.truncate(before.1);
                self.standard_errors = before.2;
            }
            self.rehearsing = false;
        }
        match scores.into_iter().min_by_key(|(score, _)| *score) {
            Some((_, branch)) if !rule.from_schema => report(self, branch),
            _ => self.must(rule, node, "have one of its allowed forms"),
        }
    }
}

/// Whether `node` equals the JSON text `json`.
pub fn equals_json(node: Node, json: &str) -> bool {
    are_equal(node, Reading::new(json.as_bytes(), Syntax::Json).root())
}

/// Whether `oneOf` holds, given which of its branches do.
pub fn exactly_one(holds: &[bool]) -> bool {
    holds.iter().filter(|holds| **holds).count() == 1
}

/// The one branch of a `oneOf` that holds, or else how many do.
#[inline]
pub fn only_branch(holds: &[bool]) -> Result<usize, usize> {
    let count = holds.iter().filter(|holds| **holds).count();
    holds.iter().position(|holds| *holds).filter(|_| count == 1).ok_or(count)
}
