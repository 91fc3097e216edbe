//! A plan's tests as closures that answer.

use plugspec_runtime::internal::Reading;
use plugspec_runtime::support::{Judge, Node, Syntax, Types, all_distinct, are_equal};

use super::guard::{Guard, Passed};
use super::{Builder, Frame, Parts, deeper};
use crate::plan::{Children, Literal, Measure, MemberTests, Predicate, Test};

type Answer<'p> =
    Box<dyn for<'d> Fn(&mut Judge<'d>, Node<'d>, Frame<'d, 'p>) -> bool + Send + Sync + 'p>;

/// A test. Its guard must hold, and then the rest, if there is more to it.
pub(super) struct Question<'p> {
    pub guard: Guard,
    rest: Option<Answer<'p>>,
}

impl<'p> From<Guard> for Question<'p> {
    fn from(guard: Guard) -> Self {
        Self { guard, rest: None }
    }
}

impl<'p> Question<'p> {
    fn new(
        answer: impl for<'d> Fn(&mut Judge<'d>, Node<'d>, Frame<'d, 'p>) -> bool + Send + Sync + 'p,
    ) -> Self {
        Self { guard: Guard::OPEN, rest: Some(Box::new(answer)) }
    }

    /// One that needs nothing but the value.
    fn plain(answer: impl Fn(Node) -> bool + Send + Sync + 'p) -> Self {
        Self::new(move |_, node, _| answer(node))
    }

    fn only_for(self, types: Types) -> Self {
        Self { guard: Guard::of_types(types), ..self }
    }

    fn all(questions: Vec<Self>) -> Self {
        let guard = questions.iter().map(|question| question.guard).fold(Guard::OPEN, Guard::and);
        let mut answers =
            Vec::from_iter(questions.into_iter().filter_map(|question| question.rest));
        if answers.len() < 2 {
            return Self { guard, rest: answers.pop() };
        }
        let all = Self::new(move |judge, node, frame| {
            answers.iter().all(|answer| answer(judge, node, frame))
        });
        Self { guard, ..all }
    }

    /// The guards for where it holds and where it fails, if guards can tell.
    pub fn as_guards(&self) -> Option<(Guard, Guard)> {
        Some((self.guard, self.guard.opposite().filter(|_| self.rest.is_none())?))
    }

    #[inline(always)]
    pub fn holds<'d>(&self, judge: &mut Judge<'d>, node: Node<'d>, frame: Frame<'d, 'p>) -> bool {
        self.guard.admits(frame.signs)
            && self.rest.as_ref().is_none_or(|rest| rest(judge, node, frame))
    }

    /// For another value than `frame` is at.
    #[inline(always)]
    pub fn holds_of<'d>(
        &self,
        judge: &mut Judge<'d>,
        node: Node<'d>,
        frame: Frame<'d, 'p>,
    ) -> bool {
        self.holds(judge, node, frame.to(node))
    }
}

impl<'p> Builder<'p> {
    pub(super) fn question(self, test: &'p Test, passed: Passed<'p>) -> Question<'p> {
        let each = |tests: &'p [Test]| {
            Vec::from_iter(tests.iter().map(|test| self.question(test, passed)))
        };
        match test {
            Test::Constant(true) => Guard::OPEN.into(),
            Test::Constant(false) => Guard::SHUT.into(),
            Test::Not(test) => {
                let question = self.question(test, passed);
                match question.as_guards() {
                    Some((_, fails)) => fails.into(),
                    None => {
                        Question::new(move |judge, node, frame| !question.holds(judge, node, frame))
                    }
                }
            }
            Test::All(tests) => Question::all(each(tests)),
            Test::Any(tests) => {
                let questions = each(tests);
                Question::new(move |judge, node, frame| {
                    questions.iter().any(|one| one.holds(judge, node, frame))
                })
            }
            Test::ExactlyOne(tests) => {
                let questions = each(tests);
                Question::new(move |judge, node, frame| {
                    questions.iter().filter(|one| one.holds(judge, node, frame)).take(2).count()
                        == 1
                })
            }
            Test::IfElse(tests) => {
                let [test, then, otherwise] =
                    tests.each_ref().map(|test| self.question(test, passed));
                Question::new(move |judge, node, frame| {
                    let outcome = if test.holds(judge, node, frame) { &then } else { &otherwise };
                    outcome.holds(judge, node, frame)
                })
            }
            Test::Call(predicate) if self.plan.is_small(predicate.id) => {
                self.question(self.plan.test(*predicate), passed)
            }
            Test::Call(predicate) => Question::new(self.ask(*predicate)),

            Test::Is(types) if *types & Types::NUMBER == Types::INTEGER => {
                Question::plain(|node| types.admits(node)).only_for(*types)
            }
            Test::Is(types) => Guard::of_types(*types).into(),
            Test::Among(names) => {
                Question::plain(|node| names.position(node.name_bytes()).is_some())
                    .only_for(Types::STRING)
            }
            Test::Equals(constant) => equals(constant),
            Test::Within(bound, limit) => {
                let limit = limit.number();
                Question::plain(move |node| bound.admits(node.number(), limit))
            }
            Test::MoreThan(measure, limit) => more_than(*measure, *limit),
            Test::Matches(pattern, _) => {
                let pattern = &**pattern;
                Question::new(move |judge, node, _| pattern.is_match(judge, node.name()))
            }

            Test::HasFormat(format) => Question::plain(|node| format.admits(node.name())),
            Test::Release(names) => Question::new(|judge, _, _| judge.is_for(names.as_slice())),
            Test::Distinct => Question::plain(all_distinct),
            Test::Contains(test, count) => {
                let question = self.question(test, None);
                let enough =
                    count.max.map_or(count.min as usize, |max| (max as usize).saturating_add(1));
                Question::new(move |judge, node, frame| {
                    let passing =
                        node.items().filter(|item| question.holds_of(judge, *item, frame));
                    count.admits(passing.take(enough).count())
                })
            }
            Test::Item(position, test) => {
                let question = self.question(test, None);
                Question::new(move |judge, node, frame| {
                    node.items()
                        .nth(*position)
                        .is_none_or(|item| question.holds_of(judge, item, frame))
                })
            }
            Test::Items(start, test) => {
                let question = self.question(test, None);
                Question::new(move |judge, node, frame| {
                    node.items().skip(*start).all(|item| question.holds_of(judge, item, frame))
                })
            }

            Test::Has(key) => match Guard::of_key(key, passed) {
                Some(guard) => guard.into(),
                None => {
                    let key = &**key;
                    Question::plain(move |node| node.has(key))
                }
            },
            Test::Member(key, test) => {
                let question = self.question(test, None);
                Question::new(move |judge, node, frame| {
                    node.get(key).is_none_or(|value| question.holds_of(judge, value, frame))
                })
            }
            Test::Members(tests) => self.of_members(tests),
            Test::Keys(test) => {
                let question = self.question(test, None);
                Question::new(move |judge, node, frame| {
                    self.plan
                        .schema_key
                        .members(node)
                        .all(|(key, _)| question.holds_of(judge, key, frame))
                })
            }
            Test::Unevaluated(children, marks, test) => {
                let (marking, question) = (self.marking(marks), self.question(test, None));
                Question::new(move |judge, node, frame| {
                    let is_concerned = match children {
                        Children::Members => node.is_object(),
                        Children::Items => node.is_array(),
                    };
                    !is_concerned || {
                        let mut rest = marking.evaluated(judge, node, frame).rest(node.children());
                        rest.all(|child| question.holds_of(judge, child, frame))
                    }
                })
            }
        }
    }

    pub(super) fn ask(
        self,
        predicate: Predicate,
    ) -> impl for<'d> Fn(&mut Judge<'d>, Node<'d>, Frame<'d, 'p>) -> bool + use<'p> {
        move |judge, node, frame| {
            judge.remember(predicate.number, node, |judge| {
                deeper(judge, |judge| {
                    let build = || self.question(self.plan.test(predicate), None);
                    let body = frame.closures.predicates.get(predicate.number, build);
                    body.holds_of(judge, node, frame)
                })
            })
        }
    }

    fn of_members(self, tests: &'p MemberTests) -> Question<'p> {
        let question = move |test| self.question(test, None);
        let listed = Parts::new(&tests.listed, question);
        let matched = tests.matched.iter();
        let matched: Vec<_> =
            matched.map(|(pattern, test)| (question(pattern), question(test))).collect();
        let rest = question(&tests.rest);
        Question::new(move |judge, node, frame| {
            self.plan.schema_key.members(node).all(|(key, value)| {
                let own =
                    tests.keys.position(key.name_bytes()).map(|position| listed.get(position));
                let mut is_described = own.is_some();
                for (pattern, question) in &matched {
                    if pattern.holds_of(judge, key, frame) {
                        is_described = true;
                        if !question.holds_of(judge, value, frame) {
                            return false;
                        }
                    }
                }
                let question = own.or((!is_described).then_some(&rest));
                question.is_none_or(|question| question.holds_of(judge, value, frame))
            })
        })
    }
}

fn equals(constant: &Literal) -> Question<'_> {
    match constant {
        Literal::Null => Guard::of_types(Types::NULL).into(),
        Literal::Boolean(flag) => Question::plain(|node| node.as_bool() == Some(*flag)),
        Literal::Number(numeral) => {
            let number = numeral.number();
            Question::plain(move |node| node.as_number() == Some(number))
        }
        Literal::EmptyArray => Question::plain(|node| node.size() == 1).only_for(Types::ARRAY),
        Literal::Json(json) => {
            let constant = Reading::within(usize::MAX, json.as_bytes(), Syntax::Json);
            Question::plain(move |node| are_equal(node, constant.root()))
        }
    }
}

fn more_than<'p>(measure: Measure, limit: usize) -> Question<'p> {
    match measure {
        Measure::Characters => Question::plain(move |node| {
            let bytes = node.name_bytes().len();
            // No character takes more than four bytes.
            bytes > limit && (bytes.div_ceil(4) > limit || node.name().chars().nth(limit).is_some())
        }),
        Measure::Items => Question::plain(move |node| node.items().nth(limit).is_some()),
        Measure::Keys => Question::plain(move |node| node.members().nth(limit).is_some()),
        Measure::OwnKeys => Question::plain(move |node| node.own_members().nth(limit).is_some()),
    }
}
