//! The paths in a manifest: what could stand there, and where they lead.

use std::collections::HashMap;
use std::ops::Range;
use std::path::PathBuf;

use plugspec_codegen::{Offer, Place};
use plugspec_host::internal::join;
use plugspec_runtime::EntryKind;
use plugspec_runtime::internal::{Keyword, ParentSegments, Path, PathKind, Reading, resolve_path};

use super::manifest::Manifest;
use super::spot::Spot;
use super::suggestion::Sort;

/// The entries of the folder that has been typed so far. One that only leads on ends in a slash.
pub(super) fn offers(
    manifest: Manifest,
    spot: &Spot,
    place: &Place,
    base: &str,
    keyword: &Path,
) -> Vec<(Sort, Offer)> {
    let (folder, start) =
        spot.typed().split_at(spot.typed().rfind('/').map_or(0, |slash| slash + 1));
    let leaves = resolve_path(&join(base, folder)).first() == Some(&"..");
    let listed = manifest.locate(&join(base, folder));
    let listed = listed.filter(|_| !leaves || keyword.parent == ParentSegments::Allowed);
    let Some((files, listed)) = manifest.files.zip(listed) else { return Vec::new() };

    let mut entries = files.list(&listed).unwrap_or_default();
    entries.sort_by(|a, b| a.0.cmp(&b.0));
    let entries = entries.into_iter().filter_map(|(name, kind)| {
        let (own, name) = (listed.join(&name), name.into_string().ok()?);
        let is_hidden = name.starts_with('.') && !start.starts_with('.');
        let is_folder =
            kind == EntryKind::Folder || (kind == EntryKind::Link && files.is_folder(&own));
        (!is_hidden && own != manifest.path).then(|| (format!("{folder}{name}"), is_folder))
    });
    // With the cursor in its middle, what stands there lies deeper than the rest.
    let standing =
        manifest.locate(&join(base, spot.written())).filter(|_| spot.written() != spot.typed());
    let standing = standing.and_then(|path| files.metadata(&path).ok());
    let standing =
        standing.map(|found| (spot.written().to_owned(), found.kind == EntryKind::Folder));

    let offer = |(path, is_folder): (String, bool)| {
        let is_of_kind =
            keyword.kind == PathKind::Any || is_folder == (keyword.kind == PathKind::Folder);
        let fits = is_of_kind && place.accepts(Reading::of_value(&path.as_str().into()).root());
        match is_folder {
            true if fits => Some((Sort::Folder, Offer::of(path))),
            true => Some((Sort::Folder, Offer::of(path + "/"))),
            false => fits.then(|| (Sort::File, Offer::of(path))),
        }
    };
    entries.chain(standing).filter_map(offer).collect()
}

/// Each path that leads to something, by the span of its text.
pub(crate) fn links(manifest: Manifest) -> Vec<(Range<usize>, PathBuf)> {
    let Some((document, files)) = manifest.reading().zip(manifest.files) else { return Vec::new() };
    let (inspection, mut found, mut links) =
        (manifest.inspect(&document), HashMap::new(), Vec::new());
    for claim in inspection.claims() {
        let (Keyword::Path(keyword), Some(written)) = (claim.keyword, claim.node.as_str()) else {
            continue;
        };
        let Some(base) = inspection.base_of(claim.node, keyword).filter(|_| !written.is_empty())
        else {
            continue;
        };
        let target = found.entry(join(base, written)).or_insert_with_key(|path| {
            let of_module: &[_] = if keyword.as_module { &[".js", "/index.js"] } else { &[] };
            let endings = [""].iter().chain(keyword.suffixes).chain(of_module);
            let mut paths =
                endings.filter_map(|ending| manifest.locate(&format!("{path}{ending}")));
            paths
                .clone()
                .find(|path| files.is_file(path))
                .or_else(|| paths.find(|path| files.is_folder(path)))
        });
        let span = claim.node.span();
        let quotes = usize::from(manifest.text[span.clone()].starts_with(['"', '\'']));
        links.extend(target.clone().map(|target| (span.start + quotes..span.end - quotes, target)));
    }
    links.sort_by_key(|(span, _)| span.start);
    links.dedup();
    links
}
