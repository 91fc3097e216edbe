//! Paths as the globs of the settings see them.

use std::path::{Component, Path, PathBuf};

/// The folders at which globs start.
#[derive(Clone)]
pub(super) struct Roots {
    /// That of the settings' file.
    pub own: PathBuf,
    /// For what lies outside it, if the file was named outright.
    pub other: Option<PathBuf>,
}

impl Roots {
    pub fn relative<'p>(&self, absolute: &'p Path) -> Option<&'p Path> {
        [&self.own].into_iter().chain(&self.other).find_map(|root| absolute.strip_prefix(root).ok())
    }
}

/// `path` from the root, with `..` folded.
pub(super) fn absolute(current: &Path, path: &Path) -> PathBuf {
    let mut absolute = PathBuf::new();
    for component in current.join(path).components() {
        if component == Component::ParentDir {
            _ = absolute.pop()
        } else {
            absolute.push(component)
        }
    }
    absolute
}
