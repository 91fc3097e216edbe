//! What a check gives for one file.

use std::path::PathBuf;

use plugspec_runtime::{Format, Report};

/// The report on one manifest, or on an archive as a whole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FileReport {
    /// The file. Inside an archive: the archive's path, then the entry's name.
    pub path: PathBuf,
    /// `None` if the file is too damaged to tell.
    pub format: Option<&'static Format>,
    /// What was found.
    pub report: Report,
    /// The decoded text that the report's spans index. Empty if there are no diagnostics.
    pub text: String,
}
