//! A folder or archive, opened and checked without being extracted.

mod check;
mod layout;

use std::fs::File;
use std::path::{Path, PathBuf};

use plugspec_runtime::internal::{Document, Finding, Node, builtin, quoted, size};
use plugspec_runtime::{Format, Report};

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::{
    Archive, EntryKind, Files, Folder, Place, is_installed, names, split, survey, within,
};
use crate::report::FileReport;

pub(crate) struct Package {
    /// `None` for an archive that cannot be opened, or a manifest alone.
    pub files: Option<Box<dyn Files>>,
    /// What concerns no single plugin. With only one plugin, that is in its report instead.
    pub overall: Option<FileReport>,
    pub plugins: Vec<Packaged>,
}

/// One plugin of a package.
pub(crate) struct Packaged {
    pub root: String,
    pub bytes: Vec<u8>,
    pub report: FileReport,
}

/// The node under a format's `idKey`.
pub(crate) fn id_node<'d>(format: &Format, document: &'d Document) -> Option<Node<'d>> {
    document.root().get(format.facts().id_key?).filter(|node| node.as_str().is_some())
}

impl Package {
    pub fn open(checker: &Checker, path: &Path, installing: bool) -> Result<Self, Error> {
        if path.is_dir() {
            Self::folder(checker, path, installing)
        } else {
            Self::archive(checker, path)
        }
    }

    pub fn into_reports(self) -> Vec<FileReport> {
        self.overall
            .into_iter()
            .chain(self.plugins.into_iter().map(|plugin| plugin.report))
            .collect()
    }

    /// A plugin's files and folders, without those of plugins nested in it.
    pub fn contents(
        files: &dyn Files,
        root: &str,
        all_roots: &[&str],
    ) -> std::io::Result<Vec<(String, EntryKind)>> {
        files.walk(root, &|path, kind| is_installed(path, kind) && !all_roots.contains(&path))
    }

    fn folder(checker: &Checker, path: &Path, installing: bool) -> Result<Self, Error> {
        let (folder, mut plugins) = (Folder::new(path), Vec::new());
        let children = folder.children("").doing("read", path)?;
        for name in checker
            .file_names()
            .into_iter()
            .filter(|name| children.contains_key(*name) && path.join(name).is_file())
        {
            let bytes = crate::files::read_manifest(&path.join(name))?;
            let Some((format, document)) = checker.read(Some(name), &bytes) else { continue };
            let whole = format.filter(|_| !checker.manifest_only);
            let mut findings =
                whole.map(|format| survey(&folder, format, installing)).unwrap_or_default();
            if installing && children[name] == EntryKind::Link {
                findings.push(Finding::unplaced(&builtin::LINK, "the manifest is a link"));
            }
            let report = checker.judge(
                path.join(name),
                format,
                &document,
                whole.map(|_| Place { files: &folder, root: "" }),
                findings,
            );
            plugins.push(Packaged { root: String::new(), bytes, report });
        }
        if plugins.is_empty() {
            return Err(Error::Unrecognized(path.to_owned()));
        }
        Ok(Self { files: Some(Box::new(folder)), overall: None, plugins })
    }

    fn archive(checker: &Checker, path: &Path) -> Result<Self, Error> {
        let implied = layout::implied_format(checker, path);
        let overall = |format, mut findings: Vec<Finding>| {
            findings.retain(|finding| !finding.is_among(&checker.allowed));
            let is_needed = !findings.is_empty();
            is_needed.then(|| FileReport {
                path: path.to_owned(),
                format,
                report: Report::new(None, findings),
                text: String::new(),
            })
        };
        let refused = |format, findings| {
            Ok(Self { files: None, overall: overall(format, findings), plugins: Vec::new() })
        };
        let archive = match Archive::open(File::open(path).doing("read", path)?) {
            Ok(archive) => archive,
            Err(finding) => return refused(implied, vec![finding]),
        };
        if let Some(finding) = archive.exceeded_limit(None) {
            return refused(implied, vec![finding]);
        }
        let recognized = layout::recognize(checker, &archive);
        let format = recognized.and_then(|(_, format)| format).or(implied);
        let rules = format.map(|format| &format.facts().package);
        let unreadable = || {
            (!checker.manifest_only)
                .then(|| archive.verify(&|done, total| checker.advance(done, total)))
                .flatten()
        };
        if let Some(finding) = archive.exceeded_limit(rules).or_else(unreadable) {
            return refused(format, vec![finding]);
        }
        let mut findings = archive.survey(rules);
        let manifests = match (format, recognized) {
            (Some(format), _) => layout::manifests(&archive, path, format, &mut findings),
            (None, Some((damaged, _))) => vec![damaged],
            (None, None) if !layout::named(&archive, &checker.file_names()).is_empty() => {
                return Err(Error::Unrecognized(path.to_owned()));
            }
            (None, None) => {
                return refused(
                    None,
                    [findings, vec![layout::no_manifest(&archive, &checker.file_names())]].concat(),
                );
            }
        };
        if checker.manifest_only && !manifests.is_empty() {
            findings.clear();
        }
        let own = if manifests.len() == 1 { std::mem::take(&mut findings) } else { Vec::new() };
        let plugins = plugins(checker, &archive, path, format, &manifests, own)?;
        Ok(Self { overall: overall(format, findings), plugins, files: Some(Box::new(archive)) })
    }
}

fn plugins(
    checker: &Checker,
    archive: &Archive,
    path: &Path,
    format: Option<&'static Format>,
    manifests: &[&str],
    mut findings: Vec<Finding>,
) -> Result<Vec<Packaged>, Error> {
    let inner = |manifest: &str| PathBuf::from(format!("{}/{manifest}", path.display()));
    let texts = manifests
        .iter()
        .map(|manifest| archive.read_small(manifest).doing("read", &inner(manifest)));
    let texts = texts.collect::<Result<Vec<_>, _>>()?;
    let checker = &Checker {
        formats: format.map_or(checker.formats.clone(), |format| vec![format]),
        is_forced: format.is_some(),
        ..checker.clone()
    };
    let read = |index: usize| {
        checker.read(Some(split(manifests[index]).1), &texts[index]).map(|(_, document)| document)
    };
    let ids: Vec<_> = (0..texts.len())
        .map(|index| Some(names::folded(id_node(format?, &*read(index)?)?.name())))
        .collect();
    let roots: Vec<_> = manifests.iter().map(|manifest| split(manifest).0).collect();
    let mut plugins = Vec::new();
    for (index, document) in (0..texts.len()).filter_map(|index| Some((index, read(index)?))) {
        let (root, mut findings) = (roots[index], std::mem::take(&mut findings));
        let twin = (0..ids.len()).find(|other| *other != index && ids[*other] == ids[index]);
        if let Some((node, twin)) = format.and_then(|format| id_node(format, &document)).zip(twin) {
            let message = format!(
                "the id {} is also that of {}",
                quoted(node.name()),
                quoted(manifests[twin])
            );
            findings.push(Finding::at(&builtin::REPEATED_ID, node, message));
        }
        let whole = format.filter(|_| !checker.manifest_only);
        if let Some(limit) = whole.and_then(|format| format.facts().package.max_plugin_bytes) {
            let nested: Vec<_> =
                roots.iter().copied().filter(|other| within(root, other).is_some()).collect();
            let total: u64 = Package::contents(archive, root, &nested)
                .doing("read", path)?
                .iter()
                .map(|(file, _)| archive.size(file))
                .sum();
            let message =
                || format!("the plugin's files are larger than the limit of {}", size(limit));
            findings.extend(
                (total > limit).then(|| Finding::unplaced(&builtin::PACKAGE_LIMIT, message())),
            );
        }
        let report = checker.judge(
            inner(manifests[index]),
            format,
            &document,
            whole.map(|_| Place { files: archive, root }),
            findings,
        );
        plugins.push(Packaged { root: root.to_owned(), bytes: texts[index].clone(), report });
    }
    Ok(plugins)
}
