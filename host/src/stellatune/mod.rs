//! Stellatune: routing, the choice of a decoder, component lifecycles and install receipts.
//!
//! ```
//! use plugspec::stellatune::{AbilityKind, Manifest};
//! use plugspec_host::stellatune::Routes;
//!
//! let manifest = Manifest::parse(r#"{
//!     "schema_version": 1, "api_version": 1, "id": "org.example.chip", "name": "Chip", "version": "1.0.0",
//!     "components": [{ "id": "main", "path": "chip.wasm", "world": "decoder-plugin", "abilities": [
//!         { "kind": "decoder", "type_id": "sid", "decoder": { "ext_scores": [{ "ext": "sid", "score": 90 }] } }
//!     ] }]
//! }"#)?.manifest;
//! let routes = Routes::new([&manifest]);
//! assert_eq!(routes.get("org.example.chip", AbilityKind::Decoder, "sid").unwrap().component.id, "main");
//! assert_eq!(routes.decoders(".SID")[0].0, 90);
//! # Ok::<(), plugspec::Report>(())
//! ```

mod lifecycle;

mod routes;

pub use lifecycle::{CallPath, DisableReason, Enabled, Instance};
#[cfg(feature = "shipped-extensions")]
pub(crate) use routes::normal_extension;
pub use routes::{Route, Routes};

pub use crate::store::receipt::Status;

/// Compares an installed plugin's manifest with its receipt, `.install.json`.
pub fn status(folder: &std::path::Path) -> Status {
    crate::store::receipt::status(&(&plugspec::stellatune::FORMAT).into(), folder)
}
