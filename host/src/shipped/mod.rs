//! The extensions of the formats that ship with plugspec.

mod haloforge;
mod lyrico;

use std::sync::Arc;

use crate::extension::Extension;

/// The extensions of the shipped formats, which give Lyrico and HaloForge their catalogues.
pub fn shipped_extensions() -> Vec<Arc<dyn Extension>> {
    vec![Arc::new(haloforge::HaloForge), Arc::new(lyrico::Lyrico)]
}
