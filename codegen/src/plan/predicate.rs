//! A subschema as a test of whether a value satisfies it.

use super::{Children, MemberTests, Plan, Predicate, Test};
use crate::model::{Id, Types};

/// An object with more properties than this gets a predicate of its own, planned when it is used.
const INLINE_PROPERTIES: usize = 2;

impl Plan {
    /// The test for a value that is known to be of `known`.
    pub(super) fn predicate(&self, id: Id, known: Types) -> Test {
        let schema = &self.model()[id];
        let declared = schema.types.unwrap_or(Types::ALL);
        let types = known & declared;
        if schema.never || types == Types::NONE {
            return Test::Constant(false);
        }
        let mut all = vec![Test::is(declared, known)];
        for constraint in self.constraints(id, types) {
            let is_concerned = Test::is(constraint.concerns(), types);
            all.push(is_concerned.implies(self.satisfies(constraint, types)));
        }
        if types.overlaps(Types::OBJECT) {
            self.member_tests(id, types, &mut all);
        }
        if types.overlaps(Types::ARRAY) {
            self.item_tests(id, &mut all);
        }
        all.extend(schema.references.iter().map(|target| self.call_test(*target)));
        self.applicator_tests(id, types, &mut all);
        for (children, rest) in [
            (Children::Members, schema.unevaluated_properties),
            (Children::Items, schema.unevaluated_items),
        ] {
            let unevaluated =
                |test| Test::Unevaluated(children, self.marks_beside(id, children), test);
            all.extend(rest.map(|rest| self.child_test(rest).unless_trivial(unevaluated)));
        }
        Test::all(all)
    }

    /// A call of the predicate of a subschema, which lets it be recursive.
    pub fn call_test(&self, id: Id) -> Test {
        Test::Call(self.predicate_of(id))
    }

    pub fn predicate_of(&self, id: Id) -> Predicate {
        self.predicates.get(id, ())
    }

    /// As [`Self::predicate`], by a call if the subschema is large.
    pub(super) fn part_test(&self, id: Id, known: Types) -> Test {
        let is_large = self.model()[id].properties.len() > INLINE_PROPERTIES;
        if is_large { self.call_test(id) } else { self.predicate(id, known) }
    }

    /// The test for a member or an item.
    pub(super) fn child_test(&self, id: Id) -> Test {
        self.part_test(id, Types::ALL)
    }

    fn applicator_tests(&self, id: Id, types: Types, all: &mut Vec<Test>) {
        let schema = &self.model()[id];
        all.extend(schema.all_of.iter().map(|part| self.part_test(*part, types)));
        for union in &schema.unions {
            let branches = union.branches.iter().map(|branch| self.part_test(*branch, types));
            all.push(match self.may_overlap(id, union) {
                true => Test::ExactlyOne(branches.collect()),
                false => Test::any(branches),
            });
        }
        if let Some(conditional) = schema.conditional {
            let test = self.part_test(conditional.test, types);
            let outcome = |id: Option<Id>| id.map(|id| self.part_test(id, types));
            all.push(match (outcome(conditional.then), outcome(conditional.otherwise)) {
                (Some(then), Some(otherwise)) => Test::IfElse([test, then, otherwise].into()),
                (Some(then), None) => test.implies(then),
                (None, Some(otherwise)) => Test::any([test, otherwise]),
                (None, None) => Test::TRUE,
            });
        }
    }

    fn item_tests(&self, id: Id, all: &mut Vec<Test>) {
        let schema = &self.model()[id];
        for (position, item) in schema.prefix_items.iter().enumerate() {
            all.push(self.child_test(*item).unless_trivial(|test| Test::Item(position, test)));
        }
        if let Some(items) = schema.items {
            let later = |test| Test::Items(schema.prefix_items.len(), test);
            all.push(self.child_test(items).unless_trivial(later));
        }
        all.extend(schema.unique_items.then_some(Test::Distinct));
    }

    fn member_tests(&self, id: Id, types: Types, all: &mut Vec<Test>) {
        let schema = &self.model()[id];
        let has_all = |keys: &[&str]| Test::all(keys.iter().copied().map(Test::has));
        all.push(Test::is(Types::OBJECT, types).implies(has_all(&schema.required)));
        for (key, wanted) in &schema.dependent_required {
            all.push(Test::has(key).implies(has_all(wanted)));
        }
        for (key, dependent) in &schema.dependent_schemas {
            all.push(Test::has(key).implies(self.part_test(*dependent, types)));
        }
        let rest = schema.additional_properties.map_or(Test::TRUE, |rest| self.child_test(rest));
        let sees_every_key = !rest.is_true() || !schema.pattern_properties.is_empty();
        if sees_every_key || schema.properties.len() > INLINE_PROPERTIES {
            let matched = schema.pattern_properties.iter();
            let matched =
                matched.map(|(source, id)| (self.matches(source, *id), self.child_test(*id)));
            all.push(Test::Members(Box::new(MemberTests {
                keys: schema.properties.iter().map(|(key, _)| *key).collect(),
                listed: schema.properties.iter().map(|(_, id)| self.child_test(*id)).collect(),
                matched: matched.collect(),
                rest,
            })));
        } else {
            for (key, property) in &schema.properties {
                all.push(
                    self.child_test(*property)
                        .unless_trivial(|test| Test::Member((*key).into(), test)),
                );
            }
        }
        let of_keys = schema.property_names.map(|names| self.predicate(names, Types::STRING));
        all.extend(of_keys.map(|test| test.unless_trivial(Test::Keys)));
    }
}
