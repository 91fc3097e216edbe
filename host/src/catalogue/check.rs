//! A catalogue against the archives beside it, and against a public key.

use std::collections::BTreeMap;
use std::path::Path;

use percent_encoding::percent_decode_str;
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{
    Archives, Finding, Node, Reading, Signing, builtin, first, quoted, select,
};

use super::entry::{Beside, Entry};
use super::signature::{PublicKey, lacks_signatures};
use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::names::{examples, flaw};
use crate::files::{Purpose, read_from, size_and_sha256};
use crate::package::Package;
use crate::report::FileReport;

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
            return Err(lacks_signatures(format));
        }
        let (bytes, name) =
            (read_from(&self.files, path)?, path.file_name().unwrap_or_default().to_string_lossy());
        let document = Reading::new(&bytes, format.syntax_of(&name));
        let mut inspection = self.inspect(format, &document, None);
        let nodes =
            if document.is_broken() { Vec::new() } else { select(document.root(), archives.each) };

        let (mut findings, mut of_archives) = (Vec::new(), Vec::new());
        match (archives.signature, key) {
            (Some(signing), Some(key)) => {
                findings.extend(nodes.iter().filter_map(|entry| verify(&signing, *entry, key)))
            }
            (Some(signing), None) if !self.manifest_only => {
                findings.extend(unverified(&signing, &nodes))
            }
            _ => {}
        }
        if !self.manifest_only {
            let loaded =
                Reading::of_value(&format.engine().content(document.root()).unwrap_or_default());
            let (mut loaded, is_sound) =
                (select(loaded.root(), archives.each).into_iter(), &inspection.soundness());
            let entries = nodes.iter().map(|node| Entry {
                archives: &archives,
                node: *node,
                with_defaults: loaded.next(),
                is_sound,
            });
            for (name, entries) in self.by_archive(path, &archives, entries, &mut findings) {
                of_archives.extend(self.compare(
                    &path.with_file_name(&name),
                    &name,
                    &entries,
                    &mut findings,
                )?);
            }
        }
        findings.into_iter().for_each(|finding| inspection.add(finding));
        let report = inspection.into_report(&self.allowed_in(path));
        let own = FileReport::new(path.to_owned(), Some(format), report, document.text());
        Ok([own].into_iter().chain(of_archives).collect())
    }

    /// The entries whose archives lie beside `catalogue`, by name. The others go to `findings`.
    fn by_archive<'e>(
        &self,
        catalogue: &Path,
        archives: &Archives,
        entries: impl Iterator<Item = Entry<'e>>,
        findings: &mut Vec<Finding>,
    ) -> BTreeMap<String, Vec<Entry<'e>>> {
        let (mut present, mut absent) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        for entry in entries {
            let Some(url) = first(entry.node, archives.url).filter(|url| url.is_string()) else {
                let message = "this entry has no address, so its archive cannot be found";
                let finding = Finding::at(&builtin::UNVERIFIED, entry.node, message)
                    .with_help("add the archive's address");
                findings.extend((entry.is_sound)(entry.node).then_some(finding));
                continue;
            };
            let name = last_segment(url.name());
            if flaw(&name).is_none() && self.files.is_file(&catalogue.with_file_name(&name)) {
                present.entry(name).or_default().push(entry);
            } else if (entry.is_sound)(url) {
                absent.push((url, name));
            }
        }
        if let Some((url, _)) = absent.first() {
            let names = examples(&Vec::from_iter(absent.iter().map(|(_, name)| name)));
            let message = match absent.len() {
                1 => format!("{names} is not beside the catalogue, so its entry was not compared"),
                _ => format!(
                    "{names} are not beside the catalogue, so their entries were not compared"
                ),
            };
            findings.push(Finding::at(&builtin::UNVERIFIED, *url, message));
        }
        present
    }

    /// Reads an archive once for all `entries` that name it, and returns the reports on it.
    fn compare(
        &self,
        archive: &Path,
        name: &str,
        entries: &[Entry],
        findings: &mut Vec<Finding>,
    ) -> Result<Vec<FileReport>, Error> {
        let (size, sha256) =
            self.files.open(archive).and_then(size_and_sha256).doing("read", archive)?;
        let beside = Beside { shown: quoted(name), size, sha256 };
        findings.extend(entries.iter().filter_map(|entry| entry.compare_bytes(&beside)));
        if let Some(finding) =
            entries.iter().find_map(|entry| entry.lack_of_format(&self.formats, &beside))
        {
            findings.push(finding);
            return Ok(Vec::new());
        }
        let package = match Package::open(self, archive, Purpose::Check.into()) {
            Err(Error::Unrecognized(_)) => None,
            outcome => Some(outcome?),
        };
        findings.extend(
            entries.iter().flat_map(|entry| entry.compare_package(&beside, package.as_ref())),
        );
        Ok(package.map(Package::into_reports).unwrap_or_default())
    }
}

fn last_segment(url: &str) -> String {
    let path = url.split(['?', '#']).next().unwrap_or_default();
    percent_decode_str(path.rsplit('/').next().unwrap_or_default()).decode_utf8_lossy().into_owned()
}

fn signature_of<'d>(signing: &Signing, entry: Node<'d>) -> Option<Node<'d>> {
    signing.value.split('/').try_fold(entry, Node::get).filter(|node| node.is_string())
}

fn verify(signing: &Signing, entry: Node, key: &PublicKey) -> Option<Finding> {
    let (place, message) = match signature_of(signing, entry) {
        Some(signature) if key.verifies(signing, entry, signature.name()) => return None,
        Some(signature) => (signature, "the signature does not fit this entry and the public key"),
        None => (entry, "this entry is not signed"),
    };
    Some(Finding::at(&builtin::SIGNATURE, place, message).independent())
}

fn unverified(signing: &Signing, entries: &[Node]) -> Option<Finding> {
    let signature = entries.iter().find_map(|entry| signature_of(signing, *entry))?;
    let finding = Finding::at(&builtin::UNVERIFIED, signature, "this signature was not verified");
    Some(finding.with_help("give the signer's public key with `--public-key`"))
}
