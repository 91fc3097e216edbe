//! The search for a value, and what it remembers.

use std::rc::Rc;

use foldhash::HashMap;

use super::formula::{Formula, Formulas};
use super::matcher::Matcher;
use super::sample::{Sample, Sort};

/// How deep a proof may follow members and items.
const MAX_DEPTH: usize = 400;
/// How many values a sample may be made of.
const MAX_SAMPLE_SIZE: usize = 20_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Found(Sample),
    /// It is proven that there is no such value.
    Empty,
    Unknown,
}

impl Outcome {
    /// The outcome of two ways to find a value.
    pub(super) fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Found(_) => self,
            Self::Empty => other(),
            Self::Unknown => other().unproven(),
        }
    }

    /// The outcome of a search that left some values out.
    pub(super) fn unproven(self) -> Self {
        if self == Self::Empty { Self::Unknown } else { self }
    }

    pub fn found(self) -> Option<Sample> {
        if let Self::Found(sample) = self { Some(sample) } else { None }
    }
}

enum Progress {
    /// It is being searched for, and whether another search has counted on its being empty.
    Open {
        is_relied_on: bool,
    },
    Done(Outcome),
}

pub(crate) struct Prover {
    pub formulas: Formulas,
    /// Whether values may come from Lua.
    pub(super) has_empty_tables: bool,
    /// Whether an evaluation has met an opaque term.
    pub(super) has_guessed: bool,
    pub(super) spelt_out: HashMap<Formula, Formula>,
    pub(super) matchers: HashMap<Rc<str>, Rc<Matcher>>,
    /// Steps bound the time, and give every machine the same answers.
    steps_left: usize,
    depth_left: usize,
    goals: HashMap<Formula, Progress>,
    /// The goals that were proven empty, in that order.
    proven: Vec<Formula>,
}

impl Prover {
    pub fn new(has_empty_tables: bool) -> Self {
        let (spelt_out, matchers, goals, proven) = Default::default();
        Self {
            formulas: Formulas::new(),
            has_empty_tables,
            has_guessed: false,
            spelt_out,
            matchers,
            steps_left: 0,
            depth_left: MAX_DEPTH,
            goals,
            proven,
        }
    }

    /// Lets the next calls take so many steps together.
    pub fn allow(&mut self, steps: usize) {
        self.steps_left = steps;
    }

    pub fn steps_left(&self) -> usize {
        self.steps_left
    }

    /// Says whether there are any left.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    pub fn is_empty(&mut self, parts: impl IntoIterator<Item = Formula>) -> bool {
        let goal = self.formulas.all(parts);
        self.find(goal) == Outcome::Empty
    }

    /// A value of which `goal` is true.
    pub fn find(&mut self, goal: Formula) -> Outcome {
        match self.goals.get_mut(&goal) {
            _ if goal == Formula::FALSE => return Outcome::Empty,
            Some(Progress::Done(outcome)) => return outcome.clone(),
            // The smallest value that meets a goal holds no other that does.
            Some(Progress::Open { is_relied_on }) => {
                *is_relied_on = true;
                return Outcome::Empty;
            }
            None if self.depth_left == 0 => return Outcome::Unknown,
            None => {}
        }
        self.goals.insert(goal, Progress::Open { is_relied_on: false });
        let proven_before = self.proven.len();
        self.depth_left -= 1;
        let outcome = crate::stack::grown(|| self.find_of_any_sort(goal));
        self.depth_left += 1;

        let has_steps = self.spend(1);
        let outcome = match outcome {
            Outcome::Found(sample) if sample.size_within(MAX_SAMPLE_SIZE).is_none() => {
                Outcome::Unknown
            }
            outcome if has_steps => outcome,
            _ => Outcome::Unknown,
        };
        let progress = self.goals.remove(&goal);
        if outcome == Outcome::Empty {
            self.proven.push(goal);
        } else if matches!(progress, Some(Progress::Open { is_relied_on: true })) {
            for doubtful in self.proven.drain(proven_before..) {
                self.goals.remove(&doubtful);
            }
        }
        if has_steps {
            self.goals.insert(goal, Progress::Done(outcome.clone()));
        }
        outcome
    }

    fn find_of_any_sort(&mut self, goal: Formula) -> Outcome {
        let sorts =
            Sort::OF_JSON.into_iter().chain(self.has_empty_tables.then_some(Sort::EmptyTable));
        sorts
            .fold(Outcome::Empty, |outcome, sort| outcome.or_else(|| self.find_of_sort(goal, sort)))
    }

    /// A value like `found` that is nested less deeply, if there is one. In a recursive schema the first
    /// that turns up may have gone a long way round.
    pub fn shallowest(&mut self, goal: Formula, found: Sample) -> Sample {
        let (kept, proven) = (std::mem::take(&mut self.goals), std::mem::take(&mut self.proven));
        let mut shallow = None;
        for depth in 1..=found.depth() {
            self.depth_left = depth;
            self.goals = HashMap::from_iter(
                proven.iter().map(|empty| (*empty, Progress::Done(Outcome::Empty))),
            );
            self.spend(proven.len() / 4);
            shallow = self.find(goal).found();
            if shallow.is_some() || !self.spend(1) {
                break;
            }
        }
        (self.goals, self.proven, self.depth_left) = (kept, proven, MAX_DEPTH);
        shallow.unwrap_or(found)
    }
}
