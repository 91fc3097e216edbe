//! The state of one check, and the primitives that generated validators call.

mod failures;
mod inspection;
mod paths;
mod relations;

use foldhash::{HashMap, HashSet};

pub use failures::Types;
pub use inspection::Inspection;
pub use paths::resolve_path;
pub use relations::compare_versions;

use crate::diagnostics::{Entry, Ledger, Rule};
use crate::document::{Identity, Kind, Node};
use crate::keywords::{Claim, Keyword, Reader};
use crate::syntax::{Reading, Syntax};

/// A generated function that reports what is wrong with a node.
pub type Validator = for<'d> fn(&mut Judge<'d>, Node<'d>);

/// Collects findings while generated code walks a document.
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
    remembered: HashMap<(usize, usize), bool>,
    rehearsing: bool,
}

impl<'d> Judge<'d> {
    fn new(reader: &'static Reader) -> Self {
        let (findings, claims, known_repeats, remembered) = Default::default();
        Self {
            reader,
            findings,
            claims,
            standard_errors: 0,
            known_repeats,
            remembered,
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

    /// Answers a recursive test once per node, which keeps nested unions from going exponential.
    pub fn remember(
        &mut self,
        test: usize,
        node: Node<'d>,
        answer: impl FnOnce(&mut Self) -> bool,
    ) -> bool {
        if let Some(known) = self.remembered.get(&(test, node.index())) {
            return *known;
        }
        let answer = answer(self);
        self.remembered.insert((test, node.index()), answer);
        answer
    }

    /// Notes which of an object's keys the format knows, for hosts that refuse only those twice.
    #[inline(always)]
    pub fn known_keys(&mut self, node: Node<'d>, known: &[&str]) {
        if !node.document.tape.repeats.is_empty() {
            let keys = node.members().map(|(key, _)| key).filter(|key| known.contains(&key.name()));
            self.known_repeats.extend(keys.map(|key| key.index()));
        }
    }

    /// Judges a union, given which of its branches hold.
    pub fn union(
        &mut self,
        rule: &'static Rule,
        node: Node<'d>,
        exclusive: bool,
        holds: &[bool],
        branches: &[Validator],
    ) {
        match holds.iter().position(|holds| *holds) {
            None => self.closest_branch(rule, node, branches),
            Some(_) if exclusive && !exactly_one(holds) => {
                self.must(rule, node, "have only one of its forms at a time")
            }
            Some(first) => branches[first](self, node),
        }
    }

    /// Reports a failed union by the branch that the author came closest to.
    #[cold]
    fn closest_branch(&mut self, rule: &'static Rule, node: Node<'d>, branches: &[Validator]) {
        let before = (self.findings.entries.len(), self.claims.len(), self.standard_errors);
        let mut scores = Vec::new();
        if !self.rehearsing {
            self.rehearsing = true;
            for branch in branches {
                branch(self, node);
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
            Some((_, branch)) if !rule.from_schema => branch(self, node),
            _ => self.must(rule, node, "have one of its allowed forms"),
        }
    }
}

/// Whether `node` equals the JSON text `json`.
pub fn equals_json(node: Node, json: &str) -> bool {
    (json == "[]" && node.kind() == Kind::EmptyTable)
        || Identity::of(node) == Identity::of(Reading::new(json.as_bytes(), Syntax::Json).root())
}

/// Whether `oneOf` holds, given which of its branches do.
pub fn exactly_one(holds: &[bool]) -> bool {
    holds.iter().filter(|holds| **holds).count() == 1
}

/// Which members or items of a node some keyword has looked at, by position.
#[derive(Debug)]
pub struct Evaluated(Vec<bool>);

impl Evaluated {
    /// Nothing of `node` has been looked at.
    pub fn none(node: Node) -> Self {
        Self(vec![false; node.items().count() + node.members().count()])
    }

    /// Marks the members whose key passes `test`.
    pub fn members(&mut self, node: Node, test: impl Fn(&str) -> bool) {
        self.0
            .iter_mut()
            .zip(node.members())
            .for_each(|(seen, (key, _))| *seen |= test(key.name()));
    }

    /// Marks the items that pass `test`, given their position.
    pub fn items<'d>(&mut self, node: Node<'d>, mut test: impl FnMut(usize, Node<'d>) -> bool) {
        let items = self.0.iter_mut().zip(node.items().enumerate());
        items.for_each(|(seen, (position, item))| *seen |= test(position, item));
    }

    /// Those of `children`, the node's members or items, that are not marked.
    pub fn rest<T>(self, children: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
        children.zip(self.0).filter(|(_, seen)| !seen).map(|(child, _)| child)
    }
}
