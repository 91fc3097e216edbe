//! Writes safe fixes back, in one step.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use plugspec_host::FileReport;
use plugspec_host::internal::read_manifest;

/// Says whether the file was rewritten.
pub(super) fn apply(file: &FileReport, allowed: &[String]) -> Result<bool> {
    let may_need_it = !file.report.diagnostics().is_empty() && file.path.is_file();
    let Some(format) = file.format.filter(|_| may_need_it) else { return Ok(false) };
    let bytes = read_manifest(&file.path)?;
    let Some(fixed) = format.fix_as(&bytes, crate::program::syntax_of(format, &file.path), allowed)
    else {
        return Ok(false);
    };
    replace(&file.path, &fixed).with_context(|| format!("cannot fix `{}`", file.path.display()))?;
    Ok(true)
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
