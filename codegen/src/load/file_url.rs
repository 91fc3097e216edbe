//! Paths as `file:` URLs and back, also where the `url` crate knows no paths.

use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;
use url::Url;

/// The URL of a path from the root.
pub(super) fn url_of(path: &Path) -> Url {
    #[cfg(any(unix, windows))]
    if let Ok(url) = Url::from_file_path(path) {
        return url;
    }
    let names = path.components().filter(|component| matches!(component, Component::Normal(_)));
    let mut url = Url::parse("file:///").expect("it is a URL");
    if let Ok(mut segments) = url.path_segments_mut() {
        segments.pop_if_empty().extend(names.map(|name| name.as_os_str().to_string_lossy()));
    }
    url
}

/// `None` for a file on another machine.
pub(super) fn path_of(url: &Url) -> Option<PathBuf> {
    #[cfg(any(unix, windows))]
    if let Ok(path) = url.to_file_path() {
        return Some(path);
    }
    let path = percent_decode_str(url.path()).decode_utf8_lossy();
    url.host().is_none().then(|| path.into_owned().into())
}
