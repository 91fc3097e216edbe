//! Lyrico's extension.

mod catalogue;
mod form;
mod texts;

use std::collections::HashSet;

use plugspec::lyrico::Manifest;
use plugspec_runtime::internal::{quoted, resolve_path};
use serde_json::json;

use super::unless_blank;
use crate::extension::{
    Attention, Catalogue, Contents, Description, Extension, Failure, Statement, Subject,
};
use crate::files::join;
use crate::lyrico::{capabilities, in_load_order};
use texts::Texts;

pub(super) struct Lyrico;

impl Extension for Lyrico {
    fn format(&self) -> &str {
        "lyrico"
    }

    fn catalogue(&self) -> Option<&dyn Catalogue> {
        Some(self)
    }

    fn describe(&self, subject: &Subject, description: &mut Description) -> Result<(), Failure> {
        let Some(manifest) = subject.decoded::<Manifest>() else { return Ok(()) };
        let texts = Texts::new(&manifest, subject);
        description.name = unless_blank(texts.shown(&manifest.name));
        description.summary = unless_blank(texts.shown(&manifest.description));
        description.locales =
            manifest.i18n.iter().flat_map(|i18n| i18n.resources.keys()).cloned().collect();
        description.locale = texts.locale.map(str::to_owned);
        description.add_section("api", "What it needs and offers", api(&manifest));
        let scripts = scripts(&manifest, subject.package());
        description.add_section("scripts", "Scripts, in the order in which they load", scripts);
        description.forms.extend(form::of(&manifest, &texts));
        description.add_section("translations", "Translations", texts.into_warnings());
        Ok(())
    }
}

fn api(manifest: &Manifest) -> Vec<Statement> {
    let (protocol, host_api) = (manifest.api_version, manifest.min_host_api_version);
    let (name, code) = (&manifest.version_name, manifest.version_code);
    let mut statements = vec![
        Statement::new("version", format!("Users see {}, and updates go by {code}.", quoted(name)))
            .with_data(json!({ "name": name, "code": code })),
        Statement::new("protocol", format!("Its functions follow protocol {protocol}."))
            .with_data(json!({ "version": protocol })),
        Statement::new("host API", format!("It needs host API {host_api} or later."))
            .with_data(json!({ "min": host_api })),
    ];
    let mut seen = HashSet::new();
    let distinct = capabilities(manifest).iter().filter(|one| seen.insert(one.as_str()));
    statements.extend(distinct.map(|capability| {
        Statement::new(capability.as_str(), capability.description())
            .with_data(json!({ "capability": capability }))
    }));
    statements
}

fn scripts(manifest: &Manifest, package: Option<&Contents>) -> impl Iterator<Item = Statement> {
    let files = Vec::from_iter(package.into_iter().flat_map(Contents::names));
    let included = manifest.include_dirs.iter().flat_map(move |written| {
        let folder = resolve_path(written).join("/");
        let start = join(&folder, "");
        let from_start = &files[files.partition_point(|name| **name < *start)..];
        let inside = in_load_order(from_start.iter().map_while(|name| name.strip_prefix(&start)));
        inside.into_iter().map(move |name| (join(&folder, name), Some(written)))
    });
    let (entry, mut seen) = ((resolve_path(&manifest.entry).join("/"), None), HashSet::new());
    included.chain([entry]).map(move |(path, folder)| {
        let origin = folder.map_or("The entry".to_owned(), |one| format!("From {}", quoted(one)));
        let is_repeated = !seen.insert(path.clone());
        let text = format!("{origin}{}.", if is_repeated { "; it has loaded before" } else { "" });
        Statement::new(&path, text)
            .with_attention(is_repeated.then_some(Attention::Warning))
            .with_data(json!({ "path": path }))
    })
}
