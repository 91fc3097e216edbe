//! The rules that a schema names with `x-rule`.

use plugspec_runtime::internal::StatedRule;
use plugspec_runtime::{Rule, Severity};

use super::{Plan, leak};
use crate::model::Id;

#[derive(Clone, Copy)]
pub(crate) struct OwnRule {
    pub stated: StatedRule,
    pub rule: &'static Rule,
}

impl Plan {
    /// The format's own rules in order of id, once the plan is complete.
    pub fn rules(&self) -> Vec<OwnRule> {
        let mut rules = self.registry().rules.clone();
        rules.sort_by_key(|own| own.stated.id);
        rules
    }

    /// Registers the `x-rule` of a subschema, if it has one.
    pub(super) fn own_rule(&self, id: Id, warns: bool) -> Option<&'static Rule> {
        let stated = self.model[id].x.rule?;
        let severity = if warns { Severity::Warning } else { Severity::Error };
        let mut registry = self.registry();
        let Some(known) = registry.rules.iter().find(|own| own.stated.id == stated.id).copied()
        else {
            let rule = leak(self.rule_of(stated, severity));
            registry.rules.push(OwnRule { stated, rule });
            return Some(rule);
        };
        if known.stated != stated || known.rule.severity() != severity {
            let message = format!("the rule id `{}` stands for two different rules", stated.id);
            let at = self.model[id].at.child("x-rule");
            registry.errors.push(at.problem(message, "give each an id of its own"));
        }
        Some(known.rule)
    }

    fn rule_of(&self, stated: StatedRule, severity: Severity) -> Rule {
        let id = format!("{}/{}", self.model.facts.id, stated.id).leak();
        let mut rule = Rule::new(id, severity, stated.origin, stated.message, stated.help);
        if let Some(fix) = stated.fix {
            rule = rule.repaired_by(fix.normalize, fix.safe);
        }
        if stated.error_in_package { rule.error_in_package() } else { rule }
    }
}
