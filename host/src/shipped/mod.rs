//! The extensions of the formats that ship with plugspec.

mod haloforge;
mod lyrico;
mod mydaw;
mod simplewebserver;
mod stellatune;

use std::sync::Arc;

use crate::extension::Extension;

/// The extensions of the shipped formats. They describe what each host does with a plugin, and give
/// Lyrico and HaloForge their catalogues.
pub fn shipped_extensions() -> Vec<Arc<dyn Extension>> {
    vec![
        Arc::new(haloforge::HaloForge),
        Arc::new(lyrico::Lyrico),
        Arc::new(mydaw::MyDaw),
        Arc::new(simplewebserver::SimpleWebServer),
        Arc::new(stellatune::Stellatune),
    ]
}

/// The last segment of a path, as either system writes it.
fn last_segment(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

fn unless_blank(text: String) -> Option<String> {
    (!text.trim().is_empty()).then_some(text)
}
