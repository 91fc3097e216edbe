//! Writes safe fixes back.

use anyhow::{Context, Result};
use plugspec_host::FileReport;
use plugspec_host::internal::read_manifest;

use crate::replace::replace;

/// Says whether the file was rewritten.
pub(super) fn apply(file: &FileReport, allowed: &[String]) -> Result<bool> {
    let may_need_it = !file.report.diagnostics().is_empty() && file.path.is_file();
    let Some(format) = file.format.filter(|_| may_need_it) else { return Ok(false) };
    let bytes = read_manifest(&file.path)?;
    let Some(fixed) = format.fix_as(&bytes, crate::program::syntax_of(format, &file.path), allowed)
    else {
        return Ok(false);
    };
    replace(&file.path, &bytes, &fixed)
        .with_context(|| format!("cannot fix `{}`", file.path.display()))?;
    Ok(true)
}
