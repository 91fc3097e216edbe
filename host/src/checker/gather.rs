//! A plugin's contents, and the plugins inside it.

use plugspec_runtime::internal::{Finding, Reading, builtin, quoted};
use plugspec_runtime::{FormatHandle, Severity};

use super::Checker;
use crate::claims;
use crate::files::leftovers::Outputs;
use crate::files::names::examples;
use crate::files::{
    Entry, EntryKind, GlobList, Place, Purpose, contents, oversize, split, survey, within,
};

/// How many manifests inside a plugin are read to see whether they are plugins too.
const NESTED: usize = 64;

impl Checker {
    /// A plugin's contents and the plugins inside it. What is wrong with them goes to `findings`.
    pub(super) fn gather(
        &self,
        format: &FormatHandle,
        place: Place,
        ignored: Option<&GlobList>,
        declared: &[Entry],
        findings: &mut Vec<Finding>,
    ) -> (Vec<Entry>, Vec<String>) {
        let package = &format.facts().package;
        let catalogues = self.catalogue_of(format).map_or(&[][..], |one| one.format().file_names());
        let outputs = Outputs { files: place.files, format, catalogues };
        let mut entries = contents(place, outputs, ignored, declared).unwrap_or_else(|error| {
            findings.push(Finding::unplaced(
                &builtin::MISSING_FILE,
                format!("a folder cannot be read: {error}"),
            ));
            Vec::new()
        });
        let mut nested = self.nested_plugins(format, place, &entries);
        if package.max_plugins > 1 {
            entries.retain(|entry| {
                nested.iter().all(|root| entry.name != *root && within(root, &entry.name).is_none())
            });
        } else if !nested.is_empty() {
            let message = format!(
                "{} takes one plugin from a package, but there is another in {}",
                format.host(),
                examples(&std::mem::take(&mut nested))
            );
            let finding = Finding::unplaced(&builtin::PACKAGE_LAYOUT, message)
                .with_help("remove it, or move it out of the plugin's folder");
            findings.push(if place.is_final() {
                finding
            } else {
                finding.with_severity(Severity::Warning)
            });
        }
        if !place.files.is_archive() {
            findings.extend(survey(place, package, &mut entries));
        }
        findings.extend(oversize(place, package, &entries));
        let is_receipt = |entry: &&Entry| {
            package.receipt.is_some_and(|receipt| {
                entry.name.contains('/') && split(&entry.name).1 == receipt.file
            })
        };
        findings.extend(entries.iter().filter(is_receipt).map(|entry| {
            let message = format!(
                "{} would make {} discover a second plugin",
                quoted(&entry.name),
                format.host()
            );
            Finding::unplaced(&builtin::PACKAGE_LAYOUT, message)
                .with_help("remove it; the host writes such a file when it installs")
        }));
        (entries, nested)
    }

    fn nested_plugins(
        &self,
        format: &FormatHandle,
        place: Place,
        entries: &[Entry],
    ) -> Vec<String> {
        let package = &format.facts().package;
        // An archive's layout has been judged as a whole.
        if package.manifest_by_suffix || (package.max_plugins == 1 && place.files.is_archive()) {
            return Vec::new();
        }
        let is_seen = |entry: &&Entry| {
            let is_named = entry.kind == EntryKind::File
                && format.file_names().contains(&split(&entry.name).1);
            is_named
                && (2..=package.manifest_depth).contains(&(entry.name.split('/').count() as u64))
        };
        let loads = |entry: &&Entry| {
            self.loads(format, Place { root: split(&entry.source).0, ..place }, &entry.source)
        };
        entries
            .iter()
            .filter(is_seen)
            .take(NESTED)
            .filter(loads)
            .map(|entry| split(&entry.name).0.to_owned())
            .collect()
    }

    /// Whether the host would take `manifest` for a plugin: it is valid, and its files are there.
    pub(crate) fn loads(&self, format: &FormatHandle, place: Place, manifest: &str) -> bool {
        let Ok(bytes) = place.files.read_small(manifest) else { return false };
        let document = Reading::new(&bytes, format.syntax_of(split(manifest).1));
        let inspection = self.inspect(format, &document, None);
        let place = Place { purpose: Purpose::Compare, ..place };
        let lacks = claims::check(format, &inspection, place, Default::default()).findings;
        lacks.is_empty() && inspection.into_report(&[]).is_valid()
    }
}
