//! `x-image-file`: a file is an image, by its first bytes and its stated size.

use plugspec_runtime::internal::{Claim, Finding, Image, select};

use super::Evidence;

/// Enough for the metadata that may come before an image's size.
const HEAD: usize = 1 << 20;

pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &Image) -> Vec<Finding> {
    let finding = |node| {
        let complaint = match evidence.place.files.read_start(&evidence.file(node)?, HEAD) {
            Ok(head) => complaint(&head, keyword.svg)?.to_owned(),
            Err(error) => format!("cannot be read: {error}"),
        };
        Some(Finding::worded(claim.rule, node, &complaint, String::new))
    };
    select(claim.node, keyword.path).into_iter().filter_map(finding).collect()
}

fn complaint(head: &[u8], takes_svg: bool) -> Option<&'static str> {
    if imagesize::image_type(head).is_ok() {
        let is_sound =
            head.len() == HEAD || imagesize::blob_size(head).is_ok_and(|size| size.width > 0);
        return (!is_sound).then_some("is a damaged image");
    }
    match (is_svg(head), head.is_empty()) {
        (true, _) => (!takes_svg).then_some("is SVG, which the host cannot draw"),
        (_, true) => Some("is an empty file"),
        _ => Some("is not an image"),
    }
}

pub(crate) fn is_svg(head: &[u8]) -> bool {
    let text = String::from_utf8_lossy(head);
    text.trim_start_matches('\u{feff}').trim_start().starts_with('<')
        && text.contains("<svg")
        && !text.contains("<html")
}
