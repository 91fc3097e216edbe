//! What a schema's changes do to manifests that were valid, and to programs that read them.

mod names;
mod values;
mod walk;

use std::fmt;

pub(crate) use walk::compare;

/// What a change does to a format's users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    /// Everything that worked still does.
    Additive,
    /// Only a person can tell, as with a rewritten pattern.
    Undecided,
    /// A valid manifest becomes invalid or changes meaning, or a name goes away.
    Breaking,
}

impl fmt::Display for Impact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["additive", "undecided", "breaking"][*self as usize])
    }
}

/// One difference between two schemas.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Change {
    /// Where it is: `#` and a JSON Pointer, after the file's name if that is not the root schema.
    pub pointer: String,
    /// What it does to users.
    pub impact: Impact,
    /// What changed.
    pub description: String,
    /// The reason, if `x-format.corrections` newly records it.
    pub correction: Option<String>,
}

/// The differences between two revisions of a schema.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// In order of pointer.
    pub changes: Vec<Change>,
    /// Whether `x-format.version` is higher than it was.
    pub version_rose: bool,
}

impl Comparison {
    /// Whether every breaking change is covered by a new version or recorded as a correction.
    pub fn is_allowed(&self) -> bool {
        self.version_rose
            || self
                .changes
                .iter()
                .all(|change| change.impact != Impact::Breaking || change.correction.is_some())
    }
}
