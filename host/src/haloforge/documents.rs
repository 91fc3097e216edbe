//! Which plugins open a document, and in which window.

use std::cmp::Reverse;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use plugspec::haloforge::{DocumentHandler, Manifest, OpenMode, ReuseKey};

const QUERY: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// How a route uses windows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WindowPolicy {
    /// Which window it opens in.
    pub open_mode: OpenMode,
    /// What makes two windows the same.
    pub reuse_key: ReuseKey,
    /// Whether the plugin may have several windows.
    pub allow_multiple: bool,
}

/// Ours: `smart`, `plugin` and `false`.
impl Default for WindowPolicy {
    fn default() -> Self {
        Self { open_mode: OpenMode::Smart, reuse_key: ReuseKey::Plugin, allow_multiple: false }
    }
}

/// A handler that can open a document.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Handler<'m> {
    /// Its plugin.
    pub plugin: &'m Manifest,
    /// The handler as declared.
    pub declared: &'m DocumentHandler,
    /// Each setting from the handler, else the plugin's `window`, else the host's default.
    pub policy: WindowPolicy,
}

impl Handler<'_> {
    /// The route, with `resource` percent-encoded in its query.
    pub fn target(&self, resource: &str) -> String {
        let DocumentHandler { route, resource_param, .. } = self.declared;
        let (route, fragment) = route.split_at(route.find('#').unwrap_or(route.len()));
        let separator = if route.contains('?') { '&' } else { '?' };
        format!(
            "{route}{separator}{}={}{fragment}",
            utf8_percent_encode(resource_param, QUERY),
            utf8_percent_encode(resource, QUERY)
        )
    }
}

/// Every handler for a path or URI, the best first.
///
/// Ours: the longest matching extension wins, then a matching MIME type; ties keep the order of
/// `plugins` and of their handlers.
pub fn handlers<'m>(
    plugins: impl IntoIterator<Item = &'m Manifest>,
    resource: &str,
    mime_type: Option<&str>,
    defaults: WindowPolicy,
) -> Vec<Handler<'m>> {
    let matches =
        plugins.into_iter().flat_map(|one| matching_handlers(one, resource, mime_type, defaults));
    let mut ranked = Vec::from_iter(matches);
    ranked.sort_by_key(|(extension, _)| Reverse(extension.map_or(0, str::len)));
    ranked.into_iter().map(|(_, handler)| handler).collect()
}

/// One plugin's handlers for a resource, each with its longest extension that matches, if one does.
pub(crate) fn matching_handlers<'m>(
    plugin: &'m Manifest,
    resource: &str,
    mime_type: Option<&str>,
    defaults: WindowPolicy,
) -> impl Iterator<Item = (Option<&'m str>, Handler<'m>)> + use<'m> {
    let path = if resource.contains("://") {
        resource.split(['?', '#']).next().unwrap_or_default()
    } else {
        resource
    };
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase();
    let essence = |mime_type: &str| {
        mime_type.split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
    };
    let mime_type = mime_type.map(essence);
    all_handlers(plugin, defaults).filter_map(move |handler| {
        let DocumentHandler { extensions, mime_types, .. } = handler.declared;
        let matching = extensions.iter().filter(|one| name.ends_with(&one.to_lowercase()));
        let longest = matching.map(String::as_str).max_by_key(|extension| extension.len());
        let has_type = mime_types.iter().any(|own| Some(essence(own)) == mime_type);
        (longest.is_some() || has_type).then_some((longest, handler))
    })
}

/// A plugin's handlers, in order.
pub(crate) fn all_handlers(
    plugin: &Manifest,
    defaults: WindowPolicy,
) -> impl Iterator<Item = Handler<'_>> {
    plugin.window.iter().flat_map(move |window| {
        window.document_handlers.iter().map(move |declared| {
            let open_mode = declared.open_mode.or(window.default_open_mode);
            let allow_multiple = declared.allow_multiple.or(window.allow_multiple);
            let policy = WindowPolicy {
                open_mode: open_mode.unwrap_or(defaults.open_mode),
                reuse_key: declared.reuse_key.or(window.reuse_key).unwrap_or(defaults.reuse_key),
                allow_multiple: allow_multiple.unwrap_or(defaults.allow_multiple),
            };
            Handler { plugin, declared, policy }
        })
    })
}
