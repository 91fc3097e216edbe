//! Which format an archive is of, and which of its manifests that format's host would take.

use std::path::Path;

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Finding, builtin, listing, quoted};

use crate::checker::Checker;
use crate::files::names::{examples, folded};
use crate::files::{Archive, PackageFiles, Place, Purpose, is_metadata, split, within};

/// How many manifests are read to tell the format, or to find the valid one.
const CANDIDATES: usize = 64;

fn depth(path: &str) -> u64 {
    path.split('/').count() as u64
}

fn misplaced(message: String) -> Finding {
    Finding::unplaced(&builtin::PACKAGE_LAYOUT, message)
}

/// The files with one of `names`, shallowest first.
pub(super) fn named<'a>(archive: &'a Archive, names: &[&str]) -> Vec<&'a str> {
    let is_named = |path: &&str| names.contains(&split(path).1) && !is_metadata(path);
    let mut found: Vec<_> = archive.listed.iter().map(String::as_str).filter(is_named).collect();
    found.sort_by_key(|path| (depth(path), *path));
    found.dedup();
    found
}

fn has_extension(format: &FormatHandle, path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    format.facts().package.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// The format that the extension alone implies.
pub(super) fn implied_format<'c>(checker: &'c Checker, path: &Path) -> Option<&'c FormatHandle> {
    let is_generic =
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
    let fitting: Vec<_> = checker
        .formats
        .iter()
        .filter(|format| checker.is_forced || (!is_generic && has_extension(format, path)))
        .collect();
    if let [only] = fitting[..] { Some(only) } else { None }
}

/// The first manifest that is not another ecosystem's, and its format unless it is too damaged.
pub(super) fn recognize<'a>(
    checker: &'a Checker,
    archive: &'a Archive,
) -> Option<(&'a str, Option<&'a FormatHandle>)> {
    let read = |path: &'a str| match archive.read_small(path) {
        Ok(bytes) => Some((path, checker.read(Some(split(path).1), &bytes)?.0)),
        Err(_) => Some((path, None)),
    };
    let found: Vec<_> = named(archive, &checker.file_names())
        .into_iter()
        .take(CANDIDATES)
        .filter_map(read)
        .collect();
    found.iter().find(|(_, format)| format.is_some()).or(found.first()).copied()
}

pub(super) fn no_manifest(archive: &Archive, names: &[&str]) -> Finding {
    let is_near = |path: &&String| {
        names.iter().any(|name| folded(split(path).1).starts_with(name)) && !is_metadata(path)
    };
    let finding = misplaced(format!(
        "the archive holds no {}",
        listing(names.iter().map(|name| quoted(name)), "or")
    ));
    match archive.listed.iter().find(is_near) {
        Some(near) => finding
            .with_help(format!("rename {}; the name and its case must be exact", quoted(near))),
        None => finding,
    }
}

/// The manifests to check. What is wrong with their places goes to `findings`.
pub(super) fn manifests<'a>(
    checker: &Checker,
    archive: &'a Archive,
    path: &Path,
    format: &FormatHandle,
    findings: &mut Vec<Finding>,
) -> Vec<&'a str> {
    let (package, name, host) = (&format.facts().package, format.file_name(), format.host());
    if !has_extension(format, path) {
        findings.push(match package.extensions.first() {
            Some(wanted) => misplaced(format!("{host} takes only archives named `*.{wanted}`"))
                .with_help("rename the archive"),
            None => misplaced(format!("{host} takes no archives"))
                .with_help("unpack it; a plugin is a folder"),
        });
    }
    let mut found = named(archive, format.file_names());
    let Some(first) = found.first().copied() else {
        findings.push(no_manifest(archive, format.file_names()));
        return found;
    };
    if depth(first) > package.manifest_depth {
        let wrapper = quoted(split(first).0);
        let finding = misplaced(format!(
            "`{name}` is inside the folder {wrapper}, where {host} does not look"
        ));
        findings.push(
            finding.with_help(format!("zip the contents of {wrapper}, not the folder itself")),
        );
        return vec![first];
    }
    found.retain(|path| depth(path) <= package.manifest_depth);
    if package.max_plugins > 1 && found.len() as u64 > package.max_plugins {
        let message = format!("the archive exceeds the limit of {} plugins", package.max_plugins);
        findings.push(Finding::unplaced(&builtin::PACKAGE_LIMIT, message));
        return Vec::new();
    }
    if package.manifest_by_suffix {
        let taken = archive
            .listed
            .iter()
            .find(|path| path.ends_with(name) && !path.ends_with(&format!(".{name}")));
        if let Some(taken) = taken.filter(|taken| *taken != first) {
            let finding = misplaced(format!(
                "{host} would take {} for the manifest, not {}",
                quoted(taken),
                quoted(first)
            ));
            findings.push(finding.with_help(format!(
                "it takes the first entry whose name ends in `{name}`: remove that one, or list it \
                 later"
            )));
        }
        found = vec![first];
    } else if package.max_plugins == 1 && found.len() > 1 {
        let loads = |path: &&str| {
            checker.loads(
                format,
                Place { files: archive, root: split(path).0, purpose: Purpose::Check },
                path,
            )
        };
        found = found.into_iter().take(CANDIDATES).filter(loads).collect();
        if found.len() > 1 {
            findings.push(misplaced(format!(
                "{host} takes one plugin from an archive, but this holds {}",
                examples(&found)
            )));
        }
        found.extend(found.is_empty().then_some(first));
    }
    let is_stray = |path: &&String| {
        !is_metadata(path) && found.iter().all(|manifest| within(split(manifest).0, path).is_none())
    };
    let strays: Vec<_> = archive.listed.iter().filter(is_stray).collect();
    if !strays.is_empty() {
        findings.push(Finding::unplaced(
            &builtin::STRAY_ENTRY,
            format!("files lie outside the plugin's folder: {}", examples(&strays)),
        ));
    }
    found
}
