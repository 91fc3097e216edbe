//! One entry of a catalogue against its archive.

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{
    Archives, Finding, Node, Reading, Selector, Step, builtin, first, quoted,
};
use plugspec_runtime::support::are_equal;
use serde_json::json;

use crate::package::{Package, Packaged, identity, reread};

pub(super) struct Entry<'e> {
    pub archives: &'e Archives<'e>,
    pub node: Node<'e>,
    /// `None` unless the catalogue fits its types.
    pub with_defaults: Option<Node<'e>>,
    pub is_sound: &'e dyn Fn(Node) -> bool,
}

/// An archive that lies beside the catalogue.
pub(super) struct Beside {
    /// Its name, for a message.
    pub shown: String,
    pub size: u64,
    pub sha256: String,
}

fn mismatch(place: Node, message: String) -> Finding {
    Finding::at(&builtin::ARCHIVE_MISMATCH, place, message).independent()
}

impl Entry<'_> {
    pub fn compare_bytes(&self, Beside { shown, size, sha256 }: &Beside) -> Option<Finding> {
        let stated = |selector| first(self.node, selector).filter(|node| (self.is_sound)(*node));
        let wrong_size =
            stated(self.archives.size).filter(|node| node.exact_json() != size.to_string());
        let wrong_sum =
            stated(self.archives.sha256).filter(|node| !node.name().eq_ignore_ascii_case(sha256));
        Some(match (wrong_size, wrong_sum) {
            (Some(node), Some(_)) => {
                mismatch(node, format!("{shown} has {size} bytes, and another SHA-256"))
            }
            (Some(node), None) => mismatch(node, format!("{shown} has {size} bytes")),
            (None, Some(node)) => mismatch(node, format!("{shown} has the SHA-256 `{sha256}`")),
            (None, None) => return None,
        })
    }

    /// The warning that it names a format which is not among the `known`.
    pub fn lack_of_format(
        &self,
        known: &[FormatHandle],
        Beside { shown, .. }: &Beside,
    ) -> Option<Finding> {
        let (selector, _) = self.archives.same.iter().find(|(_, other)| *other == "@format")?;
        let stated = first(self.node, selector)?;
        let id = stated.as_str().filter(|id| known.iter().all(|format| format.id() != *id))?;
        let message = format!(
            "the format {} is not known, so the manifest in {shown} was not compared",
            quoted(id)
        );
        Some(
            Finding::at(&builtin::UNVERIFIED, stated, message)
                .with_help("name its schema in `plugspec.toml`"),
        )
    }

    /// `package` is `None` if it is of no known format. What is wrong with the archive itself is in its own report.
    pub fn compare_package(
        &self,
        Beside { shown, .. }: &Beside,
        package: Option<&Package>,
    ) -> Vec<Finding> {
        let content = match package.map(|package| &package.plugins[..]) {
            None => "no plugin of a known format".to_owned(),
            Some([]) => return Vec::new(),
            Some([plugin]) => match plugin.report.handle() {
                Some(format) if self.archives.of.is_some_and(|wanted| wanted != format.id()) => {
                    format!("a plugin for {}", format.host())
                }
                Some(format) => return self.compare_manifest(format, plugin, shown),
                None => return Vec::new(),
            },
            Some(several) => format!("{} plugins, where an entry stands for one", several.len()),
        };
        vec![mismatch(
            first(self.node, self.archives.url).unwrap_or(self.node),
            format!("{shown} holds {content}"),
        )]
    }

    fn compare_manifest(
        &self,
        format: &FormatHandle,
        plugin: &Packaged,
        shown: &str,
    ) -> Vec<Finding> {
        let written = reread(format, &plugin.report, &plugin.bytes);
        if written.is_broken() {
            return Vec::new();
        }
        let (id, version) = identity(&plugin.report, &plugin.bytes);
        let of_any_format =
            Reading::of_value(&json!({ "@id": id, "@version": version, "@format": format.id() }));
        let with_defaults =
            Reading::of_value(&format.engine().content(written.root()).unwrap_or_default());
        let compare = |(own, other): &(Selector, &str)| {
            let steps = Step::parse_all(other)?;
            let actual = first(
                if other.starts_with('@') { &of_any_format } else { &written }.root(),
                &steps,
            );
            let stated = first(self.node, own);
            // Either side may leave a value to its default.
            let meant = stated.or_else(|| first(self.with_defaults?, own));
            let effective = actual.or_else(|| first(with_defaults.root(), &steps));
            let place = stated.unwrap_or(self.node);
            let differs = !are_alike(stated, actual)
                && !are_alike(meant, effective)
                && (self.is_sound)(place);
            differs.then(|| {
                mismatch(place, difference(other.trim_start_matches('@'), effective, shown))
            })
        };
        self.archives.same.iter().filter_map(compare).collect()
    }
}

fn difference(key: &str, actual: Option<Node>, archive: &str) -> String {
    match actual {
        None => format!("the manifest in {archive} has no {}", quoted(key)),
        Some(value) if value.is_object() => format!("this differs from the manifest in {archive}"),
        Some(value) => {
            let text = value.as_str().map_or_else(|| value.exact_json(), str::to_owned);
            format!("{} is {} in {archive}", quoted(key), quoted(&text))
        }
    }
}

fn are_alike(one: Option<Node>, other: Option<Node>) -> bool {
    one.zip(other).map_or(one.is_none() && other.is_none(), |(one, other)| are_equal(one, other))
}

/// Whether two entries agree in all that comes from an archive's bytes.
pub(super) fn tell_the_same(archives: &Archives, one: Node, other: Node) -> bool {
    let mut selectors =
        archives.same.iter().map(|(own, _)| *own).chain([archives.size, archives.sha256]);
    selectors.all(|selector| are_alike(first(one, selector), first(other, selector)))
}
