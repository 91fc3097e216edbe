//! The form of settings that a JSON Schema gives.

use std::collections::HashSet;

use serde_json::{Map, Value};

use crate::extension::form::{Bounds, Choice, Control, Field, Form, Group};

/// How many references are followed from one property, so that a circle of them ends.
const REFERENCES: usize = 8;
/// Many references to one long list of choices would fill the memory.
const REFERRED_BYTES: usize = 8 << 20;

/// A field for each of the schema's `properties`, or else one for the whole configuration. What
/// `defaults` holds comes before the schema's own.
pub(crate) fn form(
    id: &str,
    title: &str,
    schema: &Value,
    defaults: Option<&Value>,
    mut field: impl FnMut(&str, &Value) -> Field,
) -> Form {
    let defaults = defaults.or(schema.get("default"));
    let (fields, other_values) = match schema["properties"].as_object() {
        Some(properties) => {
            let mut others = defaults.and_then(Value::as_object).cloned().unwrap_or_default();
            let required = schema["required"].as_array().into_iter().flatten();
            let required: HashSet<_> = required.filter_map(Value::as_str).collect();
            let fields = Vec::from_iter(properties.iter().map(|(key, property)| {
                let own = field(key, property);
                let default = others.get(key).cloned().or(own.default);
                Field { default, is_required: required.contains(key.as_str()), ..own }
            }));
            others.retain(|key, _| !properties.contains_key(key));
            (fields, others)
        }
        None => {
            let default = Some(defaults.cloned().unwrap_or(Map::new().into()));
            let whole = Field::new("", "Configuration as JSON", Control::Configuration);
            (vec![Field { default, ..whole }], Map::new())
        }
    };
    let form = Form::new(id, title, vec![Group::new(None, fields)]);
    Form { other_values, schema: Some(schema.clone()), ..form }
}

/// A field by `title`, `description`, `default`, `enum` and `type` alone.
pub(crate) fn plain_field(key: &str, property: &Value) -> Field {
    let listed = property["type"].as_array().into_iter().flatten();
    let mut types = [&property["type"]].into_iter().chain(listed).filter_map(Value::as_str);
    let control = match property["enum"].as_array().filter(|values| !values.is_empty()) {
        Some(values) => dropdown(values.iter().map(|one| Choice::new(one.clone(), label(one)))),
        None => match types.find(|name| *name != "null") {
            Some("boolean") => Control::Switch { on: true.into(), off: false.into() },
            Some("string") => Control::Text,
            Some("number" | "integer") => Control::Number(Bounds::default()),
            _ => Control::Json,
        },
    };
    Field {
        summary: text(&property["description"]),
        default: property.get("default").cloned(),
        ..Field::new(key, text(&property["title"]).unwrap_or_else(|| key.to_owned()), control)
    }
}

/// The form of a host that draws what a reader of the schema would expect.
pub(super) fn usual_form(id: &str, title: &str, schema: &Value, defaults: Option<&Value>) -> Form {
    let mut referred_bytes = 0;
    let mut form = form(id, title, schema, defaults, |key, property| {
        let target = |from: &&Value| schema.pointer(from["$ref"].as_str()?.strip_prefix('#')?);
        let length = if referred_bytes > REFERRED_BYTES { 1 } else { 1 + REFERENCES };
        let chain = Vec::from_iter(std::iter::successors(Some(property), target).take(length));
        referred_bytes += chain[1..].iter().map(|one| one.to_string().len()).sum::<usize>();
        usual_field(key, &merged(&chain))
    });
    if referred_bytes > REFERRED_BYTES {
        let remark = "The schema's references are so long that only the first are followed.";
        form.remarks.push(remark.to_owned());
    }
    form
}

/// A field that also goes by bounds, titled constants and `format: password`.
fn usual_field(key: &str, property: &Value) -> Field {
    let plain = plain_field(key, property);
    let control = match (constants(property), plain.control) {
        (Some(choices), _) => dropdown(choices),
        (_, Control::Text) if property["format"] == "password" => Control::Password,
        (_, Control::Number(_)) => Control::Number(Bounds {
            min: property["minimum"].as_f64(),
            max: property["maximum"].as_f64(),
        }),
        (_, control) => control,
    };
    Field { control, ..plain }
}

/// The keywords that make a field, each from the first schema of `chain` that has it.
fn merged(chain: &[&Value]) -> Value {
    const KEYWORDS: [&str; 10] = [
        "title",
        "description",
        "default",
        "type",
        "enum",
        "oneOf",
        "anyOf",
        "format",
        "minimum",
        "maximum",
    ];
    let nearest = |keyword: &str| chain.iter().find_map(|schema| schema.get(keyword)).cloned();
    KEYWORDS.into_iter().filter_map(|keyword| Some((keyword, nearest(keyword)?))).collect()
}

/// The alternatives of a property, if each is one constant.
fn constants(property: &Value) -> Option<Vec<Choice>> {
    let alternatives = property["oneOf"].as_array().or(property["anyOf"].as_array())?;
    alternatives.first()?;
    let choice = |alternative: &Value| {
        let value = alternative.get("const")?;
        let title = text(&alternative["title"]).unwrap_or_else(|| label(value));
        let summary = text(&alternative["description"]);
        Some(Choice { summary, ..Choice::new(value.clone(), title) })
    };
    alternatives.iter().map(choice).collect()
}

fn dropdown(choices: impl IntoIterator<Item = Choice>) -> Control {
    Control::Dropdown { choices: choices.into_iter().collect(), falls_back_on_first: false }
}

fn text(value: &Value) -> Option<String> {
    value.as_str().filter(|text| !text.trim().is_empty()).map(str::to_owned)
}

/// A string as it is, and any other value as JSON.
pub(crate) fn label(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
