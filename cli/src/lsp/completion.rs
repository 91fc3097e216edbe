//! Hover and completion. Only the schema's own text is ever shown as Markdown.

use plugspec_runtime::Format;
use plugspec_runtime::internal::{Attempt, Document, Keyword, Kind, Node, Reading, Role, select};
use serde_json::{Value, json};

use super::schema::{constants, describing};
use super::text::Text;

const FIELD: u8 = 10;
const VALUE: u8 = 12;
const REFERENCE: u8 = 18;

struct Suggestion<'s> {
    label: String,
    source: String,
    kind: u8,
    documentation: Option<&'s str>,
}

pub(super) fn hover(schema: &Value, format: &Format, text: &Text, offset: usize) -> Value {
    let document = Reading::new(text.body().as_bytes(), format.syntax());
    let node = document.node_at(offset);
    if document.is_computed() || node.is_array() || node.is_object() {
        return Value::Null;
    }
    let schemas = describing(schema, node.value(), None);
    let first = |keyword: &str| schemas.iter().find_map(|schema| schema[keyword].as_str());
    let mut values = schemas.iter().flat_map(|schema| constants(schema)).filter(|(value, _)| {
        value.as_str().is_some_and(|text| node.value().as_str() == Some(text))
    });
    let mut parts: Vec<_> = [
        first("markdownDescription"),
        values.find_map(|(_, about)| about),
        first("deprecationMessage"),
    ]
    .into_iter()
    .flatten()
    .collect();
    parts.dedup();
    if parts.is_empty() {
        return Value::Null;
    }
    json!({
        "contents": { "kind": "markdown", "value": parts.join("\n\n") },
        "range": text.range(node.span()),
    })
}

pub(super) fn complete(
    schema: &Value,
    format: &'static Format,
    text: &Text,
    offset: usize,
) -> Value {
    let Some(cursor) = format.syntax().cursor(text.body(), offset) else { return json!([]) };
    let suggest = |Attempt { role, texts: repairs }: &Attempt| {
        let mut readings =
            repairs.iter().map(|text| Reading::new(text.as_bytes(), format.syntax()));
        let document =
            readings.find(|document| !document.is_broken() && !document.is_computed())?;
        let node = document.node_at(cursor.token.start + 1);
        let suggestions = match role {
            Role::Key => keys(schema, &document, node, cursor.has_value),
            Role::Value => values(schema, format, &document, node),
        };
        Some(suggestions).filter(|suggestions| !suggestions.is_empty())
    };
    let (range, mut seen) = (text.range(cursor.token.clone()), std::collections::HashSet::new());
    let is_quoted = text.body()[cursor.token.clone()].starts_with('"');
    let suggestions = cursor
        .attempts
        .iter()
        .find_map(suggest)
        .into_iter()
        .flatten()
        .filter(|one| seen.insert(one.source.clone()));
    let items = suggestions.enumerate().map(
        |(order, Suggestion { label, source, kind, documentation })| {
            let mut item = json!({
                "filterText": if is_quoted { &source } else { &label },
                "label": label,
                "kind": kind,
                "sortText": format!("{order:05}"),
                "textEdit": { "range": range, "newText": source },
            });
            documentation.into_iter().for_each(|text| {
                item["documentation"] = json!({ "kind": "markdown", "value": text })
            });
            item
        },
    );
    items.collect()
}

fn keys<'s>(
    root: &'s Value,
    document: &Document,
    key: Node,
    has_value: bool,
) -> Vec<Suggestion<'s>> {
    let Some((_, object)) =
        key.lineage().into_iter().nth_back(1).filter(|_| key.kind() == Kind::Key)
    else {
        return Vec::new();
    };
    let separator = if has_value { "" } else { document.assignment() };
    let properties = describing(root, object, None)
        .into_iter()
        .filter_map(|schema| schema["properties"].as_object())
        .flatten();
    let is_useful = |property: &Value| {
        property.get("deprecationMessage").is_none()
            && property["type"] != "null"
            && property != false
    };
    let suggestions = properties
        .filter(|(name, property)| !object.has(name) && is_useful(property))
        .map(|(name, property)| Suggestion {
            label: name.clone(),
            source: document.key_literal(name) + separator,
            kind: FIELD,
            documentation: property["markdownDescription"].as_str(),
        });
    suggestions.collect()
}

fn values<'s>(
    root: &'s Value,
    format: &'static Format,
    document: &Reading,
    node: Node,
) -> Vec<Suggestion<'s>> {
    let suggest = |value: &Value, kind, documentation| {
        let (label, source) = value.as_str().map_or_else(
            || (value.to_string(), value.to_string()),
            |text| (text.to_owned(), document.string_literal(text)),
        );
        (!value.is_array() && !value.is_object() && !value.is_null()).then_some(Suggestion {
            label,
            source,
            kind,
            documentation,
        })
    };
    let mut suggestions = Vec::new();
    for claim in format.inspect(document).claims() {
        if let Keyword::Reference(reference) = claim.keyword
            && reference.map.is_empty()
            && select(claim.node, reference.from).contains(&node)
        {
            let targets = reference.candidates(claim.node);
            suggestions
                .extend(targets.iter().filter_map(|target| suggest(target, REFERENCE, None)));
        }
    }
    for schema in describing(root, node, Some(node))
        .into_iter()
        .filter(|schema| schema["doNotSuggest"] != true)
    {
        suggestions
            .extend(constants(schema).filter_map(|(value, about)| suggest(value, VALUE, about)));
        let flags =
            if schema["type"] == "boolean" { vec![json!(true), json!(false)] } else { Vec::new() };
        let examples = schema["examples"].as_array().into_iter().flatten();
        suggestions
            .extend(flags.iter().chain(examples).filter_map(|value| suggest(value, VALUE, None)));
    }
    suggestions
}
