//! `x-path`: the entry exists with that exact case, is of the right kind, and within its size.

use plugspec_runtime::Severity;
use plugspec_runtime::internal::{
    Finding, Necessity, Node, Path, PathKind, builtin, nearest, quoted, resolve_path, size,
};

use super::Evidence;
use crate::files::names::folded;
use crate::files::{EntryKind, Place, join, within};

/// Near misses are sought only in folders this small, which keeps checking linear.
const SEARCHED: usize = 512;

/// An entry's path in the package and its kind, or why there is none.
pub(super) type Lookup = Result<(String, EntryKind), Miss>;

#[derive(Clone)]
pub(super) enum Miss {
    /// It exists under this spelling.
    Case(String),
    /// With a similar path that does exist.
    Absent(Option<String>),
}

/// The entry that a manifest's `path` names. Links in a folder are followed.
pub(super) fn find(Place { files, root }: Place, path: &str) -> Lookup {
    let (mut found, mut kind) = (root.to_owned(), EntryKind::Folder);
    let (mut by_case, mut by_guess) = (false, false);
    for segment in resolve_path(path) {
        if segment == ".." {
            found = join(&found, segment);
            continue;
        }
        let children = files
            .children(&found)
            .ok()
            .filter(|_| kind == EntryKind::Folder)
            .ok_or(Miss::Absent(None))?;
        let names = || children.keys().take(SEARCHED).map(String::as_str);
        let name = if children.contains_key(segment) {
            segment
        } else if let Some(name) = names().find(|name| folded(name) == folded(segment)) {
            by_case = true;
            name
        } else {
            by_guess = true;
            nearest(segment, names()).ok_or(Miss::Absent(None))?
        };
        found = join(&found, name);
        kind = if children[name] == EntryKind::Link {
            files.follow(&found).ok_or(Miss::Absent(None))?
        } else {
            children[name]
        };
    }
    let spelled = || within(root, &found).unwrap_or_default().to_owned();
    match (by_guess, by_case) {
        (true, _) => Err(Miss::Absent(Some(spelled()))),
        (_, true) => Err(Miss::Case(spelled())),
        _ => Ok((found, kind)),
    }
}

pub(super) fn check(evidence: &Evidence, node: Node, keyword: &Path) -> Option<Finding> {
    let place = evidence.place;
    let path = keyword.default.or_else(|| node.as_str().filter(|_| (evidence.is_sound)(node)))?;
    let stem = keyword.suffixes.iter().find_map(|suffix| path.strip_suffix(suffix)).unwrap_or(path);
    let mut fallbacks =
        keyword.suffixes.iter().filter_map(|suffix| evidence.find(&format!("{stem}{suffix}")).ok());
    let outcome = match evidence.find(path) {
        exact @ Ok((_, EntryKind::File)) => exact,
        other => fallbacks.find(|(_, kind)| *kind == EntryKind::File).map_or(other, Ok),
    };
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
        None => finding.with_suggestion(node, meant),
    };
    Some(match outcome {
        Err(Miss::Case(real)) => suggest(
            finding(&builtin::FILE_CASE, &format!("is spelled {} in the package", quoted(&real))),
            Some(&real),
        ),
        Err(Miss::Absent(near)) => {
            let missing = match keyword.presence {
                Necessity::Required => finding(&builtin::MISSING_FILE, "is not in the package"),
                Necessity::Advised => finding(&builtin::MISSING_FILE, "is not in the package")
                    .with_severity(Severity::Warning),
                Necessity::Built if place.files.is_archive() => {
                    finding(&builtin::MISSING_BUILD_OUTPUT, "is not in the archive")
                        .with_severity(Severity::Error)
                }
                Necessity::Built => {
                    finding(&builtin::MISSING_BUILD_OUTPUT, "is not there; has it been built?")
                }
            };
            suggest(missing, near.as_deref())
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
