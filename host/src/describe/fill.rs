//! What a form's entries amount to: the fields that are shown, the configuration, and its problems.

use std::cell::OnceCell;
use std::collections::HashMap;

use plugspec_runtime::internal::{builtin, quoted};
use plugspec_runtime::{FormatHandle, Severity};
use serde_json::Value;

use super::conditions::Terms;
use super::entries::{Entries, Held, entry_of};
use crate::claims::compile_schema;
use crate::extension::form::{Control, Field, Form};

/// A form that is ready to be filled in many times.
#[derive(Debug)]
pub struct LiveForm {
    form: Form,
    validator: OnceCell<Option<FormatHandle>>,
}

/// A form with its entries.
#[derive(Clone, Debug, PartialEq)]
pub struct Filled {
    /// One for each of the form's fields, in order.
    pub fields: Vec<FieldState>,
    /// What saving would store.
    pub configuration: Value,
    /// What is missing or wrong.
    pub problems: Vec<Problem>,
    /// Whether each entry gives a value of its field's kind.
    is_readable: bool,
}

/// How a field is to be drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldState {
    /// What its control shows.
    pub entry: String,
    /// While it is hidden, a sentence that says what would show it.
    pub hidden_because: Option<String>,
    /// Whether it can be changed.
    pub is_enabled: bool,
}

/// One reason not to save.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// The position of the field concerned.
    pub field: Option<usize>,
    /// A sentence.
    pub message: String,
}

impl LiveForm {
    /// Its schema is compiled when it is first filled in.
    pub fn new(form: Form) -> Self {
        Self { form, validator: OnceCell::new() }
    }

    /// The form.
    pub fn form(&self) -> &Form {
        &self.form
    }

    /// The form with these entries over its defaults.
    pub fn fill(&self, entries: &Entries) -> Filled {
        let mut filled = fill(&self.form, entries);
        filled.problems.extend(self.schema_problems(&filled));
        filled
    }

    /// The entries that stand for a stored configuration, and the keys whose values no entry gives.
    pub fn entries_of(&self, configuration: &Value) -> (Entries, Vec<&str>) {
        let (mut entries, mut rejected) = (Entries::new(), Vec::new());
        for field in self.form.fields() {
            let stored = match field.control {
                Control::Note => None,
                Control::Configuration => Some(configuration).filter(|whole| !whole.is_null()),
                _ => configuration.get(&field.key),
            };
            // A control may be unable to give its own default.
            let stored = stored.filter(|value| Some(*value) != field.default.as_ref());
            match stored.map(|value| entry_of(&field.control, value)) {
                Some(Some(entry)) => _ = entries.insert(field.key.clone(), entry),
                Some(None) => rejected.push(field.key.as_str()),
                None => {}
            }
        }
        (entries, rejected)
    }

    /// Whether the host would save what [`Self::fill`] has given.
    pub fn saves(&self, filled: &Filled) -> bool {
        filled.problems.is_empty() || (self.form.saves_with_problems && filled.is_readable)
    }

    /// A schema that does not compile is a finding of the check.
    fn schema_problems(&self, filled: &Filled) -> Vec<Problem> {
        let validator = self.validator.get_or_init(|| {
            let schema = self.form.schema.as_ref()?;
            compile_schema(schema, &schema.to_string()).ok()
        });
        let Some(validator) = validator else { return Vec::new() };
        let positions: HashMap<_, _> =
            self.form.fields().enumerate().map(|(at, field)| (field.key.as_str(), at)).collect();
        let report = validator.check(filled.configuration.to_string().as_bytes());
        let errors = report.diagnostics().iter().filter(|error| {
            // The fields have said what is missing.
            let is_said = !filled.problems.is_empty()
                && error.pointer.is_empty()
                && error.rule.id() == builtin::REQUIRED.id();
            error.severity == Severity::Error && !is_said
        });
        let problems = errors.map(|error| {
            let key = error.pointer.split('/').nth(1);
            let key = key.map(|token| token.replace("~1", "/").replace("~0", "~"));
            let cause = error.message.replacen("the manifest", "the configuration", 1);
            Problem {
                field: key.and_then(|key| positions.get(key.as_str()).copied()),
                message: format!("The schema refuses it: {cause}."),
            }
        });
        problems.collect()
    }
}

/// Without the problems that the form's schema would find.
fn fill(form: &Form, entries: &Entries) -> Filled {
    let held =
        form.fields().map(|field| Held::new(field, entries.get(&field.key).map(|one| &**one)));
    let held = Vec::from_iter(held);
    let terms = Terms::new(form, held.iter().map(|held| held.value.as_ref()));
    let (mut fields, mut problems) = (Vec::new(), Vec::new());
    for (position, (field, held)) in form.fields().zip(&held).enumerate() {
        let failing = field.shown_if.as_ref().filter(|condition| !terms.holds(condition));
        let complaint = complaint(field, held).filter(|_| failing.is_none());
        problems.extend(complaint.map(|complaint| Problem {
            field: Some(position),
            message: format!("{} {complaint}.", quoted(&field.title)),
        }));
        fields.push(FieldState {
            entry: held.entry.clone(),
            hidden_because: failing.map(|one| format!("Hidden until {}.", terms.unmet(one))),
            is_enabled: field.enabled_if.as_ref().is_none_or(|condition| terms.holds(condition)),
        });
    }
    let is_readable = held.iter().all(|held| held.complaint.is_none());
    Filled { fields, configuration: configuration(form, held), problems, is_readable }
}

fn complaint<'h>(field: &Field, held: &'h Held) -> Option<&'h str> {
    let is_blank = |value: &Value| value.as_str().is_some_and(|text| text.trim().is_empty());
    let needs_value = field.is_required && field.control != Control::Note;
    let is_missing = needs_value && held.value.as_ref().is_none_or(is_blank);
    held.complaint.as_deref().or(is_missing.then_some("is required"))
}

/// What saving an untouched form would store.
pub(super) fn default_configuration(form: &Form) -> Value {
    configuration(form, form.fields().map(|field| Held::new(field, None)).collect())
}

fn configuration(form: &Form, held: Vec<Held>) -> Value {
    let mut members = serde_json::Map::new();
    for (field, held) in form.fields().zip(held) {
        match (&field.control, held.value) {
            (Control::Configuration, Some(whole)) => return whole,
            (_, Some(value)) => _ = members.insert(field.key.clone(), value),
            (_, None) => {}
        }
    }
    members.extend(form.other_values.clone());
    members.into()
}
