//! The checks of the `x-` keywords.

use plugspec_runtime::support::{Keyword, builtin};

use super::context::{Context, Scope};
use super::wording::one_line;
use super::{Act, Check, Claim, Plan, Test};
use crate::model::{Id, Schema, Types, Union};

impl Plan {
    pub fn keyword(&self, claim: Claim) -> &Keyword<'_> {
        match claim {
            Claim::Stated(id, position) => &self.model()[id].x.claims[position],
            Claim::DefaultPath(id) => self.model()[id].default_path.expect("it has been planned"),
        }
    }

    /// What is said of a key, whatever its value.
    pub(super) fn remarks(&self, id: Id) -> Option<Check> {
        self.model()[id].x.retired.map(|help| Check::Act(Act::Retired(help.into())))
    }

    /// What a subschema, or one that it refers to, advises in its place, if that gets a warning.
    fn advice_against(&self, id: Id) -> Option<Box<str>> {
        let own = [id].into_iter().chain(self.model()[id].references.iter().copied());
        let advice = own.into_iter().find_map(|id| self.model()[id].deprecation());
        advice.filter(|_| self.model().conventions.warns_of_deprecation).map(one_line)
    }

    /// The warning on a deprecated property.
    pub(super) fn deprecation(&self, property: Id) -> Option<Check> {
        Some(Check::Act(Act::Deprecated(self.advice_against(property)?)))
    }

    /// The warning on a value that only deprecated branches take.
    pub(super) fn deprecated_branches(&self, union: &Union, scope: Scope) -> Vec<Check> {
        let holds = |branch: Id| self.part_test(branch, scope.types);
        let (mut warning, mut current) = (Vec::new(), Vec::new());
        for branch in union.branches.iter().copied().rev() {
            match self.advice_against(branch) {
                Some(advice) => {
                    warning = holds(branch).then_else(Act::DeprecatedValue(advice).into(), warning)
                }
                None => current.push(branch),
            }
        }
        if warning.is_empty() {
            return warning;
        }
        Test::any(current.into_iter().map(holds)).or_else(warning)
    }

    pub(super) fn path(&self, id: Id, scope: Scope) -> Vec<Check> {
        let path =
            self.model()[id].x.claims.iter().position(|claim| matches!(claim, Keyword::Path(_)));
        path.map_or(Vec::new(), |path| {
            scope.when(Types::STRING, Act::Path(Claim::Stated(id, path)).into())
        })
    }

    /// The claim that an absent property makes through its default.
    pub(super) fn default_path(&self, property: Id) -> Vec<Check> {
        let claim = |_| Act::Defer(&builtin::MISSING_FILE, Claim::DefaultPath(property)).into();
        self.model()[property].default_path.map_or(Vec::new(), claim)
    }

    pub(super) fn value_keywords(&self, id: Id, context: Context, scope: Scope) -> Vec<Check> {
        let schema = &self.model()[id];
        let rule = context.rule_or(&builtin::LENGTH);
        let length = schema.x.max_utf16_length.map(|limit| Act::Utf16Length(rule, limit));
        let json = schema.x.json.map(|json| Act::EmbeddedJson { max_depth: json.max_depth });
        let of_text = length.into_iter().chain(json).map(Check::Act);
        let mut checks = scope.when(Types::STRING, of_text.collect());

        if schema.is_integer() && !context.warns && self.model().facts.reader.plain_integers {
            checks.extend(scope.when(Types::NUMBER, Act::PlainInteger.into()));
        }
        checks
    }

    /// Queues the keywords that look at other values or other files.
    pub(super) fn claims(&self, id: Id, context: Context, scope: Scope) -> Vec<Check> {
        let schema = &self.model()[id];
        let mut checks = Vec::new();
        let claims = schema.x.claims.iter().enumerate();
        for (position, keyword) in claims.filter(|(_, claim)| !matches!(claim, Keyword::Path(_))) {
            match context.rule.or(keyword.shared_rule()) {
                Some(rule) => {
                    checks.push(Check::Act(Act::Defer(rule, Claim::Stated(id, position))))
                }
                None => {
                    let problem = schema.at.problem("this keyword needs an `x-rule`", "add one");
                    self.registry().errors.push(problem);
                }
            }
        }
        scope.is(Types::NULL).or_else(checks)
    }

    /// Whether a subschema can have something to say of a value that satisfies it.
    pub(super) fn speaks(&self, id: Id) -> bool {
        // Such a format may also warn of unknown keys, or refuse what its reader does.
        if self.model()[crate::model::ROOT].get("x-format").is_some() {
            return true;
        }
        let warns_of_age = self.model().conventions.warns_of_deprecation;
        let speaks = |schema: &Schema| {
            let has_lists = !schema.warnings.is_empty()
                || !schema.refusals.is_empty()
                || schema.expected.is_some();
            has_lists || schema.x.speaks() || (warns_of_age && schema.deprecation().is_some())
        };
        let find = || self.model().reaching(speaks);
        self.speaks.get_or_init(find)[id]
    }
}
