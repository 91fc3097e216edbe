//! The state of one check, and the primitives that both engines call.

mod evaluated;
mod failures;
mod inspection;
mod keys;
mod paths;
mod relations;
mod removals;
mod simple_schema;
mod strangers;
#[cfg(feature = "string-formats")]
mod string_formats;
#[cfg(feature = "string-kinds")]
mod string_kinds;
mod unions;

use foldhash::{HashMap, HashSet};

pub use evaluated::Evaluated;
pub use inspection::Inspection;
pub use paths::resolve_path;
#[cfg(feature = "string-formats")]
pub use string_formats::StringFormat;
pub use unions::Outline;

use crate::diagnostics::{Ledger, Rule};
use crate::document::{Node, are_equal};
use crate::keywords::{Claim, Keyword, Reader};
#[cfg(feature = "complex-patterns")]
use crate::pattern::{Budget, LazyPattern};
use crate::syntax::{Reading, Syntax};

/// A generated function that reports what is wrong with a node.
pub type Validator = for<'d> fn(&mut Judge<'d>, Node<'d>);

/// How many recursive calls a check makes before it starts to remember them. Past this point no
/// schema can make the work exponential, and before it nothing is spent on hashing.
const UNREMEMBERED_CALLS: usize = 200_000;

/// The folders around a manifest.
pub trait FolderNames: std::fmt::Debug {
    /// The name of the manifest's own folder, or of the one so many `ups` above it.
    fn name(&self, ups: usize) -> Option<String>;
}

/// What a check is for.
#[derive(Clone, Copy, Debug, Default)]
pub struct Occasion<'r> {
    /// The release of the host, if one is named.
    pub release: Option<&'r str>,
    /// `None` for a text alone and in an archive, where `@folder` selects nothing.
    pub folders: Option<&'r dyn FolderNames>,
    /// Whether every safe fix is needed, however many there are.
    pub is_fixing: bool,
    /// Whether each finding keeps what would have been right.
    pub keeps_expected: bool,
}

/// Collects findings while an engine walks a document.
#[derive(Debug)]
pub struct Judge<'d> {
    reader: &'d Reader<'d>,
    findings: Ledger,
    /// What to check once every value has been judged on its own.
    claims: Vec<Claim<'d>>,
    /// How many findings are errors of standard keywords.
    standard_errors: usize,
    calls: usize,
    /// How many of the interpreter's calls are under way.
    pub depth: usize,
    /// The routines that have reported, by their number and the node.
    visited: Option<HashSet<(usize, usize)>>,
    release: Option<&'d str>,
    folders: Option<&'d dyn FolderNames>,
    keeps_expected: bool,
    /// Set while the branches of a union are compared.
    comparison: Option<Box<unions::Comparison<'d>>>,
    tables: Option<Box<Tables<'d>>>,
}

/// What most checks never need. Making it costs as much as checking a few values.
#[derive(Debug, Default)]
struct Tables<'d> {
    /// Repeated keys that the format knows.
    known_repeats: HashSet<usize>,
    /// The answers of predicates, by their number and the node.
    remembered: HashMap<(usize, usize), bool>,
    /// The folders at which paths start, by their node and the address of their keyword.
    bases: HashMap<(usize, usize), &'d str>,
    /// Those of the last object that lacked a key.
    strangers: Option<strangers::Strangers<'d>>,
    #[cfg(feature = "complex-patterns")]
    pattern_budget: Budget,
}

impl<'d> Judge<'d> {
    #[inline]
    fn new(reader: &'d Reader<'d>, occasion: Occasion<'d>) -> Self {
        let mut findings = Ledger::default();
        findings.keeps_fixes = occasion.is_fixing;
        let (claims, visited) = Default::default();
        Self {
            reader,
            findings,
            claims,
            standard_errors: 0,
            calls: 0,
            depth: 0,
            visited,
            release: occasion.release,
            folders: occasion.folders,
            keeps_expected: occasion.keeps_expected,
            comparison: None,
            tables: None,
        }
    }

    fn tables(&mut self) -> &mut Tables<'d> {
        self.tables.get_or_insert_default()
    }

    /// Whether the check is for one of these releases of the host, where `*` stands for any.
    #[inline]
    pub fn is_for(&self, releases: &[&str]) -> bool {
        self.release.is_some_and(|release| releases.contains(&release) || releases.contains(&"*"))
    }

    /// Whether `pattern` matches anywhere in `text`. All the matches of a check share one budget.
    #[cfg(feature = "complex-patterns")]
    pub fn matches(&mut self, pattern: &LazyPattern, text: &str) -> bool {
        pattern.is_match(text, &mut self.tables().pattern_budget)
    }

    /// As [`Self::aside`], with so many steps for patterns. It also gives how many were used.
    #[cfg(feature = "complex-patterns")]
    pub fn within_steps<T>(steps: usize, test: impl FnOnce(&mut Self) -> T) -> (T, usize) {
        Self::aside(|judge| {
            let allowed = judge.tables().pattern_budget.lower_to(steps);
            let outcome = test(judge);
            let left = judge.tables().pattern_budget.lower_to(allowed);
            (outcome, if left == 0 { steps } else { allowed - left })
        })
    }

    /// Queues a check that involves other values or other files.
    #[inline]
    pub fn defer(&mut self, rule: &'static Rule, node: Node<'d>, keyword: &'d Keyword<'d>) {
        if self.claims.capacity() == 0 {
            self.claims.reserve_exact(24);
        }
        self.claims.push(Claim { rule, node, keyword });
    }

    /// Runs `test` with a judge whose findings are dropped.
    pub fn aside<T>(test: impl FnOnce(&mut Self) -> T) -> T {
        test(&mut Self::new(&Reader::PLAIN, Occasion::default()))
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
        if self.calls <= UNREMEMBERED_CALLS || node.size() == 1 {
            return answer(self);
        }
        let question = (number, node.index());
        if let Some(known) = self.tables().remembered.get(&question) {
            return *known;
        }
        let answer = answer(self);
        self.tables().remembered.insert(question, answer);
        answer
    }

    /// Whether the recursive routine with this `number` may skip a node, having reported on it.
    #[inline]
    pub fn has_visited(&mut self, number: usize, node: Node<'d>) -> bool {
        self.calls += 1;
        self.calls > UNREMEMBERED_CALLS && node.size() > 1 && !self.visit(number, node)
    }

    #[cold]
    fn visit(&mut self, number: usize, node: Node<'d>) -> bool {
        self.visited.get_or_insert_default().insert((number, node.index()))
    }

    /// Notes which of an object's keys the format knows, for hosts that refuse only those twice.
    #[inline]
    pub fn known_keys(&mut self, node: Node<'d>, known: &[&str]) {
        if !node.document.tape.repeats.is_empty() {
            self.note_known_keys(node, known);
        }
    }

    #[cold]
    fn note_known_keys(&mut self, node: Node<'d>, known: &[&str]) {
        let keys = node.members().map(|(key, _)| key).filter(|key| known.contains(&key.name()));
        self.tables().known_repeats.extend(keys.map(|key| key.index()));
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

/// The one branch of a `oneOf` that holds.
#[inline]
pub fn only_branch(holds: &[bool]) -> Option<usize> {
    holds.iter().position(|holds| *holds).filter(|_| exactly_one(holds))
}
