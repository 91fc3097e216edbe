//! Why a schema or the settings cannot be used.

use std::sync::Arc;

use plugspec_codegen::{Error, FileProblems};
use plugspec_host::FileReport;

/// What is wrong with a schema or with `plugspec.toml`. Every file that needs it gets the same.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// Empty if there is no place to show.
    pub files: Arc<[FileReport]>,
    pub message: String,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { files: reports(error.files().to_vec()).into(), message: error.to_string() }
    }
}

/// The reports that an error stands for. Empty if it has only its message.
pub(crate) fn reports_in(error: &anyhow::Error) -> &[FileReport] {
    match (error.downcast_ref(), error.downcast_ref::<Fault>()) {
        (Some(plugspec_host::Error::Invalid(files)), _) => files,
        (_, Some(fault)) => &fault.files,
        _ => &[],
    }
}

pub(crate) fn reports(problems: Vec<FileProblems>) -> Vec<FileReport> {
    problems.into_iter().map(|one| FileReport::new(one.path, None, one.report, &one.text)).collect()
}
