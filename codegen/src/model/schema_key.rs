//! The `$schema` at the top of a manifest, which is for editors rather than for the host.
//!
//! Where it is spared, no keyword that ranges over an object's members sees it: not
//! `additionalProperties`, `patternProperties`, `propertyNames`, `unevaluatedProperties` or
//! `maxProperties`. One that asks for the key by name, such as `required`, still does.

use plugspec_runtime::support::{Node, SCHEMA_KEY};

use super::{Id, Model, ROOT};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SchemaKey {
    /// It is a key like any other.
    Checked,
    Spared,
}

impl SchemaKey {
    pub const NAME: &str = SCHEMA_KEY;

    /// It is spared unless the schema speaks of it.
    pub fn of(model: &Model) -> Self {
        let constrains_it = |id: Id| {
            let mut patterns = model[id].pattern_properties.iter();
            model[id].property(Self::NAME).is_some()
                || patterns.any(|(pattern, _)| pattern.contains(r"\$"))
        };
        let is_spared = model.conventions.spares_schema_key
            && !model.onlookers(ROOT).into_iter().any(constrains_it);
        if is_spared { Self::Spared } else { Self::Checked }
    }

    /// The subschemas whose values may have it without their saying so.
    pub fn bearers(model: &Model) -> Vec<Id> {
        if model.conventions.spares_schema_key { model.family(ROOT) } else { Vec::new() }
    }

    /// Whether a pass over an object may leave out the member under `key`.
    pub fn hides(self, key: &str) -> bool {
        self == Self::Spared && key == Self::NAME
    }

    /// The members that a pass over `node` sees.
    #[inline(always)]
    pub fn members(self, node: Node<'_>) -> impl Iterator<Item = (Node<'_>, Node<'_>)> {
        node.members_sparing(self == Self::Spared)
    }
}
