//! Which branch of a union the author came closest to.
//!
//! Each branch pays for what it would have the author change. Take `{"type": "git", "path": "a"}`
//! and two closed branches, each with a constant `type`:
//!
//! | Branch | `type` | `path` | Lacks | Cost |
//! |---|---|---|---|---|
//! | `git`, which needs `url` | fits: 0 | another branch's key: 4 | `url`: 4 | 8 |
//! | `local`, which needs `path` | another branch's tag: 20 | fits: 0 | | 20 |
//!
//! So the author is told to replace `path` with `url`, and not to change the `type`.

use super::trial::Trial;
use crate::diagnostics::{Expected, Finding};
use crate::document::Node;

/// Something is wrong within a member. Up to two further mistakes there cost 1 each.
const MISTAKE_INSIDE: usize = 2;
/// A member would have to be replaced as a whole.
const REFUSED_MEMBER: usize = 3;
/// The branch has no use for a key that another knows.
const OTHER_BRANCHES_KEY: usize = 4;
const MISSING_KEY: usize = 4;
/// The value itself is wrong, as with too few items.
const MISTAKE_AT_TOP: usize = 5;
/// A string is none of the branch's choices, and another branch takes it.
const OTHER_BRANCHES_CHOICE: usize = 5;
/// A string is not the branch's only choice, and another branch takes it.
const OTHER_BRANCHES_TAG: usize = 20;

/// How far a value is from a branch. The nearer one is the lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Distance {
    pub cost: usize,
    /// How much of the value the branch would replace. One that fits further down replaces less.
    replaced_nodes: usize,
}

/// What one branch says of one member or item.
struct Opinion<'t> {
    mistakes: usize,
    /// What it would have in its place, if it refuses the child as a whole.
    replacement: Option<&'t Expected>,
    /// Whether it lists the child's key. Every branch knows an item.
    knows_it: bool,
    lists_keys: bool,
}

/// What the branches together say of that child.
struct Consensus {
    is_known: bool,
    is_accepted: bool,
}

/// The distance of `node` from each trial's branch.
pub(super) fn distances(trials: &[Trial], node: Node) -> Vec<Distance> {
    let faulty_nodes = Vec::from_iter(trials.iter().map(faulty_nodes));
    let mut distances = Vec::from_iter(trials.iter().map(|trial| Distance {
        cost: cost_at_top(trial, node),
        replaced_nodes: replaced_nodes(trial, node),
    }));
    let mut opinions = Vec::new();
    for child in node.children() {
        opinions.clear();
        for (trial, faulty_nodes) in trials.iter().zip(&faulty_nodes) {
            opinions.push(Opinion::of(trial, faulty_nodes, child));
        }
        let consensus = Consensus {
            is_known: opinions.iter().any(|one| one.knows_it),
            is_accepted: opinions.iter().any(|one| one.knows_it && one.mistakes == 0),
        };
        for (distance, opinion) in distances.iter_mut().zip(&opinions) {
            distance.cost += opinion.cost(child, &consensus);
        }
    }
    distances
}

fn cost_at_top(trial: &Trial, node: Node) -> usize {
    let of_value = if trial.error_at(node.index()).is_some() { MISTAKE_AT_TOP } else { 0 };
    of_value + MISSING_KEY * trial.missing(node).count()
}

fn replaced_nodes(trial: &Trial, node: Node) -> usize {
    let replaces = |one: &&Finding| one.expected.as_deref().is_some_and(Expected::replaces);
    let replaced = trial.errors().filter(replaces).filter_map(|finding| finding.node);
    replaced.map(|index| node.document.node(index).size() - 1).sum()
}

/// In order, once for each error.
fn faulty_nodes(trial: &Trial) -> Vec<usize> {
    let mut nodes = Vec::from_iter(trial.errors().filter_map(|finding| finding.node));
    nodes.sort_unstable();
    nodes
}

impl<'t> Opinion<'t> {
    fn of(trial: &'t Trial, faulty_nodes: &[usize], child: Node) -> Self {
        let faults_before = |end| faulty_nodes.partition_point(|index| *index < end);
        let (start, end) = (child.key().unwrap_or(child).index(), child.index() + child.size());
        let mistakes = faults_before(end) - faults_before(start);
        let expected = if mistakes > 0 { trial.expected_at(child.index()) } else { None };
        Self {
            mistakes,
            replacement: expected.filter(|expected| expected.replaces()),
            knows_it: child.key().is_none_or(|key| trial.keys.contains(&key.name())),
            lists_keys: !trial.keys.is_empty(),
        }
    }

    fn cost(&self, child: Node, consensus: &Consensus) -> usize {
        let choices = self.replacement.map_or(0, Expected::constants);
        if consensus.is_accepted && child.is_string() && choices > 0 {
            return if choices == 1 { OTHER_BRANCHES_TAG } else { OTHER_BRANCHES_CHOICE };
        }
        // A branch that lists no keys and finds nothing wrong takes any key.
        let takes_any_key = !self.lists_keys && self.mistakes == 0;
        if consensus.is_known && !self.knows_it && !takes_any_key {
            return OTHER_BRANCHES_KEY;
        }
        match self.mistakes {
            0 => 0,
            _ if self.replacement.is_some() => REFUSED_MEMBER,
            mistakes => MISTAKE_INSIDE + (mistakes - 1).min(2),
        }
    }
}
