//! How much work the patterns of one check may do between them.

use std::cell::Cell;

/// About a second's worth.
const STEPS: usize = 200_000_000;

thread_local! {
    static LEFT: Cell<usize> = const { Cell::new(STEPS) };
    static SPENT_ON: Cell<Option<(&'static str, usize)>> = const { Cell::new(None) };
}

#[inline]
pub(crate) fn renew() {
    LEFT.set(STEPS);
    SPENT_ON.set(None);
}

/// The pattern that used the budget up, and the address of the text that it was matching.
#[inline]
pub(crate) fn spent_on() -> Option<(&'static str, usize)> {
    SPENT_ON.get()
}

/// Runs a matcher, which takes its steps from what is left and gives `None` if that is too little.
pub(super) fn spend(
    pattern: &'static str,
    text: &str,
    matcher: impl FnOnce(&mut usize) -> Option<bool>,
) -> bool {
    let mut left = LEFT.get();
    let verdict = matcher(&mut left);
    LEFT.set(if verdict.is_some() { left } else { 0 });
    if verdict.is_none() && spent_on().is_none() {
        SPENT_ON.set(Some((pattern, text.as_ptr().addr())));
    }
    verdict == Some(true)
}
