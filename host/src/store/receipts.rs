//! The one thing that a schema cannot tell the store: files that a host keeps beside a plugin.
#![cfg_attr(
    not(feature = "stellatune"),
    expect(unused_variables, reason = "only Stellatune has any")
)]

use std::io;
use std::path::Path;

use plugspec_runtime::Format;

pub(super) fn write(format: &Format, manifest: &[u8], folder: &Path) -> io::Result<()> {
    #[cfg(feature = "stellatune")]
    if *format == plugspec::stellatune::FORMAT {
        return crate::stellatune::write_receipt(manifest, folder);
    }
    Ok(())
}

pub(super) fn remark(format: &Format, folder: &Path) -> Option<String> {
    #[cfg(feature = "stellatune")]
    if *format == plugspec::stellatune::FORMAT {
        return crate::stellatune::status(folder).remark().map(str::to_owned);
    }
    None
}
