//! A plan's checks as closures that report.

use std::sync::OnceLock;

use plugspec_runtime::support::{Judge, Node};

use super::guard::{Guard, Passed};
use super::tests::Question;
use super::{Builder, Frame, Parts, deeper};
use crate::plan::{Act, ByTag, Check, Choice, Mark, Measure, Note, Pass, Rest, Routine, Test};

type Reporter<'p> = Box<dyn for<'d> Fn(&mut Judge<'d>, Node<'d>, Frame<'d, 'p>) + Send + Sync + 'p>;

struct Action<'p> {
    guard: Guard,
    report: Reporter<'p>,
}

impl<'p> Action<'p> {
    fn new(
        guard: Guard,
        report: impl for<'d> Fn(&mut Judge<'d>, Node<'d>, Frame<'d, 'p>) + Send + Sync + 'p,
    ) -> Self {
        Self { guard, report: Box::new(report) }
    }
}

/// Checks of one value. Most are complaints behind a guard, so a valid value needs few calls.
pub(super) struct Actions<'p>(Vec<Action<'p>>);

impl<'p> Actions<'p> {
    #[inline(always)]
    fn run<'d>(&self, judge: &mut Judge<'d>, node: Node<'d>, frame: Frame<'d, 'p>) {
        for Action { guard, report } in &self.0 {
            if guard.admits(frame.signs) {
                report(judge, node, frame);
            }
        }
    }

    /// For another value than `frame` is at.
    #[inline(always)]
    pub fn enter<'d>(&self, judge: &mut Judge<'d>, node: Node<'d>, frame: Frame<'d, 'p>) {
        self.run(judge, node, frame.to(node));
    }
}

impl<'p> Builder<'p> {
    pub(super) fn actions(self, checks: &'p [Check], passed: Passed<'p>) -> Actions<'p> {
        let mut actions = Vec::new();
        self.add_actions(checks, Guard::OPEN, passed, &mut actions);
        Actions(actions)
    }

    fn add_actions(
        self,
        checks: &'p [Check],
        guard: Guard,
        passed: Passed<'p>,
        actions: &mut Vec<Action<'p>>,
    ) {
        for (position, check) in checks.iter().enumerate() {
            match check {
                Check::Pass(pass) if passed.is_none() => {
                    let later = self.actions(&checks[position + 1..], Some(&pass.keys));
                    return actions.push(self.pass(pass, later, guard));
                }
                _ => self.add_action(check, guard, passed, actions),
            }
        }
    }

    fn add_action(
        self,
        check: &'p Check,
        guard: Guard,
        passed: Passed<'p>,
        actions: &mut Vec<Action<'p>>,
    ) {
        let action = match check {
            Check::Act(act @ Act::OtherVariantsKey { key, .. }) => {
                self.act(act, guard.and(Guard::of_key(key, passed).unwrap_or(Guard::OPEN)))
            }
            Check::Act(act) => self.act(act, guard),
            Check::If(test, then, otherwise) => {
                return self.add_branches(test, [then, otherwise], guard, passed, actions);
            }
            Check::Call(routine) if self.plan.is_small(routine.id) => {
                return self.add_actions(self.plan.checks(*routine), guard, passed, actions);
            }
            Check::Call(routine) => Action::new(guard, self.call(*routine)),
            Check::Noted(note, checks) => {
                let body = self.actions(checks, passed);
                Action::new(guard, move |judge, node, frame| {
                    let mark = judge.mark();
                    body.run(judge, node, frame);
                    match note {
                        Note::Because(condition) => judge.because(mark, node, condition),
                        Note::Message(message) => judge.reword(mark, node, message),
                    }
                })
            }
            Check::Lenient(checks) => {
                let body = self.actions(checks, passed);
                Action::new(guard, move |judge, node, frame| {
                    judge.leniently(|judge| body.run(judge, node, frame));
                })
            }
            Check::ByTag(union) => self.by_tag(union, guard, passed),
            Check::Choice(choice) => self.choice(choice, guard, passed),

            Check::Item(position, checks) => {
                let body = self.actions(checks, None);
                Action::new(guard, move |judge, node, frame| {
                    if let Some(item) = node.items().nth(*position) {
                        body.enter(judge, item, frame);
                    }
                })
            }
            Check::Items(start, checks) => {
                let body = self.actions(checks, None);
                Action::new(guard, move |judge, node, frame| {
                    node.items().skip(*start).for_each(|item| body.enter(judge, item, frame));
                })
            }
            Check::UnevaluatedItems(marks, checks) => {
                let (marking, body) = (self.marking(marks), self.actions(checks, None));
                Action::new(guard, move |judge, node, frame| {
                    let rest = marking.evaluated(judge, node, frame).rest(node.items());
                    rest.for_each(|item| body.enter(judge, item, frame));
                })
            }

            Check::Member(key, checks) => {
                let has_key = Guard::of_key(key, passed).unwrap_or(Guard::OPEN);
                let body = self.actions(checks, None);
                Action::new(guard.and(has_key), move |judge, node, frame| {
                    if let Some(value) = node.get(key) {
                        body.enter(judge, value, frame);
                    }
                })
            }
            Check::Pass(pass) => self.pass(pass, Actions(Vec::new()), guard),
            Check::Keys(checks) => {
                let body = self.actions(checks, None);
                Action::new(guard, move |judge, node, frame| {
                    self.plan
                        .schema_key
                        .members(node)
                        .for_each(|(key, _)| body.enter(judge, key, frame));
                })
            }
            Check::UnevaluatedMembers(marks, rest) => self.unevaluated_members(marks, rest, guard),
        };
        actions.push(action);
    }

    fn add_branches(
        self,
        test: &'p Test,
        [then, otherwise]: [&'p [Check]; 2],
        guard: Guard,
        passed: Passed<'p>,
        actions: &mut Vec<Action<'p>>,
    ) {
        let question = self.question(test, passed);
        if let Some((holds, fails)) = question.as_guards() {
            self.add_actions(then, guard.and(holds), passed, actions);
            return self.add_actions(otherwise, guard.and(fails), passed, actions);
        }
        let guard = if otherwise.is_empty() { guard.and(question.guard) } else { guard };
        let (then, otherwise) = (self.actions(then, passed), self.actions(otherwise, passed));
        actions.push(Action::new(guard, move |judge, node, frame| {
            let branch = if question.holds(judge, node, frame) { &then } else { &otherwise };
            branch.run(judge, node, frame);
        }));
    }

    pub(super) fn call(
        self,
        routine: Routine,
    ) -> impl for<'d> Fn(&mut Judge<'d>, Node<'d>, Frame<'d, 'p>) + use<'p> {
        move |judge, node, frame| {
            if !judge.has_visited(routine.number, node) {
                deeper(judge, |judge| {
                    let build = || self.actions(self.plan.checks(routine), None);
                    let body = frame.closures.routines.get(routine.number, build);
                    body.enter(judge, node, frame);
                });
            }
        }
    }

    /// A pass, and the `later` actions, whose guards see which keys it came upon.
    fn pass(self, pass: &'p Pass, later: Actions<'p>, guard: Guard) -> Action<'p> {
        let listed = Parts::new(&pass.listed, move |checks| self.actions(checks, None));
        let matched = pass.matched.iter();
        let matched: Vec<_> = matched
            .map(|(test, checks)| (self.question(test, None), self.actions(checks, None)))
            .collect();
        let rest = self.rest(&pass.rest);
        let schema_key = self.plan.schema_key;
        Action::new(guard, move |judge, object, frame| {
            let mut after = frame.to(object);
            for (key, value) in schema_key.members(object) {
                let position = pass.keys.position(key.name_bytes());
                if let Some(position) = position {
                    after.signs.add_key(position);
                    listed.get(position).enter(judge, value, frame);
                }
                let mut is_described = position.is_some();
                for (pattern, actions) in &matched {
                    if pattern.holds_of(judge, key, frame) {
                        is_described = true;
                        actions.enter(judge, value, frame);
                    }
                }
                if !is_described {
                    rest(judge, object, (key, value), frame);
                }
            }
            if let Some(owner) = pass.refuses_repeats {
                judge.known_keys(object, self.plan.known_keys(owner));
            }
            later.run(judge, object, after);
        })
    }

    /// Reports on a member of an object.
    fn rest(
        self,
        rest: &'p Rest,
    ) -> impl for<'d> Fn(&mut Judge<'d>, Node<'d>, (Node<'d>, Node<'d>), Frame<'d, 'p>) + use<'p>
    {
        let actions =
            self.actions(if let Rest::Checks(checks) = rest { checks } else { &[] }, None);
        move |judge, object, (key, value), frame| match rest {
            Rest::Checks(_) => actions.enter(judge, value, frame),
            Rest::Unknown(rule, owner, patterns) => {
                judge.unknown_key(rule, object, key, self.plan.known_keys(*owner), patterns);
            }
        }
    }

    fn unevaluated_members(self, marks: &'p [Mark], rest: &'p Rest, guard: Guard) -> Action<'p> {
        let (marking, rest) = (self.marking(marks), self.rest(rest));
        Action::new(guard, move |judge, node, frame| {
            let members = marking.evaluated(judge, node, frame).rest(node.members());
            members.for_each(|member| rest(judge, node, member, frame));
        })
    }

    fn by_tag(self, union: &'p ByTag, guard: Guard, passed: Passed<'p>) -> Action<'p> {
        let branches = Parts::new(&union.branches, move |checks| self.actions(checks, passed));
        let unknown = self.act(&union.unknown, Guard::OPEN).report;
        Action::new(guard, move |judge, node, frame| {
            let Some(tag) = node.get(&union.tag) else { return };
            match tag.is_string().then(|| union.names.position(tag.name_bytes())).flatten() {
                Some(position) => branches.get(union.selected[position]).run(judge, node, frame),
                None => unknown(judge, tag, frame),
            }
        })
    }

    fn choice(self, choice: &'p Choice, guard: Guard, passed: Passed<'p>) -> Action<'p> {
        let Choice { rule, exclusive, branches, .. } = choice;
        let questions: Vec<Question<'p>> =
            branches.iter().map(|branch| self.question(&branch.test, passed)).collect();
        let calls: Vec<_> = branches.iter().map(|branch| self.call(branch.routine)).collect();
        let outlines = OnceLock::new();
        Action::new(guard, move |judge, node, frame| {
            let mut holds = |question: &Question<'p>| question.holds(judge, node, frame);
            let first = questions.iter().position(&mut holds);
            let is_ambiguous = *exclusive
                && first.is_some_and(|first| questions[first + 1..].iter().any(&mut holds));
            match first.filter(|_| !is_ambiguous) {
                Some(branch) if branches[branch].speaks => calls[branch](judge, node, frame),
                Some(_) => {}
                None => {
                    let holding: Vec<_> =
                        questions.iter().map(|one| is_ambiguous && holds(one)).collect();
                    let report = |judge: &mut _, branch: usize| calls[branch](judge, node, frame);
                    let outlines = outlines.get_or_init(|| self.plan.outlines(choice));
                    judge.failed_union(rule, node, &holding, outlines, &report);
                }
            }
        })
    }

    fn act(self, act: &'p Act, guard: Guard) -> Action<'p> {
        macro_rules! action {
            (|$judge:ident, $node:ident| $call:expr) => {
                Action::new(guard, move |$judge, $node, _| $call)
            };
        }
        match *act {
            Act::Must(rule, ref requirement) => {
                action!(|judge, node| judge.must(rule, node, requirement))
            }
            Act::WrongLength(rule, measure, ref requirement) => {
                action!(|judge, node| judge.wrong_length(
                    rule,
                    node,
                    count(measure, node),
                    requirement
                ))
            }
            Act::WrongType(rule, expected) => {
                action!(|judge, node| judge.wrong_type(rule, node, expected))
            }
            Act::NotAmong { rule, ref names, ref others } => {
                action!(|judge, node| judge.not_among(
                    rule,
                    node,
                    names.as_slice(),
                    others.as_slice()
                ))
            }
            Act::Missing(rule, ref wanted, owner) => {
                action!(|judge, node| judge.missing(
                    rule,
                    node,
                    wanted.as_slice(),
                    self.plan.known_keys(owner)
                ))
            }
            Act::Forbidden(rule) => action!(|judge, node| judge.forbidden(rule, node)),
            Act::Endless(ref pointer) => action!(|judge, node| judge.endless(node, pointer)),
            Act::Deprecated(ref advice) => action!(|judge, node| judge.deprecated(node, advice)),
            Act::DeprecatedValue(ref advice) => {
                action!(|judge, node| judge.deprecated_value(node, advice))
            }
            Act::Retired(ref help) => action!(|judge, node| judge.retired(node, help)),
            Act::OtherVariantsKey { ref key, ref tag } => {
                action!(|judge, node| judge.other_variants_key(node, node.get(key), tag))
            }
            Act::UniqueItems(rule) => action!(|judge, node| judge.unique_items(rule, node)),
            Act::PlainInteger => action!(|judge, node| judge.plain_integer(node, node.number())),
            Act::Utf16Length(rule, limit) => {
                action!(|judge, node| judge.utf16_length(rule, node, node.name(), limit))
            }
            Act::EmbeddedJson { max_depth } => {
                action!(|judge, node| judge.embedded_json(node, node.name(), max_depth))
            }
            Act::Path(claim) => {
                let keyword = self.plan.keyword(claim);
                action!(|judge, node| judge.path(node, node.name(), keyword))
            }
            Act::Defer(rule, claim) => {
                let keyword = self.plan.keyword(claim);
                action!(|judge, node| judge.defer(rule, node, keyword))
            }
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
