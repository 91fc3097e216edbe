//! One way through the alternatives of a goal, for values of one sort.
//!
//! The facts chosen so far give a sample. Only an alternative that this sample fails is split, so
//! the many that have nothing to do with the goal cost little.

use foldhash::HashSet;
use plugspec_runtime::support::Types;

use super::formula::{Formula, Term};
use super::sample::{Sample, Sort};
use super::search::{Outcome, Prover};

/// How far a look at a formula goes into its parts.
const GLANCE_DEPTH: usize = 4;
/// How many alternatives are split in a row without a sample to show which matter.
const BLIND_SPLITS: usize = 3;

struct Case {
    sort: Sort,
    assumed: HashSet<Formula>,
    /// The same in their order, to take them back.
    trail: Vec<Formula>,
    facts: Vec<Formula>,
    /// The negations of [`Term::All`], of whose parts one must be false.
    alternatives: Vec<Formula>,
}

impl Case {
    /// Runs `attempt`, and takes back what it assumed.
    fn trying<T>(&mut self, attempt: impl FnOnce(&mut Self) -> T) -> T {
        let lengths = [&self.trail, &self.facts, &self.alternatives].map(Vec::len);
        let outcome = attempt(self);
        for formula in self.trail.drain(lengths[0]..) {
            self.assumed.remove(&formula);
        }
        self.facts.truncate(lengths[1]);
        self.alternatives.truncate(lengths[2]);
        outcome
    }
}

impl Prover {
    pub(super) fn find_of_sort(&mut self, goal: Formula, sort: Sort) -> Outcome {
        let (assumed, trail, facts, alternatives) = Default::default();
        let mut case = Case { sort, assumed, trail, facts, alternatives };
        // Most goals name a type, and so end here for all sorts but one.
        if self.glance(&case, goal, 2) == Some(false) {
            return Outcome::Empty;
        }
        self.find_in(&mut case, goal, BLIND_SPLITS)
    }

    fn find_in(&mut self, case: &mut Case, chosen: Formula, blind_splits: usize) -> Outcome {
        let Some(open) = self.follow(case, chosen) else { return Outcome::Empty };
        let (failed, blind_splits) = match self.of_facts(case) {
            Outcome::Empty => return Outcome::Empty,
            Outcome::Unknown if blind_splits == 0 || open.is_empty() => return Outcome::Unknown,
            Outcome::Unknown => (open, blind_splits - 1),
            Outcome::Found(sample) => {
                let mut failed = open;
                failed.retain(|options| !options.iter().any(|one| self.holds(*one, &sample)));
                if failed.is_empty() {
                    return Outcome::Found(sample);
                }
                (failed, blind_splits)
            }
        };
        let mut outcome = Outcome::Empty;
        for option in self.narrowest(case, failed) {
            if !self.spend(1) {
                return Outcome::Unknown;
            }
            let attempt = |case: &mut Case| self.find_in(case, option, blind_splits);
            outcome = outcome.or_else(|| crate::stack::grown(|| case.trying(attempt)));
        }
        outcome
    }

    /// The options of the alternative that has the fewest which fit the facts.
    fn narrowest(&mut self, case: &mut Case, mut failed: Vec<Vec<Formula>>) -> Vec<Formula> {
        if failed.len() == 1 {
            return failed.remove(0);
        }
        failed.sort_by_key(Vec::len);
        let mut best: Option<Vec<Formula>> = None;
        for options in failed {
            let enough = best.as_ref().map_or(usize::MAX, Vec::len);
            if enough <= 1 || !self.spend(1) {
                return best.unwrap_or(options);
            }
            let fits = |option: &Formula| {
                case.trying(|case| {
                    self.follow(case, *option).is_some() && self.of_facts(case) != Outcome::Empty
                })
            };
            let fitting = Vec::from_iter(options.into_iter().filter(fits).take(enough));
            if fitting.len() < enough {
                best = Some(fitting);
            }
        }
        best.unwrap_or_default()
    }

    /// Assumes a formula and all that follows at once. Gives the options of each alternative that is
    /// still open, or `None` on a contradiction.
    fn follow(&mut self, case: &mut Case, formula: Formula) -> Option<Vec<Vec<Formula>>> {
        let mut forced = vec![formula];
        loop {
            self.assume(case, std::mem::take(&mut forced))?;
            let mut open = Vec::new();
            for alternative in &case.alternatives {
                match self.options(case, *alternative) {
                    None => {}
                    Some(options) if options.len() > 1 => open.push(options),
                    Some(options) => forced.push(*options.first()?),
                }
            }
            if forced.is_empty() {
                return Some(open);
            }
        }
    }

    /// Those that may still be true, or `None` if one certainly is.
    fn options(&mut self, case: &Case, alternative: Formula) -> Option<Vec<Formula>> {
        let Term::All(parts) = &*self.formulas.term(alternative).clone() else { return None };
        let mut options = Vec::new();
        for part in parts {
            match self.glance(case, !*part, GLANCE_DEPTH) {
                Some(true) => return None,
                Some(false) => {}
                None => options.push(!*part),
            }
        }
        Some(options)
    }

    fn assume(&mut self, case: &mut Case, mut pending: Vec<Formula>) -> Option<()> {
        while let Some(formula) = pending.pop() {
            self.spend(1);
            match self.glance(case, formula, 0) {
                Some(false) => return None,
                _ if !case.assumed.insert(formula) => continue,
                _ => case.trail.push(formula),
            }
            if let Some(unfolded) = self.unfolded(formula) {
                pending.push(unfolded);
                continue;
            }
            match &*self.formulas.term(formula).clone() {
                Term::All(_) if formula.is_negated() => case.alternatives.push(formula),
                Term::All(parts) => pending.extend(parts.iter().rev()),
                Term::Opaque { breach, .. } => {
                    let guess = breach.negated_if(!formula.is_negated());
                    let otherwise = self.formulas.of(Term::Unknowable);
                    pending.push(self.formulas.any([guess, otherwise]));
                }
                Term::Is(_) => {}
                term if term.types().unwrap_or(Types::ALL).overlaps(case.sort.types()) => {
                    case.facts.push(formula)
                }
                _ => {}
            }
        }
        Some(())
    }

    /// Whether a formula is true in a case, if that is plain to see.
    fn glance(&mut self, case: &Case, formula: Formula, depth: usize) -> Option<bool> {
        self.spend(1);
        if case.assumed.contains(&formula) {
            return Some(true);
        }
        if case.assumed.contains(&!formula) {
            return Some(false);
        }
        let term = self.formulas.term(formula);
        let is_of_sort = term.types().map(|types| types.overlaps(case.sort.types()));
        let truth = match &**term {
            Term::Is(_) => is_of_sort?,
            _ if is_of_sort == Some(false) => false,
            Term::All(parts) if parts.is_empty() => true,
            Term::All(_) if depth > 0 => {
                let Term::All(parts) = &*term.clone() else { return None };
                let mut truth = Some(true);
                for part in parts {
                    match self.glance(case, *part, depth - 1) {
                        Some(false) => return Some(formula.is_negated()),
                        Some(true) => {}
                        None => truth = None,
                    }
                }
                truth?
            }
            _ => return None,
        };
        Some(truth != formula.is_negated())
    }

    /// A value of which all the facts are true.
    fn of_facts(&mut self, case: &Case) -> Outcome {
        if !self.spend(case.facts.len() + 1) {
            return Outcome::Unknown;
        }
        let unknowable = self.formulas.of(Term::Unknowable);
        let facts = Vec::from_iter(case.facts.iter().copied().filter(|fact| *fact != unknowable));
        let listed = facts.iter().filter(|fact| !fact.is_negated()).find_map(|fact| {
            let Term::Among(samples) = &**self.formulas.term(*fact) else { return None };
            Some(Vec::from_iter(samples.iter().filter(|one| one.sort() == case.sort).cloned()))
        });
        let outcome = match (listed, case.sort) {
            (Some(listed), _) => self.first_that_fits(listed, &facts),
            (_, Sort::Null) => self.first_that_fits([Sample::Null], &facts),
            (_, Sort::EmptyTable) => self.first_that_fits([Sample::EmptyTable], &facts),
            (_, Sort::Boolean) => self.first_that_fits([true, false].map(Sample::Boolean), &facts),
            (_, Sort::Number) => self.number(&facts),
            (_, Sort::String) => self.string(&facts),
            (_, Sort::Array) => self.array(&facts),
            (_, Sort::Object) => self.object(&facts),
        };
        match outcome {
            Outcome::Found(_) if facts.len() < case.facts.len() => Outcome::Unknown,
            outcome => outcome,
        }
    }

    /// [`Outcome::Empty`] if none does.
    pub(super) fn first_that_fits(
        &mut self,
        samples: impl IntoIterator<Item = Sample>,
        facts: &[Formula],
    ) -> Outcome {
        let fits = |sample: &Sample| facts.iter().all(|fact| self.holds(*fact, sample));
        samples.into_iter().find(fits).map_or(Outcome::Empty, Outcome::Found)
    }
}
