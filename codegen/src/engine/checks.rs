//! Runs a plan's checks.

use plugspec_runtime::support::{Judge, Node};

use super::Walk;
use crate::plan::{Act, Branch, ByTag, Check, Choice, Measure, Note, Pass, Rest, Routine};

impl Walk<'_> {
    pub(super) fn call<'d>(self, routine: &'static Routine, judge: &mut Judge<'d>, node: Node<'d>) {
        if !judge.has_visited(routine.number, node) {
            self.deeper(|walk| walk.run(walk.plan.checks(routine), judge, node));
        }
    }

    /// Most values have one check, of their type, which is settled without a call.
    #[inline(always)]
    fn run<'d>(self, checks: &[Check], judge: &mut Judge<'d>, node: Node<'d>) {
        let checks = match checks {
            [Check::If(test, then, otherwise)] => {
                if self.holds(test, judge, node) {
                    then
                } else {
                    otherwise
                }
            }
            _ => checks,
        };
        if !checks.is_empty() {
            self.run_each(checks, judge, node);
        }
    }

    fn run_each<'d>(self, checks: &[Check], judge: &mut Judge<'d>, node: Node<'d>) {
        for check in checks {
            match check {
                Check::Act(act) => self.act(act, judge, node),
                Check::If(test, then, otherwise) => {
                    let checks = if self.holds(test, judge, node) { then } else { otherwise };
                    self.run(checks, judge, node);
                }
                Check::Noted(note, checks) => {
                    let mark = judge.mark();
                    self.run(checks, judge, node);
                    match note {
                        Note::Because(condition) => judge.because(mark, node, condition),
                        Note::Message(message) => judge.reword(mark, node, message),
                    }
                }
                Check::Call(routine) => self.call(routine, judge, node),
                Check::Lenient(checks) => judge.leniently(|judge| self.run(checks, judge, node)),
                Check::ByTag(union) => self.by_tag(union, judge, node),
                Check::Choice(choice) => self.choose(choice, judge, node),

                Check::Item(position, checks) => {
                    if let Some(item) = node.items().nth(*position) {
                        self.run(checks, judge, item);
                    }
                }
                Check::Items(start, checks) => {
                    node.items().skip(*start).for_each(|item| self.run(checks, judge, item));
                }
                Check::UnevaluatedItems(marks, checks) => {
                    let rest = self.evaluated(marks, judge, node).rest(node.items());
                    rest.for_each(|item| self.run(checks, judge, item));
                }

                Check::Member(key, checks) => {
                    if let Some(value) = node.get(key) {
                        self.run(checks, judge, value);
                    }
                }
                Check::Pass(pass) => self.pass(pass, judge, node),
                Check::Keys(checks) => {
                    self.members(node).for_each(|(key, _)| self.run(checks, judge, key));
                }
                Check::UnevaluatedMembers(marks, rest) => {
                    let members = self.evaluated(marks, judge, node).rest(node.members());
                    members.for_each(|(key, _)| self.rest(rest, judge, node, key));
                }
            }
        }
    }

    fn pass<'d>(self, pass: &Pass, judge: &mut Judge<'d>, object: Node<'d>) {
        for (key, value) in self.members(object) {
            let position = pass.keys.position(key.name());
            if let Some(position) = position {
                self.run(&pass.listed[position], judge, value);
            }
            let mut is_described = position.is_some();
            for (pattern, checks) in &pass.matched {
                if self.holds(pattern, judge, key) {
                    is_described = true;
                    self.run(checks, judge, value);
                }
            }
            if !is_described {
                self.rest(&pass.rest, judge, object, key);
            }
        }
        if let Some(owner) = pass.refuses_repeats {
            judge.known_keys(object, self.plan.model.known_keys(owner));
        }
    }

    #[inline]
    fn rest<'d>(self, rest: &Rest, judge: &mut Judge<'d>, object: Node<'d>, key: Node<'d>) {
        match rest {
            Rest::Checks(checks) => self.run(checks, judge, key.value()),
            Rest::Unknown(rule, owner, patterns) => {
                judge.unknown_key(rule, object, key, self.plan.model.known_keys(*owner), patterns);
            }
        }
    }

    fn by_tag<'d>(self, union: &ByTag, judge: &mut Judge<'d>, node: Node<'d>) {
        let Some(tag) = node.get(union.tag) else { return };
        match tag.as_str().and_then(|name| union.names.position(name)) {
            Some(position) => self.run(&union.branches[union.selected[position]], judge, node),
            None => self.act(&union.unknown, judge, tag),
        }
    }

    fn choose<'d>(self, choice: &Choice, judge: &mut Judge<'d>, node: Node<'d>) {
        let Choice { rule, exclusive, branches, .. } = choice;
        let mut holding = branches.iter().filter(|branch| self.holds(&branch.test, judge, node));
        let first = holding.next();
        let is_ambiguous = *exclusive && holding.next().is_some();
        match first.filter(|_| !is_ambiguous) {
            Some(branch) if branch.speaks => self.call(branch.routine, judge, node),
            Some(_) => {}
            None => {
                let holds = |branch: &Branch| is_ambiguous && self.holds(&branch.test, judge, node);
                let (holds, forms): (Vec<_>, _) =
                    (branches.iter().map(holds).collect(), self.plan.forms(choice));
                judge.failed_union(rule, node, &holds, forms, &|judge, branch| {
                    self.call(branches[branch].routine, judge, node);
                });
            }
        }
    }

    fn act<'d>(self, act: &Act, judge: &mut Judge<'d>, node: Node<'d>) {
        match *act {
            Act::Must(rule, requirement) => judge.must(rule, node, requirement),
            Act::WrongLength(rule, measure, requirement) => {
                judge.wrong_length(rule, node, count(measure, node), requirement);
            }
            Act::WrongType(rule, expected) => judge.wrong_type(rule, node, expected),
            Act::NotAmong { rule, names, others } => judge.not_among(rule, node, names, others),
            Act::Missing(rule, wanted, owner) => {
                judge.missing(rule, node, wanted, self.plan.model.known_keys(owner));
            }
            Act::Forbidden(rule) => judge.forbidden(rule, node),
            Act::Deprecated(advice) => judge.deprecated(node, advice),
            Act::Retired(help) => judge.retired(node, help),
            Act::OtherVariantsKey { key, tag } => {
                judge.other_variants_key(node, node.get(key), tag)
            }
            Act::UniqueItems(rule) => judge.unique_items(rule, node),
            Act::PlainInteger => judge.plain_integer(node, node.number()),
            Act::Utf16Length(rule, limit) => judge.utf16_length(rule, node, node.name(), limit),
            Act::EmbeddedJson { max_depth } => judge.embedded_json(node, node.name(), max_depth),
            Act::Path(keyword) => judge.path(node, node.name(), keyword),
            Act::Defer(rule, keyword) => judge.defer(rule, node, keyword),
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
