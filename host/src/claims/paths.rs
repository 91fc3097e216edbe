//! `x-path`: the entry exists with that exact case, is of the right kind, and within its size.

use plugspec_runtime::internal::{
    Claim, Finding, Keyword, Necessity, Node, Path, PathKind, Reading, builtin, quoted,
    resolve_path, size,
};
use plugspec_runtime::{Severity, Syntax};

use super::lookup::{self, Lookup, Miss};
use super::{Evidence, front_end, libraries_in};
use crate::files::names::look_alike;
use crate::files::{Entry, EntryKind, Purpose, within};

fn is_file(lookup: &Lookup) -> bool {
    matches!(lookup, Ok((_, EntryKind::File)))
}

/// `path` with each of the endings that the host tries.
pub(super) fn variants(path: &str, keyword: &Path) -> impl Iterator<Item = String> {
    // An ending such as `/index.js` leads into a folder, and replaces nothing.
    let mut extensions = keyword.suffixes.iter().filter(|suffix| !suffix.starts_with('/'));
    let stem = extensions.find_map(|suffix| path.strip_suffix(suffix)).unwrap_or(path);
    keyword
        .suffixes
        .iter()
        .map(move |suffix| [if suffix.starts_with('/') { path } else { stem }, suffix].concat())
}

/// A string under one key of the `package.json` in `folder`. `None` if there is no such file.
pub(super) fn package_field(
    evidence: &Evidence,
    folder: &str,
    key: &str,
) -> Option<Option<String>> {
    let (file, _) = lookup::try_path(evidence.place, &format!("{folder}/package.json"))
        .filter(|(_, kind)| *kind == EntryKind::File)?;
    let bytes = evidence.place.files.read_small(&file).ok()?;
    let document = Reading::new(&bytes, Syntax::Json);
    Some(document.root().get(key).and_then(Node::as_str).map(str::to_owned))
}

/// What Node's `require` tries, in order. It folds `..` before it looks at any file.
fn module_candidates(evidence: &Evidence, path: &str) -> Vec<String> {
    let as_file =
        |path: &str| ["", ".js", ".json", ".node"].map(|extension| format!("{path}{extension}"));
    let as_folder = |path: &str| as_file(&format!("{path}/index")).into_iter().skip(1);
    let main = package_field(evidence, path, "main").flatten().map(|main| format!("{path}/{main}"));
    let of_main = main.iter().flat_map(|main| as_file(main).into_iter().chain(as_folder(main)));
    let stays_inside = |candidate: &String| resolve_path(candidate).first() != Some(&"..");
    as_file(path).into_iter().chain(of_main).chain(as_folder(path)).filter(stays_inside).collect()
}

/// The entry that the host would take for `path`.
pub(super) fn resolve(evidence: &Evidence, path: &str, keyword: &Path) -> Lookup {
    let exact =
        if keyword.bundled { front_end::resolve(evidence, path) } else { evidence.find(path) };
    let is_exact_only =
        evidence.inspection.release().is_some_and(|release| keyword.exact_in.contains(&release));
    if is_file(&exact) || is_exact_only {
        return exact;
    }
    let modules = if keyword.as_module { module_candidates(evidence, path) } else { Vec::new() };
    let mut others = variants(path, keyword).chain(modules).map(|other| evidence.find(&other));
    others.find(is_file).unwrap_or(exact)
}

/// Adds what a found path makes a part of the plugin.
fn declare(
    evidence: &Evidence,
    path: &str,
    keyword: &Path,
    found: &(String, EntryKind),
    declared: &mut Vec<Entry>,
) {
    let own = |(source, kind): (String, EntryKind)| {
        let name = within(evidence.place.root, &source)
            .filter(|name| !name.is_empty() && name.split('/').next() != Some(".."))?;
        Some(Entry { name: name.to_owned(), source, kind })
    };
    let Some(mut entry) = own(found.clone()) else { return };
    if keyword.bundled {
        entry.name = resolve_path(path).join("/");
        declared.extend(front_end::surroundings(evidence, &entry));
    }
    declared.push(entry);
    let other_systems = variants(path, keyword).map(|other| evidence.find(&other)).filter(is_file);
    declared.extend(other_systems.flatten().filter_map(own));
}

pub(super) fn check(
    evidence: &Evidence,
    node: Node,
    keyword: &Path,
    declared: &mut Vec<Entry>,
) -> Option<Finding> {
    let place = evidence.place;
    let written =
        keyword.default.or_else(|| node.as_str().filter(|_| (evidence.is_sound)(node)))?;
    let path = &*evidence.based(node, written, keyword)?;
    let base = path[..path.len() - written.len()].trim_end_matches('/');
    if !base.is_empty() && is_reported_as_no_folder(evidence, base) {
        return None;
    }
    let outcome = resolve(evidence, path, keyword);
    outcome.iter().for_each(|found| declare(evidence, path, keyword, found, declared));
    let subject = || {
        if keyword.default.is_some() {
            format!("the default path {}", quoted(path))
        } else {
            quoted(path)
        }
    };
    let finding =
        |rule, complaint: &str| Finding::at(rule, node, format!("{} {complaint}", subject()));
    let suggest = |finding: Finding, meant: Option<&str>| match keyword.default {
        Some(_) => meant.iter().fold(finding.independent(), |finding, meant| {
            finding.with_help(format!("rename {}, or name it in the manifest", quoted(meant)))
        }),
        None => {
            let base = resolve_path(base).join("/");
            finding.with_suggestion(node, meant.and_then(|meant| within(&base, meant)))
        }
    };
    if let Some(words) =
        outcome.as_ref().ok().and_then(|(source, kind)| evidence.leaving_out(source, *kind))
    {
        return Some(finding(&builtin::LEFT_OUT, &words).independent());
    }
    Some(match outcome {
        Err(Miss::Case(real)) => {
            let remark =
                look_alike(path, &real).map(|words| format!("; {words}")).unwrap_or_default();
            suggest(
                finding(
                    &builtin::FILE_CASE,
                    &format!("is spelled {} in the package{remark}", quoted(&real)),
                ),
                Some(&real),
            )
        }
        Err(Miss::NotAFolder(file)) => suggest(
            finding(
                &builtin::FILE_KIND,
                &format!("needs {} to be a folder, but it is a file", quoted(&file)),
            ),
            Some(&file),
        ),
        Err(Miss::Absent(near)) => {
            let (rule, complaint, severity) = absence(evidence, path, keyword)?;
            let finding = finding(rule, complaint).with_severity(severity);
            match is_library_to_pack(evidence, node) {
                true => finding.with_help(
                    "build it, or pack a single platform with `plugspec pack --target TRIPLE`",
                ),
                false => suggest(finding, near.as_deref()),
            }
        }
        Ok((_, EntryKind::Folder)) if keyword.kind == PathKind::File => {
            finding(&builtin::FILE_KIND, "is a folder, not a file")
        }
        Ok((_, EntryKind::File)) if keyword.kind == PathKind::Folder => {
            finding(&builtin::FILE_KIND, "is a file, not a folder")
        }
        Ok((file, EntryKind::File)) => {
            let limit = keyword.max_bytes.filter(|limit| place.files.size(&file) > *limit)?;
            finding(&builtin::FILE_SIZE, &format!("is larger than the limit of {}", size(limit)))
        }
        Ok(_) => return None,
    })
}

/// Whether a value names the library of one target, in a folder that is about to be shipped.
fn is_library_to_pack(evidence: &Evidence, node: Node) -> bool {
    let (place, back_end) = (evidence.place, evidence.format.facts().package.back_end);
    let libraries = back_end.and_then(|one| libraries_in(&one, node.root()));
    place.is_final() && !place.files.is_archive() && libraries.is_some_and(|all| all.contains(node))
}

/// Whether a base is no folder, and has an `x-path` of its own to say so.
fn is_reported_as_no_folder(evidence: &Evidence, base: &str) -> bool {
    let names_it = |claim: &Claim| {
        let written = claim.node.as_str().map(|text| text.trim_end_matches(['/', '\\']));
        matches!(claim.keyword, Keyword::Path(_)) && written == Some(base)
    };
    !matches!(evidence.find(base), Ok((_, EntryKind::Folder)))
        && evidence.inspection.claims().iter().any(names_it)
}

/// How to report a path that names nothing. `None` if it need not exist yet.
fn absence(
    evidence: &Evidence,
    path: &str,
    keyword: &Path,
) -> Option<(&'static plugspec_runtime::Rule, &'static str, Severity)> {
    let (place, missing, unbuilt) =
        (evidence.place, &builtin::MISSING_FILE, &builtin::MISSING_BUILD_OUTPUT);
    let is_outside = resolve_path(path).first() == Some(&"..");
    let is_there_in_another_form =
        || variants(path, keyword).any(|other| is_file(&evidence.find(&other)));
    Some(match keyword.presence {
        Necessity::Advised => (missing, "is not in the package", Severity::Warning),
        _ if is_outside && place.purpose == Purpose::Ship => (
            missing,
            "would lead nowhere in the plugins folder; install the plugin that it leads into first",
            Severity::Error,
        ),
        _ if is_there_in_another_form() => {
            (missing, "is not there, and this release tries no other suffix", Severity::Error)
        }
        Necessity::Required => (missing, "is not in the package", Severity::Error),
        Necessity::Built if place.files.is_archive() => {
            (unbuilt, "is not in the archive", Severity::Error)
        }
        Necessity::Built if place.is_final() => {
            (unbuilt, "is not there; has it been built?", Severity::Error)
        }
        Necessity::Built
            if keyword.made_from.iter().any(|project| evidence.find(project).is_ok()) =>
        {
            return None;
        }
        Necessity::Built => (unbuilt, "is not there; has it been built?", Severity::Warning),
    })
}
