//! The schema that a file names for itself, in `$schema` or in a comment at its top.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Node, Reading, SCHEMA_KEY};
use url::Url;

use super::file::locate;

pub(crate) enum NamedSchema {
    Local(PathBuf),
    /// An address, from which nothing is ever fetched.
    Remote(String),
}

impl NamedSchema {
    /// `text` is that of the file at `path`.
    pub fn of(path: &Path, text: &str) -> Option<Self> {
        let of_key = || {
            let syntax = Syntax::of_file(&path.to_string_lossy()).unwrap_or(Syntax::Json);
            let document =
                text.contains(SCHEMA_KEY).then(|| Reading::as_written(text.to_owned(), syntax))?;
            document.root().get(SCHEMA_KEY).and_then(Node::as_str).map(str::to_owned)
        };
        let name = in_comment(text).map(str::to_owned).or_else(of_key)?;
        let name = Some(name.trim_end_matches('#')).filter(|name| !name.is_empty())?;
        Some(local(path.parent()?, name).map_or_else(|| Self::Remote(name.to_owned()), Self::Local))
    }
}

/// What the comment of the YAML or the TOML language server names, among the first lines.
fn in_comment(text: &str) -> Option<&str> {
    let lines =
        text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty() && *line != "---");
    let mut comments = lines.map_while(|line| line.strip_prefix('#'));
    comments.find_map(|comment| {
        let of_yaml = || {
            let options = comment.trim_start().strip_prefix("yaml-language-server")?;
            Some(options.split_once("$schema=")?.1)
        };
        comment.strip_prefix(":schema ").or_else(of_yaml).map(str::trim)
    })
}

/// `None` for an address on another machine, which a path of Windows can be too.
fn local(folder: &Path, name: &str) -> Option<PathBuf> {
    // The scheme of one letter is a drive.
    match Url::parse(name).ok().filter(|url| url.scheme().len() > 1) {
        Some(url) if url.scheme() == "file" && url.host().is_none() => {
            url.to_file_path().ok().filter(|_| !url.path().starts_with("//"))
        }
        Some(_) => None,
        None => {
            let decoded = percent_decode_str(name).decode_utf8_lossy();
            if decoded.replace('\\', "/").starts_with("//") {
                return None;
            }
            let as_it_is = Some(locate(folder, name)).filter(|path| path.is_file());
            Some(as_it_is.unwrap_or_else(|| locate(folder, &decoded)))
        }
    }
}
