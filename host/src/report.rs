//! What a check gives for one file.

use std::path::PathBuf;

use plugspec_runtime::{Format, FormatHandle, Report};

/// The report on one manifest or script, or on an archive as a whole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FileReport {
    /// The file. Inside an archive: the archive's path, then the entry's name.
    pub path: PathBuf,
    /// `None` if the file is too damaged to tell, or is of a format that is not described.
    /// For a schema that was compiled at run time, the
    /// reference is good while this report or a [`FormatHandle`] lives; `FormatHandle::from` makes one.
    pub format: Option<&'static Format>,
    /// What was found.
    pub report: Report,
    /// The decoded text that the report's spans index. Empty if there are no diagnostics.
    pub text: String,
    /// The reports on the plugin's other files that have findings: its scripts, and any that an
    /// extension names. Where a function gives a list of reports, they follow their manifest's in
    /// that list instead.
    pub scripts: Vec<FileReport>,
    /// What this build could not check in the plugin.
    #[doc(hidden)]
    pub skipped: Skipped,
    /// Keeps `format` alive.
    handle: Option<FormatHandle>,
}

/// The checks that a plugin needed, and that this build lacks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Skipped {
    /// Its scripts were searched for names, and not parsed.
    pub scripts: bool,
    /// Its WebAssembly components and native libraries were not read.
    pub binaries: bool,
}

impl FileReport {
    /// Whether neither the manifest nor one of its scripts has an error.
    pub fn is_valid(&self) -> bool {
        self.report.is_valid() && self.scripts.iter().all(Self::is_valid)
    }

    /// This report, and then those on its scripts.
    pub fn flatten(mut self) -> Vec<Self> {
        let scripts = std::mem::take(&mut self.scripts);
        [self].into_iter().chain(scripts).collect()
    }

    #[doc(hidden)]
    pub fn new(path: PathBuf, handle: Option<&FormatHandle>, report: Report, text: &str) -> Self {
        let text = if report.diagnostics().is_empty() { "" } else { text }.to_owned();
        let format = handle.map(FormatHandle::as_static);
        let (scripts, skipped) = Default::default();
        Self { path, format, report, text, scripts, skipped, handle: handle.cloned() }
    }

    #[doc(hidden)]
    pub fn handle(&self) -> Option<&FormatHandle> {
        self.handle.as_ref()
    }
}
