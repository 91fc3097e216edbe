//! Answers a plan's tests.

use plugspec_runtime::support::{Evaluated, Judge, Node, all_distinct, are_equal};

use super::Walk;
use crate::plan::{Children, Mark, Measure, MemberTests, Test};

impl Walk<'_> {
    /// The commonest tests, without a call.
    #[inline(always)]
    pub(super) fn holds<'d>(self, test: &Test, judge: &mut Judge<'d>, node: Node<'d>) -> bool {
        match test {
            Test::Is(types) => types.admits(node),
            _ => self.evaluate(test, judge, node),
        }
    }

    fn evaluate<'d>(self, test: &Test, judge: &mut Judge<'d>, node: Node<'d>) -> bool {
        let mut holds = |test: &Test, node| self.holds(test, judge, node);
        match test {
            Test::Constant(value) => *value,
            Test::Not(test) => !holds(test, node),
            Test::All(tests) => tests.iter().all(|test| holds(test, node)),
            Test::Any(tests) => tests.iter().any(|test| holds(test, node)),
            Test::ExactlyOne(tests) => {
                tests.iter().filter(|test| holds(test, node)).take(2).count() == 1
            }
            Test::IfElse(tests) => {
                let outcome = if holds(&tests[0], node) { &tests[1] } else { &tests[2] };
                holds(outcome, node)
            }
            Test::Call(predicate) => judge.remember(predicate.number, node, |judge| {
                self.deeper(|walk| walk.holds(walk.plan.test(predicate), judge, node))
            }),

            Test::Is(types) => types.admits(node),
            Test::Among(names) => node.as_str().is_some_and(|text| names.position(text).is_some()),
            Test::Equals(constant) => are_equal(node, *constant),
            Test::Within(bound, limit) => bound.admits(node.number(), *limit),
            Test::MoreThan(measure, limit) => has_more_than(*measure, *limit, node),
            Test::Matches(pattern, _) => pattern.is_match(node.name()),

            Test::HasFormat(format) => format.admits(node.name()),
            Test::Release(names) => judge.is_for(names),
            Test::Distinct => all_distinct(node),
            Test::Contains(test, count) => {
                let passing = node.items().filter(|item| holds(test, *item));
                let enough = count.max.map_or(count.min as usize, |max| max as usize + 1);
                count.admits(passing.take(enough).count())
            }
            Test::Item(position, test) => {
                node.items().nth(*position).is_none_or(|item| holds(test, item))
            }
            Test::Items(start, test) => node.items().skip(*start).all(|item| holds(test, item)),

            Test::Has(key) => node.has(key),
            Test::Member(key, test) => node.get(key).is_none_or(|value| holds(test, value)),
            Test::Members(tests) => {
                self.members(node).all(|member| self.member_holds(tests, judge, member))
            }
            Test::Keys(test) => self.members(node).all(|(key, _)| holds(test, key)),
            Test::Unevaluated(children, marks, test) => {
                let is_concerned = match children {
                    Children::Members => node.is_object(),
                    Children::Items => node.is_array(),
                };
                !is_concerned || {
                    let mut rest = self.evaluated(marks, judge, node).rest(node.children());
                    rest.all(|child| self.holds(test, judge, child))
                }
            }
        }
    }

    #[inline]
    pub(super) fn members<'d>(
        self,
        node: Node<'d>,
    ) -> impl Iterator<Item = (Node<'d>, Node<'d>)> + use<'d> {
        let spares_key = self.plan.spares_schema_key && node.index() == 0;
        node.members().filter(move |(key, _)| !spares_key || key.name() != "$schema")
    }

    #[inline]
    fn member_holds<'d>(
        self,
        tests: &MemberTests,
        judge: &mut Judge<'d>,
        (key, value): (Node<'d>, Node<'d>),
    ) -> bool {
        let listed = tests.keys.position(key.name()).map(|position| &tests.listed[position]);
        let mut is_described = listed.is_some();
        for (pattern, test) in &tests.matched {
            if self.holds(pattern, judge, key) {
                is_described = true;
                if !self.holds(test, judge, value) {
                    return false;
                }
            }
        }
        let test = listed.or((!is_described).then_some(&tests.rest));
        test.is_none_or(|test| self.holds(test, judge, value))
    }

    pub(super) fn evaluated<'d>(
        self,
        marks: &[Mark],
        judge: &mut Judge<'d>,
        node: Node<'d>,
    ) -> Evaluated {
        let mut evaluated = Evaluated::none(node);
        self.mark(marks, judge, node, &mut evaluated);
        evaluated
    }

    fn mark<'d>(
        self,
        marks: &[Mark],
        judge: &mut Judge<'d>,
        node: Node<'d>,
        evaluated: &mut Evaluated,
    ) {
        for mark in marks {
            match mark {
                Mark::All => evaluated.all(),
                Mark::Leading(count) => evaluated.leading(*count),
                Mark::Items(test) => evaluated.items(node, |item| self.holds(test, judge, item)),
                Mark::Members(test) => evaluated.members(node, |key| self.holds(test, judge, key)),
                Mark::SchemaKey => evaluated.schema_key(node),
                Mark::If(test, then, otherwise) => {
                    let marks = if self.holds(test, judge, node) { then } else { otherwise };
                    self.mark(marks, judge, node, evaluated);
                }
                Mark::Call(marker) => {
                    self.deeper(|walk| walk.mark(walk.plan.marks(marker), judge, node, evaluated));
                }
            }
        }
    }
}

fn has_more_than(measure: Measure, limit: usize, node: Node) -> bool {
    match measure {
        Measure::Characters => {
            node.name().len() > limit && node.name().chars().nth(limit).is_some()
        }
        Measure::Items => node.items().nth(limit).is_some(),
        Measure::Keys => node.members().nth(limit).is_some(),
        Measure::OwnKeys => node.own_members().nth(limit).is_some(),
    }
}
