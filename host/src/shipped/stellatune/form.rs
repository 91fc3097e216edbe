//! The form that Stellatune draws from an ability's schema.

use plugspec::stellatune::{Ability, AbilityKind};
use plugspec_runtime::internal::quoted;
use serde_json::{Value, json};

use crate::describe::schema_form::{self, label, plain_field};
use crate::extension::form::{Control, Field, Form};

pub(super) fn of(ability: &Ability) -> Option<Form> {
    let [schema, defaults] = [&ability.config_schema_json, &ability.default_config_json]
        .map(|text| serde_json::from_str::<Value>(text).unwrap_or(json!({})));
    let is_drawn = matches!(ability.kind, AbilityKind::Source | AbilityKind::OutputSink);
    if !is_drawn && schema == json!({}) && defaults == json!({}) {
        return None;
    }
    let id = format!("settings/{}/{}", ability.kind, ability.type_id);
    let title = format!("Settings of the {} {}", ability.kind, quoted(&ability.type_id));
    let mut form = schema_form::form(&id, &title, &schema, Some(&defaults), field);
    for group in &mut form.groups {
        group.fields.sort_by(|left, right| {
            let [first, second] = [left, right].map(|one| order(&schema["properties"][&one.key]));
            first
                .total_cmp(&second)
                .then_with(|| left.key.encode_utf16().cmp(right.key.encode_utf16()))
        });
    }
    let remark = match (is_drawn, schema["properties"].is_object()) {
        (false, _) => {
            "Stellatune draws forms only for sources and output sinks, so users never see this one."
        }
        (_, false) => {
            "The schema has no `properties`, so Stellatune shows an error above a box for JSON."
        }
        _ => {
            "Stellatune ignores `$ref`, bounds and `format`, and stores a choice of an `enum` as a string."
        }
    };
    Some(Form {
        destination: "The component gets the configuration as JSON text.".to_owned(),
        remarks: vec![remark.to_owned()],
        saves_with_problems: true,
        ..form
    })
}

fn field(key: &str, property: &Value) -> Field {
    let mut field = plain_field(key, property);
    if let Control::Dropdown { choices, .. } = &mut field.control {
        choices.iter_mut().for_each(|choice| choice.value = label(&choice.value).into());
    }
    field
}

fn order(property: &Value) -> f64 {
    property["x-order"].as_f64().or(property["x-stellatune"]["order"].as_f64()).unwrap_or(0.0)
}
