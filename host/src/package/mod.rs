//! A folder or archive, opened and checked without being extracted.

mod archive;
mod check;
mod folder;
mod layout;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Finding, Reading, builtin, quoted};

use crate::checker::{Checker, Verdict};
use crate::error::Error;
use crate::files::{Entry, PackageFiles, Place, Purpose, join, names};
use crate::report::FileReport;
use crate::set::{id_node, version_of};

pub(crate) struct Package {
    /// What concerns no single plugin. With only one plugin, that is in its report instead.
    pub overall: Option<FileReport>,
    pub plugins: Vec<Packaged>,
}

/// One plugin of a package.
pub(crate) struct Packaged {
    /// Its folder, from the top of the package.
    pub folder: String,
    pub bytes: Vec<u8>,
    pub report: FileReport,
    /// `None` for a manifest alone.
    pub files: Option<Rc<dyn PackageFiles>>,
    pub contents: Vec<Entry>,
    /// The entries that the manifest or a script names, by their paths in `files`.
    pub needed: Vec<String>,
}

/// How a package is opened.
#[derive(Clone, Copy)]
pub(crate) struct Opening<'a> {
    pub purpose: Purpose,
    /// The plugins folder that it goes into.
    pub store: Option<&'a Path>,
    /// What may lie inside a folder, and is no part of it.
    pub outputs: &'a [&'a Path],
    /// Whether it takes in the plugins inside a plugin, which a search finds by itself.
    pub with_nested: bool,
}

impl From<Purpose> for Opening<'_> {
    fn from(purpose: Purpose) -> Self {
        Self { purpose, store: None, outputs: &[], with_nested: purpose != Purpose::Check }
    }
}

/// A manifest that is yet to be judged.
struct Candidate {
    path: PathBuf,
    folder: String,
    files: Rc<dyn PackageFiles>,
    /// Its folder within `files`.
    root: String,
    bytes: Vec<u8>,
    findings: Vec<Finding>,
}

/// A manifest's values, read in the syntax of the file that `report` is about.
pub(crate) fn reread<'b>(
    format: &FormatHandle,
    report: &FileReport,
    bytes: &'b [u8],
) -> Reading<'b> {
    Reading::new(
        bytes,
        format.syntax_of(&report.path.file_name().unwrap_or_default().to_string_lossy()),
    )
}

/// The id and the version that a manifest states.
pub(crate) fn identity(report: &FileReport, bytes: &[u8]) -> (Option<String>, Option<String>) {
    let Some(format) = report.handle() else { return (None, None) };
    let document = reread(format, report, bytes);
    let id = id_node(format, &document)
        .filter(|_| !document.is_broken())
        .map(|node| node.name().to_owned());
    (id, version_of(format, &document).map(str::to_owned))
}

impl Candidate {
    fn name(&self) -> &str {
        self.path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
    }

    /// `None` for another ecosystem's. `twin` is another plugin with the same id.
    fn judge(&self, checker: &Checker, purpose: Purpose, twin: Option<&Self>) -> Option<Verdict> {
        let (format, document) = checker.read(Some(self.name()), &self.bytes)?;
        let mut findings = self.findings.clone();
        if let Some((node, twin)) = format.and_then(|format| id_node(format, &document)).zip(twin) {
            let message = format!(
                "the id {} is also that of {}",
                quoted(node.name()),
                quoted(&join(&twin.folder, twin.name()))
            );
            findings.push(Finding::at(&builtin::REPEATED_ID, node, message));
        }
        let place = Place { files: &*self.files, root: &self.root, purpose };
        let is_whole = !checker.manifest_only || purpose == Purpose::Compare;
        Some(checker.judge(
            self.path.clone(),
            format,
            &document,
            is_whole.then_some(place),
            findings,
        ))
    }
}

/// The plugins, of which the valid ones must differ in their ids.
fn settle(checker: &Checker, purpose: Purpose, judged: Vec<(Candidate, Verdict)>) -> Vec<Packaged> {
    let (candidates, mut verdicts): (Vec<_>, Vec<_>) = judged.into_iter().unzip();
    let id = |(candidate, verdict): (&Candidate, &Verdict)| {
        let is_rival = candidates.len() > 1 && verdict.report.is_valid();
        is_rival
            .then(|| identity(&verdict.report, &candidate.bytes).0)
            .flatten()
            .map(|id| (names::folded(&id), verdict.report.format))
    };
    let ids: Vec<_> = candidates.iter().zip(&verdicts).map(id).collect();
    for (index, id) in ids.iter().enumerate().filter(|(_, id)| id.is_some()) {
        let twin = (0..ids.len()).find(|other| *other != index && ids[*other] == *id);
        if let Some(verdict) =
            twin.and_then(|twin| candidates[index].judge(checker, purpose, Some(&candidates[twin])))
        {
            verdicts[index] = verdict;
        }
    }
    let packaged =
        |(Candidate { folder, bytes, files, .. }, Verdict { report, contents, needed, .. })| {
            Packaged { folder, bytes, report, files: Some(files), contents, needed }
        };
    candidates.into_iter().zip(verdicts).map(packaged).collect()
}

impl Package {
    pub fn open(checker: &Checker, path: &Path, opening: Opening) -> Result<Self, Error> {
        let package = if checker.files.is_folder(path) {
            folder::open(checker, path, opening)
        } else {
            archive::open(checker, path, opening.purpose)
        }?;
        let mut formats: Vec<_> =
            package.plugins.iter().filter_map(|plugin| plugin.report.handle()).collect();
        formats.dedup();
        checker.require_release(&formats).map(|()| package)
    }

    /// The manifest at `path`, with the list of the files around it.
    #[cfg(feature = "descriptions")]
    pub fn around(checker: &Checker, path: &Path) -> Result<Self, Error> {
        let candidate = Candidate {
            path: path.to_owned(),
            folder: String::new(),
            files: Rc::new(crate::files::Folder::around(&checker.files, path)),
            root: String::new(),
            bytes: crate::files::read_from(&checker.files, path)?,
            findings: Vec::new(),
        };
        let verdict = candidate.judge(checker, Purpose::Compare, None);
        let verdict = verdict.ok_or_else(|| Error::Unrecognized(path.to_owned()))?;
        checker.require_release(verdict.report.handle().as_slice())?;
        let plugins = settle(checker, Purpose::Compare, vec![(candidate, verdict)]);
        Ok(Self { overall: None, plugins })
    }

    pub fn into_reports(self) -> Vec<FileReport> {
        let of_plugins = self.plugins.into_iter().flat_map(|plugin| plugin.report.flatten());
        self.overall.into_iter().chain(of_plugins).collect()
    }
}
