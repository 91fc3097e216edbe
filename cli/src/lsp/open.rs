//! One file that is open in the editor, and what it has been found to be.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Uri;
use plugspec_codegen::{Generator, Opened};
use plugspec_host::FileReport;
use plugspec_runtime::internal::schema_syntax;
use plugspec_runtime::{FormatHandle, Report, Syntax};

use super::params;
use super::text::Text;
use crate::program::syntax_of;
use crate::settings::Finder;

pub(super) struct Open {
    pub uri: Uri,
    pub path: PathBuf,
    pub is_on_disk: bool,
    pub text: Text,
    pub version: Option<i32>,
    pub verdict: Verdict,
    /// Why it could not be checked.
    pub fault: Option<String>,
}

#[derive(Default)]
pub(super) struct Verdict {
    pub role: Role,
    pub report: Report,
    /// What was found in scripts, schemas and settings.
    pub elsewhere: Vec<FileReport>,
}

/// What a file is to us.
pub(super) enum Role {
    Manifest {
        format: FormatHandle,
        /// `None` for a built-in format.
        schema: Option<Arc<Opened>>,
        /// The schema's file, if nothing but the manifest itself names it.
        self_named: Option<PathBuf>,
        /// The rules that the settings silence.
        allowed: Vec<String>,
    },
    Settings,
    Schema {
        generator: Box<Generator>,
        /// Otherwise it has nothing of ours in it yet, and gets help but no findings.
        is_ours: bool,
    },
    /// A script, say. It may belong to the plugin of one of the `manifests`.
    Other {
        manifests: Vec<PathBuf>,
    },
}

impl Default for Role {
    fn default() -> Self {
        Self::Other { manifests: Vec::new() }
    }
}

/// The path of a URI, and whether it is one on disk.
pub(super) fn path_of(uri: &str) -> Option<(PathBuf, bool)> {
    let url = url::Url::parse(uri).ok()?;
    let on_disk = url.to_file_path().ok().filter(|_| url.scheme() == "file");
    let is_on_disk = on_disk.as_ref().is_some_and(|path| path.parent().is_some_and(Path::is_dir));
    Some((on_disk.unwrap_or_else(|| url.path().into()), is_on_disk))
}

impl Open {
    /// `None` if the URI is malformed.
    pub fn new(uri: &str, text: &str) -> Option<Self> {
        let (path, is_on_disk) = path_of(uri)?;
        Some(Self {
            uri: params::uri(uri)?,
            path,
            is_on_disk,
            text: Text::new(text),
            version: None,
            verdict: Verdict::default(),
            fault: None,
        })
    }

    pub fn file_name(&self) -> Option<&str> {
        self.path.file_name()?.to_str()
    }

    /// The folder whose settings hold for it. Empty if it is not on disk.
    pub fn folder(&self) -> &Path {
        self.path.parent().filter(|_| self.is_on_disk).unwrap_or(Path::new(""))
    }

    /// Whether its own report is all that is shown in it.
    pub fn is_judged(&self) -> bool {
        !matches!(self.verdict.role, Role::Other { .. } | Role::Schema { is_ours: false, .. })
    }

    /// Its format, if it is a manifest.
    pub fn format(&self) -> Option<&FormatHandle> {
        match &self.verdict.role {
            Role::Manifest { format, .. } => Some(format),
            _ => None,
        }
    }

    /// Whether it is a manifest, and the file at `path` lies in its plugin's folder.
    pub fn surrounds(&self, path: &Path) -> bool {
        self.format().is_some() && self.is_on_disk && path.starts_with(self.folder())
    }

    /// What it has found in other files, each with its absolute path.
    pub fn reports_elsewhere(
        &self,
        finder: &Finder,
    ) -> impl Iterator<Item = (PathBuf, &FileReport)> {
        self.verdict.elsewhere.iter().map(|file| (finder.absolute(&file.path), file))
    }

    pub fn syntax(&self) -> Option<Syntax> {
        let by_name = Syntax::of_file(self.file_name()?);
        match &self.verdict.role {
            Role::Manifest { format, .. } => Some(syntax_of(format, &self.path)),
            Role::Settings => Some(Syntax::Toml),
            Role::Schema { .. } => Some(schema_syntax(&self.path)),
            Role::Other { .. } => by_name,
        }
    }
}
