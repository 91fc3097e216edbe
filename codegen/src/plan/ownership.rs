//! Which of the subschemas that describe an object warns of its unknown keys.

use foldhash::HashSet;

use super::Plan;
use super::context::{Context, Role};
use crate::model::Id;

impl Plan {
    /// Whether any object that a subschema can reach lists keys.
    pub(super) fn lists_keys(&self, id: Id) -> bool {
        let find = || self.model().reaching(|schema| !schema.properties.is_empty());
        self.lists_keys.get_or_init(find)[id]
    }

    /// Whether this subschema warns of unknown keys. If not, `context` says who else may.
    pub(super) fn take_ownership(&self, id: Id, context: &mut Context) -> bool {
        let (model, schema) = (self.model(), &self.model()[id]);
        if context.role != Role::Owner {
            return false;
        }
        if self.describes_a_child_twice(id) {
            context.role = Role::Fragment;
            return false;
        }
        let describes =
            |id: &Id| model.family(*id).iter().any(|id| !model[*id].properties.is_empty());
        let is_open = |id: &Id| {
            let schema = &model[*id];
            schema.additional_properties.or(schema.unevaluated_properties).is_some()
                || !schema.pattern_properties.is_empty()
        };
        let is_conditional = schema.conditional.is_some() || !schema.dependent_schemas.is_empty();
        let names_keys = !schema.properties.is_empty() || !schema.required.is_empty();
        let adds_keys = names_keys || is_open(&id) || is_conditional;
        if schema.in_place().filter(describes).count() <= 1 && !adds_keys {
            return false;
        }
        let warns = describes(&id) && !model.family(id).iter().any(is_open);
        if !warns {
            context.role = Role::Part;
        }
        warns
    }

    /// Two descriptions of one child would each call the other's keys unknown.
    fn describes_a_child_twice(&self, id: Id) -> bool {
        let parts = self.model().conjuncts(id).into_iter();
        let parts = parts.filter(|part| *part == id || self.model()[*part].x.rule.is_none());
        let children = parts.map(|part| &self.model()[part]).flat_map(|part| {
            let unnamed = part.items.into_iter().chain(part.additional_properties);
            part.properties.iter().copied().chain(unnamed.map(|id| ("", id)))
        });
        let mut seen = HashSet::default();
        children.filter(|(_, id)| self.lists_keys(*id)).any(|(key, _)| !seen.insert(key))
    }
}
