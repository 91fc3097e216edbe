//! One file that is open in the editor, and what checking it finds.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Uri;
use plugspec_codegen::Opened;
use plugspec_host::{Checker, FileReport};
use plugspec_runtime::internal::rewrite;
use plugspec_runtime::{FormatHandle, Report, Syntax};

use super::diagnostics::Findings;
use super::params;
use super::text::Text;
use crate::fault::{Fault, reports};
use crate::program::syntax_of;
use crate::settings::{self, FILE_NAME, Finder};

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
    /// `None` if the file is not one of ours.
    pub format: Option<FormatHandle>,
    /// `None` for a built-in format.
    pub schema: Option<Arc<Opened>>,
    /// The rules that the settings silence.
    pub allowed: Vec<String>,
    pub report: Report,
    /// What was found in scripts, schemas and settings.
    pub elsewhere: Vec<FileReport>,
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

    pub fn has_diagnostics(&self) -> bool {
        !self.verdict.report.diagnostics().is_empty()
    }

    pub fn findings(&self, source: &'static str) -> Findings<'_> {
        Findings { source, uri: &self.uri, text: &self.text, report: &self.verdict.report }
    }

    /// The text after the format's migrations, if any applies and can be done.
    pub fn migrated(&self) -> Option<String> {
        let format =
            self.verdict.format.as_ref().filter(|one| !one.facts().migrations.is_empty())?;
        let (bytes, syntax) = (self.text.body().as_bytes(), syntax_of(format, &self.path));
        Some(rewrite(format.engine(), bytes, syntax, &self.verdict.allowed).ok()??.text)
    }

    /// Checks the text under the settings of its folder.
    pub fn judge(&self, finder: &Finder) -> Result<Verdict, Fault> {
        if finder.is_settings(&self.path) || self.path.ends_with(FILE_NAME) {
            return Ok(self.judge_as_settings());
        }
        let folder = self.path.parent().filter(|_| self.is_on_disk);
        let settings = finder.of(folder.unwrap_or(Path::new("")))?;
        let allowed = settings.allowed_in(&self.path);
        let mut verdict = Verdict { allowed, ..Verdict::default() };

        // The author of a schema gets all its warnings.
        if let Some(index) = settings.schema_at(&self.path)
            && let Some(schema) = &settings.schema(index)?.opened
        {
            verdict.elsewhere = reports(schema.warnings());
        }
        if settings.excludes(&self.path) {
            return Ok(verdict);
        }
        let mapped = settings.mapped(&self.path)?;
        verdict.schema = mapped.and_then(|chosen| chosen.opened.clone());
        // The author of a manifest gets those that mean a check is skipped.
        if let Some(schema) = &verdict.schema {
            verdict.elsewhere = reports(schema.skipped_checks());
        }
        let checker = mapped.map_or(&settings.checker, |chosen| &chosen.checker);
        // The registry is read only once a file of ours is open in it.
        let is_ours = || checker.read(self.file_name(), self.text.as_str().as_bytes()).is_some();
        let set = (settings.is_in_registry(&self.path) && is_ours()).then(|| settings.plugin_set());
        let in_registry = set.transpose()?.map(|set| checker.clone().in_set(set));
        if let Some(file) = self.check_as_manifest(in_registry.as_ref().unwrap_or(checker)) {
            verdict.format = file.handle().cloned();
            verdict.report = file.report;
            verdict.elsewhere.extend(file.scripts);
        }
        Ok(verdict)
    }

    fn file_name(&self) -> Option<&str> {
        self.path.file_name()?.to_str()
    }

    fn judge_as_settings(&self) -> Verdict {
        let schema = settings::own_format();
        Verdict {
            format: Some(schema.format.clone()),
            schema: Some(schema.clone()),
            report: schema.format.check_as(Syntax::Toml, self.text.as_str().as_bytes()),
            ..Verdict::default()
        }
    }

    /// `None` if it is another ecosystem's. Text that is too damaged to tell keeps its last format.
    fn check_as_manifest(&self, checker: &Checker) -> Option<FileReport> {
        let check = |checker: &Checker| {
            checker.check_bytes(&self.path, self.text.as_str().as_bytes(), self.is_on_disk)
        };
        let file = check(checker)?;
        match file.format {
            Some(_) => Some(file),
            None => check(&checker.for_format(self.verdict.format.as_ref()?)),
        }
    }
}
