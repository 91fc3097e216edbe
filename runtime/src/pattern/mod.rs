//! The matchers of patterns. The generator picks the cheapest that is exact for each.

#[cfg(feature = "complex-patterns")]
mod automaton;
#[cfg(feature = "complex-patterns")]
mod backtrack;
#[cfg(feature = "complex-patterns")]
mod budget;
#[cfg(feature = "complex-patterns")]
mod lazy;
mod machine;
#[cfg(feature = "complex-patterns")]
mod memo;
#[cfg(feature = "complex-patterns")]
mod simulate;

#[cfg(feature = "complex-patterns")]
pub use automaton::Automaton;
#[cfg(feature = "complex-patterns")]
pub(crate) use budget::Budget;
#[cfg(feature = "complex-patterns")]
pub use lazy::LazyPattern;
pub use machine::{MATCH, MISMATCH, final_state, row};
