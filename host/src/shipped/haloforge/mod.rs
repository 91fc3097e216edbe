//! HaloForge's extension.

mod catalogue;

use crate::extension::{Catalogue, Extension};

pub(super) struct HaloForge;

impl Extension for HaloForge {
    fn format(&self) -> &str {
        "haloforge"
    }

    fn catalogue(&self) -> Option<&dyn Catalogue> {
        Some(self)
    }
}
