//! Values as Lua source that every Lua from 5.1 on reads back the same.

use serde_json::Value;

use super::lexer::is_bare_key;

/// `return { … }` for `value`. Lua has no null, so it becomes `nil`.
pub fn document(value: &Value) -> String {
    format!("return {}\n", expression(value, ""))
}

fn expression(value: &Value, indent: &str) -> String {
    let inner = format!("{indent}  ");
    let entries: Vec<String> = match value {
        Value::Null => return "nil".to_owned(),
        Value::Bool(_) | Value::Number(_) => return value.to_string(),
        Value::String(text) => return string_literal(text),
        Value::Array(items) => items.iter().map(|item| expression(item, &inner)).collect(),
        Value::Object(members) => members
            .iter()
            .map(|(key, value)| format!("{} = {}", key_literal(key), expression(value, &inner)))
            .collect(),
    };
    if entries.is_empty() {
        return "{}".to_owned();
    }
    format!("{{\n{inner}{},\n{indent}}}", entries.join(&format!(",\n{inner}")))
}

/// `name` as a key in a table constructor.
pub fn key_literal(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') && is_bare_key(name);
    if is_plain { name.to_owned() } else { format!("[{}]", string_literal(name)) }
}

/// `text` in double quotes.
pub fn string_literal(text: &str) -> String {
    let mut literal = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => literal.extend(['\\', c]),
            '\n' => literal.push_str("\\n"),
            _ if c.is_ascii_control() => literal.push_str(&format!("\\{:03}", c as u8)),
            _ => literal.push(c),
        }
    }
    literal + "\""
}
