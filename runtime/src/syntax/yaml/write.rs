//! Values as block YAML that every version of YAML reads back the same.

use super::scalars::{KEY_BYTES, is_ordinary};
use crate::document::{Kind, Node};

/// What YAML 1.1 or 1.2 reads as something other than text.
const RESERVED: [&str; 9] = ["true", "false", "null", "yes", "no", "on", "off", "y", "n"];

pub(super) fn document(root: Node) -> String {
    block(root).join("\n") + "\n"
}

fn block(node: Node) -> Vec<String> {
    if node.size() == 1 {
        return vec![inline(node)];
    }
    let mut lines = Vec::new();
    for child in node.children() {
        let mut inner = block(child).into_iter();
        let key = child.key().map(|key| string_literal(key.name()));
        let lead = match key {
            Some(key) if key.len() > KEY_BYTES => format!("? {key}\n:"),
            Some(key) => format!("{key}:"),
            None => "-".to_owned(),
        };
        lines.extend(lead.split('\n').map(str::to_owned));
        if let Some(last) = lines.last_mut().filter(|_| child.size() == 1 || child.key().is_none())
        {
            last.extend([" ", &inner.next().unwrap_or_default()]);
        }
        lines.extend(inner.map(|line| format!("  {line}")));
    }
    lines
}

fn inline(node: Node) -> String {
    match node.kind() {
        Kind::String => string_literal(node.name()),
        _ => node.scalar_json(),
    }
}

/// `text` bare where that is safe in any context, and otherwise in double quotes.
pub(super) fn string_literal(text: &str) -> String {
    let is_bare = text.starts_with(|c: char| c.is_alphabetic() || "_/$".contains(c))
        && !text.ends_with(' ')
        && text.chars().all(|c| c.is_alphanumeric() || " _-./+()$'".contains(c))
        && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(text));
    if is_bare {
        return text.to_owned();
    }
    let escaped = |c: char| {
        if is_ordinary(c) { c.to_string() } else { format!("\\u{:04x}", u32::from(c)) }
    };
    serde_json::Value::from(text).to_string().chars().map(escaped).collect()
}
