//! The canonical schema as one file.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;

use crate::Dialect;
use crate::load::Location;
use crate::model::Model;

const FRAGMENT: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'$').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// The keyword and the name under which a file other than the root is embedded.
fn slot(model: &Model, file: usize) -> (&'static str, String) {
    let files = &model.sources.files;
    let name = |file: usize| files[file].path.file_name().unwrap_or_default().to_string_lossy();
    let is_ambiguous = (1..file).any(|earlier| name(earlier) == name(file));
    let keyword = if files[0].dialect == Dialect::Draft7 { "definitions" } else { "$defs" };
    (keyword, if is_ambiguous { format!("{}-{file}", name(file)) } else { name(file).into_owned() })
}

fn pointer(model: &Model, at: &Location) -> String {
    let (keyword, name) = slot(model, at.file);
    let root = if at.file == 0 {
        Location::default()
    } else {
        Location::default().child(keyword).child(&name)
    };
    root.pointer + &at.pointer
}

/// A `$ref` to a place, within the bundle.
pub(crate) fn reference(model: &Model, at: &Location) -> String {
    format!("#{}", utf8_percent_encode(&pointer(model, at), FRAGMENT))
}

pub(crate) fn emit(model: &Model) -> Value {
    let mut bundle = model.sources.files[0].value.clone();
    for (index, file) in model.sources.files.iter().enumerate().skip(1) {
        let (mut embedded, (keyword, name)) = (file.value.clone(), slot(model, index));
        if let Some(keywords) = embedded.as_object_mut() {
            keywords.retain(|keyword, _| keyword != "$id" && keyword != "$schema");
        }
        bundle[keyword][name] = embedded;
    }
    for schema in &model.schemas {
        let Some(target) = schema.references.first().map(|id| &model[*id].at) else { continue };
        let written = bundle.pointer_mut(&pointer(model, &schema.at.child("$ref")));
        if let Some(written) = written.filter(|_| schema.at.file != 0 || target.file != 0) {
            *written = reference(model, target).into();
        }
    }
    bundle
}
