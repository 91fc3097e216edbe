//! Edits `plugspec.toml` so that it allows a rule in one file.

use std::path::Path;

use plugspec_runtime::internal::with_line_ends;
use toml_edit::{Array, DocumentMut, Item, Table, value};

/// A relative path as the settings spell it.
fn spelt(relative: &Path) -> String {
    let names = relative.iter().map(|name| name.to_string_lossy());
    format!("./{}", Vec::from_iter(names).join("/"))
}

/// The settings in `text`, with `rule` allowed in the file at a `relative` path. They know a schema's
/// rules only if they name it, so the file is also given its `schema` if there is one.
pub(crate) fn allowing(
    text: &str,
    relative: &Path,
    rule: &str,
    schema: Option<(&Path, &Path)>,
) -> Option<String> {
    let mut settings: DocumentMut = text.parse().ok()?;
    let glob = |relative| globset::escape(&spelt(relative));
    if let Some((manifest, schema)) = schema {
        let schemas =
            settings.entry("schemas").or_insert(Table::new().into()).as_table_like_mut()?;
        let schema = if schema.is_relative() { spelt(schema) } else { schema.to_str()?.to_owned() };
        schemas.insert(&glob(manifest), value(schema));
    }
    // A list holds for every file. It becomes the first entry of a table, with its comments.
    if settings.get("allow").is_some_and(Item::is_array) {
        let ((key, list), mut table) = (settings.remove_entry("allow")?, Table::new());
        table.insert_formatted(
            &toml_edit::Key::new("**").with_leaf_decor(key.leaf_decor().clone()),
            list,
        );
        settings.insert("allow", table.into());
    }
    let by_glob = settings.entry("allow").or_insert(Table::new().into()).as_table_like_mut()?;
    let rules = by_glob.entry(&glob(relative)).or_insert(value(Array::new())).as_array_mut()?;
    if rules.iter().all(|allowed| allowed.as_str() != Some(rule)) {
        rules.push(rule);
    }
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    Some(with_line_ends(&settings.to_string(), line_end))
}
