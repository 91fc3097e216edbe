//! What plugspec itself leaves in a plugin's folder, and is no part of the plugin.

use plugspec_runtime::internal::EditorHint;
use plugspec_runtime::{Format, FormatHandle};

use super::{EntryKind, PackageFiles, join, split};

/// The author's globs of what is not packed.
pub(crate) const IGNORE_FILE: &str = ".plugspecignore";
/// How the name of each of our temporary files and folders starts.
pub const TEMPORARY_PREFIX: &str = ".plugspec-staging-";

/// The file that `init` writes for editors.
pub fn editor_file(format: &Format) -> String {
    match format.syntax().editor_hint() {
        EditorHint::TypeAnnotation => format!("{}.meta.lua", format.id()),
        EditorHint::Comment(_) | EditorHint::SchemaKey => format!("{}.schema.json", format.id()),
    }
}

/// Tells what earlier runs of `pack` and `catalog` have written.
#[derive(Clone, Copy)]
pub(crate) struct Outputs<'a> {
    pub files: &'a dyn PackageFiles,
    pub format: &'a FormatHandle,
    /// The usual names of the format's catalogue.
    pub catalogues: &'a [&'a str],
}

impl Outputs<'_> {
    /// Whether an entry is one of them, or a folder that holds nothing else.
    pub fn has(self, path: &str, kind: EntryKind) -> bool {
        if kind == EntryKind::File {
            return self.has_file(path);
        }
        let Some(children) = self.files.children(path).ok().filter(|_| kind == EntryKind::Folder)
        else {
            return false;
        };
        let is_ours = |(name, kind): (&String, &EntryKind)| {
            name.starts_with(TEMPORARY_PREFIX) || self.has(&join(path, name), *kind)
        };
        !children.is_empty() && children.iter().all(is_ours)
    }

    fn has_file(self, path: &str) -> bool {
        let (folder, name) = split(path);
        if !self.catalogues.contains(&name) {
            return self.is_archive(path.strip_suffix(".sha256").unwrap_or(path));
        }
        let beside = self.files.children(folder).unwrap_or_default();
        beside.keys().any(|other| self.is_archive(&join(folder, other)))
    }

    fn is_archive(self, path: &str) -> bool {
        let extensions = self.format.facts().package.extensions;
        let is_named = path
            .rsplit_once('.')
            .is_some_and(|(_, own)| extensions.iter().any(|known| own.eq_ignore_ascii_case(known)));
        is_named
            && (self.files.kind(&format!("{path}.sha256")).is_some()
                || is_staged_by_process_id(split(path).1)
                || self.starts_as_ours(path).is_some())
    }

    /// `pack` puts a manifest first, with the earliest date that a ZIP file can state.
    fn starts_as_ours(self, path: &str) -> Option<()> {
        const EARLIEST: [u8; 4] = [0, 0, 0x21, 0];
        self.files.kind(path).filter(|kind| *kind == EntryKind::File)?;
        let head = self.files.read_start(path, 2 << 10).ok()?;
        let (header, rest) = head.split_first_chunk::<30>()?;
        let name = rest.get(..u16::from_le_bytes([header[26], header[27]]).into())?;
        let is_manifest = self.format.file_names().contains(&split(str::from_utf8(name).ok()?).1);
        (header.starts_with(b"PK\x03\x04") && header[10..14] == EARLIEST && is_manifest)
            .then_some(())
    }
}

/// An earlier release of `pack` leaves a `.1234.NAME` when it is interrupted.
fn is_staged_by_process_id(name: &str) -> bool {
    let number = name.strip_prefix('.').and_then(|rest| rest.split_once('.'));
    number.is_some_and(|(number, _)| number.parse::<u32>().is_ok())
}
