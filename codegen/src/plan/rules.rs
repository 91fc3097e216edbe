//! The rules that a schema names with `x-rule`.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use plugspec_runtime::internal::interned;
use plugspec_runtime::{Rule, Severity};

use super::Plan;
use crate::keywords::{StatedFix, StatedRule};
use crate::model::Id;

#[derive(Clone, Copy)]
pub(crate) struct OwnRule<'p> {
    pub stated: StatedRule<'p>,
    pub rule: &'static Rule,
}

impl Plan {
    /// The format's own rules in order of id, once the plan is complete.
    pub fn rules(&self) -> Vec<OwnRule<'_>> {
        let mut rules =
            Vec::from_iter(self.registry().rules.iter().filter_map(|one| self.own(*one)));
        rules.sort_by_key(|own| own.stated.id);
        rules
    }

    fn own(&self, (id, rule): (Id, &'static Rule)) -> Option<OwnRule<'_>> {
        Some(OwnRule { stated: self.model()[id].x.rule?, rule })
    }

    /// Registers the `x-rule` of a subschema, if it has one.
    pub(super) fn own_rule(&self, id: Id, warns: bool) -> Option<&'static Rule> {
        let stated = self.model()[id].x.rule?;
        let severity = if warns { Severity::Warning } else { Severity::Error };
        let mut registry = self.registry();
        let mut registered = registry.rules.iter().filter_map(|one| self.own(*one));
        let Some(known) = registered.find(|own| own.stated.id == stated.id) else {
            let rule = interned_rule(self.model().facts.id, stated, severity);
            registry.rules.push((id, rule));
            return Some(rule);
        };
        if known.stated != stated || known.rule.severity() != severity {
            let message = format!("the rule id `{}` stands for two different rules", stated.id);
            let at = self.model()[id].at.child("x-rule");
            registry.errors.push(at.problem(message, "give each an id of its own"));
        }
        Some(known.rule)
    }
}

/// Reports outlive their schema and hold rules as `&'static`, so each distinct one is kept for good.
fn interned_rule(format: &str, stated: StatedRule, severity: Severity) -> &'static Rule {
    type Identity = ([&'static str; 3], String);
    static ALL: Mutex<BTreeMap<Identity, &'static Rule>> = Mutex::new(BTreeMap::new());

    let StatedRule { origin, fix, error_in_package, .. } = stated;
    let texts @ [id, message, help] =
        [&format!("{format}/{}", stated.id), stated.message, stated.help].map(interned);
    let identity = (texts, format!("{:?}", (severity, origin, fix, error_in_package)));
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    all.entry(identity).or_insert_with(|| {
        let mut rule = Rule::new(id, severity, origin, message, help);
        if let Some(StatedFix { normalize, safe }) = fix {
            rule = rule.repaired_by(normalize.to_vec().leak(), safe);
        }
        Box::leak(Box::new(if error_in_package { rule.error_in_package() } else { rule }))
    })
}
