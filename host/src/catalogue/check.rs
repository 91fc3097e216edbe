//! A catalogue against the archives beside it, and against a public key.

use std::collections::HashSet;
use std::path::Path;

use percent_encoding::percent_decode_str;
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{
    Archives, Finding, Node, Reading, Selector, Step, builtin, first, quoted, select,
};
use plugspec_runtime::support::are_equal;
use serde_json::Value;

use super::signature::PublicKey;
use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::names::{examples, flaw};
use crate::files::{Purpose, read_from, size_and_sha256};
use crate::package::{Package, Packaged, identity, reread};
use crate::report::FileReport;

/// One check of one catalogue.
struct Comparison<'c> {
    /// It knows the formats of the plugins.
    checker: &'c Checker,
    path: &'c Path,
    archives: Archives<'c>,
    is_sound: &'c dyn Fn(Node) -> bool,
    findings: Vec<Finding>,
    /// On the archives.
    reports: Vec<FileReport>,
}

impl Checker {
    /// Checks the file at `path` as a catalogue of `format`, and the archives that it lists if they lie
    /// beside it. With a `key`, each entry must be signed by it.
    #[doc(hidden)]
    pub fn check_catalogue(
        &self,
        format: &FormatHandle,
        path: &Path,
        key: Option<&PublicKey>,
    ) -> Result<Vec<FileReport>, Error> {
        let archives =
            format.facts().archives.ok_or_else(|| Error::Unrecognized(path.to_owned()))?;
        if key.is_some() && archives.signature.is_none() {
            return Err(Error::Refused(format!("the format `{}` has no signatures", format.id())));
        }
        let bytes = read_from(&self.files, path)?;
        let document = Reading::new(
            &bytes,
            format.syntax_of(&path.file_name().unwrap_or_default().to_string_lossy()),
        );
        let mut inspection = self.inspect(format, &document, None);
        let (findings, reports) = Default::default();
        let mut comparison = Comparison {
            checker: self,
            path,
            archives,
            is_sound: &inspection.soundness(),
            findings,
            reports,
        };

        let entries =
            if document.is_broken() { Vec::new() } else { select(document.root(), archives.each) };
        if key.is_some() || !self.manifest_only {
            comparison.verify_signatures(&entries, key);
        }
        if !self.manifest_only {
            let loaded =
                Reading::of_value(&format.engine().content(document.root()).unwrap_or_default());
            comparison.compare_all(&entries, &select(loaded.root(), archives.each))?;
        }
        let Comparison { findings, reports, .. } = comparison;
        findings.into_iter().for_each(|finding| inspection.add(finding));
        let report = inspection.into_report(&self.allowed_in(path));
        let own = FileReport::new(path.to_owned(), Some(format), report, document.text());
        Ok([own].into_iter().chain(reports).collect())
    }
}

impl Comparison<'_> {
    fn verify_signatures(&mut self, entries: &[Node], key: Option<&PublicKey>) {
        let Some(signing) = self.archives.signature else { return };
        let signature_of = |entry| {
            signing.value.split('/').try_fold(entry, Node::get).filter(|node| node.is_string())
        };
        let Some(key) = key else {
            let unverified =
                entries.iter().find_map(|entry| signature_of(*entry)).map(|signature| {
                    Finding::at(&builtin::UNVERIFIED, signature, "this signature was not verified")
                        .with_help("give the signer's public key with `--public-key`")
                });
            return self.findings.extend(unverified);
        };
        for entry in entries {
            let (place, message) = match signature_of(*entry) {
                Some(signature) if key.verifies(&signing, *entry, signature.name()) => continue,
                Some(signature) => {
                    (signature, "the signature does not fit this entry and the public key")
                }
                None => (*entry, "this entry is not signed"),
            };
            self.findings.push(Finding::at(&builtin::SIGNATURE, place, message).independent());
        }
    }

    /// `loaded` are the same entries with defaults applied, if the catalogue is valid.
    fn compare_all(&mut self, entries: &[Node], loaded: &[Node]) -> Result<(), Error> {
        let (mut absent, mut seen) = (Vec::new(), HashSet::new());
        for (position, entry) in entries.iter().enumerate() {
            let Some(url) = first(*entry, self.archives.url).filter(|url| url.is_string()) else {
                let message = "this entry has no address, so its archive cannot be found";
                let finding = Finding::at(&builtin::UNVERIFIED, *entry, message)
                    .with_help("add the archive's address");
                self.findings.extend((self.is_sound)(*entry).then_some(finding));
                continue;
            };
            let name = file_name(url.name());
            if flaw(&name).is_some()
                || !self.checker.files.is_file(&self.path.with_file_name(&name))
            {
                absent.extend((self.is_sound)(url).then_some((url, name)));
                continue;
            }
            let reports = self.compare(*entry, loaded.get(position).copied(), &name)?;
            if seen.insert(name) {
                self.reports.extend(reports);
            }
        }
        if let Some((url, _)) = absent.first() {
            let names = examples(&Vec::from_iter(absent.iter().map(|(_, name)| name)));
            let rest = if absent.len() == 1 {
                "is not beside the catalogue, so its entry was"
            } else {
                "are not beside the catalogue, so their entries were"
            };
            self.findings.push(Finding::at(
                &builtin::UNVERIFIED,
                *url,
                format!("{names} {rest} not compared"),
            ));
        }
        Ok(())
    }

    /// Returns the reports on the archive.
    fn compare(
        &mut self,
        entry: Node,
        loaded: Option<Node>,
        name: &str,
    ) -> Result<Vec<FileReport>, Error> {
        let (archive, shown) = (self.path.with_file_name(name), quoted(name));
        let (size, sha256) =
            self.checker.files.open(&archive).and_then(size_and_sha256).doing("read", &archive)?;
        let stated = |selector| first(entry, selector).filter(|node| (self.is_sound)(*node));
        let wrong_size =
            stated(self.archives.size).filter(|node| node.exact_json() != size.to_string());
        let wrong_sum =
            stated(self.archives.sha256).filter(|node| !node.name().eq_ignore_ascii_case(&sha256));
        match (wrong_size, wrong_sum) {
            (Some(node), Some(_)) => {
                self.differs(node, format!("{shown} has {size} bytes, and another SHA-256"))
            }
            (Some(node), None) => self.differs(node, format!("{shown} has {size} bytes")),
            (None, Some(node)) => self.differs(node, format!("{shown} has the SHA-256 `{sha256}`")),
            (None, None) => {}
        }

        let url = first(entry, self.archives.url).unwrap_or(entry);
        if let Some(format) = self.unknown_format(entry) {
            let message = format!(
                "the format {} is not known, so the manifest in {shown} was not compared",
                quoted(format.name())
            );
            let finding = Finding::at(&builtin::UNVERIFIED, format, message);
            self.findings.push(finding.with_help("name its schema in `plugspec.toml`"));
            return Ok(Vec::new());
        }
        let package = match Package::open(self.checker, &archive, Purpose::Check.into()) {
            Err(Error::Unrecognized(_)) => {
                self.differs(url, format!("{shown} holds no plugin of a known format"));
                return Ok(Vec::new());
            }
            outcome => outcome?,
        };
        match &package.plugins[..] {
            [] => {}
            [plugin] => match plugin.report.handle() {
                Some(format) if self.archives.of.is_some_and(|wanted| wanted != format.id()) => {
                    self.differs(url, format!("{shown} holds a plugin for {}", format.host()))
                }
                Some(format) => self.compare_manifest(entry, loaded, format, plugin, &shown),
                None => {}
            },
            several => self.differs(
                url,
                format!("{shown} holds {} plugins, where an entry stands for one", several.len()),
            ),
        }
        Ok(package.into_reports())
    }

    /// The value by which an entry names a format that the checker lacks.
    fn unknown_format<'d>(&self, entry: Node<'d>) -> Option<Node<'d>> {
        let (selector, _) = self.archives.same.iter().find(|(_, other)| *other == "@format")?;
        let is_known = |id: &str| self.checker.formats.iter().any(|format| format.id() == id);
        first(entry, selector).filter(|stated| stated.as_str().is_some_and(|id| !is_known(id)))
    }

    fn compare_manifest(
        &mut self,
        entry: Node,
        loaded: Option<Node>,
        format: &FormatHandle,
        plugin: &Packaged,
        shown: &str,
    ) {
        let written = reread(format, &plugin.report, &plugin.bytes);
        if written.is_broken() {
            return;
        }
        let (id, version) = identity(&plugin.report, &plugin.bytes);
        let own = Reading::of_value(
            &serde_json::json!({ "@id": id, "@version": version, "@format": format.id() }),
        );
        let with_defaults =
            Reading::of_value(&format.engine().content(written.root()).unwrap_or(Value::Null));
        for (selector, other) in self.archives.same {
            let steps = Step::parse_all(other).unwrap_or_default();
            let manifests =
                if other.starts_with('@') { [&own, &own] } else { [&written, &with_defaults] };
            let actual = manifests.map(|manifest| first(manifest.root(), &steps));
            let stated = first(entry, selector);
            // Either side may leave a value to its default.
            let meant = stated.or_else(|| first(loaded?, selector));
            let agrees = are_alike(stated, actual[0]) || are_alike(meant, actual[0].or(actual[1]));
            if agrees || !(self.is_sound)(stated.unwrap_or(entry)) {
                continue;
            }
            let key = quoted(other.trim_start_matches('@'));
            let message = match actual[0].or(actual[1]) {
                None => format!("the manifest in {shown} has no {key}"),
                Some(value) if value.is_object() => {
                    format!("this differs from the manifest in {shown}")
                }
                Some(value) => {
                    let text = value.as_str().map_or_else(|| value.exact_json(), str::to_owned);
                    format!("{key} is {} in {shown}", quoted(&text))
                }
            };
            self.differs(stated.unwrap_or(entry), message);
        }
    }

    fn differs(&mut self, place: Node, message: String) {
        self.findings.push(Finding::at(&builtin::ARCHIVE_MISMATCH, place, message).independent());
    }
}

/// The last segment of an address.
fn file_name(url: &str) -> String {
    let path = url.split(['?', '#']).next().unwrap_or_default();
    percent_decode_str(path.rsplit('/').next().unwrap_or_default()).decode_utf8_lossy().into_owned()
}

fn are_alike(one: Option<Node>, other: Option<Node>) -> bool {
    one.zip(other).map_or(one.is_none() && other.is_none(), |(one, other)| are_equal(one, other))
}

/// Whether two entries agree in all that comes from an archive's bytes.
pub(super) fn tells_the_same(archives: &Archives, one: Node, other: Node) -> bool {
    let mut selectors =
        archives.same.iter().map(|(selector, _)| *selector).chain([archives.size, archives.sha256]);
    selectors.all(|selector: Selector| are_alike(first(one, selector), first(other, selector)))
}
