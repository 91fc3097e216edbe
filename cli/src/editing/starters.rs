//! Whole manifests, for a file that has next to nothing in it.

use std::ops::Range;

use plugspec_codegen::{Offer, Opened, Prose, Skeleton};
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{SCHEMA_KEY, line_around};

use super::snippet::{Abilities, Snippet};
use super::spot::Spot;
use super::suggestion::{Sort, Suggestion};
use super::tokens::{Kind, Tokens};

/// No file that is longer has next to nothing in it.
const MOST_BYTES: usize = 4096;

/// A starter for each of the `schemas`, which are asked for only if the file is that empty.
pub(crate) fn starters<S: AsRef<Opened>>(
    (text, syntax): (&str, Syntax),
    offset: usize,
    abilities: Abilities,
    schemas: impl FnOnce() -> Vec<S>,
) -> Vec<Suggestion> {
    if text.len() > MOST_BYTES {
        return Vec::new();
    }
    if let Some(span) = shell(text, syntax, offset) {
        let whole = |schema: &S| {
            let (offer, members) = (offer(schema.as_ref()), schema.as_ref().starter());
            let mut snippet = Snippet::new(text, syntax, abilities);
            snippet.push(if syntax == Syntax::Lua { "return " } else { "" });
            snippet.value(&Skeleton::Object(members));
            let label = offer.value.as_str().unwrap_or_default().to_owned();
            let typed = text[span.start..offset].trim_end_matches(char::is_alphanumeric);
            Suggestion {
                sort: Sort::Starter,
                filter: [typed, &label].concat(),
                label,
                span: span.clone(),
                text: snippet.text,
                missing_comma: None,
                documentation: offer.documentation,
                is_deprecated: false,
            }
        };
        return schemas().iter().map(whole).collect();
    }
    let spots = Spot::all(text, syntax, offset);
    let is_at_top = |spot: &&Spot| spot.object().is_some_and(|object| object.index() == 0);
    let Some(spot) = spots.iter().find(is_at_top).filter(|spot| !spot.cursor.has_value) else {
        return Vec::new();
    };
    let root = spot.document.root();
    let keys = root.members().map(|(key, _)| key);
    let others = Vec::from_iter(keys.filter(|key| *key != spot.node() && key.name() != SCHEMA_KEY));
    if others.len() > 1 {
        return Vec::new();
    }
    let rest = |schema: &S| {
        let schema = schema.as_ref();
        let mut members = schema.starter();
        members.retain(|(key, _)| !root.has(key));
        let could_be = others.iter().all(|key| schema.format.engine().keys().contains(&key.name()));
        let mut snippet = Snippet::at(spot, abilities);
        // Members of YAML and TOML need their lines, unless they are in braces.
        let can_be_written = snippet.has_lines() || !spot.cursor.closers.is_empty();
        (could_be && can_be_written && !members.is_empty())
            .then(|| Suggestion::at(spot, Sort::Starter, offer(schema), snippet.members(&members)))
    };
    schemas().iter().filter_map(rest).collect()
}

fn offer(schema: &Opened) -> Offer {
    let format = &schema.format;
    let documentation =
        Some(Prose::of(&format!("A manifest of the format `{}` to start from.", format.id())));
    let noun = if format.facts().host.is_some() { "plugin" } else { "manifest" };
    Offer { documentation, ..Offer::of(format!("{} {noun}", format.host())) }
}

/// The span of all that a file of JSON or Lua holds, if that is an empty object or less, on the
/// cursor's line.
fn shell(text: &str, syntax: Syntax, offset: usize) -> Option<Range<usize>> {
    if matches!(syntax, Syntax::Yaml | Syntax::Toml) {
        return None;
    }
    let (line, mut span) = (line_around(text, offset), offset..offset);
    for token in Tokens::new(text, syntax) {
        let is_on_line = token.span.start <= line.end && line.start <= token.span.end;
        let is_typed = (token.span.start..=token.span.end).contains(&offset);
        let is_frame =
            matches!(token.kind, Kind::Sign('{' | '}')) || &text[token.span.clone()] == "return";
        if token.is_comment() && !is_on_line {
            continue;
        }
        let is_within_line = line.start <= token.span.start && token.span.end <= line.end;
        if !is_within_line || !(is_frame || (token.is_text() && is_typed)) {
            return None;
        }
        span = span.start.min(token.span.start)..span.end.max(token.span.end);
    }
    Some(span)
}
