//! File names, judged for every operating system at once.

use std::collections::HashMap;

use icu_normalizer::ComposingNormalizer;
use plugspec_runtime::internal::{Finding, builtin, listing, quoted};

use super::split;

/// What a name is to a file system that ignores case and composition.
pub(crate) fn folded(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { composed(&name.to_lowercase()) }
}

fn composed(name: &str) -> String {
    ComposingNormalizer::new_nfc().normalize(name).into_owned()
}

/// What to say of two different names that look the same.
pub(crate) fn look_alike(one: &str, other: &str) -> Option<&'static str> {
    (composed(one) == composed(other)).then_some(
        "the two differ only in Unicode normalisation, that is, in how their accents are encoded",
    )
}

/// Why one segment cannot be a file's name everywhere.
pub(crate) fn flaw(name: &str) -> Option<&'static str> {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    let is_device = matches!(
        stem.as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'1'..=b'9']
            | [b'l', b'p', b't', b'1'..=b'9']
    );
    Some(match name {
        "" => "has an empty name",
        _ if name.trim() == ".." => "has a `..` segment, which leads out of its folder",
        _ if name.contains(char::REPLACEMENT_CHARACTER) => {
            "has a name that is not UTF-8, which each system reads differently"
        }
        _ if name.contains(|c: char| c.is_ascii_control()) => "has a control character in its name",
        _ if name.contains(['<', '>', ':', '"', '|', '?', '*', '\\', '/']) => {
            "has a character that Windows forbids in names"
        }
        _ if name.ends_with(['.', ' ']) => {
            "has a name that ends in a dot or space, which Windows drops"
        }
        _ if name.len() > 255 => "has a name longer than 255 bytes",
        _ if is_device => "has the name of a Windows device",
        _ => return None,
    })
}

/// One finding for each pair. What lies inside two colliding folders is not reported again.
pub(crate) fn collisions<'a>(paths: impl Iterator<Item = &'a str>) -> Vec<Finding> {
    let mut seen = HashMap::new();
    let clashes = paths.filter_map(|path| {
        let (folder, name) = split(path);
        let first = *seen.entry((folder, folded(name))).or_insert(path);
        let message = || {
            let remark =
                look_alike(first, path).map(|words| format!("; {words}")).unwrap_or_default();
            format!(
                "{} and {} are the same name on Windows and macOS{remark}",
                quoted(first),
                quoted(path)
            )
        };
        (first != path).then(|| Finding::unplaced(&builtin::NAME_COLLISION, message()))
    });
    clashes.collect()
}

/// The first few of many names.
pub(crate) fn examples(names: &[impl AsRef<str>]) -> String {
    let rest = (names.len() > 3).then(|| format!("{} more", names.len() - 3));
    listing(names.iter().take(3).map(|name| quoted(name.as_ref())).chain(rest), "and")
}
