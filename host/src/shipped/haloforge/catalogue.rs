//! The draft by which a HaloForge plugin is submitted to the catalogue.

use std::collections::BTreeSet;

use plugspec_runtime::FormatHandle;
use serde_json::{Value, json};

use super::HaloForge;
use crate::extension::index::without_nulls;
use crate::extension::{Artifact, Catalogue, Failure};

impl Catalogue for HaloForge {
    fn format(&self) -> FormatHandle {
        (&plugspec::haloforge_draft::FORMAT).into()
    }

    fn entry(&self, artifact: &Artifact) -> Result<Value, Failure> {
        let (manifest, key_id) = (artifact.manifest, artifact.key_id);
        let item = json!({
            "id": manifest["id"],
            "slug": slug(artifact.id.unwrap_or_default()),
            "kind": "plugin",
            "name": manifest["name"],
            "summary": manifest["description"],
            "source": "official",
            "homepage_url": manifest["homepage"],
            "repository_url": manifest["homepage"],
            "author": { "name": manifest["author"] },
            "license": manifest["license"],
            "tags": tags(manifest),
        });
        let version = json!({
            "version": manifest["version"],
            "min_app_version": manifest["compatibility"]["min_app_version"],
            "max_app_version": manifest["compatibility"]["max_app_version"],
            "artifact_url": artifact.url,
            "artifact_size": artifact.size,
            "sha256": artifact.sha256,
            "signature": key_id.map(|_| ""),
            "signature_algorithm": key_id.map(|_| "ed25519"),
            "signing_key_id": key_id,
            "manifest": manifest,
        });
        let (item, version) = (without_nulls(item), without_nulls(version));
        Ok(json!({ "schema_version": 1, "kind": "plugin", "item": item, "version": version }))
    }

    fn assemble(&self, entries: Vec<Value>) -> Result<Value, Failure> {
        let [draft] = <[Value; 1]>::try_from(entries)
            .map_err(|_| "a HaloForge draft describes one archive; write one for each")?;
        Ok(draft)
    }
}

fn slug(id: &str) -> String {
    let id = id.to_lowercase();
    let words = id
        .strip_prefix("dev.haloforge.")
        .unwrap_or(&id)
        .split(|c: char| !c.is_ascii_alphanumeric());
    let slug = Vec::from_iter(words.filter(|word| !word.is_empty())).join("-");
    if slug.is_empty() { "plugin".to_owned() } else { slug }
}

/// In the order in which JavaScript sorts them.
fn tags(manifest: &Value) -> Vec<String> {
    let list = |key: &str| manifest[key].as_array().into_iter().flatten();
    let keywords =
        list("keywords").filter_map(Value::as_str).map(|word| word.trim().to_lowercase());
    let levels = list("capability_levels").map(|level| format!("level-{level}"));
    let capabilities =
        list("host_capabilities").filter_map(Value::as_str).map(|name| format!("host-{name}"));
    let distinct: BTreeSet<_> =
        keywords.chain(levels).chain(capabilities).filter(|tag| !tag.is_empty()).collect();
    let mut tags = Vec::from_iter(distinct);
    tags.sort_by(|a, b| a.encode_utf16().cmp(b.encode_utf16()));
    tags
}

#[test]
fn a_slug_has_letters_digits_and_single_hyphens() {
    let ids = ["Dev.HaloForge.Image_Studio", "org.example..a-", "dev.haloforge.插件"];
    assert_eq!(ids.map(slug), ["image-studio", "org-example-a", "plugin"]);
}
