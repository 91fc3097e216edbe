//! Shares out a number of steps among many questions to a prover.

use super::{Formula, Outcome, Prover, Sample};

pub(crate) struct Budget {
    /// How many steps one question may take.
    pub steps_each: usize,
    /// How many the searches may still take together.
    pub steps_left: usize,
}

impl Budget {
    /// A value of which all of `parts` are true.
    pub fn find(&mut self, prover: &mut Prover, parts: &[Formula]) -> Outcome {
        let allowed = self.steps_each.min(self.steps_left);
        let goal = prover.formulas.all(parts.iter().copied());
        prover.allow(allowed);
        let outcome = prover.find(goal);
        self.steps_left -= allowed - prover.steps_left();
        outcome
    }

    /// Whether a value may satisfy a formula. It errs towards yes.
    pub fn may_hold(&self, prover: &mut Prover, formula: Formula, value: &Sample) -> bool {
        prover.allow(self.steps_each);
        prover.holds(formula, value) || !prover.spend(1)
    }
}
