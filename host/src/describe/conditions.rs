//! Whether a condition holds, and what it asks for in words.

use std::collections::HashMap;

use plugspec_runtime::internal::quoted;
use serde_json::Value;

use super::schema_form::label;
use crate::extension::form::{Condition, Control, Field, Form};

/// The fields that have a value to test, by key.
pub(super) struct Terms<'f>(HashMap<&'f str, (&'f Field, Option<&'f Value>)>);

impl<'f> Terms<'f> {
    /// `values` are those of the form's fields, in order.
    pub fn new(form: &'f Form, values: impl Iterator<Item = Option<&'f Value>>) -> Self {
        let holders = form.fields().zip(values).filter(|(field, _)| field.control != Control::Note);
        Self(holders.map(|(field, value)| (field.key.as_str(), (field, value))).collect())
    }

    pub fn holds(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Equals { key, value } => {
                self.0.get(key.as_str()).is_some_and(|(_, held)| *held == Some(value))
            }
            Condition::All(parts) => parts.iter().all(|part| self.holds(part)),
            Condition::Any(parts) => parts.iter().any(|part| self.holds(part)),
            Condition::Not(part) => !self.holds(part),
        }
    }

    /// The whole condition, as a clause.
    pub fn whole(&self, condition: &Condition) -> String {
        self.clause(condition, true, false).text
    }

    /// The parts of a failing condition that must change, each with the value that it has now.
    pub fn unmet(&self, condition: &Condition) -> String {
        self.clause(condition, true, true).text
    }

    fn clause(&self, condition: &Condition, wanted: bool, is_unmet_only: bool) -> Clause {
        let (parts, needs_all) = match condition {
            Condition::Equals { key, value } => {
                let text = self.comparison(key, value, wanted, is_unmet_only);
                return Clause { text, is_compound: false };
            }
            Condition::Not(part) => return self.clause(part, !wanted, is_unmet_only),
            Condition::All(parts) => (parts, wanted),
            Condition::Any(parts) => (parts, !wanted),
        };
        let open = parts.iter().filter(|part| !is_unmet_only || self.holds(part) != wanted);
        let mut clauses = Vec::from_iter(open.map(|part| self.clause(part, wanted, is_unmet_only)));
        if clauses.len() <= 1 {
            let outcome = if needs_all { "always" } else { "never" };
            let text = format!("an empty list of conditions is met, which it {outcome} is");
            return clauses.pop().unwrap_or(Clause { text, is_compound: false });
        }
        let texts = clauses.into_iter().map(|Clause { text, is_compound }| match is_compound {
            true => format!("({text})"),
            false => text,
        });
        let text = Vec::from_iter(texts).join(if needs_all { " and " } else { " or " });
        Clause { text, is_compound: true }
    }

    fn comparison(&self, key: &str, value: &Value, wanted: bool, tells_present: bool) -> String {
        let verb = if wanted { "is" } else { "is not" };
        let Some((field, held)) = self.0.get(key) else {
            return format!("{}, which is no setting, {verb} {}", quoted(key), plainly(value));
        };
        let comparison = format!("{} {verb} {}", quoted(&field.title), worded(field, value));
        match held {
            _ if !(tells_present && wanted) => comparison,
            Some(held) => format!("{comparison} (now {})", worded(field, held)),
            None => format!("{comparison} (now without a value)"),
        }
    }
}

struct Clause {
    text: String,
    is_compound: bool,
}

/// A value as the user of its field knows it.
pub(super) fn worded(field: &Field, value: &Value) -> String {
    match (&field.control, value) {
        (Control::Switch { on, .. }, _) if value == on => "on".to_owned(),
        (Control::Switch { off, .. }, _) if value == off => "off".to_owned(),
        (Control::Checkbox, Value::Bool(true)) => "ticked".to_owned(),
        (Control::Checkbox, Value::Bool(false)) => "unticked".to_owned(),
        (Control::Dropdown { choices, .. }, _) => {
            let choice = choices.iter().find(|choice| choice.value == *value);
            choice.map_or_else(|| plainly(value), |choice| quoted(&choice.label))
        }
        _ => plainly(value),
    }
}

fn plainly(value: &Value) -> String {
    if value == "" { "empty".to_owned() } else { quoted(&label(value)) }
}
