//! The entry that a path names, in exactly that case, on every operating system.

use plugspec_runtime::internal::nearest;

use crate::files::names::folded;
use crate::files::{EntryKind, Place, join, split, within};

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
    /// This file stands where the path needs a folder.
    NotAFolder(String),
}

/// Each segment must exist, also one before `..`. Links in a folder are followed.
pub(super) fn find(place: Place, path: &str) -> Lookup {
    find_among(place, path, SEARCHED)
}

/// For a path that is only tried, so that nobody asks why it is missing.
pub(super) fn try_path(place: Place, path: &str) -> Option<(String, EntryKind)> {
    find_among(place, path, 0).ok()
}

/// A near miss is sought among the first `searched` names of a folder.
fn find_among(Place { files, root, .. }: Place, path: &str, searched: usize) -> Lookup {
    let (mut found, mut kind) = (root.to_owned(), EntryKind::Folder);
    let (mut by_case, mut by_guess) = (false, false);
    let spelled = |found: &str| within(root, found).unwrap_or_default().to_owned();
    for segment in path.split(['/', '\\']) {
        match segment {
            _ if kind != EntryKind::Folder && by_guess => return Err(Miss::Absent(None)),
            _ if kind != EntryKind::Folder => return Err(Miss::NotAFolder(spelled(&found))),
            "" | "." => continue,
            _ if segment.trim() == ".." => {
                let is_outside = matches!(split(&found).1, "" | "..");
                found = if is_outside { join(&found, "..") } else { split(&found).0.to_owned() };
                continue;
            }
            _ => {}
        }
        let children = files.children(&found).map_err(|_| Miss::Absent(None))?;
        let names = || children.keys().take(searched).map(String::as_str);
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
        kind = match children[name] {
            EntryKind::Link => files.follow(&found).ok_or(Miss::Absent(None))?,
            kind => kind,
        };
    }
    match (by_guess, by_case) {
        (true, _) => Err(Miss::Absent(Some(spelled(&found)))),
        (_, true) => Err(Miss::Case(spelled(&found))),
        _ => Ok((found, kind)),
    }
}
