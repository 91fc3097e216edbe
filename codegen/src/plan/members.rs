//! The checks on an object's members and keys.

use plugspec_runtime::internal::{listing, quoted};
use plugspec_runtime::support::{RepeatedKeys, builtin};

use super::checks::unless_empty;
use super::context::{Context, Contexts, Role, Scope};
use super::wording::pattern;
use super::{Act, Check, Note, Pass, Plan, Rest, Test};
use crate::model::{Id, Types};
use crate::texts::Texts;

impl Plan {
    /// Checks each member's value, and with `unknown_keys` warns of those that nothing describes.
    pub(super) fn members(
        &self,
        id: Id,
        contexts: Contexts,
        unknown_keys: bool,
        scope: Scope,
    ) -> Option<Check> {
        let schema = &self.model()[id];
        let of_property = |(key, property): &(&str, Id)| {
            let is_settled = scope.tag == Some(key)
                && self.model()[*property].has_only(&["const", "description"]);
            let mut checks =
                if is_settled { Vec::new() } else { self.child(*property, contexts.inside) };
            checks.extend(self.deprecation(*property));
            checks
        };
        let sees_every_key = unknown_keys
            || schema.additional_properties.is_some()
            || !schema.pattern_properties.is_empty();
        match schema.properties[..] {
            _ if sees_every_key => {}
            [] => return None,
            [only] => {
                return unless_empty(of_property(&only), |body| Check::Member(only.0.into(), body));
            }
            _ => {}
        }

        let mut keys: Vec<_> = schema.properties.iter().map(|(key, _)| *key).collect();
        let mut listed: Vec<_> = schema.properties.iter().map(of_property).collect();
        let mut rest = Rest::Checks(Vec::new());
        if let Some(additional) = schema.additional_properties {
            rest = self.rest(id, additional, contexts);
        } else if unknown_keys {
            // Its own keys come first among those that it knows.
            keys.extend(&self.model().known_keys(id)[keys.len()..]);
            listed.resize_with(keys.len(), Vec::new);
            rest = Rest::Unknown(&builtin::UNKNOWN_KEY, id, "".into());
        }
        let matched = schema.pattern_properties.iter().map(|(source, property)| {
            (self.matches(source, *property), self.child(*property, contexts.inside))
        });
        let refuses_known = self.model().facts.reader.repeated_keys == RepeatedKeys::KnownRefused;
        Some(Check::Pass(Box::new(Pass {
            keys: keys.into_iter().collect(),
            listed,
            matched: matched.collect(),
            rest,
            refuses_repeats: (refuses_known && !contexts.own.warns).then_some(id),
        })))
    }

    /// Reports on a member of the object `owner` that only `rest` describes.
    pub(super) fn rest(&self, owner: Id, rest: Id, contexts: Contexts) -> Rest {
        match self.model()[rest].never && !self.model()[rest].is_endless {
            true => {
                let patterns = self.model()[owner]
                    .pattern_properties
                    .iter()
                    .map(|(source, _)| pattern(source));
                Rest::Unknown(
                    contexts.own.rule_or(&builtin::FORBIDDEN),
                    owner,
                    listing(patterns, "or").into(),
                )
            }
            false => Rest::Checks(self.child(rest, contexts.inside)),
        }
    }

    /// Checks which keys there are, and what follows from them.
    pub(super) fn keys(&self, id: Id, contexts: Contexts, scope: Scope) -> Vec<Check> {
        let schema = &self.model()[id];
        let require_each = |keys: &[&str]| -> Vec<Check> {
            keys.iter().flat_map(|key| require(&[key], contexts.own, scope)).collect()
        };
        let names = schema.property_names.map(|names| self.child(names, contexts.inside));
        let mut checks = Vec::from_iter(names.and_then(|body| unless_empty(body, Check::Keys)));

        let mut of_object = require_each(&schema.required);
        if self.model().sources.has_extensions {
            for (key, property) in &schema.properties {
                let claims = self.default_path(*property);
                if !claims.is_empty() {
                    of_object.extend(Test::has(key).or_else(claims));
                }
            }
        }
        checks.extend(scope.when(Types::OBJECT, of_object));
        let beside = |key: &str, checks| {
            let note = contexts.own.rule.is_none().then(|| format!("{} is present", quoted(key)));
            Test::has(key).then(Note::around(note.map(|words| Note::Because(words.into())), checks))
        };
        for (key, wanted) in &schema.dependent_required {
            checks.extend(beside(key, require_each(wanted)));
        }
        for (key, dependent) in &schema.dependent_schemas {
            let context = contexts.inside.with_role(Role::Fragment);
            checks.extend(beside(key, self.part(*dependent, context, scope)));
        }
        checks
    }
}

/// Reports an object that has none of `keys`.
pub(super) fn require(keys: &[&str], context: Context, scope: Scope) -> Vec<Check> {
    let rule = context.rule_or(&builtin::REQUIRED);
    let complaint = Act::Missing(rule, Texts::of(keys), scope.outermost);
    Test::any(keys.iter().copied().map(Test::has)).or_else(complaint.into())
}
