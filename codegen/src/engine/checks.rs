//! A plan's checks as closures that report.

use plugspec_runtime::support::{Judge, Node};

use super::guard::{Guard, Passed};
use super::tests::Question;
use super::{Interpreter, Parts, Walk};
use crate::plan::{Act, ByTag, Check, Choice, Mark, Measure, Note, Pass, Rest, Routine, Test};

type Action = Box<dyn for<'d> Fn(&mut Judge<'d>, Node<'d>, Walk) + Send + Sync>;

struct Step {
    guard: Guard,
    action: Action,
}

impl Step {
    fn new(
        guard: Guard,
        action: impl for<'d> Fn(&mut Judge<'d>, Node<'d>, Walk) + Send + Sync + 'static,
    ) -> Self {
        Self { guard, action: Box::new(action) }
    }
}

/// Checks of one value. Most are complaints behind a guard, so a valid value needs few calls.
pub(super) struct Steps(Vec<Step>);

impl Steps {
    #[inline(always)]
    fn run<'d>(&self, judge: &mut Judge<'d>, node: Node<'d>, walk: Walk) {
        for Step { guard, action } in &self.0 {
            if guard.admits(walk.signs) {
                action(judge, node, walk);
            }
        }
    }

    /// For another value than `walk` is at.
    #[inline(always)]
    pub fn enter<'d>(&self, judge: &mut Judge<'d>, node: Node<'d>, walk: Walk) {
        self.run(judge, node, walk.to(node));
    }
}

impl Interpreter {
    pub(super) fn steps(&'static self, checks: &'static [Check], passed: Passed) -> Steps {
        let mut steps = Vec::new();
        self.add_steps(checks, Guard::OPEN, passed, &mut steps);
        Steps(steps)
    }

    fn add_steps(
        &'static self,
        checks: &'static [Check],
        guard: Guard,
        passed: Passed,
        steps: &mut Vec<Step>,
    ) {
        for (position, check) in checks.iter().enumerate() {
            match check {
                Check::Pass(pass) if passed.is_none() => {
                    let later = self.steps(&checks[position + 1..], Some(&pass.keys));
                    return steps.push(self.pass(pass, later, guard));
                }
                _ => self.add_step(check, guard, passed, steps),
            }
        }
    }

    fn add_step(
        &'static self,
        check: &'static Check,
        guard: Guard,
        passed: Passed,
        steps: &mut Vec<Step>,
    ) {
        let step = match check {
            Check::Act(act @ Act::OtherVariantsKey { key, .. }) => {
                self.act(act, guard.and(Guard::of_key(key, passed).unwrap_or(Guard::OPEN)))
            }
            Check::Act(act) => self.act(act, guard),
            Check::If(test, then, otherwise) => {
                return self.add_branches(test, [then, otherwise], guard, passed, steps);
            }
            Check::Call(routine) if self.is_small(routine.id) => {
                return self.add_steps(self.plan.checks(routine), guard, passed, steps);
            }
            Check::Call(routine) => Step::new(guard, self.call(routine)),
            Check::Noted(note, checks) => {
                let body = self.steps(checks, passed);
                Step::new(guard, move |judge, node, walk| {
                    let mark = judge.mark();
                    body.run(judge, node, walk);
                    match note {
                        Note::Because(condition) => judge.because(mark, node, condition),
                        Note::Message(message) => judge.reword(mark, node, message),
                    }
                })
            }
            Check::Lenient(checks) => {
                let body = self.steps(checks, passed);
                Step::new(guard, move |judge, node, walk| {
                    judge.leniently(|judge| body.run(judge, node, walk));
                })
            }
            Check::ByTag(union) => self.by_tag(union, guard, passed),
            Check::Choice(choice) => self.choice(choice, guard, passed),

            Check::Item(position, checks) => {
                let body = self.steps(checks, None);
                Step::new(guard, move |judge, node, walk| {
                    if let Some(item) = node.items().nth(*position) {
                        body.enter(judge, item, walk);
                    }
                })
            }
            Check::Items(start, checks) => {
                let body = self.steps(checks, None);
                Step::new(guard, move |judge, node, walk| {
                    node.items().skip(*start).for_each(|item| body.enter(judge, item, walk));
                })
            }
            Check::UnevaluatedItems(marks, checks) => {
                let (marking, body) = (self.marking(marks), self.steps(checks, None));
                Step::new(guard, move |judge, node, walk| {
                    let rest = marking.evaluated(judge, node, walk).rest(node.items());
                    rest.for_each(|item| body.enter(judge, item, walk));
                })
            }

            Check::Member(key, checks) => {
                let has_key = Guard::of_key(key, passed).unwrap_or(Guard::OPEN);
                let body = self.steps(checks, None);
                Step::new(guard.and(has_key), move |judge, node, walk| {
                    if let Some(value) = node.get(key) {
                        body.enter(judge, value, walk);
                    }
                })
            }
            Check::Pass(pass) => self.pass(pass, Steps(Vec::new()), guard),
            Check::Keys(checks) => {
                let body = self.steps(checks, None);
                Step::new(guard, move |judge, node, walk| {
                    self.members(node).for_each(|(key, _)| body.enter(judge, key, walk));
                })
            }
            Check::UnevaluatedMembers(marks, rest) => self.unevaluated_members(marks, rest, guard),
        };
        steps.push(step);
    }

    fn add_branches(
        &'static self,
        test: &'static Test,
        [then, otherwise]: [&'static [Check]; 2],
        guard: Guard,
        passed: Passed,
        steps: &mut Vec<Step>,
    ) {
        let question = self.question(test, passed);
        if let Some((holds, fails)) = question.as_guards() {
            self.add_steps(then, guard.and(holds), passed, steps);
            return self.add_steps(otherwise, guard.and(fails), passed, steps);
        }
        let guard = if otherwise.is_empty() { guard.and(question.guard) } else { guard };
        let (then, otherwise) = (self.steps(then, passed), self.steps(otherwise, passed));
        steps.push(Step::new(guard, move |judge, node, walk| {
            let branch = if question.holds(judge, node, walk) { &then } else { &otherwise };
            branch.run(judge, node, walk);
        }));
    }

    pub(super) fn call(
        &'static self,
        routine: &'static Routine,
    ) -> impl for<'d> Fn(&mut Judge<'d>, Node<'d>, Walk) + use<> {
        let cell = self.routines.cell(routine.number);
        move |judge, node, walk| {
            if !judge.has_visited(routine.number, node) {
                walk.deeper(|walk| {
                    let body = cell.get_or_init(|| self.steps(self.plan.checks(routine), None));
                    body.enter(judge, node, walk);
                });
            }
        }
    }

    /// A pass, and the `later` steps, whose guards see which keys it came upon.
    fn pass(&'static self, pass: &'static Pass, later: Steps, guard: Guard) -> Step {
        let listed = Parts::new(&pass.listed, |checks| self.steps(checks, None));
        let matched = pass.matched.iter();
        let matched: Vec<_> = matched
            .map(|(test, checks)| (self.question(test, None), self.steps(checks, None)))
            .collect();
        let rest = self.rest(&pass.rest);
        Step::new(guard, move |judge, object, walk| {
            let mut after = walk.to(object);
            for (key, value) in self.members(object) {
                let position = pass.keys.position(key.name_bytes());
                if let Some(position) = position {
                    after.signs.add_key(position);
                    listed.get(position).enter(judge, value, walk);
                }
                let mut is_described = position.is_some();
                for (pattern, steps) in &matched {
                    if pattern.holds_of(judge, key, walk) {
                        is_described = true;
                        steps.enter(judge, value, walk);
                    }
                }
                if !is_described {
                    rest(judge, object, (key, value), walk);
                }
            }
            if let Some(owner) = pass.refuses_repeats {
                judge.known_keys(object, self.plan.model.known_keys(owner));
            }
            later.run(judge, object, after);
        })
    }

    /// Reports on a member of an object.
    fn rest(
        &'static self,
        rest: &'static Rest,
    ) -> impl for<'d> Fn(&mut Judge<'d>, Node<'d>, (Node<'d>, Node<'d>), Walk) + use<> {
        let steps = self.steps(if let Rest::Checks(checks) = rest { checks } else { &[] }, None);
        move |judge, object, (key, value), walk| match rest {
            Rest::Checks(_) => steps.enter(judge, value, walk),
            Rest::Unknown(rule, owner, patterns) => {
                judge.unknown_key(rule, object, key, self.plan.model.known_keys(*owner), patterns);
            }
        }
    }

    fn unevaluated_members(
        &'static self,
        marks: &'static [Mark],
        rest: &'static Rest,
        guard: Guard,
    ) -> Step {
        let (marking, rest) = (self.marking(marks), self.rest(rest));
        Step::new(guard, move |judge, node, walk| {
            let members = marking.evaluated(judge, node, walk).rest(node.members());
            members.for_each(|member| rest(judge, node, member, walk));
        })
    }

    fn by_tag(&'static self, union: &'static ByTag, guard: Guard, passed: Passed) -> Step {
        let branches = Parts::new(&union.branches, move |checks| self.steps(checks, passed));
        let unknown = self.act(&union.unknown, Guard::OPEN).action;
        Step::new(guard, move |judge, node, walk| {
            let Some(tag) = node.get(union.tag) else { return };
            match tag.is_string().then(|| union.names.position(tag.name_bytes())).flatten() {
                Some(position) => branches.get(union.selected[position]).run(judge, node, walk),
                None => unknown(judge, tag, walk),
            }
        })
    }

    fn choice(&'static self, choice: &'static Choice, guard: Guard, passed: Passed) -> Step {
        let Choice { rule, exclusive, branches, .. } = choice;
        let questions: Vec<Question> =
            branches.iter().map(|branch| self.question(&branch.test, passed)).collect();
        let calls: Vec<_> = branches.iter().map(|branch| self.call(branch.routine)).collect();
        Step::new(guard, move |judge, node, walk| {
            let mut holds = |question: &Question| question.holds(judge, node, walk);
            let first = questions.iter().position(&mut holds);
            let is_ambiguous = *exclusive
                && first.is_some_and(|first| questions[first + 1..].iter().any(&mut holds));
            match first.filter(|_| !is_ambiguous) {
                Some(branch) if branches[branch].speaks => calls[branch](judge, node, walk),
                Some(_) => {}
                None => {
                    let holding: Vec<_> =
                        questions.iter().map(|one| is_ambiguous && holds(one)).collect();
                    let report = |judge: &mut _, branch: usize| calls[branch](judge, node, walk);
                    judge.failed_union(rule, node, &holding, self.plan.forms(choice), &report);
                }
            }
        })
    }

    fn act(&'static self, act: &'static Act, guard: Guard) -> Step {
        macro_rules! step {
            (|$judge:ident, $node:ident| $call:expr) => {
                Step::new(guard, move |$judge, $node, _| $call)
            };
        }
        match *act {
            Act::Must(rule, requirement) => {
                step!(|judge, node| judge.must(rule, node, requirement))
            }
            Act::WrongLength(rule, measure, requirement) => {
                step!(|judge, node| judge.wrong_length(
                    rule,
                    node,
                    count(measure, node),
                    requirement
                ))
            }
            Act::WrongType(rule, expected) => {
                step!(|judge, node| judge.wrong_type(rule, node, expected))
            }
            Act::NotAmong { rule, names, others } => {
                step!(|judge, node| judge.not_among(rule, node, names, others))
            }
            Act::Missing(rule, wanted, owner) => {
                step!(|judge, node| judge.missing(
                    rule,
                    node,
                    wanted,
                    self.plan.model.known_keys(owner)
                ))
            }
            Act::Forbidden(rule) => step!(|judge, node| judge.forbidden(rule, node)),
            Act::Deprecated(advice) => step!(|judge, node| judge.deprecated(node, advice)),
            Act::Retired(help) => step!(|judge, node| judge.retired(node, help)),
            Act::OtherVariantsKey { key, tag } => {
                step!(|judge, node| judge.other_variants_key(node, node.get(key), tag))
            }
            Act::UniqueItems(rule) => step!(|judge, node| judge.unique_items(rule, node)),
            Act::PlainInteger => step!(|judge, node| judge.plain_integer(node, node.number())),
            Act::Utf16Length(rule, limit) => {
                step!(|judge, node| judge.utf16_length(rule, node, node.name(), limit))
            }
            Act::EmbeddedJson { max_depth } => {
                step!(|judge, node| judge.embedded_json(node, node.name(), max_depth))
            }
            Act::Path(keyword) => step!(|judge, node| judge.path(node, node.name(), keyword)),
            Act::Defer(rule, keyword) => step!(|judge, node| judge.defer(rule, node, keyword)),
        }
    }
}

fn count(measure: Measure, node: Node) -> usize {
    match measure {
        Measure::Characters => node.name().chars().count(),
        Measure::Items => node.items().count(),
        Measure::Keys => node.members().count(),
        Measure::OwnKeys => node.own_members().count(),
    }
}
