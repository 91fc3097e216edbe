//! A LuaLS meta file.

use plugspec_runtime::Syntax;

use super::is_identifier;
use crate::emit::prose::one_line;
use crate::shape::{Body, Choice, Field, NamedType, Presence, Shape, Shapes};

struct Writer<'a> {
    prefix: &'a str,
    shapes: &'a Shapes<'a>,
}

pub(super) fn text(prefix: &str, shapes: &Shapes) -> String {
    shapes
        .named
        .iter()
        .map(|definition| Writer { prefix, shapes }.declaration(definition))
        .collect()
}

fn literal(text: &str) -> String {
    Syntax::Lua.string_literal(text)
}

fn key(key: &str) -> String {
    if is_identifier(key) { key.to_owned() } else { format!("[{}]", literal(key)) }
}

fn comment(text: Option<&str>) -> String {
    text.map(|text| format!("--- {}\n", one_line(text).trim_start_matches(['@', '|'])))
        .unwrap_or_default()
}

impl Writer<'_> {
    fn declaration(&self, definition: &NamedType) -> String {
        let name = format!("{}.{}", self.prefix, definition.name);
        let alias = |members: Vec<String>| format!("---@alias {name} {}\n", members.join("|"));
        let declaration = match &definition.body {
            Body::Record(record) => format!("---@class {name}\n{}", self.fields(&record.fields)),
            Body::Choice(choices) => {
                alias(choices.iter().flat_map(Choice::spellings).map(literal).collect())
            }
            Body::Codes(choices) => {
                alias(choices.iter().map(|choice| choice.code().to_string()).collect())
            }
            Body::Either(all) => {
                let keyed = |only, shape| format!("{{ {}: {} }}", key(only), self.shape(shape));
                alias(
                    all.iter()
                        .map(|one| {
                            one.key.map_or_else(
                                || self.shape(&one.shape),
                                |only| keyed(only, &one.shape),
                            )
                        })
                        .collect(),
                )
            }
            Body::Tuple { items, required, .. } => {
                let item = |(position, shape): (usize, _)| {
                    format!(
                        "---@field [{}]{} {}\n",
                        position + 1,
                        if position < *required { "" } else { "?" },
                        self.shape(shape)
                    )
                };
                format!(
                    "---@class {name}\n{}",
                    items.iter().enumerate().map(item).collect::<String>()
                )
            }
            Body::Wrapper(shape) => alias(vec![self.shape(shape)]),
            Body::Tagged(union) => {
                let classes = union.variants.iter().map(|(choice, record)| {
                    let (about, tag) = (comment(choice.constant.description), key(union.tag));
                    format!(
                        "\n{about}---@class {name}.{}\n---@field {tag} {}\n{}",
                        choice.name,
                        literal(choice.text()),
                        self.fields(&record.fields)
                    )
                });
                alias(
                    union
                        .variants
                        .iter()
                        .map(|(choice, _)| format!("{name}.{}", choice.name))
                        .collect(),
                ) + &classes.collect::<String>()
            }
        };
        format!("\n{}{declaration}", comment(definition.description))
    }

    fn fields(&self, fields: &[Field]) -> String {
        let line = |field: &Field| {
            let mark = if field.presence == Presence::Required { "" } else { "?" };
            let remark =
                field.description.map(|text| format!(" # {}", one_line(text))).unwrap_or_default();
            format!("---@field {}{mark} {}{remark}\n", key(field.key), self.shape(&field.shape))
        };
        fields.iter().map(line).collect()
    }

    fn shape(&self, shape: &Shape) -> String {
        match shape {
            Shape::Any => "any".into(),
            Shape::Boolean => "boolean".into(),
            Shape::Integer(_) => "integer".into(),
            Shape::Number => "number".into(),
            Shape::String => "string".into(),
            Shape::List(item) => format!("{}[]", self.shape(item)),
            Shape::Map(item) => format!("table<string, {}>", self.shape(item)),
            Shape::Nullable(inner) => self.shape(inner),
            Shape::Named(index) => format!("{}.{}", self.prefix, self.shapes.named[*index].name),
        }
    }
}
