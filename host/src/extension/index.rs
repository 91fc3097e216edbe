//! The catalogue of a format that has none of its own.

use plugspec_runtime::FormatHandle;
use serde_json::{Value, json};

use super::{Artifact, Catalogue, Failure};

pub(super) struct PlainIndex;

impl Catalogue for PlainIndex {
    fn format(&self) -> FormatHandle {
        (&plugspec::plugin_index::FORMAT).into()
    }

    fn entry(&self, artifact: &Artifact) -> Result<Value, Failure> {
        let Artifact { format, id, version, url, size, sha256, .. } = artifact;
        let entry = json!({ "format": format, "id": id, "version": version, "url": url, "size": size, "sha256": sha256 });
        Ok(without_nulls(entry))
    }

    fn assemble(&self, entries: Vec<Value>) -> Result<Value, Failure> {
        Ok(json!({ "indexVersion": 1, "plugins": entries }))
    }
}

/// An object without its members that are null.
pub(crate) fn without_nulls(mut object: Value) -> Value {
    object
        .as_object_mut()
        .into_iter()
        .for_each(|members| members.retain(|_, value| !value.is_null()));
    object
}
