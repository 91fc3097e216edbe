//! The canonical schema as one file.
//!
//! Files that share a dialect and have no dynamic anchors are merged, with local references, which
//! every tool can follow. Others are embedded as resources, under their own `$id` and `$schema`.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use crate::load::{Location, Resource, Sources};
use crate::model::Model;

const FRAGMENT: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'$').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// The keyword and the name under which a file other than the root is embedded.
fn slot(sources: &Sources, file: usize) -> (&'static str, String) {
    let name = |file: usize| {
        sources.files[file].path.file_name().unwrap_or_default().display().to_string()
    };
    let is_ambiguous = (1..file).any(|earlier| name(earlier) == name(file));
    let keyword = if sources.resources[0].vocabulary.is_legacy() { "definitions" } else { "$defs" };
    (keyword, if is_ambiguous { format!("{}-{file}", name(file)) } else { name(file) })
}

fn pointer(sources: &Sources, at: Location) -> String {
    let (keyword, name) = slot(sources, at.file);
    match at.file {
        0 => at.node.pointer(),
        _ => format!("/{keyword}/{}{}", name.replace('~', "~0"), at.node.pointer()),
    }
}

fn fragment(pointer: &str) -> String {
    format!("#{}", utf8_percent_encode(pointer, FRAGMENT))
}

/// A `$ref` to a place, within the bundle.
pub(crate) fn reference(model: &Model, at: Location) -> String {
    fragment(&pointer(&model.sources, at))
}

/// A resource's URL, unless that would tell where its file lies on this machine.
fn identifier(sources: &Sources, index: usize) -> String {
    let url = &sources.resources[index].url;
    if url.scheme() == "file" { format!("urn:plugspec:resource:{index}") } else { url.to_string() }
}

pub(crate) fn text(model: &Model) -> String {
    let sources = &model.sources;
    let mut bundle = sources.root().node.to_value();
    for (index, file) in sources.files.iter().enumerate().skip(1) {
        let (keyword, name) = slot(sources, index);
        bundle[keyword][name] = file.reading.root().to_value();
    }
    let is_plain = |resource: &Resource| {
        resource.vocabulary == sources.resources[0].vocabulary
            && resource.dynamic_anchors.is_empty()
    };
    match sources.files.len() {
        1 => {}
        files if files == sources.resources.len() && sources.resources.iter().all(is_plain) => {
            merge(model, &mut bundle);
        }
        _ => identify(model, &mut bundle),
    }
    format!("{bundle:#}\n")
}

/// Each `$ref`, and what it names.
fn references<'m>(model: &'m Model<'m>) -> impl Iterator<Item = (Location<'m>, Location<'m>)> {
    let referring = model.schemas.iter().filter(|schema| schema.get("$ref").is_some());
    referring
        .filter_map(|schema| Some((schema.at.child("$ref"), model[*schema.references.first()?].at)))
}

fn merge(model: &Model, bundle: &mut Value) {
    let sources = &model.sources;
    for Resource { root, vocabulary, .. } in &sources.resources[1..] {
        if let Some(Value::Object(keywords)) = bundle.pointer_mut(&pointer(sources, *root)) {
            keywords
                .retain(|keyword, _| keyword != vocabulary.id_keyword() && keyword != "$schema");
        }
    }
    for (at, target) in
        references(model).filter(|(at, _)| at.file != 0 || !at.node.name().starts_with('#'))
    {
        if let Some(written) = bundle.pointer_mut(&pointer(sources, at)) {
            *written = reference(model, target).into();
        }
    }
}

fn identify(model: &Model, bundle: &mut Value) {
    let sources = &model.sources;
    for (at, target) in references(model).filter(|(at, _)| !at.node.name().starts_with('#')) {
        let owner = sources.resource_around(target);
        let outside = sources.resources[owner].root.node.pointer().len();
        if let Some(written) = bundle.pointer_mut(&pointer(sources, at)) {
            let within = fragment(&target.node.pointer()[outside..]);
            *written = (identifier(sources, owner) + &within).into();
        }
    }
    for (index, Resource { root, vocabulary, .. }) in sources.resources.iter().enumerate() {
        let Some(Value::Object(keywords)) = bundle.pointer_mut(&pointer(sources, *root)) else {
            continue;
        };
        // An old draft would ignore the id beside it.
        if let Some(target) =
            vocabulary.is_legacy().then(|| keywords.shift_remove("$ref")).flatten()
        {
            keywords.retain(|keyword, _| keyword == "definitions" || !vocabulary.has(keyword));
            keywords.insert("allOf".to_owned(), json!([{ "$ref": target }]));
        }
        keywords.insert("$schema".to_owned(), vocabulary.url().into());
        keywords.insert(vocabulary.id_keyword().to_owned(), identifier(sources, index).into());
        // It is the resource around it that says how an id is written.
        if sources.resources[0].vocabulary.id_keyword() != vocabulary.id_keyword() {
            let keyword = sources.resources[0].vocabulary.id_keyword();
            keywords.insert(keyword.to_owned(), identifier(sources, index).into());
        }
    }
}
