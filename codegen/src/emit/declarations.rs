//! The shapes in the language that a plugin's author writes: TypeScript, or LuaLS annotations.

use std::fmt::Write;

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::EditorHint;
use serde_json::Value;

use super::{NOTICE, one_line};
use crate::model::Model;
use crate::shape::{Body, Choice, Field, Presence, Shape, Shapes};

/// The file's name and text.
pub(crate) fn file(model: &Model, shapes: &Shapes) -> (String, String) {
    let id = model.facts.id;
    match model.facts.main_syntax().editor_hint() {
        EditorHint::TypeAnnotation => {
            (format!("{id}.meta.lua"), format!("---@meta\n-- {NOTICE}\n{}", lua(id, shapes)))
        }
        _ => (format!("{id}.d.ts"), format!("// {NOTICE}\n{}", typescript(shapes))),
    }
}

fn lua_string(text: &str) -> String {
    Syntax::Lua.string_literal(text)
}

fn is_identifier(key: &str) -> bool {
    key.starts_with(|c: char| !c.is_ascii_digit())
        && key.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn union(members: impl Iterator<Item = String>, separator: &str, empty: &str) -> String {
    members.reduce(|all, next| all + separator + &next).unwrap_or(empty.to_owned())
}

fn typescript(shapes: &Shapes) -> String {
    let literal = |text: &str| Value::from(text).to_string();
    let key = |key: &str| if is_identifier(key) { key.to_owned() } else { literal(key) };
    let comment = |text: &Option<&str>, indent: &str| {
        text.iter()
            .map(|text| format!("{indent}/** {} */\n", super::markdown(text).replace("*/", "* /")))
            .collect::<String>()
    };
    let record = |tag: Option<(&str, &Choice)>, fields: &[Field], indent: &str| {
        let mut out = "{\n".to_owned();
        if let Some((tag, choice)) = tag {
            out += &comment(&choice.constant.description, &format!("{indent}  "));
            let _ = writeln!(out, "{indent}  {}: {};", key(tag), literal(choice.text()));
        }
        for field in fields {
            let mark = if field.presence == Presence::Required { "" } else { "?" };
            out += &comment(&field.description, &format!("{indent}  "));
            let _ = writeln!(
                out,
                "{indent}  {}{mark}: {};",
                key(field.key),
                typescript_type(shapes, &field.shape)
            );
        }
        format!("{out}{indent}  [other: string]: unknown;\n{indent}}}")
    };
    let mut out = String::new();
    for definition in &shapes.named {
        let name = &definition.name;
        let alias = |body: String| format!("export type {name} ={body};");
        let declaration = match &definition.body {
            Body::Record(fields) => format!("export interface {name} {}", record(None, fields, "")),
            Body::Choice(choices) => alias(union(
                choices
                    .iter()
                    .flat_map(Choice::spellings)
                    .map(|text| format!("\n  | {}", literal(text))),
                "",
                " never",
            )),
            Body::Tagged { tag, variants, .. } => alias(
                variants
                    .iter()
                    .map(|(choice, fields)| {
                        format!("\n  | {}", record(Some((tag, choice)), fields, "    "))
                    })
                    .collect(),
            ),
            Body::Either(all) => alias(union(
                all.iter().map(|one| format!(" {}", typescript_type(shapes, &one.shape))),
                " |",
                " never",
            )),
            Body::Wrapper(shape) => alias(format!(" {}", typescript_type(shapes, shape))),
        };
        let _ = write!(out, "\n{}{declaration}\n", comment(&definition.description, ""));
    }
    out
}

fn typescript_type(shapes: &Shapes, shape: &Shape) -> String {
    match shape {
        Shape::Any => "unknown".into(),
        Shape::Boolean => "boolean".into(),
        Shape::Integer(_) | Shape::Number => "number".into(),
        Shape::String => "string".into(),
        Shape::List(item) => format!("Array<{}>", typescript_type(shapes, item)),
        Shape::Map(item) => format!("{{ [key: string]: {} }}", typescript_type(shapes, item)),
        Shape::Nullable(inner) => format!("{} | null", typescript_type(shapes, inner)),
        Shape::Named(index) => shapes.named[*index].name.clone(),
    }
}

fn lua(prefix: &str, shapes: &Shapes) -> String {
    let comment = |text: &Option<&str>| {
        text.iter()
            .map(|text| format!("--- {}\n", one_line(text).trim_start_matches(['@', '|'])))
            .collect::<String>()
    };
    let fields = |fields: &[Field]| {
        let line = |field: &Field| {
            let key = if is_identifier(field.key) {
                field.key.to_owned()
            } else {
                format!("[{}]", lua_string(field.key))
            };
            let mark = if field.presence == Presence::Required { "" } else { "?" };
            let remark = field
                .description
                .iter()
                .map(|text| format!(" # {}", one_line(text)))
                .collect::<String>();
            format!("---@field {key}{mark} {}{remark}\n", lua_type(prefix, shapes, &field.shape))
        };
        fields.iter().map(line).collect::<String>()
    };
    let mut out = String::new();
    for definition in &shapes.named {
        let name = format!("{prefix}.{}", definition.name);
        let alias = |members: &mut dyn Iterator<Item = String>| {
            format!("---@alias {name} {}\n", union(members, "|", "nil"))
        };
        out += &format!("\n{}", comment(&definition.description));
        out += &match &definition.body {
            Body::Record(own) => format!("---@class {name}\n{}", fields(own)),
            Body::Choice(choices) => {
                alias(&mut choices.iter().flat_map(Choice::spellings).map(lua_string))
            }
            Body::Either(all) => {
                alias(&mut all.iter().map(|one| lua_type(prefix, shapes, &one.shape)))
            }
            Body::Wrapper(shape) => alias(&mut std::iter::once(lua_type(prefix, shapes, shape))),
            Body::Tagged { tag, variants, .. } => {
                let classes = variants.iter().map(|(choice, own)| {
                    let (about, tag) = (comment(&choice.constant.description), one_line(tag));
                    format!(
                        "\n{about}---@class {name}.{}\n---@field {tag} {}\n{}",
                        choice.name,
                        lua_string(choice.text()),
                        fields(own)
                    )
                });
                alias(&mut variants.iter().map(|(choice, _)| format!("{name}.{}", choice.name)))
                    + &classes.collect::<String>()
            }
        };
    }
    out
}

fn lua_type(prefix: &str, shapes: &Shapes, shape: &Shape) -> String {
    match shape {
        Shape::Any => "any".into(),
        Shape::Boolean => "boolean".into(),
        Shape::Integer(_) => "integer".into(),
        Shape::Number => "number".into(),
        Shape::String => "string".into(),
        Shape::List(item) => format!("{}[]", lua_type(prefix, shapes, item)),
        Shape::Map(item) => format!("table<string, {}>", lua_type(prefix, shapes, item)),
        Shape::Nullable(inner) => lua_type(prefix, shapes, inner),
        Shape::Named(index) => format!("{prefix}.{}", shapes.named[*index].name),
    }
}
