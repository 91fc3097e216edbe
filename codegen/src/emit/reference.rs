//! Reference pages in Markdown: a format, the shared rules, and the `x-` keywords.

use std::fmt::Write;

use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Facts, listing, size};
use serde_json::Value;

use super::prose::{cell, inline, markdown};
use crate::model::{Model, ROOT};
use crate::plan::OwnRule;
use crate::shape::{Body, Choice, Field, Presence, Record, Shape, Shapes, TaggedUnion};

fn code(text: impl std::fmt::Display) -> String {
    cell(&format!("`{text}`"))
}

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let head = format!("| {} |\n|{}\n", header.join(" | "), "---|".repeat(header.len()));
    rows.fold(head, |all, row| format!("{all}| {} |\n", row.join(" | ")))
}

const RULE_COLUMNS: [&str; 5] = ["Rule", "Severity", "Origin", "Mistake", "What to do"];

/// Which files are the plugin, and which releases of the host are known.
fn package_notes(facts: &Facts) -> String {
    let names = |names: &[&str]| listing(names.iter().map(code), "and");
    let mut notes = String::new();
    if let Some(only) = facts.package.only {
        let besides =
            if only.is_empty() { String::new() } else { format!(", and {}", names(only)) };
        notes += &format!("\nPacking and installing take only the declared files{besides}.\n");
    }
    if !facts.package.left_out.is_empty() {
        let left_out = names(facts.package.left_out);
        notes += &format!("\nPacking and installing leave out {left_out}, unless declared.\n");
    }
    if !facts.releases.is_empty() {
        let rows =
            facts.releases.iter().map(|(name, about)| vec![code(name), cell(&inline(about))]);
        notes += &format!("\n{}", table(&["`--host-release`", "Is"], rows));
    }
    notes
}

pub(crate) fn format_page(model: &Model, shapes: &Shapes, rules: &[OwnRule]) -> String {
    let (facts, root) = (&model.facts, &model[ROOT]);
    let mut out = format!("# {}\n\n", inline(root.title().unwrap_or(facts.id)));
    root.description().iter().for_each(|text| out += &format!("{}\n\n", markdown(text)));
    let archives = facts.package.extensions.iter().map(|extension| code(format!(".{extension}")));
    let row = vec![
        code(facts.id),
        facts.file_names.iter().map(code).collect::<Vec<_>>().join(", "),
        ["folder".to_owned()].into_iter().chain(archives).collect::<Vec<_>>().join(", "),
        size(facts.reader.max_bytes as u64),
        facts.version.to_string(),
    ];
    out += &table(
        &["Format id", "File", "Package", "Largest manifest", "Revision"],
        [row].into_iter(),
    );
    out += &package_notes(facts);
    let syntax = facts.main_syntax();
    if let Some(Ok(text)) = root.examples().last().map(|example| syntax.write(&example.to_value()))
    {
        let _ = write!(out, "\n```{}\n{text}```\n", syntax.id());
    }
    for definition in &shapes.named {
        let _ = write!(out, "\n## {}\n\n", definition.name);
        definition
            .description
            .iter()
            .filter(|_| definition.schema != ROOT)
            .for_each(|text| out += &format!("{}\n\n", markdown(text)));
        out += &match &definition.body {
            Body::Record(record) => record_table(model, shapes, record, 0),
            Body::Choice(choices) | Body::Codes(choices) => choice_table("Value", choices.iter()),
            Body::Tuple { items, required, tail } => {
                let row = |(position, shape): (usize, _)| {
                    vec![
                        (position + 1).to_string(),
                        type_name(shapes, shape),
                        if position < *required { "**required**" } else { "" }.to_owned(),
                    ]
                };
                let rest = tail.iter().map(|tail| {
                    vec!["the rest".to_owned(), type_name(shapes, tail), String::new()]
                });
                table(&["Item", "Type", "If absent"], items.iter().enumerate().map(row).chain(rest))
            }
            Body::Tagged(TaggedUnion { tag, shared, variants, .. }) => {
                let mut text = choice_table(&code(tag), variants.iter().map(|(choice, _)| choice));
                if *shared > 0 {
                    text += &format!(
                        "\nEvery variant has:\n\n{}",
                        field_table(model, shapes, &variants[0].1.fields[..*shared])
                    );
                }
                for (choice, record) in variants
                    .iter()
                    .filter(|(_, record)| record.fields.len() > *shared || record.has_form)
                {
                    text += &format!(
                        "\n{} has:\n\n{}",
                        code(choice.text()),
                        record_table(model, shapes, record, *shared)
                    );
                }
                text
            }
            Body::Either(all) => {
                let rows = all.iter().map(|one| {
                    let only_key = one.key.map(|key| format!("only the key {}: ", code(key)));
                    vec![
                        only_key.unwrap_or_default() + &type_name(shapes, &one.shape),
                        cell(one.description.unwrap_or_default()),
                    ]
                });
                table(&["Form", "Meaning"], rows)
            }
            Body::Wrapper(shape) => format!("Its type is {}.\n", type_name(shapes, shape)),
        };
    }
    if !facts.releases.is_empty() {
        let rows = facts.releases.iter().map(|(name, about)| vec![code(name), cell(about)]);
        out += &format!(
            "\n## Releases of the host\n\n{}",
            table(&["`--host-release`", "Which it is"], rows)
        );
    }
    if rules.is_empty() {
        return out;
    }
    let rows = rules.iter().map(|OwnRule { rule, stated }| {
        let severity = match rule.severity() {
            Severity::Warning if stated.error_in_package => "warning; error in a package",
            severity => severity.as_str(),
        };
        let under = stated.releases.map(|names| match names {
            ["*"] => " under `--host-release`".to_owned(),
            _ => format!(" in {}", names.iter().map(code).collect::<Vec<_>>().join(", ")),
        });
        vec![
            code(rule.id()),
            format!("{severity}{}", under.unwrap_or_default()),
            rule.origin().to_string(),
            cell(&rule.summary()),
            cell(rule.help()),
        ]
    });
    format!(
        "{out}\n## Rules\n\nThe rules that all formats share apply too.\n\n{}",
        table(&RULE_COLUMNS, rows)
    )
}

fn choice_table<'a>(heading: &str, choices: impl Iterator<Item = &'a Choice<'a>>) -> String {
    let rows = choices.map(|choice| {
        let facts =
            choice.constant.x.facts.iter().map(|(name, value)| format!(" ({name}: {value})"));
        let meaning =
            choice.constant.description.unwrap_or_default().to_owned() + &facts.collect::<String>();
        vec![choice.spellings().map(code).collect::<Vec<_>>().join(" or "), cell(&meaning)]
    });
    table(&[heading, "Meaning"], rows)
}

/// The fields after the first `skipped`, and what the other keys are.
fn record_table(model: &Model, shapes: &Shapes, record: &Record, skipped: usize) -> String {
    let rest = match &record.rest {
        Shape::Map(item) if **item == Shape::Any => String::new(),
        Shape::Map(item) => format!("\nAny other key holds {}.\n", type_name(shapes, item)),
        form => format!("\nIts other keys are those of {}.\n", type_name(shapes, form)),
    };
    field_table(model, shapes, &record.fields[skipped..]) + &rest
}

fn field_table(model: &Model, shapes: &Shapes, fields: &[Field]) -> String {
    let rows = fields.iter().map(|field| {
        let absent = match &field.presence {
            Presence::Required => "**required**".to_owned(),
            Presence::Optional => String::new(),
            Presence::Default(value, _) => code(value.to_value()),
            Presence::DefaultFrom(key) => format!("its {}", code(key)),
            Presence::DefaultPosition => "its position".to_owned(),
        };
        let mut limits = vec![type_name(shapes, &field.shape)];
        for schema in field.schemas.iter().flat_map(|id| model.conjuncts(*id)).map(|id| &model[id])
        {
            limits.extend(schema.x.path().map(|_| "a path".to_owned()));
            limits.extend(
                schema.bounds.iter().map(|(bound, limit)| format!("{} {limit}", bound.words())),
            );
            limits.extend(schema.format.map(|format| code(format.name())));
            limits.extend(schema.deprecation().map(|_| "**deprecated**".to_owned()));
            limits.extend(schema.length.max.map(|max| format!("at most {max} characters")));
            limits.extend(
                (schema.item_count.min > 0).then(|| format!("at least {}", schema.item_count.min)),
            );
        }
        vec![
            code(field.key),
            limits.join(", "),
            absent,
            cell(field.description.unwrap_or_default()),
        ]
    });
    table(&["Key", "Type", "If absent", "Meaning"], rows)
}

fn type_name(shapes: &Shapes, shape: &Shape) -> String {
    match shape {
        Shape::Any => "any".into(),
        Shape::Boolean => "boolean".into(),
        Shape::Integer(_) => "integer".into(),
        Shape::Number => "number".into(),
        Shape::String => "string".into(),
        Shape::List(item) => format!("list of {}", type_name(shapes, item)),
        Shape::Map(item) => format!("map of {}", type_name(shapes, item)),
        Shape::Nullable(inner) => format!("{} or null", type_name(shapes, inner)),
        Shape::Named(index) => {
            let name = &shapes.named[*index].name;
            format!("[{name}](#{})", name.to_lowercase())
        }
    }
}

pub(crate) fn shared_rules() -> String {
    let rows = plugspec_runtime::builtin_rules().iter().map(|rule| {
        let severity = if rule.severity() == Severity::Error && !rule.can_be_allowed() {
            "error that cannot be allowed".into()
        } else {
            rule.severity().to_string()
        };
        vec![
            code(rule.id()),
            severity,
            rule.origin().to_string(),
            cell(&rule.summary()),
            cell(rule.help()),
        ]
    });
    table(&RULE_COLUMNS, rows)
}

pub(crate) fn keywords() -> String {
    let meta: Value = serde_json::from_str(crate::load::META_SCHEMA).unwrap_or_default();
    let mut out = String::new();
    for (keyword, schema) in meta["properties"].as_object().into_iter().flatten() {
        let _ = write!(
            out,
            "\n## `{keyword}`\n\n{}\n",
            markdown(schema["description"].as_str().unwrap_or_default())
        );
        for example in schema["examples"].as_array().into_iter().flatten() {
            let _ = write!(
                out,
                "\n```json\n{}\n```\n",
                compact(&serde_json::json!({ keyword: example }), "")
            );
        }
        let mut rows = Vec::new();
        keyword_rows(&meta, schema, "", &mut rows);
        if !rows.is_empty() {
            out += &format!("\n{}", table(&["Key", "If absent", "Meaning"], rows.into_iter()));
        }
    }
    out
}

/// JSON in which whatever fits on a line has one.
fn compact(value: &Value, indent: &str) -> String {
    let inner = format!("{indent}  ");
    let (entries, [open, close]): (Vec<_>, _) = match value {
        Value::Array(items) => {
            (items.iter().map(|item| compact(item, &inner)).collect(), ["[", "]"])
        }
        Value::Object(members) if !members.is_empty() => {
            let member = |(key, value): (&String, _)| {
                format!("{}: {}", Value::from(key.as_str()), compact(value, &inner))
            };
            (members.iter().map(member).collect(), ["{ ", " }"])
        }
        _ => return value.to_string(),
    };
    match entries.join(", ") {
        line if line.len() + indent.len() < 76 && !line.contains('\n') => {
            format!("{open}{line}{close}")
        }
        _ => format!(
            "{}\n{inner}{}\n{indent}{}",
            open.trim(),
            entries.join(&format!(",\n{inner}")),
            close.trim()
        ),
    }
}

fn keyword_rows(meta: &Value, schema: &Value, prefix: &str, rows: &mut Vec<Vec<String>>) {
    let schema = schema.get("items").unwrap_or(schema);
    for (key, property) in schema["properties"].as_object().into_iter().flatten() {
        let Some(description) = property["description"].as_str() else { continue };
        let is_required =
            schema["required"].as_array().is_some_and(|keys| keys.contains(&key.as_str().into()));
        let absent = if is_required {
            "**required**".into()
        } else {
            property.get("default").map(code).unwrap_or_default()
        };
        let target = property["$ref"]
            .as_str()
            .and_then(|pointer| meta.pointer(&pointer[1..]))
            .unwrap_or(property);
        let values = target.get("items").unwrap_or(target)["enum"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str);
        let values = values.map(code).collect::<Vec<_>>().join(", ");
        let values = if values.is_empty() { values } else { format!(" Values: {values}.") };
        rows.push(vec![code(format!("{prefix}{key}")), absent, cell(description) + &values]);
        keyword_rows(meta, property, &format!("{prefix}{key}."), rows);
    }
}
