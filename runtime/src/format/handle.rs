//! A format that may have been loaded at run time, and can be dropped.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use super::seat::Occupant;
use super::{Engine, Format};
use crate::diagnostics::Rule;
use crate::keywords::Facts;

/// Keeps a format alive, and has all the methods of a [`Format`].
///
/// `Generator::compile` in `plugspec-codegen` gives one for a schema that is read at run time. Clones
/// share that schema, and the last one to be dropped frees it. Only the format's names and rules
/// stay, once for all schemas that have the same. A generated format converts with [`From`].
#[derive(Clone)]
pub struct FormatHandle {
    format: &'static Format,
    occupant: Option<Arc<Occupant>>,
}

impl FormatHandle {
    /// As [`Format::schema`], but the text is freed with the handle.
    pub fn schema(&self) -> &str {
        self.engine().schema()
    }

    /// As [`Format::editor_schema`], but the text is freed with the handle.
    pub fn editor_schema(&self) -> &str {
        self.engine().editor_schema()
    }
}

#[doc(hidden)]
impl FormatHandle {
    /// `rules` are the schema's own, in order of id.
    pub fn new(engine: Arc<dyn Engine>, rules: &[&'static Rule]) -> Self {
        let occupant = Occupant::new(engine, rules);
        Self { format: occupant.format, occupant: Some(occupant) }
    }

    #[inline]
    pub fn engine(&self) -> &dyn Engine {
        match &self.occupant {
            Some(occupant) => &*occupant.engine,
            None => &self.format.definition,
        }
    }

    pub fn facts(&self) -> &Facts<'_> {
        self.engine().facts()
    }

    /// For a released field. It stands for this format only while a handle lives.
    pub fn as_static(&self) -> &'static Format {
        self.format
    }
}

impl From<&'static Format> for FormatHandle {
    fn from(format: &'static Format) -> Self {
        Self { format, occupant: format.occupant() }
    }
}

impl From<&FormatHandle> for FormatHandle {
    fn from(handle: &FormatHandle) -> Self {
        handle.clone()
    }
}

impl Deref for FormatHandle {
    type Target = Format;

    fn deref(&self) -> &Format {
        self.format
    }
}

/// As for [`Format`].
impl PartialEq for FormatHandle {
    fn eq(&self, other: &Self) -> bool {
        self.format == other.format
    }
}

impl fmt::Debug for FormatHandle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.format.fmt(f)
    }
}
