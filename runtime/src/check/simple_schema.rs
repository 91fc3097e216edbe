//! The second route for `x-embedded-schema`, which needs no interpreter.
//!
//! Most schemas of settings only list keys with a type, a range and a default. This route reports
//! nothing: it vouches for such a schema and its defaults, or leaves them to the interpreter.

use crate::document::{Node, Types, all_distinct, are_equal, first};
use crate::keywords::Schema;
use crate::syntax::{Reading, Syntax};

/// The drafts in which the keywords here mean the same.
const DRAFTS: [&str; 2] =
    ["https://json-schema.org/draft/2020-12/schema", "http://json-schema.org/draft-07/schema#"];
/// Keys are looked up one by one here, which would be slow in a larger schema.
const MOST_NODES: usize = 2000;

impl Schema<'_> {
    /// Whether the interpreter would certainly find nothing wrong where this keyword applies to `owner`.
    pub fn is_plainly_sound(&self, owner: Node) -> bool {
        let Some(schema) = first(owner, self.schema) else { return true };
        let defaults = self.defaults.and_then(|selector| first(owner, selector));
        self.passes(schema, &|schema| {
            let is_blank = schema.is_object() && schema.size() == 1;
            let takes_defaults = |defaults| self.passes(defaults, &|value| takes(schema, value));
            is_blank || (is_simple(schema, true) && defaults.is_none_or(takes_defaults))
        })
    }

    /// Tests the value that `node` is, or holds as text.
    fn passes(&self, node: Node, test: &dyn Fn(Node) -> bool) -> bool {
        let test = |value: Node| value.size() <= MOST_NODES && test(value);
        if !self.as_text {
            return test(node);
        }
        let Some(text) = node.as_str() else { return true };
        let inner = Reading::new(text.as_bytes(), Syntax::Json);
        inner.findings.is_empty() && inner.repeats().is_empty() && test(inner.root())
    }
}

/// Whether a schema has only keywords that [`takes`] knows, all well-formed, and takes its own defaults.
fn is_simple(schema: Node, is_root: bool) -> bool {
    let is_well_formed = |(keyword, value): (Node, Node)| match keyword.name() {
        "$schema" => is_root && value.as_str().is_some_and(|url| DRAFTS.contains(&url)),
        "title" | "description" => value.is_string(),
        "type" => types(value).is_some(),
        "enum" => is_set(value) && value.items().all(is_exact_scalar),
        "minimum" | "maximum" => exact_number(value).is_some(),
        "minLength" | "maxLength" => exact_number(value).is_some_and(is_count),
        "required" => is_set(value) && value.items().all(Node::is_string),
        "additionalProperties" => value.is_boolean(),
        "items" => is_simple(value, false),
        // The defaults of the properties make up an object, which the schema must take too.
        "properties" => {
            let takes_objects =
                schema.get("type").is_none_or(|name| name.as_str() == Some("object"));
            let are_simple = value.is_object() && value.children().all(|one| is_simple(one, false));
            takes_objects && !schema.has("enum") && are_simple
        }
        "default" => true,
        _ => false,
    };
    schema.is_object()
        && schema.members().all(is_well_formed)
        && schema.get("default").is_none_or(|default| takes(schema, default))
}

/// Whether a simple schema certainly takes `value`.
fn takes(schema: Node, value: Node) -> bool {
    let (number, text) = (exact_number(value), value.as_str());
    let length = || text.map(|text| text.chars().count() as f64);
    let properties = || schema.get("properties");
    let holds = |(keyword, argument): (Node, Node)| match keyword.name() {
        "type" => types(argument).is_some_and(|types| types.admits(value)),
        "enum" => argument.items().any(|constant| are_equal(value, constant)),
        "minimum" => number.is_none() || number >= exact_number(argument),
        "maximum" => number <= exact_number(argument),
        "minLength" => text.is_none() || length() >= exact_number(argument),
        "maxLength" => length() <= exact_number(argument),
        "required" => !value.is_object() || argument.items().all(|key| value.has(key.name())),
        "items" => value.items().all(|item| takes(argument, item)),
        "properties" => value.members().all(|(key, member)| {
            argument.get(key.name()).is_none_or(|property| takes(property, member))
        }),
        "additionalProperties" if argument.as_bool() == Some(false) => {
            value.members().all(|(key, _)| properties().is_some_and(|all| all.has(key.name())))
        }
        _ => true,
    };
    (number.is_some() || !value.is_number()) && schema.members().all(holds)
}

fn types(names: Node) -> Option<Types> {
    let named = |name: Node| {
        let known = Types::NAMES.iter().find(|(known, _)| Some(*known) == name.as_str());
        known.map(|(_, types)| *types)
    };
    match is_set(names) {
        true => names.items().try_fold(Types::NONE, |all, name| Some(all | named(name)?)),
        false => named(names),
    }
}

/// A list that is not empty, and has nothing twice.
fn is_set(list: Node) -> bool {
    list.items().next().is_some() && all_distinct(list)
}

fn is_exact_scalar(value: Node) -> bool {
    value.is_string() || value.is_boolean() || value.is_null() || exact_number(value).is_some()
}

fn is_count(number: f64) -> bool {
    number.is_sign_positive() && number.fract() == 0.0
}

/// A number so short that no reader rounds it.
fn exact_number(node: Node) -> Option<f64> {
    let is_digit = |byte: u8| matches!(byte, b'0'..=b'9' | b'.' | b'-');
    let is_short = |text: &&str| text.len() <= f64::DIGITS as usize && text.bytes().all(is_digit);
    node.number_text().filter(is_short).map(|_| node.number().as_f64())
}
