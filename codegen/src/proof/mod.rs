//! Finds a value that some subschemas accept and others refuse, or proves that there is none.
//!
//! A subschema becomes a formula over facts about one value. The search picks a way through its
//! alternatives, and one file for each kind of value says whether the chosen facts can hold together.
//! [`Outcome::Empty`] is a proof. Whatever is not reasoned about exactly gives [`Outcome::Unknown`].

mod arrays;
mod budget;
mod case;
mod demand;
mod evaluate;
mod extensions;
mod formula;
mod guesses;
mod matcher;
mod migration;
mod numbers;
mod objects;
mod recursion;
mod sample;
mod search;
mod strings;
mod translate;
mod unfold;

pub(crate) use budget::Budget;
pub(crate) use demand::Demand;
pub(crate) use formula::Formula;
pub(crate) use migration::before_migration;
pub(crate) use sample::{Sample, Sort};
pub(crate) use search::{Outcome, Prover};
pub(crate) use translate::{Subject, Translation};
