//! Which members or items `unevaluatedProperties` and `unevaluatedItems` are left with.

use super::{Children, Mark, Plan, Test};
use crate::model::{Id, SchemaKey};

fn marks_if(test: impl FnOnce() -> Test, then: Vec<Mark>, otherwise: Vec<Mark>) -> Option<Mark> {
    (!then.is_empty() || !otherwise.is_empty()).then(|| Mark::If(test(), then, otherwise))
}

impl Plan {
    /// Marks what the keywords beside a subschema's own `unevaluated…` look at.
    pub(super) fn marks_beside(&self, id: Id, children: Children) -> Vec<Mark> {
        let mut marks = self.marks_within(id, children);
        let spares_key = children == Children::Members && self.schema_key == SchemaKey::Spared;
        marks.extend(spares_key.then_some(Mark::SchemaKey));
        marks
    }

    /// Marks what a subschema looks at, for one that it is a part of.
    pub(super) fn marks_of_part(&self, id: Id, children: Children) -> Vec<Mark> {
        let unevaluated = match children {
            Children::Members => self.model()[id].unevaluated_properties,
            Children::Items => self.model()[id].unevaluated_items,
        };
        if unevaluated.is_some() { vec![Mark::All] } else { self.marks_within(id, children) }
    }

    fn marks_within(&self, id: Id, children: Children) -> Vec<Mark> {
        let schema = &self.model()[id];
        let of_part = |id| self.marks_of_part(id, children);
        let mut marks = self.own_marks(id, children);
        if matches!(marks[..], [Mark::All]) {
            return marks;
        }
        let called = |target: &Id| Mark::Call(self.markers.get(*target, children));
        marks.extend(schema.references.iter().map(called));
        marks.extend(schema.all_of.iter().copied().flat_map(of_part));
        for branch in schema.unions.iter().flat_map(|union| &union.branches) {
            marks.extend(marks_if(|| self.call_test(*branch), of_part(*branch), Vec::new()));
        }
        for (key, dependent) in &schema.dependent_schemas {
            marks.extend(marks_if(|| Test::has(key), of_part(*dependent), Vec::new()));
        }
        if let Some(conditional) = schema.conditional {
            let passed = [conditional.test].into_iter().chain(conditional.then).flat_map(of_part);
            let failed = conditional.otherwise.map(of_part).unwrap_or_default();
            marks.extend(marks_if(|| self.call_test(conditional.test), passed.collect(), failed));
        }
        marks
    }

    fn own_marks(&self, id: Id, children: Children) -> Vec<Mark> {
        let schema = &self.model()[id];
        match children {
            Children::Members if schema.additional_properties.is_some() => vec![Mark::All],
            Children::Items if schema.items.is_some() => vec![Mark::All],
            Children::Members => {
                let keys = schema.properties.iter().map(|(key, _)| *key);
                let listed = (keys.len() > 0).then(|| Test::Among(Box::new(keys.collect())));
                let patterns = schema.pattern_properties.iter();
                let matched = patterns.map(|(source, near)| self.matches(source, *near));
                match Test::any(listed.into_iter().chain(matched)) {
                    Test::Constant(false) => Vec::new(),
                    test => vec![Mark::Members(test)],
                }
            }
            Children::Items => {
                let leading = Some(schema.prefix_items.len()).filter(|count| *count > 0);
                let wanted = schema.contains.filter(|_| schema.contains_evaluates);
                let contained = wanted.map(|(wanted, _)| Mark::Items(self.call_test(wanted)));
                leading.map(Mark::Leading).into_iter().chain(contained).collect()
            }
        }
    }
}
