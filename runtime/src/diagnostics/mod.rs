//! Rules, the findings that break them, and the report that users get.

pub mod builtin;
mod edit;
mod finding;
mod ledger;
#[cfg(feature = "render")]
mod render;
mod report;
mod rule;

pub use edit::{Edit, Fix};
pub use finding::Finding;
pub(crate) use finding::{Expected, shown, subject};
pub(crate) use ledger::{Ledger, NodeSet};
#[cfg(feature = "render")]
pub use render::render;
pub use report::{Diagnostic, Label, Loaded, Report};
pub use rule::{Origin, Rule, Severity};
