//! How an `x-` keyword gets from a schema into the runtime's structs.
//!
//! Its shape, defaults and documentation are in the meta-schema, and its fields in [`each_record!`].

mod annotations;
mod stated;
mod table;

pub(crate) use annotations::{EmbeddedJson, StatedFix, StatedRule};
pub(crate) use stated::{CLAIM_NAMES, Misstatement, Stated, Statement, is_namesake, read_claims};
pub(crate) use table::{each_choice, each_claim, each_record};
