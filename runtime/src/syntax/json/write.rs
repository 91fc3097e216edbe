//! Values as indented JSON, in which a number keeps its digits.

use super::string_literal;
use crate::document::{Kind, Node};

pub(super) fn document(root: Node) -> String {
    let mut text = String::new();
    write(root, 0, &mut text);
    text + "\n"
}

fn write(node: Node, depth: usize, out: &mut String) {
    let (open, close) = match node.kind() {
        Kind::Array => ('[', ']'),
        Kind::Object | Kind::EmptyTable => ('{', '}'),
        _ => return out.push_str(&node.scalar_json()),
    };
    out.push(open);
    for (position, child) in node.children().enumerate() {
        out.push_str(if position == 0 { "\n" } else { ",\n" });
        out.push_str(&"  ".repeat(depth + 1));
        if let Some(key) = child.key() {
            out.extend([&string_literal(key.name()), ": "]);
        }
        write(child, depth + 1, out);
    }
    if node.size() > 1 {
        out.extend(["\n", &"  ".repeat(depth)]);
    }
    out.push(close);
}
