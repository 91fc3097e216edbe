//! The parts of a format's editor schema that describe a node.

use std::collections::HashMap;

use plugspec_runtime::Format;
use plugspec_runtime::internal::Node;
use serde_json::Value;

/// Editor schemas, each parsed on first use.
#[derive(Default)]
pub(super) struct Schemas(HashMap<&'static str, Value>);

impl Schemas {
    pub fn of(&mut self, format: &Format) -> &Value {
        self.0
            .entry(format.id())
            .or_insert_with(|| serde_json::from_str(format.editor_schema()).unwrap_or_default())
    }
}

/// The subschemas of `node`, the most specific first. A branch is left out if one of the object's
/// constants rules it out, unless that is the member `being_typed`.
pub(super) fn describing<'s>(
    root: &'s Value,
    node: Node,
    being_typed: Option<Node>,
) -> Vec<&'s Value> {
    let mut schemas = vec![root];
    for (depth, (position, step)) in node.lineage().into_iter().enumerate() {
        let child = |schema: &'s Value| match (step.key(), &schema["items"]) {
            _ if depth == 0 => Some(schema),
            (Some(key), _) => {
                schema["properties"].get(key.name()).or(schema.get("additionalProperties"))
            }
            (None, Value::Array(items)) => items.get(position),
            (None, _) => schema.get("items"),
        };
        for schema in std::mem::take(&mut schemas).into_iter().filter_map(child) {
            expand(root, schema, step, being_typed, &mut schemas);
        }
    }
    schemas
}

fn expand<'s>(
    root: &'s Value,
    schema: &'s Value,
    node: Node,
    being_typed: Option<Node>,
    found: &mut Vec<&'s Value>,
) {
    if found.iter().any(|known| std::ptr::eq(*known, schema)) {
        return;
    }
    found.push(schema);
    let fits = |branch: &&Value| {
        let given = node.members().filter(|(_, value)| Some(*value) != being_typed);
        given.into_iter().all(|(key, value)| {
            branch["properties"][key.name()]["const"]
                .as_str()
                .is_none_or(|tag| value.as_str() == Some(tag))
        })
    };
    let list = |keyword: &str| schema[keyword].as_array().into_iter().flatten();
    let target =
        schema["$ref"].as_str().and_then(|reference| root.pointer(reference.strip_prefix('#')?));
    for part in target
        .into_iter()
        .chain(list("allOf"))
        .chain(list("anyOf").chain(list("oneOf")).filter(fits))
    {
        expand(root, part, node, being_typed, found);
    }
}

/// The constants that a subschema lists, each with its description.
pub(super) fn constants(schema: &Value) -> impl Iterator<Item = (&Value, Option<&str>)> {
    let listed = schema["enum"].as_array().into_iter().flatten().enumerate();
    let only = schema.get("const").map(|value| (value, schema["markdownDescription"].as_str()));
    listed
        .map(|(index, value)| (value, schema["markdownEnumDescriptions"][index].as_str()))
        .chain(only)
}
