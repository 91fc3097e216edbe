//! TypeScript declarations.
//!
//! TypeScript can say more than Rust, so they are made from the model, one JSON type at a time. The
//! shapes only lend their names. Every valid value has its declared type.

mod arrays;
mod objects;
mod variants;
mod writer;

use crate::model::Model;
use crate::shape::Shapes;
pub(super) use writer::{distinct, indented};

pub(super) fn text<'m>(model: &'m Model<'m>, shapes: &'m Shapes<'m>) -> String {
    writer::Writer::new(model, shapes).finish()
}
