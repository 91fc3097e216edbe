//! The page of the `x-` keywords, from their meta-schema.

use std::fmt::Write;

use serde_json::Value;

use super::table::{code, table};
use crate::emit::prose::{cell, markdown};

pub(crate) fn keywords() -> String {
    let meta: Value = serde_json::from_str(crate::load::META_SCHEMA).unwrap_or_default();
    let mut out = String::new();
    for (keyword, schema) in meta["properties"].as_object().into_iter().flatten() {
        let _ = write!(
            out,
            "\n## `{keyword}`\n\n{}\n",
            markdown(schema["description"].as_str().unwrap_or_default())
        );
        for example in schema["examples"].as_array().into_iter().flatten() {
            let _ = write!(
                out,
                "\n```json\n{}\n```\n",
                compact(&serde_json::json!({ keyword: example }), "")
            );
        }
        let mut rows = Vec::new();
        keyword_rows(&meta, schema, "", &mut rows);
        if !rows.is_empty() {
            out += &format!("\n{}", table(&["Key", "If absent", "Meaning"], rows.into_iter()));
        }
    }
    out
}

/// JSON in which whatever fits on a line has one.
fn compact(value: &Value, indent: &str) -> String {
    let inner = format!("{indent}  ");
    let (entries, [open, close]): (Vec<_>, _) = match value {
        Value::Array(items) => {
            (items.iter().map(|item| compact(item, &inner)).collect(), ["[", "]"])
        }
        Value::Object(members) if !members.is_empty() => {
            let member = |(key, value): (&String, _)| {
                format!("{}: {}", Value::from(key.as_str()), compact(value, &inner))
            };
            (members.iter().map(member).collect(), ["{ ", " }"])
        }
        _ => return value.to_string(),
    };
    match entries.join(", ") {
        line if line.len() + indent.len() < 76 && !line.contains('\n') => {
            format!("{open}{line}{close}")
        }
        _ => format!(
            "{}\n{inner}{}\n{indent}{}",
            open.trim(),
            entries.join(&format!(",\n{inner}")),
            close.trim()
        ),
    }
}

fn keyword_rows(meta: &Value, schema: &Value, prefix: &str, rows: &mut Vec<Vec<String>>) {
    let schema = schema.get("items").unwrap_or(schema);
    for (key, property) in schema["properties"].as_object().into_iter().flatten() {
        let Some(description) = property["description"].as_str() else { continue };
        let is_required =
            schema["required"].as_array().is_some_and(|keys| keys.contains(&key.as_str().into()));
        let absent = if is_required {
            "**required**".into()
        } else {
            property.get("default").map(code).unwrap_or_default()
        };
        let target = property["$ref"]
            .as_str()
            .and_then(|pointer| meta.pointer(&pointer[1..]))
            .unwrap_or(property);
        let values = target.get("items").unwrap_or(target)["enum"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str);
        let values = values.map(code).collect::<Vec<_>>().join(", ");
        let values = if values.is_empty() { values } else { format!(" Values: {values}.") };
        rows.push(vec![code(format!("{prefix}{key}")), absent, cell(description) + &values]);
        keyword_rows(meta, property, &format!("{prefix}{key}."), rows);
    }
}
