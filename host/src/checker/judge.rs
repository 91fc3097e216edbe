//! One manifest with the files around it.

use std::path::{Path, PathBuf};

use plugspec_runtime::internal::{
    Finding, FolderNames, Globs, Inspection, Occasion, Reading, as_relative, builtin,
};
use plugspec_runtime::{FormatHandle, Report};

use super::Checker;
use crate::claims::{self, Departures};
use crate::extension::{self, Contents, Subject};
use crate::files::leftovers::IGNORE_FILE;
use crate::files::{Entry, EntryKind, GlobList, GlobSource, Place, Purpose, join};
use crate::report::{FileReport, Skipped};

pub(crate) struct Verdict {
    pub report: FileReport,
    /// What is packed and installed.
    pub contents: Vec<Entry>,
    /// The folders inside it that the host takes for plugins of their own.
    pub nested: Vec<String>,
    /// The entries that the manifest or a script names, by their paths in the package.
    pub needed: Vec<String>,
}

/// What a look at the package gives, beside the findings on the manifest.
#[derive(Default)]
struct Surroundings {
    contents: Vec<Entry>,
    nested: Vec<String>,
    needed: Vec<String>,
    scripts: Vec<FileReport>,
    skipped: Skipped,
}

impl Checker {
    pub(crate) fn inspect<'d>(
        &'d self,
        format: &'d FormatHandle,
        document: &'d Reading,
        folders: Option<&'d dyn FolderNames>,
    ) -> Inspection<'d> {
        let release = self.release.as_deref().filter(|name| format.facts().has_release(name));
        format.engine().inspect(Occasion { release, folders, ..Occasion::default() }, document)
    }

    /// `findings` are those that the caller has about the package.
    pub(crate) fn judge(
        &self,
        path: PathBuf,
        format: Option<&FormatHandle>,
        document: &Reading,
        place: Option<Place>,
        mut findings: Vec<Finding>,
    ) -> Verdict {
        let Some(format) = format else {
            let report = match as_relative(&self.formats, None, document) {
                Some(finding) => Report::new(Some(document), vec![finding]),
                None => document.damage(),
            };
            let report = FileReport::new(path, None, report, document.text());
            let (contents, nested, needed) = Default::default();
            return Verdict { report, contents, nested, needed };
        };
        let is_checked = place.is_some_and(|place| place.purpose != Purpose::Compare);
        let folders = place.filter(|_| is_checked).and_then(|place| place.files.folder_names());
        let mut inspection = self.inspect(format, document, folders);
        let Surroundings { contents, nested, needed, mut scripts, skipped } = match place {
            Some(place) => self.look_around(&path, format, &inspection, place, &mut findings),
            None => Surroundings::default(),
        };

        // What lies beyond the package is asked only of a manifest that can be read.
        let mut beyond = Vec::new();
        if !document.is_broken() && (is_checked || place.is_none()) {
            if let Some(set) = &self.set {
                beyond = set.findings(&path, format, &inspection, &findings);
            }
            if self.extensions_of(format).next().is_some() {
                let package = place.filter(|_| !contents.is_empty());
                let package =
                    package.map(|place| Contents { files: place.files, entries: &contents });
                let subject = Subject::new(document, &path, &inspection, package);
                beyond.extend(self.extend(&path, format, &subject, &mut scripts));
            }
        }
        if is_checked || !findings.is_empty() {
            inspection.add_package_findings(findings);
        }
        beyond.into_iter().for_each(|finding| inspection.add(finding));
        #[cfg(feature = "settings-schemas")]
        for finding in claims::check_schemas(&inspection) {
            inspection.add(finding);
        }
        let report = inspection.into_report(&self.allowed_in(&path));
        let mut report = FileReport::new(path, Some(format), report, document.text());
        (report.scripts, report.skipped) = (scripts, skipped);
        Verdict { report, contents, nested, needed }
    }

    /// Holds the manifest's claims to its package. What is wrong with the manifest goes to `findings`.
    fn look_around(
        &self,
        manifest: &Path,
        format: &FormatHandle,
        inspection: &Inspection,
        place: Place,
        findings: &mut Vec<Finding>,
    ) -> Surroundings {
        let is_checked = place.purpose != Purpose::Compare;
        let source =
            GlobSource { place, is_sound: &inspection.soundness(), matchers: &self.matchers };
        // Under any other name, a manifest does not make its folder a plugin.
        let name = format.file_names().iter().find(|name| manifest.ends_with(name));
        let ignored = name.and_then(|_| self.ignored(format, inspection, source, findings));
        let ignored = ignored.as_ref().filter(|_| !place.is_taken_whole());
        let departures = Departures { ignored, replaces_libraries: self.replaces_libraries };
        let (mut outcome, mut around) =
            (claims::check(format, inspection, place, departures), Surroundings::default());
        if let Some(name) = name {
            let own = Entry {
                name: (*name).to_owned(),
                source: join(place.root, name),
                kind: EntryKind::File,
            };
            if let Some(glob) =
                ignored.and_then(|all| all.authors_match(place, &own.source, own.kind))
            {
                let message =
                    format!("the manifest is left out of the package by {}", glob.described());
                findings.push(Finding::unplaced(&builtin::LEFT_OUT, message));
            }
            outcome.declared.push(own);
            (around.contents, around.nested) =
                self.gather(format, place, ignored, &outcome.declared, findings);
            if is_checked {
                outcome.findings.extend(claims::check_files(inspection, source, &around.contents));
            }
        }
        (around.needed, around.skipped) = (outcome.loaded, outcome.skipped);
        around.needed.extend(outcome.declared.into_iter().map(|entry| entry.source));
        findings.extend(outcome.findings);
        findings.retain(|_| is_checked);
        for found in outcome.scripts {
            let path = manifest.with_file_name(found.name);
            around.scripts.extend(self.report_on(path, format, &found.script.text, found.findings));
        }
        around
    }

    /// The globs of what is left out: the format's, and then those of the author's ignore file.
    fn ignored<'d>(
        &self,
        format: &FormatHandle,
        inspection: &Inspection<'d>,
        source: GlobSource,
        findings: &mut Vec<Finding>,
    ) -> Option<GlobList<'d>> {
        let place = source.place;
        let has_own = self.follows_ignore_file
            && !place.is_taken_whole()
            && place.files.kind(&join(place.root, IGNORE_FILE)).is_some();
        let own = Globs {
            glob: None,
            path: None,
            from: None,
            file: Some(IGNORE_FILE),
            ignore_case: false,
        };
        let all = [format.facts().package.ignore, has_own.then_some(own).as_slice()].concat();
        all.first()?;
        // A mistake in one glob must not bring back what the others leave out.
        let lenient = GlobSource { is_sound: &|_| true, ..source };
        lenient.list(inspection.document().root(), &all, findings)
    }

    /// Runs the format's extensions, and gives what they find in the manifest. The rest joins `others`.
    fn extend(
        &self,
        manifest: &Path,
        format: &FormatHandle,
        subject: &Subject,
        others: &mut Vec<FileReport>,
    ) -> Vec<Finding> {
        let placed = extension::run(self.extensions_of(format), subject);
        let of_scripts = others.len();
        for (name, file) in placed.in_files {
            let path = manifest.with_file_name(name);
            let report = file.and_then(|one| self.report_on(path, format, &one.text, one.findings));
            let Some(new) = report else { continue };
            let is_same =
                |known: &&mut FileReport| known.path == new.path && known.text == new.text;
            match others[..of_scripts].iter_mut().find(is_same) {
                Some(known) => known.report.absorb(new.report),
                None => others.push(new),
            }
        }
        placed.in_manifest
    }

    /// The report on a file that is no manifest, if any of its findings is not allowed.
    pub(crate) fn report_on(
        &self,
        path: PathBuf,
        format: &FormatHandle,
        text: &str,
        mut findings: Vec<Finding>,
    ) -> Option<FileReport> {
        let allowed = self.allowed_in(&path);
        findings.retain(|finding| !finding.is_among(&allowed));
        findings.first()?;
        Some(FileReport::new(path, Some(format), Report::on_text(text, findings), text))
    }
}
