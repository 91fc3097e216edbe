//! Checks manifests, alone or with their packages.

mod gather;
mod judge;

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use plugspec_runtime::internal::{Reading, Recognition, SharedFiles, as_relative, recognize};
use plugspec_runtime::{Files, Format, FormatHandle, Syntax};

pub(crate) use judge::Verdict;

use crate::error::Error;
use crate::extension::catalogue::PLAIN_INDEX;
use crate::extension::{Catalogue, Extension};
use crate::files::{Folder, Matchers, Place, Purpose};
use crate::report::FileReport;
use crate::set::{Member, PluginSet};

type Progress = Arc<dyn Fn(u64, u64) + Send + Sync>;
type AllowedAt = Arc<dyn Fn(&Path) -> Vec<String> + Send + Sync>;

/// How to check: which formats there are, and what to leave out.
#[derive(Clone)]
#[must_use]
pub struct Checker {
    pub(crate) formats: Vec<FormatHandle>,
    /// Whether the one format is assumed rather than recognised.
    pub(crate) is_forced: bool,
    pub(crate) files: SharedFiles,
    pub(crate) manifest_only: bool,
    pub(crate) allowed: Vec<String>,
    /// Gives the rules that are allowed for one file, beside those that are everywhere.
    pub(crate) allowed_at: Option<AllowedAt>,
    pub(crate) extensions: Vec<Arc<dyn Extension>>,
    /// The plugins among which each manifest is judged.
    pub(crate) set: Option<Arc<PluginSet>>,
    pub(crate) release: Option<String>,
    /// Off where a folder is taken as it is, so that its author must not hide a file from the check.
    pub(crate) follows_ignore_file: bool,
    /// Whether the plugin is packed for one target, so that its declared libraries do not count.
    pub(crate) replaces_libraries: bool,
    pub(crate) progress: Option<Progress>,
    pub(crate) matchers: Arc<Matchers>,
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker").field("formats", &self.formats).finish_non_exhaustive()
    }
}

impl Checker {
    /// Recognises manifests among `formats`, by file name and content.
    pub fn new(formats: &[&'static Format]) -> Self {
        Self::among(formats.iter().copied())
    }

    /// As [`Self::new`], for formats that may have been compiled at run time. The checker and its
    /// reports keep them alive.
    pub fn among(formats: impl IntoIterator<Item = impl Into<FormatHandle>>) -> Self {
        Self {
            formats: formats.into_iter().map(Into::into).collect(),
            is_forced: false,
            files: SharedFiles::default(),
            manifest_only: false,
            allowed: Vec::new(),
            allowed_at: None,
            extensions: Vec::new(),
            set: None,
            release: None,
            follows_ignore_file: true,
            replaces_libraries: false,
            progress: None,
            matchers: Arc::default(),
        }
    }

    /// Takes every manifest to be of `format`.
    pub fn assuming(format: &'static Format) -> Self {
        Self::only(format)
    }

    /// As [`Self::assuming`], for a format that may have been compiled at run time.
    pub fn only(format: impl Into<FormatHandle>) -> Self {
        Self { is_forced: true, ..Self::among([format]) }
    }

    /// Reads manifests and packages from `files` instead of the file system. What is packed or
    /// installed still goes to the file system.
    pub fn files(self, files: impl Files + 'static) -> Self {
        Self { files: SharedFiles::new(files), ..self }
    }

    /// Leaves a package's other files alone.
    pub fn manifest_only(self, manifest_only: bool) -> Self {
        Self { manifest_only, ..self }
    }

    /// Drops the findings of these rule ids, where they [can be](plugspec_runtime::Rule::can_be_allowed).
    /// A `*` in an id stands for any text.
    pub fn allow(mut self, rules: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.allowed.extend(rules.into_iter().map(Into::into));
        self
    }

    /// Also drops, in each file, the findings of the rules that `rules` gives for its path.
    #[doc(hidden)]
    pub fn allow_by_path(
        self,
        rules: impl Fn(&Path) -> Vec<String> + Send + Sync + 'static,
    ) -> Self {
        Self { allowed_at: Some(Arc::new(rules)), ..self }
    }

    /// The rules that are silenced in the file at `path`.
    #[doc(hidden)]
    pub fn allowed_in(&self, path: &Path) -> Cow<'_, [String]> {
        match &self.allowed_at {
            Some(rules) => [self.allowed.clone(), rules(path)].concat().into(),
            None => self.allowed.as_slice().into(),
        }
    }

    /// Also runs `extension` on each plugin of its format that is checked, packed or installed.
    pub fn extension(mut self, extension: impl Extension + 'static) -> Self {
        self.extensions.push(Arc::new(extension));
        self
    }

    /// What lists the archives of `format`: an extension's catalogue, or else the plain index.
    #[doc(hidden)]
    pub fn catalogue_of(&self, format: &Format) -> Option<&dyn Catalogue> {
        self.extensions_of(format).find_map(Extension::catalogue).or(PLAIN_INDEX)
    }

    pub(crate) fn extensions_of<'c>(
        &'c self,
        format: &Format,
    ) -> impl Iterator<Item = &'c dyn Extension> + use<'c> {
        let id = format.id();
        self.extensions.iter().map(|one| &**one).filter(move |one| one.format() == id)
    }

    /// Also judges each manifest by its relations to the plugins of `set`.
    #[doc(hidden)]
    pub fn in_set(self, set: Arc<PluginSet>) -> Self {
        Self { set: Some(set), follows_ignore_file: false, ..self }
    }

    /// Also reports what one [release](Format::host_releases) of the host refuses or ignores.
    /// Checking, packing or installing a plugin of a format that does not know it is an error.
    pub fn host_release(self, name: impl Into<String>) -> Self {
        Self { release: Some(name.into()), ..self }
    }

    /// The same choices, without a release of the host.
    #[doc(hidden)]
    pub fn for_any_release(self) -> Self {
        Self { release: None, ..self }
    }

    /// Fails if a release is named that none of `formats` knows.
    #[doc(hidden)]
    pub fn require_release(&self, formats: &[&FormatHandle]) -> Result<(), Error> {
        // A catalogue is the same for every release.
        let formats =
            Vec::from_iter(formats.iter().filter(|format| format.facts().archives.is_none()));
        let is_unknown = |name: &&String| {
            !formats.is_empty() && formats.iter().all(|format| !format.facts().has_release(name))
        };
        match self.release.as_ref().filter(is_unknown) {
            Some(name) => {
                let formats = formats.iter().map(|format| format.as_static()).collect();
                Err(Error::UnknownRelease { name: name.clone(), formats })
            }
            None => Ok(()),
        }
    }

    /// The same choices, for manifests that are all of `format`.
    #[doc(hidden)]
    pub fn for_format(&self, format: &FormatHandle) -> Self {
        Self { formats: vec![format.clone()], is_forced: true, ..self.clone() }
    }

    /// The same choices, for manifests that are recognised among `formats`.
    #[doc(hidden)]
    pub fn for_formats(&self, formats: Vec<FormatHandle>) -> Self {
        Self { formats, is_forced: false, ..self.clone() }
    }

    /// Calls `report` with the bytes done and the total, while a package is read or copied.
    pub fn on_progress(self, report: impl Fn(u64, u64) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Checks `bytes` as the manifest at `path`, which need not be saved. With `in_folder`, the
    /// plugin's other files are checked too. `None` if it is of no known format.
    pub fn check_bytes(&self, path: &Path, bytes: &[u8], in_folder: bool) -> Option<FileReport> {
        let (format, document) =
            self.read(path.file_name().and_then(|name| name.to_str()), bytes)?;
        let folder = (in_folder && !self.manifest_only).then(|| Folder::around(&self.files, path));
        let place = folder.as_ref().map(|folder| Place {
            files: folder,
            root: "",
            purpose: Purpose::Check,
        });
        Some(self.judge(path.to_owned(), format, &document, place, Vec::new()).report)
    }

    /// Checks bytes that have no file name, such as standard input.
    #[doc(hidden)]
    pub fn check_nameless(&self, label: &Path, bytes: &[u8]) -> Option<FileReport> {
        let (format, document) = self.read(None, bytes)?;
        Some(self.judge(label.to_owned(), format, &document, None, Vec::new()).report)
    }

    /// What a set needs to know of the manifest at `path`. `None` if it is of no known format.
    pub(crate) fn member(&self, path: &Path, bytes: &[u8]) -> Option<Member> {
        let (format, document) =
            self.read(path.file_name().and_then(|name| name.to_str()), bytes)?;
        Some(Member::new(path, format?, &self.inspect(format?, &document, None)))
    }

    /// The distinct names of manifest files.
    #[doc(hidden)]
    pub fn file_names(&self) -> Vec<&'static str> {
        let mut names: Vec<_> =
            self.formats.iter().flat_map(|format| format.file_names()).copied().collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Whether a path is a folder, or is named like an archive.
    #[doc(hidden)]
    pub fn is_package(&self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        let mut known = self.formats.iter().flat_map(|format| format.facts().package.extensions);
        extension.eq_ignore_ascii_case("zip")
            || known.any(|known| extension.eq_ignore_ascii_case(known))
            || self.files.is_folder(path)
    }

    /// Reads a manifest once, and says whose it is: `Some(None)` if it is too damaged to tell, or of
    /// a format that is only related to one of these.
    #[doc(hidden)]
    pub fn read<'b>(
        &self,
        file_name: Option<&str>,
        bytes: &'b [u8],
    ) -> Option<(Option<&FormatHandle>, Reading<'b>)> {
        if let ([format], true) = (&self.formats[..], self.is_forced) {
            return Some((
                Some(format),
                Reading::new(bytes, format.syntax_of(file_name.unwrap_or_default())),
            ));
        }
        let mut damaged = None;
        for syntax in Syntax::ALL {
            let fits = |format: &&FormatHandle| {
                format.syntax_of(file_name.unwrap_or_default()) == syntax
                    && file_name.is_none_or(|name| format.file_names().contains(&name))
            };
            let candidates: Vec<_> = self.formats.iter().filter(fits).collect();
            if candidates.is_empty() {
                continue;
            }
            let document = Reading::new(bytes, syntax);
            match recognize(&candidates, &document) {
                Recognition::Format(format) => return Some((Some(format), document)),
                Recognition::Damaged => damaged = damaged.or(Some((None, document))),
                Recognition::Foreign
                    if as_relative(&self.formats, file_name, &document).is_some() =>
                {
                    return Some((None, document));
                }
                // Sound JSON is not also damaged Lua.
                Recognition::Foreign if !document.is_broken() => return None,
                Recognition::Foreign => {}
            }
        }
        damaged
    }

    pub(crate) fn advance(&self, done: u64, total: u64) {
        self.progress.iter().for_each(|report| report(done, total));
    }
}
