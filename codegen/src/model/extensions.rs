//! The `x-` keywords of one subschema.

use plugspec_runtime::internal::{
    EmbeddedJson, Facts, Keyword, Misstatement, Node, Path, Stated, StatedRule, Statement,
};
use plugspec_runtime::support::{Fallback, UnknownKeys};

use serde_json::{Value, json};

use crate::load::meta_schema;

#[derive(Default)]
pub(crate) struct Extensions {
    pub rule: Option<StatedRule>,
    pub retired: Option<&'static str>,
    pub default_from: Option<Fallback>,
    pub alias_of: Option<&'static str>,
    pub name: Option<&'static str>,
    pub facts: &'static [(&'static str, &'static str)],
    pub max_utf16_length: Option<usize>,
    pub json: Option<EmbeddedJson>,
    pub claims: Vec<Keyword>,
}

fn read<T: Stated>(subschema: Node<'static>, keyword: &str) -> Result<T, Misstatement> {
    T::read(Statement::of(subschema, keyword, meta_schema()))
}

impl Extensions {
    /// What most subschemas have.
    pub fn none() -> &'static Self {
        static NONE: std::sync::LazyLock<Extensions> =
            std::sync::LazyLock::new(Extensions::default);
        &NONE
    }

    pub fn of(subschema: Node<'static>) -> Result<&'static Self, Misstatement> {
        if !subschema.members().any(|(key, _)| key.name().starts_with("x-")) {
            return Ok(Self::none());
        }
        Ok(Box::leak(Box::new(Self {
            rule: read(subschema, "x-rule")?,
            retired: read(subschema, "x-retired")?,
            default_from: read(subschema, "x-default-from")?,
            alias_of: read(subschema, "x-alias-of")?,
            name: read(subschema, "x-name")?,
            facts: read(subschema, "x-facts")?,
            max_utf16_length: read(subschema, "x-max-utf16-length")?,
            json: read(subschema, "x-json")?,
            claims: Keyword::read_all(subschema, meta_schema())?,
        })))
    }

    /// Whether they can report on a value that the standard keywords accept.
    pub fn speaks(&self) -> bool {
        let limits_text = self.max_utf16_length.is_some() || self.json.is_some();
        self.retired.is_some() || limits_text || !self.claims.is_empty()
    }

    pub fn path(&self) -> Option<&Path> {
        self.claims.iter().find_map(|claim| match claim {
            Keyword::Path(path) => Some(path),
            _ => None,
        })
    }
}

/// The keywords that can make a manifest invalid.
pub(crate) fn refusing_keywords() -> impl Iterator<Item = &'static str> {
    ["x-max-utf16-length", "x-json"].into_iter().chain(Keyword::NAMES.iter().copied())
}

/// The keywords that report, which therefore cannot stand where only a yes or no comes out.
pub(crate) fn reporting_keywords() -> impl Iterator<Item = &'static str> {
    ["x-warn", "x-refuse", "x-expect", "x-retired"].into_iter().chain(refusing_keywords())
}

/// A schema without `x-format` is a format named `fallback_id` that warns of nothing.
pub(super) fn facts(root: Node<'static>, fallback_id: &str) -> Result<Facts, Misstatement> {
    let stated = read(root, "x-format")?;
    Ok(match root.has("x-format") {
        true => stated,
        false => Facts {
            id: fallback_id.to_owned().leak(),
            file_names: &["manifest.json"],
            unknown_keys: UnknownKeys::Ignore,
            ..stated
        },
    })
}

/// `x-format` as JSON, with the meta-schema's defaults for what it leaves out.
pub(crate) fn stated_facts(model: &super::Model) -> Value {
    fn fill(value: &mut Value, meta: Node) {
        for (key, meta) in meta.get("properties").into_iter().flat_map(Node::members) {
            match (value.get(key.name()), meta.get("default")) {
                (None, Some(default)) => value[key.name()] = default.to_value(),
                _ if meta.has("properties") && !meta.has("required") => {
                    fill(&mut value[key.name()], meta)
                }
                _ => {}
            }
        }
    }
    let mut facts = model[super::ROOT].get("x-format").map_or(json!({}), Node::to_value);
    if let Some(meta) = meta_schema().get("properties").and_then(|all| all.get("x-format")) {
        fill(&mut facts, meta);
    }
    facts["id"] = model.facts.id.into();
    facts["syntax"] = model.facts.main_syntax().id().into();
    facts["fileName"] = model.facts.file_names[0].into();
    facts
}
