//! A registry: a folder in which every subfolder and archive is somebody's plugin.
//!
//! The manifests are read first, to learn who needs whom. Then each plugin is checked in full, so
//! that only ids, versions and needs are ever held for all of them at once.

mod changes;
mod submission;

use std::path::Path;
use std::sync::Arc;

pub use changes::{Affected, affected};
pub use submission::Submission;

use crate::checker::Checker;
use crate::error::Error;
use crate::report::FileReport;
use crate::set::PluginSet;

impl Checker {
    /// Checks each subfolder and archive of `folder` as a plugin, and the plugins against each other.
    /// One without a manifest, a repeated id and version, a missing or unfit dependency and a cycle
    /// are findings.
    ///
    /// # Errors
    ///
    /// If the folder or one of its plugins cannot be read.
    pub fn check_registry(&self, folder: impl AsRef<Path>) -> Result<Vec<FileReport>, Error> {
        let submissions = self.submissions(folder.as_ref(), &|_| true)?;
        let members = submissions.iter().flat_map(|submission| submission.members(self));
        let checker = self.clone().in_set(Arc::new(PluginSet::new(members.collect())));
        let mut reports = Vec::new();
        for submission in &submissions {
            reports.extend(submission.check(&checker)?);
        }
        Ok(reports)
    }
}
