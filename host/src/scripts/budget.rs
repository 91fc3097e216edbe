//! The time in workers that the scripts of one plugin share.

use std::cell::Cell;
use std::time::Duration;

use plugspec_runtime::limits;

use super::outline::Flaw;

/// Without optimisation, the parser is about so much slower.
const SLOWDOWN: u32 = if cfg!(debug_assertions) { 20 } else { 1 };
const WHOLE: Duration = limits::SCRIPT_TIME.saturating_mul(SLOWDOWN);
/// A job that is done within this time is free, so that a plugin may have many ordinary scripts.
const QUICK: Duration = Duration::from_millis(100).saturating_mul(SLOWDOWN);

/// Many costly scripts, or one that is read in several dialects, take no longer than one.
#[derive(Default)]
pub(super) struct Budget {
    spent: Cell<Duration>,
}

impl Budget {
    pub fn left(&self) -> Result<Duration, Flaw> {
        WHOLE.checked_sub(self.spent.get()).ok_or(Flaw::OutOfTime)
    }

    /// Records a job that took `time`, and ended with `flaw`.
    pub fn charge(&self, time: Duration, flaw: Option<&Flaw>) {
        let is_cut_off =
            matches!(flaw, Some(Flaw::OutOfMemory | Flaw::OutOfTime | Flaw::WorkerFailed));
        if is_cut_off || time > QUICK {
            self.spent.set(self.spent.get() + time);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn left_after(jobs: u32, time: Duration, flaw: Option<&Flaw>) -> Option<Duration> {
        let budget = Budget::default();
        (0..jobs).for_each(|_| budget.charge(time, flaw));
        budget.left().ok()
    }

    #[test]
    fn a_slow_job_counts_although_it_ends_in_time() {
        let mistake = Flaw::Syntax { span: Default::default(), cause: String::new() };
        for flaw in [None, Some(&mistake)] {
            assert_eq!(left_after(1, WHOLE * 3 / 4, flaw), Some(WHOLE / 4));
            assert_eq!(left_after(2, WHOLE * 3 / 4, flaw), None);
        }
    }

    #[test]
    fn a_quick_job_counts_only_if_it_is_cut_off() {
        assert_eq!(left_after(1_000, QUICK, None), Some(WHOLE));
        assert_eq!(left_after(1_000, QUICK, Some(&Flaw::OutOfMemory)), None);
    }
}
