//! The `x-` keywords of one subschema.

use bumpalo::Bump;
use plugspec_runtime::support::{Facts, Fallback, Keyword, Node, Path, Types, UnknownKeys};
use serde_json::{Value, json};

use crate::keywords::{
    CLAIM_NAMES, EmbeddedJson, Misstatement, Stated, StatedRule, Statement, read_claims,
};
use crate::load::meta_schema;

#[derive(Debug)]
pub(crate) struct Extensions<'s> {
    pub rule: Option<StatedRule<'s>>,
    pub retired: Option<&'s str>,
    pub null_is_absent: bool,
    pub default_from: Option<Fallback<'s>>,
    pub alias_of: Option<&'s str>,
    pub name: Option<&'s str>,
    pub facts: &'s [(&'s str, &'s str)],
    pub max_utf16_length: Option<usize>,
    pub json: Option<EmbeddedJson>,
    pub claims: &'s [Keyword<'s>],
}

impl<'s> Extensions<'s> {
    /// What most subschemas have.
    pub fn none() -> &'s Self {
        static NONE: Extensions = Extensions {
            rule: None,
            retired: None,
            null_is_absent: false,
            default_from: None,
            alias_of: None,
            name: None,
            facts: &[],
            max_utf16_length: None,
            json: None,
            claims: &[],
        };
        &NONE
    }

    pub fn of(subschema: Node<'s>, arena: &'s Bump) -> Result<&'s Self, Misstatement<'s>> {
        if !subschema.members().any(|(key, _)| key.name().starts_with("x-")) {
            return Ok(Self::none());
        }
        let under = |keyword: &str| Statement::optional(subschema, keyword, meta_schema(), arena);
        Ok(arena.alloc(Self {
            rule: Stated::read(under("x-rule"))?,
            retired: Stated::read(under("x-retired"))?,
            null_is_absent: Stated::read(under("x-null-is-absent"))?,
            default_from: Stated::read(under("x-default-from"))?,
            alias_of: Stated::read(under("x-alias-of"))?,
            name: Stated::read(under("x-name"))?,
            facts: Stated::read(under("x-facts"))?,
            max_utf16_length: Stated::read(under("x-max-utf16-length"))?,
            json: Stated::read(under("x-json"))?,
            claims: arena.alloc_slice_copy(&read_claims(under)?),
        }))
    }

    /// Whether they can report on a value that the standard keywords accept.
    pub fn speaks(&self) -> bool {
        let limits_text = self.max_utf16_length.is_some() || self.json.is_some();
        self.retired.is_some() || limits_text || !self.claims.is_empty()
    }

    /// Those of `types` that are worth naming to an author.
    pub fn offered(&self, types: Types) -> Types {
        if self.null_is_absent && types != Types::NULL { types.without(Types::NULL) } else { types }
    }

    pub fn path(&self) -> Option<&'s Path<'s>> {
        self.claims.iter().find_map(|claim| match claim {
            Keyword::Path(path) => Some(path),
            _ => None,
        })
    }
}

/// The keywords that can make a manifest invalid.
pub(crate) fn refusing_keywords() -> impl Iterator<Item = &'static str> {
    ["x-max-utf16-length", "x-json"].into_iter().chain(CLAIM_NAMES.iter().copied())
}

/// The keywords that report, which therefore cannot stand where only a yes or no comes out.
pub(crate) fn reporting_keywords() -> impl Iterator<Item = &'static str> {
    ["x-warn", "x-refuse", "x-expect", "x-retired"].into_iter().chain(refusing_keywords())
}

/// A schema without `x-format` is a format named `fallback_id` that warns of nothing.
pub(super) fn facts<'s>(
    root: Node<'s>,
    fallback_id: &str,
    arena: &'s Bump,
) -> Result<Facts<'s>, Misstatement<'s>> {
    let stated = Facts::read(Statement::of(root, "x-format", meta_schema(), arena))?;
    Ok(match root.has("x-format") {
        true => stated,
        false => Facts {
            id: arena.alloc_str(fallback_id),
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
