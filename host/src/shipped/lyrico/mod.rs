//! Lyrico's extension.

mod catalogue;

use crate::extension::{Catalogue, Extension};

pub(super) struct Lyrico;

impl Extension for Lyrico {
    fn format(&self) -> &str {
        "lyrico"
    }

    fn catalogue(&self) -> Option<&dyn Catalogue> {
        Some(self)
    }
}
