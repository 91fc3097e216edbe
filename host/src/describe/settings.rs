//! A form in words, for those who do not see it.

use std::collections::HashSet;

use plugspec_runtime::internal::{listing, quoted};
use serde_json::{Value, json};

use super::conditions::{Terms, worded};
use super::fill::default_configuration;
use crate::extension::form::{Control, Field, Form};
use crate::extension::{Description, Statement};

/// How many of a dropdown's choices are named in words.
const CHOICES: usize = 8;

pub(super) fn add_sections(description: &mut Description) {
    let taken = HashSet::<_>::from_iter(description.sections.iter().map(|one| one.id.clone()));
    let forms = std::mem::take(&mut description.forms);
    for form in forms.iter().filter(|form| !taken.contains(&form.id)) {
        let terms = Terms::new(form, form.fields().map(|field| field.default.as_ref()));
        description.add_section(&form.id, &form.title, statements(form, &terms));
    }
    description.forms = forms;
}

fn statements(form: &Form, terms: &Terms) -> impl Iterator<Item = Statement> {
    let is_setting =
        |field: &&Field| !matches!(field.control, Control::Note | Control::Configuration);
    let of_fields = form.groups.iter().flat_map(move |group| {
        let settings = group.fields.iter().filter(is_setting);
        settings.map(|field| of_field(field, group.title.as_deref(), terms))
    });
    let configuration = default_configuration(form);
    let text = format!("{} With the defaults, it is `{configuration}`.", form.destination);
    let whole =
        Statement::new("configuration", text).with_data(json!({ "configuration": configuration }));
    let remarks = form.remarks.iter().map(|remark| Statement::new("note", remark));
    of_fields.chain([whole]).chain(remarks)
}

fn of_field(field: &Field, group: Option<&str>, terms: &Terms) -> Statement {
    let mut text = format!("{}: {}", quoted(&field.title), what_it_takes(&field.control));
    text.extend(field.default.iter().map(|value| format!("; {} at first", worded(field, value))));
    text.push('.');
    text.extend(field.is_required.then_some(" Required."));
    let shown_if = field.shown_if.as_ref().map(|condition| terms.whole(condition));
    text.extend(shown_if.iter().map(|condition| format!(" Shown if {condition}.")));
    let mut data = json!({
        "key": field.key,
        "title": field.title,
        "group": group,
        "control": field.control.name(),
        "required": field.is_required,
        "shown_if": shown_if,
    });
    if let Some(default) = &field.default {
        data["default"] = default.clone();
    }
    if let Control::Dropdown { choices, .. } = &field.control {
        data["choices"] = Value::from_iter(choices.iter().map(|choice| choice.value.clone()));
    }
    Statement::new(&field.key, text).with_data(data)
}

fn what_it_takes(control: &Control) -> String {
    let words = match control {
        Control::Text => "one line of text",
        Control::Password => "a password",
        Control::Lines => "lines of text",
        Control::Digits => "digits",
        Control::Number(_) => "a number",
        Control::FlooredNumber(_) => "a number, which is rounded down",
        Control::Slider { min, max, .. } => return format!("a slider from {min} to {max}"),
        Control::Switch { .. } => "a switch",
        Control::Checkbox => "a checkbox",
        Control::Dropdown { choices, .. } if choices.is_empty() => "a dropdown without choices",
        Control::Dropdown { choices, .. } => {
            let named = choices.iter().take(CHOICES).map(|choice| quoted(&choice.label));
            let rest = choices.len().checked_sub(CHOICES).filter(|count| *count > 0);
            return listing(named.chain(rest.map(|count| format!("{count} more"))), "or");
        }
        Control::Json | Control::Configuration => "JSON",
        Control::Note => "text to read",
    };
    words.to_owned()
}
