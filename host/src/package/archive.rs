//! An archive: first its limits and names, then the plugins that its host would find.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use plugspec_runtime::Report;
use plugspec_runtime::internal::Finding;

use super::{Candidate, Package, layout, settle};
use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::{Archive, PackageFiles, Purpose, split};
use crate::report::FileReport;

pub(super) fn open(checker: &Checker, path: &Path, purpose: Purpose) -> Result<Package, Error> {
    let implied = layout::implied_format(checker, path);
    let overall = |format, mut findings: Vec<Finding>| {
        let allowed = checker.allowed_in(path);
        findings.retain(|finding| !finding.is_among(&allowed));
        (!findings.is_empty())
            .then(|| FileReport::new(path.to_owned(), format, Report::new(None, findings), ""))
    };
    let refused =
        |format, findings| Ok(Package { overall: overall(format, findings), plugins: Vec::new() });
    let open = || checker.files.open(path).doing("read", path);
    let archive = match Archive::open(open()?, open()?) {
        Ok(archive) => Rc::new(archive),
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
        (Some(format), _) => layout::manifests(checker, &archive, path, format, &mut findings),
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

    let checker = &format.map_or(checker.clone(), |format| checker.for_format(format));
    let mut judged = Vec::new();
    for manifest in &manifests {
        let (path, root) =
            (PathBuf::from(format!("{}/{manifest}", path.display())), split(manifest).0.to_owned());
        let bytes = archive.read_small(manifest).doing("read", &path)?;
        let findings =
            if manifests.len() == 1 { std::mem::take(&mut findings) } else { Vec::new() };
        let candidate =
            Candidate { path, folder: root.clone(), files: archive.clone(), root, bytes, findings };
        judged.extend(candidate.judge(checker, purpose, None).map(|verdict| (candidate, verdict)));
    }
    Ok(Package { overall: overall(format, findings), plugins: settle(checker, purpose, judged) })
}
