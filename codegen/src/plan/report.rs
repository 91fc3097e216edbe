//! A subschema as checks that report what is wrong with a value.

use plugspec_runtime::internal::printable;
use plugspec_runtime::support::builtin;

use super::checks::unless_empty;
use super::context::{Context, Contexts, Role, Scope};
use super::{Act, Check, Children, Note, Plan, Routine, Test};
use crate::model::{Conditional, Id, Types};
use crate::texts::Texts;

impl Plan {
    pub(super) fn report(&self, id: Id, context: Context, scope: Scope) -> Vec<Check> {
        let schema = &self.model()[id];
        let rule = self.own_rule(id, context.warns);
        let own = Context { rule: rule.or(context.rule), ..context };
        if schema.is_endless {
            return Act::Endless(printable(&schema.at.node.pointer()).into()).into();
        }
        if schema.never {
            return Act::Forbidden(own.rule_or(&builtin::FORBIDDEN)).into();
        }
        let is_condition =
            context.warns || (schema.types.is_none() && schema.references.is_empty());
        let contexts = Contexts { own, inside: if is_condition { own } else { context } };

        let declared = schema.types.unwrap_or(Types::ALL);
        let typed = self.typed_report(id, contexts, scope.narrowed(declared));
        let complaint = || {
            let act =
                Act::WrongType(contexts.inside.rule_or(&builtin::TYPE), schema.x.offered(declared));
            Note::around(self.own_message(id, Some("type")).map(Note::Message), act.into())
        };
        let mut checks = match declared.includes(scope.types) {
            true => typed,
            false => scope.is(declared).then_else(typed, complaint()),
        };
        checks.splice(0..0, self.remarks(id));
        let checks = Note::around(self.own_message(id, None).map(Note::Message), checks);
        let checks = match schema.x.rule.map(|rule| rule.waived_in) {
            Some(releases @ [_, ..]) => Test::Release(Texts::of(releases)).or_else(checks),
            _ => checks,
        };
        match schema.x.rule.and_then(|rule| rule.releases) {
            Some(releases) => Test::Release(Texts::of(releases)).then(checks),
            None => checks,
        }
    }

    pub(super) fn routine(&self, id: Id, context: Context) -> Routine {
        // Where the role changes nothing, one routine serves every role.
        let role_matters = context.role != Role::Fragment && self.lists_keys(id);
        let context = if role_matters { context } else { context.with_role(Role::Fragment) };
        self.routines.get(id, context)
    }

    /// Reports on a member or an item. An object gets a routine of its own.
    pub(super) fn child(&self, id: Id, context: Context) -> Vec<Check> {
        match self.model()[id].properties.is_empty() {
            true => self.report(id, context.for_child(), Scope::of(id)),
            false => vec![Check::Call(self.routine(id, context.for_child()))],
        }
    }

    /// A value keeps its first error, so the order here decides which cause is named.
    fn typed_report(&self, id: Id, mut contexts: Contexts, scope: Scope) -> Vec<Check> {
        let schema = &self.model()[id];
        let unknown_keys = self.take_ownership(id, &mut contexts.inside);
        let Contexts { own, inside } = contexts;
        let nested = if unknown_keys { inside.with_role(Role::Part) } else { inside };

        let mut checks = self.path(id, scope);
        for target in &schema.references {
            checks.push(Check::Call(self.routine(*target, self.for_part(*target, nested))));
        }
        checks.extend(self.members(id, contexts, unknown_keys, scope));
        checks.extend(self.own_constraints(id, own, scope));
        checks.extend(self.value_keywords(id, own, scope));
        checks.extend(self.items(id, contexts));
        checks.extend(self.keys(id, contexts, scope));
        for part in &schema.all_of {
            checks.extend(self.report(*part, self.for_part(*part, nested), scope));
        }
        for union in &schema.unions {
            let contexts = Contexts { own, inside: nested };
            checks.extend(self.union(id, union, contexts, unknown_keys, scope));
            checks.extend(self.deprecated_branches(union, scope));
        }
        if let Some(conditional) = schema.conditional {
            checks.extend(self.conditional(conditional, inside.with_role(Role::Fragment), scope));
        }
        checks.extend(self.unevaluated(id, contexts));
        for refusal in &schema.refusals {
            checks.extend(self.report(*refusal, Context::REFUSAL, scope));
        }
        if let Some(expected) = schema.expected {
            checks.extend(unless_empty(self.report(expected, nested, scope), Check::Lenient));
        }
        for warning in &schema.warnings {
            checks.extend(self.report(*warning, Context::ADVICE, scope));
        }
        checks.extend(self.claims(id, own, scope));
        checks
    }

    /// A part that has a rule of its own is a condition, not a description.
    fn for_part(&self, part: Id, context: Context) -> Context {
        let is_condition =
            self.model()[part].x.rule.is_some() && self.model()[part].types.is_none();
        if is_condition { context.with_role(Role::Fragment) } else { context }
    }

    fn own_constraints(&self, id: Id, context: Context, scope: Scope) -> Vec<Check> {
        let mut checks = Vec::new();
        let constraints = self.constraints(id, scope.types);
        for group in constraints.chunk_by(|a, b| a.concerns() == b.concerns()) {
            let body = group.iter().flat_map(|constraint| {
                let complaint = self.complaint(*constraint, context.rule);
                let message = self.own_message(id, Some(constraint.keyword())).map(Note::Message);
                self.satisfies(*constraint, scope.types)
                    .or_else(Note::around(message, complaint.into()))
            });
            checks.extend(scope.when(group[0].concerns(), body.collect()));
        }
        checks
    }

    fn conditional(&self, conditional: Conditional, context: Context, scope: Scope) -> Vec<Check> {
        // Without a required key that it asks about, a condition would only echo that mistake.
        let asked = self.model().conjuncts(conditional.test).into_iter();
        let asked = asked.flat_map(|id| &self.model()[id].properties).map(|(key, _)| *key);
        let is_presumed = |key: &&str| {
            self.model().requires(scope.outermost, key)
                && !self.model().requires(conditional.test, key)
        };
        let presumed = Vec::from_iter(asked.filter(is_presumed));
        let outcome = |id: Option<Id>, holds| {
            let Some(id) = id else { return Vec::new() };
            let condition = context
                .rule
                .is_none()
                .then(|| self.condition(conditional.test, holds, &presumed))
                .flatten();
            Note::around(
                condition.map(|words| Note::Because(words.into())),
                self.part(id, context, scope),
            )
        };
        let test = self.part_test(conditional.test, scope.types);
        let has_presumed = Test::all(presumed.iter().map(|key| Test::has(key)));
        scope.is(Types::OBJECT).implies(has_presumed).then(
            test.then_else(outcome(conditional.then, true), outcome(conditional.otherwise, false)),
        )
    }

    /// Reports on a subschema that only some values meet. A large one is planned when one does.
    pub(super) fn part(&self, id: Id, context: Context, scope: Scope) -> Vec<Check> {
        const INLINE_SLOTS: usize = 400;
        match self.model()[id].at.node.size() > INLINE_SLOTS {
            true => vec![Check::Call(self.routine(id, context))],
            false => self.report(id, context, scope),
        }
    }

    fn items(&self, id: Id, Contexts { own, inside }: Contexts) -> Vec<Check> {
        let schema = &self.model()[id];
        let mut checks = Vec::new();
        for (position, item) in schema.prefix_items.iter().enumerate() {
            checks.extend(unless_empty(self.child(*item, inside), |body| {
                Check::Item(position, body)
            }));
        }
        if let Some(items) = schema.items {
            let later = |body| Check::Items(schema.prefix_items.len(), body);
            checks.extend(unless_empty(self.child(items, inside), later));
        }
        if schema.unique_items {
            checks.push(Check::Act(Act::UniqueItems(own.rule_or(&builtin::DUPLICATE))));
        }
        checks
    }

    fn unevaluated(&self, id: Id, contexts: Contexts) -> Vec<Check> {
        let schema = &self.model()[id];
        let mut checks = Vec::new();
        let rest = schema.unevaluated_properties.map(|rest| self.rest(id, rest, contexts));
        if let Some(rest) = rest.filter(|rest| !rest.is_empty()) {
            checks.push(Check::UnevaluatedMembers(self.marks_beside(id, Children::Members), rest));
        }
        if let Some(rest) = schema.unevaluated_items {
            let left = |body| Check::UnevaluatedItems(self.marks_beside(id, Children::Items), body);
            checks.extend(unless_empty(self.child(rest, contexts.inside), left));
        }
        checks
    }
}
