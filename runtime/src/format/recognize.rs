//! Tells a manifest's format from its content, since many ecosystems share a file name.

use crate::diagnostics::{Finding, builtin};
use crate::document::{Document, Node, SCHEMA_KEY, Step, select};
use crate::format::{Format, FormatHandle};
use crate::keywords::Relative;
use crate::syntax::{Reading, Syntax};
use crate::text::skeleton;

/// The sum of weights that makes a document a format's.
const THRESHOLD: i32 = 10;

/// Whose a document is.
#[derive(Clone, Copy, Debug)]
pub enum Recognition<'f> {
    /// This format's, valid or not.
    Format(&'f FormatHandle),
    /// Too damaged to tell, with no sign of being anyone else's.
    Damaged,
    /// Another ecosystem's.
    Foreign,
}

/// The one of `formats` that `bytes` are a manifest of, valid or not.
///
/// With a `file_name`, only formats that use that name are considered.
pub fn identify(
    formats: &[&'static Format],
    file_name: Option<&str>,
    bytes: &[u8],
) -> Option<&'static Format> {
    let named = formats
        .iter()
        .copied()
        .filter(|format| file_name.is_none_or(|name| format.file_names().contains(&name)));
    let named: Vec<_> = named.map(FormatHandle::from).collect();
    Syntax::ALL.into_iter().find_map(|syntax| {
        let candidates: Vec<_> = named
            .iter()
            .filter(|format| format.syntax_of(file_name.unwrap_or_default()) == syntax)
            .collect();
        candidates.first()?;
        match recognize(&candidates, &Reading::new(bytes, syntax)) {
            Recognition::Format(format) => Some(format.as_static()),
            _ => None,
        }
    })
}

/// Chooses among `candidates`, which share the document's syntax.
pub fn recognize<'f>(candidates: &[&'f FormatHandle], document: &Document) -> Recognition<'f> {
    let root = document.root();
    // A manifest wrapped in a list is still that manifest, with a mistake.
    let root = root.items().next().unwrap_or(root);
    let best = |score: &dyn Fn(&FormatHandle) -> Option<i32>| {
        let scored = candidates.iter().filter_map(|format| Some((score(format)?, *format)));
        scored.max_by_key(|(score, _)| *score).map(|(_, format)| format)
    };
    let weighed = |format: &FormatHandle, loosely| {
        Some(weigh(format, root, loosely)).filter(|score| *score >= THRESHOLD)
    };
    let found = best(&|format| weighed(format, false))
        .or_else(|| best(&|format| weighed(format, true)))
        .or_else(|| best(&|format| completeness(format, root)))
        .or_else(|| best(&|format| is_unrivalled(format, candidates, root).then_some(0)));
    let is_plausible = |format: &&FormatHandle| {
        let whole_members =
            root.members().filter(|(_, value)| value.kind() != crate::document::Kind::Missing);
        whole_members.map(|(key, _)| key.name()).all(|name| format.engine().keys().contains(&name))
            || (document.notation.is_program && weigh_text(format, document.text()) >= THRESHOLD)
    };
    match found {
        Some(format) => Recognition::Format(format),
        None if document.is_broken() && candidates.iter().any(is_plausible) => Recognition::Damaged,
        None => Recognition::Foreign,
    }
}

/// The finding on a document that is none of `formats`, but is a relative of one.
pub fn as_relative(
    formats: &[FormatHandle],
    file_name: Option<&str>,
    document: &Document,
) -> Option<Finding> {
    let root = document.root();
    let fits = |relative: &&Relative| {
        let present =
            relative.signs.iter().filter(|(selector, _)| !select(root, selector).is_empty());
        file_name.is_none_or(|name| name == relative.file_name)
            && present.map(|(_, weight)| weight).sum::<i32>() >= THRESHOLD
    };
    formats.iter().find_map(|format| {
        let name = format.facts().relatives.iter().find(fits)?.name;
        let message = format!(
            "this is a {name} manifest, which the format `{}` does not describe",
            format.id()
        );
        Some(Finding::at(&builtin::OTHER_FORMAT, root, message))
    })
}

/// A format without signs takes what bears its file name. Where that is not known, as on standard
/// input, it takes what has mostly its keys.
fn is_unrivalled(format: &FormatHandle, candidates: &[&FormatHandle], root: Node) -> bool {
    let engine = format.engine();
    let is_named = candidates
        .iter()
        .all(|other| other.file_names().iter().any(|name| format.file_names().contains(name)));
    let known = || root.members().filter(|(key, _)| engine.keys().contains(&key.name())).count();
    engine.facts().signs.is_empty() && (is_named || 2 * known() > root.members().count())
}

/// With `loosely`, top-level keys match in any case and with any separators.
fn weigh(format: &FormatHandle, root: Node, loosely: bool) -> i32 {
    let has = |selector: &[Step]| match selector {
        [Step::Key(name)] if loosely => {
            let name = skeleton(name);
            root.members().take(64).any(|(key, _)| skeleton(key.name()) == name)
        }
        [Step::Key(name)] => root.has(name),
        _ => !select(root, selector).is_empty(),
    };
    let schema = root.get(SCHEMA_KEY).and_then(Node::as_str).unwrap_or_default();
    let is_named =
        schema.split(|c: char| !c.is_alphanumeric() && c != '-').any(|word| word == format.id());
    // A full set of required keys outweighs a stray one.
    let required = format.engine().required();
    let is_complete = !required.is_empty() && required.iter().all(|key| root.has(key));
    let signs = format
        .facts()
        .signs
        .iter()
        .filter(|(selector, weight)| (*weight > 0 || !is_complete) && has(selector));
    signs.map(|(_, weight)| weight).sum::<i32>() + if is_named { 10 * THRESHOLD } else { 0 }
}

/// The signs that stand anywhere in a program as `key =`.
fn weigh_text(format: &FormatHandle, text: &str) -> i32 {
    let is_assigned = |key: &str| {
        text.match_indices(key).any(|(start, _)| {
            let starts_word = !text[..start].ends_with(|c: char| c.is_alphanumeric() || c == '_');
            starts_word && text[start + key.len()..].trim_start().starts_with('=')
        })
    };
    let signs = format.facts().signs.iter();
    let present =
        signs.filter(|(selector, _)| matches!(selector, [Step::Key(key)] if is_assigned(key)));
    present.map(|(_, weight)| weight).sum()
}

/// Whether it is a URL, or a reference to one from a site's root or a page, as a web app's id is.
fn is_address(id: Node) -> bool {
    let text = id.as_str().unwrap_or_default();
    text == "." || text.contains("://") || ["/", "./", "?"].iter().any(|one| text.starts_with(one))
}

/// For a stub with an id and nothing foreign in it: how few required keys it lacks.
fn completeness(format: &FormatHandle, root: Node) -> Option<i32> {
    let engine = format.engine();
    let is_stub = format.facts().id_in(root).is_some_and(|id| !is_address(id))
        && root.members().all(|(key, _)| engine.keys().contains(&key.name()));
    is_stub.then(|| -(engine.required().iter().filter(|name| !root.has(name)).count() as i32))
}
