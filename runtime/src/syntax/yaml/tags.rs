//! What the core schema's tags say of a value. Any other tag says nothing.

use std::ops::Range;

use granit_parser::Tag;

use super::scalars::{Plain, resolve};
use crate::diagnostics::{Finding, builtin};
use crate::document::Kind;

/// The meaning of a scalar with this `text`. `None` if its tag contradicts it.
pub(super) fn meaning<'t>(tag: Option<&Tag>, text: &'t str, is_plain: bool) -> Option<Plain<'t>> {
    let Some(name) = tag.and_then(Tag::core_suffix) else {
        let is_text = !is_plain || tag.is_some_and(|tag| tag.original() == "!");
        return Some(if is_text { Plain::Text } else { resolve(text) });
    };
    match (name, resolve(text)) {
        ("str", _) => Some(Plain::Text),
        ("int", Plain::Number(digits)) if digits.contains(['.', 'e', 'E']) => None,
        ("int" | "float", number @ (Plain::Number(_) | Plain::NotFinite)) => Some(number),
        ("bool", flag @ Plain::Constant(Kind::True | Kind::False)) => Some(flag),
        ("null", null @ Plain::Constant(Kind::Null)) => Some(null),
        _ => None,
    }
}

/// Whether a container of this `kind` may have the tag.
pub(super) fn fits(tag: &Tag, kind: Kind) -> bool {
    let own = if kind == Kind::Object { "map" } else { "seq" };
    tag.core_suffix().is_none_or(|name| name == own)
}

pub(super) fn contradiction(tag: &Tag, span: Range<usize>) -> Finding {
    let name = tag.core_suffix().unwrap_or_default();
    let wanted = match name {
        "str" => "a string",
        "int" => "an integer",
        "float" => "a number",
        "bool" => "`true` or `false`",
        "seq" => "a list",
        "map" => "a mapping",
        _ => "null",
    };
    let message = format!("the tag `!!{name}` asks for {wanted}, which this value is not");
    Finding::at_span(&builtin::SYNTAX, span, message)
        .with_help("correct the value, or remove the tag")
}
