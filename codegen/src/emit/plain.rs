//! The editor schema for validators with a strict mode, such as Ajv's.
//!
//! Such a validator refuses keywords and formats that it does not know, and warns of a keyword whose
//! type is not stated. As the editor schema does, this one may accept more than we do, and never less.

use plugspec_runtime::support::{Judge, Types};
use serde_json::{Map, Value, json};

use super::editor::{ANNOTATIONS, export};
use crate::model::{Model, Schema};
use crate::pattern::{self, Pattern};

type Keywords = Map<String, Value>;

/// The keywords that apply to one type alone.
const BY_TYPE: [(&str, Types, &[&str]); 4] = [
    (
        "object",
        Types::OBJECT,
        &[
            "required",
            "properties",
            "patternProperties",
            "additionalProperties",
            "propertyNames",
            "dependencies",
            "minProperties",
            "maxProperties",
        ],
    ),
    (
        "array",
        Types::ARRAY,
        &["items", "additionalItems", "contains", "minItems", "maxItems", "uniqueItems"],
    ),
    ("string", Types::STRING, &["pattern", "minLength", "maxLength"]),
    (
        "number",
        Types::NUMBER,
        &["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
    ),
];
/// The keywords whose subschemas apply to the same value, and those whose subschemas apply to others.
const IN_PLACE: [&str; 8] =
    ["allOf", "anyOf", "oneOf", "not", "if", "then", "else", "dependencies"];
const INWARD: [&str; 8] = [
    "definitions",
    "properties",
    "patternProperties",
    "additionalProperties",
    "propertyNames",
    "items",
    "additionalItems",
    "contains",
];
const BY_KEY: [&str; 4] = ["definitions", "properties", "patternProperties", "dependencies"];
const UNKNOWN: [&str; 3] = ["allowComments", "allowTrailingCommas", "format"];

pub(crate) fn text(model: &Model) -> String {
    let will_lose = |schema: &Schema| {
        let of_keys = schema.pattern_properties.iter().map(|(source, _)| *source);
        let has_fraction = schema.get("multipleOf").is_some_and(|divisor| !divisor.is_integer());
        has_fraction
            || schema.format.is_some()
            || !of_keys.chain(schema.pattern).all(is_strict_pattern)
    };
    let mut root = export(model, will_lose);
    make_plain(&mut root, Types::ALL);
    format!("{root:#}\n")
}

fn is_strict_pattern(source: &str) -> bool {
    pattern::flags(source) == Ok("u")
}

/// `stated` are the types that the subschemas around it allow for the same value.
fn make_plain(schema: &mut Value, stated: Types) {
    let Value::Object(keywords) = schema else { return };
    drop_the_troublesome(keywords);
    part_keys_from_patterns(keywords);
    let Some(stated) = narrow_type(keywords, stated) else { return *schema = false.into() };
    state_types(keywords, stated);
    for (keyword, value) in keywords {
        let keyword = keyword.as_str();
        let stated = match keyword {
            _ if IN_PLACE.contains(&keyword) => stated,
            "propertyNames" => Types::STRING,
            _ if INWARD.contains(&keyword) => Types::ALL,
            _ => continue,
        };
        match value {
            Value::Array(all) => all.iter_mut().for_each(|one| make_plain(one, stated)),
            Value::Object(all) if BY_KEY.contains(&keyword) => {
                all.values_mut().for_each(|one| make_plain(one, stated));
            }
            only => make_plain(only, stated),
        }
    }
}

fn drop_the_troublesome(keywords: &mut Keywords) {
    keywords
        .retain(|keyword, _| !ANNOTATIONS.contains(&&**keyword) && !UNKNOWN.contains(&&**keyword));
    // Binary arithmetic would take 0.3 for no multiple of 0.1.
    if keywords.get("multipleOf").and_then(Value::as_f64).is_some_and(|one| one.fract() != 0.0) {
        keywords.shift_remove("multipleOf");
    }
    if !keywords.contains_key("then") && !keywords.contains_key("else") {
        keywords.shift_remove("if");
    }
    if keywords.get("pattern").and_then(Value::as_str).is_some_and(|one| !is_strict_pattern(one)) {
        keywords.shift_remove("pattern");
    }
    if let Some(Value::Object(patterns)) = keywords.get_mut("patternProperties")
        && !patterns.keys().all(|source| is_strict_pattern(source))
    {
        patterns.retain(|source, _| is_strict_pattern(source));
        keywords.shift_remove("additionalProperties");
    }
    if keywords.get("enum").is_some_and(|values| *values == json!([])) {
        keywords.shift_remove("enum");
        add_part(keywords, false.into());
    }
}

/// A listed key that a pattern also matches is refused, so it becomes a pattern itself.
fn part_keys_from_patterns(keywords: &mut Keywords) {
    let Some(Value::Object(patterns)) = keywords.get("patternProperties") else { return };
    let patterns = Vec::from_iter(patterns.keys().map(|source| Pattern::new(source)));
    let is_matched =
        |key: &str| patterns.iter().any(|one| Judge::aside(|judge| one.is_match(judge, key)));
    let Some(Value::Object(listed)) = keywords.get_mut("properties") else { return };
    let (matched, others): (Keywords, _) =
        std::mem::take(listed).into_iter().partition(|(key, _)| is_matched(key));
    *listed = others;
    for (key, schema) in matched {
        let escaped = key
            .chars()
            .map(|c| if r"^$\.*+?()[]{}|".contains(c) { format!("\\{c}") } else { c.into() });
        let slot = &mut keywords["patternProperties"][format!("^{}$", String::from_iter(escaped))];
        *slot = if slot.is_null() { schema } else { json!({ "allOf": [slot.take(), schema] }) };
    }
}

/// Leaves a `type` of one name, or of one and `null`, that lies within `stated`. Gives the types that
/// are stated from here on, or `None` if no value can pass.
fn narrow_type(keywords: &mut Keywords, stated: Types) -> Option<Types> {
    let Some(written) = keywords.get("type") else { return Some(stated) };
    let is_written = |name: &str| {
        written == name || written.as_array().is_some_and(|all| all.contains(&name.into()))
    };
    let own = Types::NAMES.iter().filter(|(name, _)| is_written(name)).map(|(_, types)| *types);
    let own = own.collect::<Types>() & stated;
    let names = Vec::from_iter(own.each().map(|(name, _)| name));
    match names[..] {
        [] => return None,
        [only] => keywords["type"] = only.into(),
        [_, "null"] => keywords["type"] = names.into(),
        _ => {
            keywords.shift_remove("type");
            let each = Value::from_iter(names.iter().map(|name| json!({ "type": name })));
            add_part(keywords, json!({ "anyOf": each }));
            return Some(stated);
        }
    }
    Some(own)
}

/// Puts the keywords of each type under a test of that type, unless it is stated or ruled out.
fn state_types(keywords: &mut Keywords, stated: Types) {
    for (name, types, its_keywords) in BY_TYPE {
        if stated != Types::ALL && stated.overlaps(types) {
            continue;
        }
        let taken = its_keywords.iter().filter_map(|keyword| keywords.shift_remove_entry(*keyword));
        let mut then = Keywords::from_iter(taken);
        if stated == Types::ALL && !then.is_empty() {
            then.shift_insert(0, "type".to_owned(), name.into());
            add_part(keywords, json!({ "if": { "type": name }, "then": then }));
        }
    }
}

fn add_part(keywords: &mut Keywords, part: Value) {
    if let Value::Array(parts) = keywords.entry("allOf").or_insert(json!([])) {
        parts.push(part);
    }
}
