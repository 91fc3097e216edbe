//! Plugins that reach into each other's folders with `../NAME/`, which must therefore keep that name.

use std::path::Path;

use plugspec_runtime::internal::{Keyword, Occasion, Reading, SharedFiles, resolve_path};
use plugspec_runtime::{EntryKind, FormatHandle};

use crate::files::read_from;

/// A plugin may lie in a crowded folder, such as that of downloads.
const MOST_NEIGHBOURS: usize = 1024;

/// Whether a plugin beside `folder` names a file in it.
pub(super) fn is_named_by_a_neighbour(
    files: &SharedFiles,
    format: &FormatHandle,
    folder: &Path,
) -> bool {
    let Some((parent, name)) = folder.parent().zip(folder.file_name()) else { return false };
    let entries = files.list(parent).unwrap_or_default().into_iter();
    let neighbours = entries.filter(|(own, kind)| *kind != EntryKind::File && own != name);
    let names_it = |path: &str| matches!(resolve_path(path)[..], ["..", own, ..] if name == own);
    neighbours.take(MOST_NEIGHBOURS).any(|(neighbour, _)| {
        let manifest = parent.join(neighbour).join(format.file_name());
        let Some(Ok(bytes)) = files.is_file(&manifest).then(|| read_from(files, &manifest)) else {
            return false;
        };
        let document = Reading::new(&bytes, format.syntax());
        let inspection = format.engine().inspect(Occasion::default(), &document);
        let paths =
            inspection.claims().iter().filter(|claim| matches!(claim.keyword, Keyword::Path(_)));
        paths.filter_map(|claim| claim.node.as_str()).any(names_it)
    })
}
