//! Why a job could not be done.

use std::io;
use std::path::{Path, PathBuf};

use plugspec_runtime::Format;

use crate::report::FileReport;

/// Why a job could not be done. A mistake that a check finds is a diagnostic, not an `Error`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file system refused.
    #[error("cannot {action} `{}`: {cause}", path.display())]
    Io {
        /// What was tried, such as "read".
        action: &'static str,
        /// On what.
        path: PathBuf,
        /// The system's reason.
        cause: io::Error,
    },
    /// It neither is nor holds a manifest of a known format.
    #[error("`{}` neither is nor holds a manifest of a known format", .0.display())]
    Unrecognized(PathBuf),
    /// The job needs a valid plugin, and these reports have errors.
    #[error("{}", first_error(.0))]
    Invalid(Vec<FileReport>),
    /// The format needs an opt-in to install a lower version.
    #[error("`{id}` is installed at version {installed}, and {offered} is lower")]
    Downgrade {
        /// The plugin.
        id: String,
        /// Its installed version.
        installed: String,
        /// The version in the package.
        offered: String,
    },
    /// No installed plugin has this id.
    #[error("no plugin with the id `{0}` is installed")]
    NotInstalled(String),
    /// The format's schema does not list this release of its host.
    #[error("`{name}` is not a known release; {}", known_releases(formats))]
    UnknownRelease {
        /// The name that was given.
        name: String,
        /// The formats that do not know it.
        formats: Vec<&'static Format>,
    },
    /// Going on would lose or mix data, or has no meaning. The text says why.
    #[error("{0}")]
    Refused(String),
}

/// The releases of each format's host, as a sentence.
fn known_releases(formats: &[&'static Format]) -> String {
    Vec::from_iter(formats.iter().map(|format| format.known_releases())).join("; ")
}

fn first_error(reports: &[FileReport]) -> String {
    let mut all = reports
        .iter()
        .flat_map(|file| file.report.diagnostics().iter().map(move |one| (file, one)));
    match all.find(|(_, diagnostic)| diagnostic.severity == plugspec_runtime::Severity::Error) {
        Some((file, diagnostic)) => {
            format!("`{}` is invalid: {}", file.path.display(), diagnostic.message)
        }
        None => "the plugin is invalid".to_owned(),
    }
}

/// Names the action and the path in an I/O error.
pub(crate) trait Doing<T> {
    fn doing(self, action: &'static str, path: &Path) -> Result<T, Error>;
}

impl<T> Doing<T> for io::Result<T> {
    fn doing(self, action: &'static str, path: &Path) -> Result<T, Error> {
        self.map_err(|cause| Error::Io { action, path: path.to_owned(), cause })
    }
}
