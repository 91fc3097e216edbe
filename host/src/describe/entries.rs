//! From what a user enters in a control to the value that is stored, and back.

use std::collections::BTreeMap;

use serde_json::{Number, Value};
use unicode_general_category::{GeneralCategory, get_general_category};

use super::schema_form::label;
use crate::extension::form::{Control, Field};

/// What has been entered, by the keys of the fields. A switch or checkbox has `true` or `false`, and a
/// dropdown the [`token`] of a choice.
pub type Entries = BTreeMap<String, String>;

/// The entry that stands for a choice's value.
pub fn token(value: &Value) -> String {
    value.to_string()
}

/// What a field holds.
pub(super) struct Held {
    /// What its control shows.
    pub entry: String,
    pub value: Option<Value>,
    /// Why the entry gives no value, as the rest of a sentence about the field.
    pub complaint: Option<String>,
}

impl Held {
    /// An entry that the control could not have made is left from an earlier manifest, and does not count.
    pub fn new(field: &Field, entry: Option<&str>) -> Self {
        entry.and_then(|entry| Self::entered(&field.control, entry)).unwrap_or_else(|| {
            let value = field.default.clone().filter(|_| field.control != Control::Note);
            let value = match (&field.control, value) {
                (Control::FlooredNumber(_), default) => {
                    Some(number(default.and_then(|one| one.as_f64()).unwrap_or(0.0).floor()))
                }
                (_, value) => value,
            };
            Self { entry: shown(&field.control, field.default.as_ref()), value, complaint: None }
        })
    }

    fn entered(control: &Control, entry: &str) -> Option<Self> {
        let is_blank = entry.trim().is_empty();
        let finite = || entry.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        let outcome = match control {
            Control::Text | Control::Password | Control::Lines => Ok(Some(entry.into())),
            Control::Digits => {
                let is_digit =
                    |c: &char| get_general_category(*c) == GeneralCategory::DecimalNumber;
                let digits: String = entry.chars().filter(is_digit).collect();
                return Some(Self {
                    value: Some(digits.as_str().into()),
                    entry: digits,
                    complaint: None,
                });
            }
            Control::Number(_) | Control::Json | Control::Configuration if is_blank => Ok(None),
            Control::Number(_) => Ok(Some(match entry.trim().parse::<Number>() {
                Ok(exact) if !exact.is_f64() => exact.into(),
                _ => number(finite()?),
            })),
            Control::FlooredNumber(_) if is_blank => Ok(Some(0.into())),
            Control::FlooredNumber(_) => Ok(Some(number(finite()?.floor()))),
            Control::Slider { min, max, steps } => {
                let value = number(nearest_step(finite()?, *min, *max, *steps)?);
                return Some(Self {
                    entry: value.to_string(),
                    value: Some(value),
                    complaint: None,
                });
            }
            Control::Switch { on, off } => {
                Ok(Some(if entry.parse().ok()? { on } else { off }.clone()))
            }
            Control::Checkbox => Ok(Some(entry.parse::<bool>().ok()?.into())),
            Control::Dropdown { choices, .. } => {
                Ok(Some(choices.iter().find(|choice| token(&choice.value) == entry)?.value.clone()))
            }
            Control::Json | Control::Configuration => serde_json::from_str(entry)
                .map(Some)
                .map_err(|error| format!("is not JSON: {error}")),
            Control::Note => return None,
        };
        let (entry, complaint) = (entry.to_owned(), outcome.as_ref().err().cloned());
        Some(Self { entry, value: outcome.unwrap_or_default(), complaint })
    }
}

/// The entry that gives a stored value, or that a string has been typed as. `None` if the control
/// cannot hold it.
pub(super) fn entry_of(control: &Control, value: &Value) -> Option<String> {
    use Control::{Digits, FlooredNumber, Lines, Number, Password, Slider, Text};
    let entry = match (control, value) {
        (Control::Switch { on, off }, _) if value == on || value == off => {
            (value == on).to_string()
        }
        (Control::Dropdown { .. } | Control::Json | Control::Configuration, _)
        | (Control::Switch { .. } | Control::Checkbox, Value::Bool(_))
        | (Digits | Number(_) | FlooredNumber(_) | Slider { .. }, Value::Number(_)) => token(value),
        (Text | Password | Lines | Digits, Value::String(text))
        | (Number(_) | FlooredNumber(_) | Slider { .. }, Value::String(text)) => text.clone(),
        _ => return None,
    };
    // Dropping the sign or the point of a stored number would make another of it.
    let is_kept = |held: &Held| *control != Digits || held.entry == entry;
    Held::entered(control, &entry).is_some_and(|held| is_kept(&held)).then_some(entry)
}

/// What a control shows for a value that nobody has entered.
fn shown(control: &Control, value: Option<&Value>) -> String {
    match (control, value) {
        (Control::Switch { on, .. }, _) => (value == Some(on)).to_string(),
        (Control::Checkbox, _) => (value == Some(&Value::Bool(true))).to_string(),
        (Control::Dropdown { choices, falls_back_on_first }, _) => {
            // Where choices are stored as strings, a default of 1 still shows as the choice "1".
            let spelled = value.map(|value| Value::from(label(value)));
            let with_value = |value| choices.iter().find(|choice| Some(&choice.value) == value);
            let chosen = with_value(value).or_else(|| with_value(spelled.as_ref()));
            let fallback = choices.first().filter(|_| *falls_back_on_first);
            chosen.or(fallback).map(|choice| token(&choice.value)).unwrap_or_default()
        }
        (Control::Json | Control::Configuration, Some(value)) => format!("{value:#}"),
        (Control::Note, _) | (_, None | Some(Value::Null)) => String::new(),
        (_, Some(value)) => label(value),
    }
}

/// `None` if the slider cannot move.
fn nearest_step(value: f64, min: f64, max: f64, steps: u32) -> Option<f64> {
    let (span, steps) = (max - min, f64::from(steps));
    if !(span > 0.0 && span.is_finite() && steps > 0.0) {
        return None;
    }
    let position = ((value - min) / span * steps).round().clamp(0.0, steps);
    let on_step = min + span * (position / steps);
    // Binary fractions leave noise far below a step, as in 0.30000000000000004.
    let decimals = (9.0 - span.log10().floor()).clamp(0.0, 320.0) as usize;
    format!("{on_step:.decimals$}").parse().ok()
}

/// A whole number is written without a fraction, as in JavaScript.
pub(crate) fn number(value: f64) -> Value {
    const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    if value.fract() == 0.0 && value.abs() <= EXACT { (value as i64).into() } else { value.into() }
}
