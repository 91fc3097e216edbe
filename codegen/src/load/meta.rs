//! Checks a schema against the standard meta-schema and the one of our keywords.

use std::sync::LazyLock;

use jsonschema::error::ValidationErrorKind;
use jsonschema::{ValidationError, Validator};
use plugspec_runtime::internal::{nearest, quoted};
use serde_json::Value;

use super::Location;
use crate::Dialect;
use crate::problem::Problem;

pub(crate) const META_SCHEMA: &str = include_str!("../meta.schema.json");

static META: LazyLock<(Value, Validator)> = LazyLock::new(|| {
    let schema = serde_json::from_str(META_SCHEMA).expect("the meta-schema is JSON");
    let validator = jsonschema::validator_for(&schema).expect("the meta-schema is a schema");
    (schema, validator)
});

const STANDARD: &str = "$schema $id $ref $anchor $dynamicRef $dynamicAnchor $vocabulary $comment $defs definitions \
    allOf anyOf oneOf not if then else dependentSchemas dependencies prefixItems items additionalItems contains \
    properties patternProperties additionalProperties propertyNames unevaluatedItems unevaluatedProperties type enum \
    const multipleOf maximum exclusiveMaximum minimum exclusiveMinimum maxLength minLength pattern maxItems minItems \
    uniqueItems maxContains minContains maxProperties minProperties required dependentRequired format title \
    description default deprecated readOnly writeOnly examples contentEncoding contentMediaType contentSchema";

/// The dialect that `$schema` names, if it is there.
pub(super) fn dialect(schema: &Value, at: &Location) -> Result<Option<Dialect>, Problem> {
    let Some(url) = schema["$schema"].as_str() else { return Ok(None) };
    match url.trim_end_matches('#').split_once("://").map(|(_, rest)| rest) {
        Some("json-schema.org/draft/2020-12/schema") => Ok(Some(Dialect::Draft2020_12)),
        Some("json-schema.org/draft-07/schema") => Ok(Some(Dialect::Draft7)),
        _ => Err(Problem::unsupported(
            at.child("$schema"),
            format!("other dialects and custom vocabularies are not supported: `{url}`"),
            "use draft 2020-12 or draft-07",
        )),
    }
}

pub(super) fn check_standard(schema: &Value, root: &Location, dialect: Dialect) -> Vec<Problem> {
    let validator = match dialect {
        Dialect::Draft2020_12 => jsonschema::draft202012::meta::validator(),
        Dialect::Draft7 => jsonschema::draft7::meta::validator(),
    };
    let mut problems: Vec<_> =
        validator.iter_errors(schema).map(|error| explain(&error, root)).collect();
    problems.dedup_by(|a, b| a.at == b.at);
    problems
}

pub(super) fn check_extensions(
    schema: &Value,
    at: &Location,
    errors: &mut Vec<Problem>,
    warnings: &mut Vec<Problem>,
) {
    let (meta, validator) = &*META;
    errors.extend(validator.iter_errors(schema).map(|error| explain(&error, at)));
    let ours = || keys(&meta["properties"]);
    for keyword in keys(schema)
        .filter(|keyword| !ours().chain(STANDARD.split(' ')).any(|known| known == *keyword))
    {
        let problem = |help: String| {
            Problem::new(at.child(keyword), format!("unknown keyword {}", quoted(keyword)), help)
        };
        match keyword.strip_prefix("x-") {
            Some(name) => match nearest(name, ours().map(|known| &known[2..])) {
                Some(meant) => errors.push(problem(format!("did you mean `x-{meant}`?"))),
                None => warnings.push(problem(
                    "it is not a plugspec keyword, so it asserts nothing".to_owned(),
                )),
            },
            None => {
                let meant = nearest(keyword, STANDARD.split(' '));
                warnings.extend(meant.map(|meant| problem(format!("did you mean `{meant}`?"))));
            }
        }
    }
    if schema.get("x-format").is_some() && !at.pointer.is_empty() {
        errors.push(Problem::new(
            at.child("x-format"),
            "`x-format` is out of place",
            "move it to the root",
        ));
    }
}

fn keys(object: &Value) -> impl Iterator<Item = &str> {
    object.as_object().into_iter().flat_map(|map| map.keys().map(String::as_str))
}

fn explain(error: &ValidationError, base: &Location) -> Problem {
    let at = base.below(error.instance_path().as_str());
    let suggest = |written: Option<&str>, known: Vec<&str>| match written
        .and_then(|name| nearest(name, known.clone()))
    {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => format!("use one of: {}", known.join(", ")),
    };
    match error.kind() {
        ValidationErrorKind::AnyOf { context } if !context.is_empty() => {
            let deepest = context
                .iter()
                .flatten()
                .rev()
                .max_by_key(|cause| cause.instance_path().as_str().len());
            deepest.map_or_else(
                || Problem::new(at, error.to_string(), ""),
                |cause| explain(cause, base),
            )
        }
        ValidationErrorKind::AdditionalProperties { unexpected } => {
            let owner =
                error.schema_path().as_str().replace("/additionalProperties", "/properties");
            let known = META.0.pointer(&owner).into_iter().flat_map(keys).collect();
            let key = &unexpected[0];
            Problem::new(
                at.child(key),
                format!("unknown key {}", quoted(key)),
                suggest(Some(key), known),
            )
        }
        ValidationErrorKind::Enum { options } => {
            let known =
                options.as_array().into_iter().flatten().filter_map(Value::as_str).collect();
            Problem::new(
                at,
                format!("{} is not allowed here", error.instance()),
                suggest(error.instance().as_str(), known),
            )
        }
        _ => Problem::new(at, error.to_string(), "the meta-schema does not allow this value"),
    }
}
