//! Loads a manifest into a type that the host has written itself.

use serde::de::DeserializeOwned;

use super::engine::Engine;
use super::migrating::migrated;
use crate::diagnostics::{Finding, Loaded, Report, builtin, subject};
use crate::document::{Input, Refusal};
use crate::syntax::Reading;
use crate::text::printable;

/// How a manifest gets to the type.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    /// Whether it goes through the format's migrations.
    pub migrates: bool,
    /// Whether the type is kept from seeing a `$schema` at the top.
    pub spares_schema_key: bool,
}

/// A valid manifest as a `T`. What `T` itself refuses is an error at that value.
pub fn load_own<T: DeserializeOwned>(
    engine: &dyn Engine,
    written: &Reading,
    route: Route,
) -> Result<Loaded<T>, Report> {
    let migrated = if route.migrates { migrated(engine, written)? } else { None };
    let document = migrated.as_ref().unwrap_or(written);
    let warnings = engine.report(document);
    if !warnings.is_valid() {
        return Err(warnings);
    }
    let input = Input { node: document.root(), spares_schema_key: route.spares_schema_key };
    let Refusal { message, node } = match T::deserialize(input) {
        Ok(manifest) => return Ok(Loaded { manifest, warnings }),
        Err(refusal) => refusal,
    };
    let node = document.node(node.unwrap_or_default());
    let cause = Vec::from_iter(message.split_whitespace()).join(" ");
    let finding = Finding::at(
        &builtin::SHAPE,
        node,
        format!("{} cannot be loaded: {}", subject(node), printable(&cause)),
    );
    let mut inspection = engine.inspect(Default::default(), document);
    inspection.add(
        finding.independent().with_help("change it; the host asks more of it than the schema says"),
    );
    Err(inspection.into_report(&[]))
}
