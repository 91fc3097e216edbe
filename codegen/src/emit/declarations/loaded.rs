//! TypeScript for manifests as they are loaded: with their defaults, and each alias respelt.
//!
//! It follows the shapes, as loading does, so the types are those of Rust under the same names.

use serde_json::Value;

use super::is_identifier;
use super::typescript::{distinct, indented};
use crate::emit::prose::js_doc;
use crate::model::{Id, Model, SchemaKey};
use crate::shape::{Alternative, Body, Field, NamedType, Presence, Record, Shape, Shapes};

struct Writer<'a> {
    model: &'a Model<'a>,
    shapes: &'a Shapes<'a>,
    /// The subschemas whose values may have `$schema` without their saying so.
    roots: Vec<Id>,
}

/// A key of an object type.
struct Member<'a> {
    key: &'a str,
    is_optional: bool,
    types: String,
    description: Option<&'a str>,
}

pub(crate) fn text(model: &Model, shapes: &Shapes) -> String {
    let writer = Writer { model, shapes, roots: SchemaKey::bearers(model) };
    shapes.named.iter().map(|named| writer.declaration(named)).collect()
}

fn literal(text: &str) -> String {
    Value::from(text).to_string()
}

fn key(key: &str) -> String {
    if is_identifier(key) { key.to_owned() } else { literal(key) }
}

/// A union with each member on a line of its own.
fn listed(members: impl Iterator<Item = String>) -> String {
    let lines = String::from_iter(members.map(|one| format!("\n  | {}", indented(&one, "    "))));
    if lines.is_empty() { " never".to_owned() } else { lines }
}

impl Writer<'_> {
    fn declaration(&self, NamedType { name, description, body, .. }: &NamedType) -> String {
        let comment = js_doc(description.unwrap_or_default(), None, "");
        let definition = match body {
            Body::Record(record) if !record.has_form => {
                return format!(
                    "\n{comment}export interface {name} {}\n",
                    self.record(record, None)
                );
            }
            Body::Record(record) => format!(" {}", self.record(record, None)),
            Body::Choice(choices) => listed(choices.iter().map(|choice| literal(choice.text()))),
            Body::Codes(choices) => listed(choices.iter().map(|choice| choice.code().to_string())),
            Body::Tagged(union) => listed(union.variants.iter().map(|(choice, record)| {
                let (types, description) = (literal(choice.text()), choice.constant.description);
                self.record(
                    record,
                    Some(Member { key: union.tag, is_optional: false, types, description }),
                )
            })),
            Body::Either(alternatives) => {
                listed(alternatives.iter().map(|one| self.alternative(one)))
            }
            Body::Tuple { items, required, tail } => {
                format!(" {}", self.tuple(items, *required, tail.as_ref()))
            }
            Body::Wrapper(shape) => format!(" {}", self.shape(shape)),
        };
        format!("\n{comment}export type {name} ={definition};\n")
    }

    fn alternative(&self, alternative: &Alternative) -> String {
        let value = self.shape(&alternative.shape);
        alternative.key.map_or(value.clone(), |only| format!("{{ {}: {value} }}", key(only)))
    }

    fn tuple(&self, items: &[Shape], required: usize, tail: Option<&Shape>) -> String {
        let leading = items.iter().enumerate().map(|(position, item)| match position < required {
            true => self.shape(item),
            false => format!("({})?", self.shape(item)),
        });
        // With `Array`, a tuple could not hold itself.
        let others = match tail {
            Some(Shape::List(item)) => Some(format!("...({})[]", self.shape(item))),
            _ => None,
        };
        format!("[{}]", Vec::from_iter(leading.chain(others)).join(", "))
    }

    fn record(&self, record: &Record, tag: Option<Member>) -> String {
        let mut members = Vec::from_iter(tag);
        members.extend(record.fields.iter().map(|field| self.member(field)));
        let others = self.others(record, &members);
        let may_be_root = record.schemas.iter().any(|id| self.roots.contains(id));
        let lacks =
            |key| !record.inherited.contains(&key) && members.iter().all(|one| one.key != key);
        if may_be_root && others.is_none() && !record.has_form && lacks(SchemaKey::NAME) {
            let types = "unknown".to_owned();
            members.push(Member {
                key: SchemaKey::NAME,
                is_optional: true,
                types,
                description: None,
            });
        }
        let lines = members.iter().map(|member| {
            let comment = js_doc(member.description.unwrap_or_default(), None, "  ");
            let mark = if member.is_optional { "?" } else { "" };
            format!("{comment}  {}{mark}: {};\n", key(member.key), member.types)
        });
        let signature = others.map(|types| format!("  [other: string]: {types};\n"));
        let own = format!("{{\n{}}}", String::from_iter(lines.chain(signature)));
        if record.has_form { format!("{own} & {}", self.shape(&record.rest)) } else { own }
    }

    fn member<'f>(&self, field: &Field<'f>) -> Member<'f> {
        let drops_null = field.null_is_absent(self.shapes.host_drops_null);
        let usual = self.shape(if drops_null { field.shape.without_null() } else { &field.shape });
        // A value that does not fit stays as it is. `unknown` would swallow the usual type.
        let types = if field.is_guarded { format!("{usual} | {{}} | null") } else { usual };
        let is_optional = field.presence == Presence::Optional;
        Member { key: field.key, is_optional, types, description: field.description }
    }

    /// The type under the keys that are not listed, if there can be any.
    fn others(&self, record: &Record, members: &[Member]) -> Option<String> {
        let Shape::Map(item) = &record.rest else { return None };
        let is_listed = |key: &str| members.iter().any(|member| member.key == key);
        let closes = |id: &Id| {
            let schema = &self.model[*id];
            let is_typed = |(key, id): &(&str, Id)| {
                is_listed(key) || record.inherited.contains(key) || self.model[*id].never
            };
            schema.additional_properties.is_some_and(|id| self.model[id].never)
                && schema.pattern_properties.is_empty()
                && schema.properties.iter().all(is_typed)
        };
        if record.schemas.iter().any(closes) {
            return None;
        }
        if **item == Shape::Any || !record.inherited.iter().all(|key| is_listed(key)) {
            return Some("unknown".to_owned());
        }
        // TypeScript holds the listed keys to this type too.
        let listed = members.iter().map(|member| member.types.clone());
        let absence =
            members.iter().any(|member| member.is_optional).then(|| "undefined".to_owned());
        Some(distinct([self.shape(item)].into_iter().chain(listed).chain(absence)).join(" | "))
    }

    fn shape(&self, shape: &Shape) -> String {
        match shape {
            Shape::Any => "unknown".to_owned(),
            Shape::Boolean => "boolean".to_owned(),
            Shape::Integer(_) | Shape::Number => "number".to_owned(),
            Shape::String => "string".to_owned(),
            Shape::List(item) => format!("Array<{}>", self.shape(item)),
            Shape::Map(item) => format!("{{ [key: string]: {} }}", self.shape(item)),
            Shape::Nullable(inner) => format!("{} | null", self.shape(inner)),
            Shape::Named(index) => self.shapes.named[*index].name.clone(),
        }
    }
}
