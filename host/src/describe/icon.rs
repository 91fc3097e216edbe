//! The image that a manifest declares with `x-image-file`.

use plugspec_runtime::internal::{Inspection, Keyword, resolve_path, select};

use crate::claims::is_svg;
use crate::extension::Subject;

/// An image file of a package.
#[derive(Clone, Debug)]
pub struct Icon {
    /// By its content.
    pub media_type: &'static str,
    /// The whole file.
    pub bytes: Vec<u8>,
}

/// Only a file that would be packed counts, so no path or link leads out of the plugin.
pub(super) fn find(subject: &Subject, inspection: &Inspection) -> Option<Icon> {
    let package = subject.package()?;
    inspection.claims().iter().find_map(|claim| {
        let Keyword::Image(image) = claim.keyword else { return None };
        select(claim.node, image.path).into_iter().find_map(|node| {
            let bytes = package.read(&resolve_path(node.as_str()?).join("/")).ok()?;
            let media_type = match infer::get(&bytes).map(|kind| kind.mime_type()) {
                Some(known) if known.starts_with("image/") => known,
                _ if image.svg && is_svg(&bytes) => "image/svg+xml",
                _ => return None,
            };
            Some(Icon { media_type, bytes })
        })
    })
}
