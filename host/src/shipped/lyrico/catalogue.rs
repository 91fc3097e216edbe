//! Lyrico's `catalog.json`.

use plugspec_runtime::FormatHandle;
use serde_json::{Value, json};

use super::Lyrico;
use super::texts::reference;
use crate::extension::{Artifact, Catalogue, Failure};

/// The locales that the official catalogue takes a name from, before the plugin's default.
const LOCALES: [&str; 2] = ["zh-CN", "en"];

impl Catalogue for Lyrico {
    fn format(&self) -> FormatHandle {
        (&plugspec::lyrico_catalog::FORMAT).into()
    }

    fn entry(&self, artifact: &Artifact) -> Result<Value, Failure> {
        let manifest = artifact.manifest;
        Ok(json!({
            "id": manifest["id"],
            "name": translated_name(artifact)?,
            "versionCode": manifest["versionCode"],
            "versionName": manifest["versionName"],
            "apiVersion": manifest["apiVersion"],
            "minHostApiVersion": manifest["minHostApiVersion"].as_u64().unwrap_or(1),
            "downloadUrl": artifact.url,
            "sha256": artifact.sha256,
            "size": artifact.size,
            "changelog": "",
        }))
    }

    fn assemble(&self, entries: Vec<Value>) -> Result<Value, Failure> {
        Ok(json!({ "schemaVersion": 1, "plugins": entries }))
    }
}

fn translated_name(artifact: &Artifact) -> Result<String, Failure> {
    let (name, i18n) =
        (artifact.manifest["name"].as_str().unwrap_or_default(), &artifact.manifest["i18n"]);
    let key = match reference(name) {
        Ok(key) => key,
        Err(literal) => return Ok(literal.to_owned()),
    };
    let locales = LOCALES.into_iter().chain(i18n["defaultLocale"].as_str());
    for path in locales.filter_map(|locale| i18n["resources"][locale].as_str()) {
        let file = plugspec_runtime::internal::resolve_path(path).join("/");
        let texts: Value = serde_json::from_str(&artifact.package.read_text(&file)?)?;
        if let Some(text) = texts[key].as_str().filter(|text| !text.trim().is_empty()) {
            return Ok(text.to_owned());
        }
    }
    Err(format!("no locale has the name `{name}`").into())
}
