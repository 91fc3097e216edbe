//! Writes safe fixes back, in one step.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use plugspec_host::FileReport;
use plugspec_host::internal::read_manifest;

/// `None` if there is nothing to fix.
pub(super) fn apply(file: &FileReport, allowed: &[String]) -> Result<Option<()>> {
    let Some(format) =
        file.format.filter(|_| !file.report.diagnostics().is_empty() && file.path.is_file())
    else {
        return Ok(None);
    };
    let fixed = format.fix_except(&read_manifest(&file.path)?, allowed);
    fixed
        .map(|bytes| {
            replace(&file.path, &bytes)
                .with_context(|| format!("cannot fix `{}`", file.path.display()))
        })
        .transpose()
}

/// Keeps the file's permissions, and a link to it.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let permissions = fs::metadata(&path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut staged = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    staged.write_all(bytes)?;
    staged.as_file().set_permissions(permissions)?;
    staged.as_file().sync_all()?;
    staged.persist(&path).map(drop).map_err(|error| error.error)
}
