//! What only the full module has: schemas given as text, packages, and descriptions.

mod caller;
mod checking;
mod compile;
mod describe;
mod package;
mod rules;
