//! `x-embedded-schema`: a value of the manifest is a JSON Schema, which its defaults satisfy.

#[cfg(test)]
mod tests;

use std::collections::HashMap;

use plugspec_codegen::{Edition, Generator, MemoryFiles, StringFormats};
use plugspec_runtime::internal::{
    Claim, Finding, Inspection, Keyword, Node, Schema, builtin, first, printable, quoted,
};
use plugspec_runtime::{FormatHandle, Severity};
use serde_json::{Map, Value};

const FILE: &str = "settings.schema.json";

/// Each schema by its text, or what is wrong with it. The parts of a plugin often share one.
type Compiled = HashMap<String, Result<FormatHandle, String>>;

/// The findings of each `x-embedded-schema` that applies.
pub fn check_schemas(inspection: &Inspection) -> Vec<Finding> {
    let (mut findings, mut compiled) = (Vec::new(), Compiled::new());
    for claim in inspection.claims() {
        if let Keyword::Schema(keyword) = claim.keyword
            && !keyword.is_plainly_sound(claim.node)
        {
            findings.extend(check(claim, keyword, &mut compiled));
        }
    }
    findings
}

fn check(claim: &Claim, keyword: &Schema, compiled: &mut Compiled) -> Option<Finding> {
    let value = |node| embedded_value(node, keyword);
    let complain =
        |node, complaint: String| Finding::worded(claim.rule, node, &complaint, String::new);
    let node = first(claim.node, keyword.schema)?;
    let schema = value(node)?;
    let format = match compiled
        .entry(schema.to_string())
        .or_insert_with_key(|text| compile(&schema, text))
    {
        Ok(format) => format,
        Err(complaint) => return Some(complain(node, complaint.clone())),
    };
    // A required setting without a default is one that the user must fill in.
    let own = defaults_in(&schema).and_then(|defaults| first_error(format, &defaults, false));
    if let Some(error) = own {
        return Some(complain(node, format!("has a default that it refuses: {error}")));
    }
    let defaults = first(claim.node, keyword.defaults?)?;
    let error = first_error(format, &value(defaults)?, true)?;
    Some(complain(defaults, format!("does not satisfy its schema: {error}")))
}

/// A schema or its defaults, unless they say nothing. Text that is not JSON is another keyword's to report.
pub(crate) fn embedded_value(node: Node, keyword: &Schema) -> Option<Value> {
    let value = match keyword.as_text {
        true => serde_json::from_str(node.as_str()?).ok()?,
        false => node.to_value(),
    };
    (value != Value::Object(Map::new())).then_some(value)
}

pub(crate) fn compile(schema: &Value, text: &str) -> Result<FormatHandle, String> {
    if !schema.is_object() && !schema.is_boolean() {
        return Err("is not a JSON Schema, which is an object".to_owned());
    }
    let generator = Generator::new(FILE).files(MemoryFiles::new().with(FILE, text));
    generator.edition(Edition::Two).string_formats(StringFormats::Ignore).compile().map_err(
        |error| {
            if let Some(reason) = error.unsupported() {
                return format!("was not checked: {}", printable(reason));
            }
            let first = error.files().iter().flat_map(|file| file.report.diagnostics()).next();
            let cause = first.map_or_else(|| error.to_string(), |first| first.message.clone());
            format!("is not a valid JSON Schema: {}", printable(&cause))
        },
    )
}

/// The settings that a schema's `default`s make up.
fn defaults_in(schema: &Value) -> Option<Value> {
    if let Some(default) = schema.get("default") {
        return Some(default.clone());
    }
    let properties = schema.get("properties")?.as_object()?.iter();
    let defaults: Map<_, _> =
        properties.filter_map(|(key, inner)| Some((key.clone(), defaults_in(inner)?))).collect();
    (!defaults.is_empty()).then_some(Value::Object(defaults))
}

fn first_error(format: &FormatHandle, settings: &Value, must_be_whole: bool) -> Option<String> {
    let report = format.check(settings.to_string().as_bytes());
    let is_about_absence = |id: &str, pointer: &str| {
        id == builtin::REQUIRED.id() || (pointer.is_empty() && id != builtin::TYPE.id())
    };
    let error = report.diagnostics().iter().find(|one| {
        one.severity == Severity::Error
            && (must_be_whole || !is_about_absence(one.rule.id(), &one.pointer))
    })?;
    let message = error.message.replacen("the manifest", "it", 1);
    Some(if error.pointer.matches('/').count() > 1 {
        format!("{message} (at {})", quoted(&error.pointer))
    } else {
        message
    })
}
