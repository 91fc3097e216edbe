//! How much work the patterns of one check may do between them.

use foldhash::HashMap;

use super::memo::Memo;

/// About a second's worth.
const STEPS: usize = 200_000_000;
/// Less work than this is not worth remembering.
const STEPS_WITHOUT_MEMO: usize = 100_000;

/// What the patterns of one check may still spend, and what they have learnt so far.
#[derive(Debug)]
pub(crate) struct Budget {
    pub(super) steps: usize,
    /// By the address of an automaton, and its pass.
    pub(super) memos: HashMap<(usize, usize), Memo>,
    /// The pattern that used the steps up, and the address of the text that it was matching.
    pub spent_on: Option<(String, usize)>,
}

impl Default for Budget {
    fn default() -> Self {
        Self { steps: STEPS, memos: HashMap::default(), spent_on: None }
    }
}

impl Budget {
    /// Leaves at most so many steps, and gives how many that is.
    pub fn lower_to(&mut self, steps: usize) -> usize {
        self.steps = self.steps.min(steps);
        self.steps
    }

    /// Whether a memo pays, if the next match could take `worst_case` steps without one.
    pub(super) fn needs_memo(&self, worst_case: usize) -> bool {
        STEPS - self.steps > STEPS_WITHOUT_MEMO || worst_case > STEPS / 20
    }

    /// Notes that the steps ran out while `pattern` was matched against `text`.
    pub(super) fn exhaust(&mut self, pattern: &str, text: &str) {
        self.steps = 0;
        self.spent_on.get_or_insert_with(|| (pattern.to_owned(), text.as_ptr().addr()));
    }
}
