//! Values as Lua source that every Lua from 5.1 on reads back the same.

use super::lexer::is_bare_key;
use crate::document::{Kind, Node};

/// `return { … }` for `value`. Lua has no null, so it becomes `nil`.
pub fn document(value: Node) -> String {
    format!("return {}\n", expression(value, ""))
}

fn expression(value: Node, indent: &str) -> String {
    let inner = format!("{indent}  ");
    let entries: Vec<String> = match value.kind() {
        Kind::Null | Kind::Missing => return "nil".to_owned(),
        Kind::True | Kind::False | Kind::Number => return value.scalar_json(),
        Kind::String | Kind::Key => return string_literal(value.name()),
        Kind::Array => value.items().map(|item| expression(item, &inner)).collect(),
        Kind::Object | Kind::EmptyTable => value
            .members()
            .map(|(key, value)| {
                format!("{} = {}", key_literal(key.name()), expression(value, &inner))
            })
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
