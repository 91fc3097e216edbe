//! Tables of rules.

use plugspec_runtime::Severity;

use super::table::{code, table};
use crate::emit::prose::cell;
use crate::plan::OwnRule;

const RULE_COLUMNS: [&str; 5] = ["Rule", "Severity", "Origin", "Mistake", "What to do"];

/// Empty if there are none.
pub(crate) fn own_rules(rules: &[OwnRule]) -> String {
    let rows = rules.iter().map(|OwnRule { rule, stated }| {
        let severity = match rule.severity() {
            Severity::Warning if stated.error_in_package => "warning; error in a package",
            severity => severity.as_str(),
        };
        let under = stated.releases.map(|names| match names {
            ["*"] => " under `--host-release`".to_owned(),
            _ => format!(" in {}", names.iter().map(code).collect::<Vec<_>>().join(", ")),
        });
        vec![
            code(rule.id()),
            format!("{severity}{}", under.unwrap_or_default()),
            rule.origin().to_string(),
            cell(&rule.summary()),
            cell(rule.help()),
        ]
    });
    if rules.is_empty() { String::new() } else { table(&RULE_COLUMNS, rows) }
}

pub(crate) fn shared_rules() -> String {
    let rows = plugspec_runtime::builtin_rules().iter().map(|rule| {
        let severity = if rule.severity() == Severity::Error && !rule.can_be_allowed() {
            "error that cannot be allowed".into()
        } else {
            rule.severity().to_string()
        };
        vec![
            code(rule.id()),
            severity,
            rule.origin().to_string(),
            cell(&rule.summary()),
            cell(rule.help()),
        ]
    });
    table(&RULE_COLUMNS, rows)
}
