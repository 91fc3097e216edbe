//! The result of a comparison.

use std::fmt;

/// How many characters of an example a line shows.
const SHOWN_CHARACTERS: usize = 1000;

/// What a change does to a format's users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    /// It is proven that every manifest which was valid still is, unless it already used a key that
    /// the schema only now describes.
    Additive,
    /// Neither a proof nor an example was found.
    Undecided,
    /// A valid manifest becomes invalid or changes meaning, or a name goes away.
    Breaking,
}

impl fmt::Display for Impact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["additive", "undecided", "breaking"][*self as usize])
    }
}

/// What a breaking change breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Breaks {
    /// Files that were valid.
    Manifests,
    /// Code that uses a Rust item, a default or a rule id.
    Programs,
}

impl fmt::Display for Breaks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["manifests", "programs"][*self as usize])
    }
}

/// One difference between two schemas. It displays as one line.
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
    /// What it breaks, if it is breaking.
    pub breaks: Option<Breaks>,
    /// A manifest, as JSON, that the old schema takes and the new one refuses.
    pub example: Option<String>,
    /// Whether `x-format.migrations` takes the manifests that it concerns across.
    pub is_migrated: bool,
}

impl Change {
    fn new(pointer: String, impact: Impact, description: String) -> Self {
        let (correction, breaks, example, is_migrated) = Default::default();
        Self { pointer, impact, description, correction, breaks, example, is_migrated }
    }

    pub(super) fn additive(pointer: String, description: String) -> Self {
        Self::new(pointer, Impact::Additive, description)
    }

    pub(super) fn undecided(pointer: String, description: String) -> Self {
        Self::new(pointer, Impact::Undecided, description)
    }

    pub(super) fn breaking(breaks: Breaks, pointer: String, description: String) -> Self {
        Self { breaks: Some(breaks), ..Self::new(pointer, Impact::Breaking, description) }
    }

    fn is_excused(&self) -> bool {
        self.correction.is_some() || self.is_migrated
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.pointer, self.description)?;
        if let Some(breaks) = self.breaks {
            write!(f, "; breaks {breaks}")?;
        }
        if let Some(example) = &self.example {
            match example.char_indices().nth(SHOWN_CHARACTERS) {
                Some((end, _)) => {
                    write!(f, " such as {}… ({} bytes in all)", &example[..end], example.len())?
                }
                None => write!(f, " such as {example}")?,
            }
        }
        if self.is_migrated {
            f.write_str(" (migrated)")?;
        }
        self.correction.iter().try_for_each(|reason| write!(f, " (corrected: {reason})"))
    }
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
    /// Whether a new version, a correction or a migration covers every breaking change.
    pub fn is_allowed(&self) -> bool {
        self.excuses(Impact::Breaking)
    }

    /// As [`Self::is_allowed`], with each undecided change taken for a breaking one.
    pub fn is_allowed_strictly(&self) -> bool {
        self.excuses(Impact::Undecided)
    }

    fn excuses(&self, least: Impact) -> bool {
        let is_harmless = |change: &Change| change.impact < least || change.is_excused();
        self.version_rose || self.changes.iter().all(is_harmless)
    }
}
