//! TypeScript declarations.

use serde_json::Value;

use super::is_identifier;
use crate::emit::prose::{inline, js_doc};
use crate::model::Model;
use crate::shape::{Alternative, Body, Choice, Field, NamedType, Presence, Record, Shape, Shapes};

struct Writer<'a> {
    model: &'a Model<'a>,
    shapes: &'a Shapes<'a>,
}

pub(super) fn text(model: &Model, shapes: &Shapes) -> String {
    shapes.named.iter().map(|definition| Writer { model, shapes }.declaration(definition)).collect()
}

fn literal(text: &str) -> String {
    Value::from(text).to_string()
}

fn key(key: &str) -> String {
    if is_identifier(key) { key.to_owned() } else { literal(key) }
}

impl Writer<'_> {
    fn declaration(&self, NamedType { name, description, body, .. }: &NamedType) -> String {
        let comment = js_doc(description.unwrap_or_default(), None, "");
        let listed =
            |members: Vec<String>| members.iter().map(|member| format!("\n  | {member}")).collect();
        let aliased = match body {
            Body::Record(record) if !record.has_form => {
                return format!(
                    "\n{comment}export interface {name} {}\n",
                    self.record(None, record, "")
                );
            }
            Body::Record(record) => format!(" {}", self.record(None, record, "")),
            Body::Choice(choices) => {
                listed(choices.iter().flat_map(Choice::spellings).map(literal).collect())
            }
            Body::Codes(choices) => {
                listed(choices.iter().map(|choice| choice.code().to_string()).collect())
            }
            Body::Tagged(union) => listed(
                union
                    .variants
                    .iter()
                    .map(|(choice, record)| self.record(Some((union.tag, choice)), record, "    "))
                    .collect(),
            ),
            Body::Either(all) => format!(
                " {}",
                all.iter().map(|one| self.alternative(one)).collect::<Vec<_>>().join(" | ")
            ),
            Body::Tuple { items, required, tail } => {
                let item = |(position, shape)| {
                    if position < *required {
                        self.shape(shape)
                    } else {
                        format!("({})?", self.shape(shape))
                    }
                };
                let items = items
                    .iter()
                    .enumerate()
                    .map(item)
                    .chain(tail.iter().map(|tail| format!("...{}", self.shape(tail))));
                format!(" [{}]", items.collect::<Vec<_>>().join(", "))
            }
            Body::Wrapper(shape) => format!(" {}", self.shape(shape)),
        };
        format!("\n{comment}export type {name} ={aliased};\n")
    }

    fn alternative(&self, alternative: &Alternative) -> String {
        match (alternative.key, &alternative.shape) {
            (Some(only), shape) => format!("{{ {}: {} }}", key(only), self.shape(shape)),
            // `unknown` would swallow the other alternatives, and with them completion.
            (None, Shape::Any) => "{} | null".to_owned(),
            (None, shape) => self.shape(shape),
        }
    }

    fn record(&self, tag: Option<(&str, &Choice)>, record: &Record, indent: &str) -> String {
        let inner = format!("{indent}  ");
        let of_tag = tag.map(|(tag, choice)| {
            format!(
                "{}{inner}{}: {};\n",
                js_doc(choice.constant.description.unwrap_or_default(), None, &inner),
                key(tag),
                literal(choice.text())
            )
        });
        let lines: String = of_tag
            .into_iter()
            .chain(record.fields.iter().map(|field| self.field(field, &inner)))
            .collect();
        let form = if record.has_form {
            format!(" & {}", self.shape(&record.rest))
        } else {
            String::new()
        };
        format!("{{\n{lines}{inner}[other: string]: unknown;\n{indent}}}{form}")
    }

    fn field(&self, field: &Field, indent: &str) -> String {
        let parts = field.schemas.iter().flat_map(|id| self.model.conjuncts(*id));
        let deprecated = parts
            .into_iter()
            .find_map(|id| self.model[id].deprecation())
            .map(|advice| format!("@deprecated {}", inline(advice)).trim_end().to_owned());
        let mark = if field.presence == Presence::Required { "" } else { "?" };
        // Only what is expected of a key is worth an editor's complaint.
        let is_expected = self
            .model
            .schemas
            .iter()
            .filter(|_| field.is_guarded)
            .any(|schema| schema.expected.is_some_and(|id| field.schemas.contains(&id)));
        let others = if field.is_guarded && !is_expected { " | {} | null" } else { "" };
        format!(
            "{}{indent}{}{mark}: {}{others};\n",
            js_doc(field.description.unwrap_or_default(), deprecated, indent),
            key(field.key),
            self.shape(&field.shape)
        )
    }

    fn shape(&self, shape: &Shape) -> String {
        match shape {
            Shape::Any => "unknown".into(),
            Shape::Boolean => "boolean".into(),
            Shape::Integer(_) | Shape::Number => "number".into(),
            Shape::String => "string".into(),
            Shape::List(item) => format!("Array<{}>", self.shape(item)),
            Shape::Map(item) => format!("{{ [key: string]: {} }}", self.shape(item)),
            Shape::Nullable(inner) => format!("{} | null", self.shape(inner)),
            Shape::Named(index) => self.shapes.named[*index].name.clone(),
        }
    }
}
