//! A manifest's parameters, merged with those that its library reports.

use std::collections::{HashMap, HashSet};

use plugspec::mydaw::{self, Manifest, ParameterType, ValueType};
use serde_json::Value;

use crate::error::Error;

/// A parameter with every value settled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// The number under which projects store its value.
    pub id: u32,
    /// Empty if nobody names it.
    pub name: String,
    /// 0 unless stated.
    pub min: f64,
    /// 1 unless stated; for an enumeration, its last position.
    pub max: f64,
    /// Unless stated, the midpoint if the library reports the parameter, and otherwise the value
    /// in range that is nearest to 0.
    pub default: f64,
    /// `Float` unless stated.
    pub kind: ParameterType,
}

/// The manifest's parameters, and then those that only `plugin_info_json` has. They are matched
/// by id, which falls back on the position; in each field the manifest wins.
///
/// # Errors
///
/// If `plugin_info_json` is not JSON.
pub fn parameters(
    manifest: &Manifest,
    plugin_info_json: Option<&str>,
) -> Result<Vec<Parameter>, Error> {
    let info = plugin_info_json.map(serde_json::from_str::<Value>).transpose();
    let info = info
        .map_err(|error| {
            Error::Refused(format!("the library's `plugin_info_json` is not JSON: {error}"))
        })?
        .unwrap_or_default();
    let reported: Vec<_> = info["parameters"]
        .as_array()
        .into_iter()
        .flatten()
        .zip(0..)
        .filter(|(entry, _)| entry.is_object())
        .map(from_library)
        .collect();
    let by_id: HashMap<_, _> =
        reported.iter().rev().map(|parameter| (parameter.id, parameter)).collect();
    let mut seen = HashSet::new();
    let all =
        manifest.parameters.iter().chain(&reported).filter(|parameter| seen.insert(parameter.id));
    Ok(all.map(|first| merge(first, by_id.get(&first.id).copied())).collect())
}

/// A library is not held to the schema: what does not fit counts as absent.
fn from_library((entry, position): (&Value, u32)) -> mydaw::Parameter {
    let mut parameter = mydaw::Parameter::new(
        entry["id"].as_u64().and_then(|id| id.try_into().ok()).unwrap_or(position),
    );
    parameter.name = entry["name"].as_str().map(str::to_owned);
    [parameter.min, parameter.max, parameter.default] =
        ["min", "max", "default"].map(|key| entry[key].as_f64());
    parameter.type_ = ["value_type", "type", "enum"]
        .iter()
        .find_map(|key| serde_json::from_value(entry[key].clone()).ok());
    parameter
}

fn merge(first: &mydaw::Parameter, reported: Option<&mydaw::Parameter>) -> Parameter {
    let sources = || [first].into_iter().chain(reported);
    let kind = sources()
        .find_map(|one| one.type_.clone().or(one.value_type.clone()))
        .unwrap_or(ParameterType::Named(ValueType::Float));
    let last_label =
        if let ParameterType::Labels(labels) = &kind { labels.len().checked_sub(1) } else { None };
    let min = sources().find_map(|one| one.min).unwrap_or(0.0);
    let max =
        sources().find_map(|one| one.max).unwrap_or(last_label.map_or(1.0, |last| last as f64));
    let unstated = if reported.is_some() { min.midpoint(max) } else { 0_f64.min(max).max(min) };
    let (name, default) =
        (sources().find_map(|one| one.name.clone()), sources().find_map(|one| one.default));
    Parameter {
        id: first.id,
        name: name.unwrap_or_default(),
        min,
        max,
        default: default.unwrap_or(unstated),
        kind,
    }
}
