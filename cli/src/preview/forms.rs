//! Forms as the page gets them. `page/types.d.ts` has the shapes.

use plugspec_host::extension::form::{Control, Field, Form};
use plugspec_host::internal::{Entries, Filled, LiveForm, token};
use serde_json::{Value, json};

use super::markup::Sanitiser;

pub(super) fn drawn(forms: &[LiveForm]) -> Value {
    let mut sanitiser = Sanitiser::new();
    forms.iter().map(|live| form(live.form(), &mut sanitiser)).collect()
}

fn form(form: &Form, sanitiser: &mut Sanitiser) -> Value {
    let mut field = |field: &Field| {
        json!({
            "key": field.key,
            "title": field.title,
            "summary": field.summary,
            "html": field.details.as_ref().map(|markup| sanitiser.html(markup)),
            "control": control(&field.control),
            "isRequired": field.is_required,
        })
    };
    let groups = form.groups.iter().map(|group| {
        json!({ "title": group.title, "fields": Value::from_iter(group.fields.iter().map(&mut field)) })
    });
    json!({
        "id": form.id,
        "title": form.title,
        "destination": form.destination,
        "remarks": form.remarks,
        "marksRequired": form.marks_required,
        "groups": Value::from_iter(groups),
    })
}

fn control(control: &Control) -> Value {
    let mut drawn = control.outline();
    if let Control::Dropdown { choices, .. } = control {
        let choices = choices.iter().map(|choice| {
            json!({ "entry": token(&choice.value), "label": choice.label, "summary": choice.summary })
        });
        drawn["choices"] = choices.collect();
    }
    drawn
}

pub(super) fn filled(live: &LiveForm, entries: &Entries) -> Value {
    let filled @ Filled { fields, configuration, problems, .. } = &live.fill(entries);
    let fields = fields.iter().map(|field| {
        json!({ "entry": field.entry, "hiddenBecause": field.hidden_because, "isEnabled": field.is_enabled })
    });
    json!({
        "fields": Value::from_iter(fields),
        // As text, because JavaScript would round long numbers and move keys that are digits.
        "configuration": format!("{configuration:#}"),
        "isSaved": live.saves(filled),
        "problems": Value::from_iter(problems.iter().map(|one| json!({ "field": one.field, "message": one.message }))),
    })
}
