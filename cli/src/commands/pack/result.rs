//! What `pack` prints. The comments on its JSON are the descriptions in its schema.

use std::io::{self, Write};
use std::path::Path;

use plugspec_host::internal::Inventory;
use plugspec_runtime::internal::printable;
use schemars::JsonSchema;
use serde::Serialize;

use crate::output::counted;
use crate::terminal::shown;

#[derive(Serialize, JsonSchema)]
pub(crate) struct Archives {
    /// Those that were written, or with `--list` would be, in order of folder.
    pub(super) archives: Vec<Archive>,
}

/// One archive.
#[derive(Serialize, JsonSchema)]
pub(super) struct Archive {
    /// Where it is written.
    pub path: String,
    /// The folder that it is made from.
    pub folder: String,
    /// The format's id.
    pub format: &'static str,
    /// Its length in bytes; null with `--list`.
    pub size: Option<u64>,
    /// Its checksum in hexadecimal; null with `--list`.
    pub sha256: Option<String>,
    /// At least one.
    pub plugins: Vec<Plugin>,
    /// Its files, in its order.
    pub entries: Vec<Entry>,
}

/// One plugin of an archive.
#[derive(Serialize, JsonSchema)]
pub(super) struct Plugin {
    /// Null if its format has none.
    id: Option<String>,
    /// As text; null if it states none.
    version: Option<String>,
    /// The file that `--target` took for its library.
    library: Option<String>,
}

/// One file of an archive.
#[derive(Serialize, JsonSchema)]
pub(super) struct Entry {
    /// Its name there.
    name: String,
    /// Its length in bytes, unpacked.
    size: u64,
}

impl Archive {
    /// As it is before it is written.
    pub fn new(folder: &Path, inventory: &Inventory) -> Self {
        let plugins = inventory.plugins().into_iter().map(|one| Plugin {
            id: one.id,
            version: one.version,
            library: one.library.as_deref().map(shown),
        });
        Self {
            path: shown(&inventory.path),
            folder: Some(shown(folder)).filter(|text| !text.is_empty()).unwrap_or(".".to_owned()),
            format: inventory.format.id(),
            size: None,
            sha256: None,
            plugins: plugins.collect(),
            entries: inventory
                .files()
                .into_iter()
                .map(|one| Entry { name: one.name, size: one.size })
                .collect(),
        }
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        for library in self.plugins.iter().filter_map(|plugin| plugin.library.as_ref()) {
            writeln!(out, "took the library {}", printable(library))?;
        }
        let path = printable(&self.path);
        if let Some(sha256) = &self.sha256 {
            return writeln!(out, "packed {path} (SHA-256 {sha256})");
        }
        let total: u64 = self.entries.iter().map(|entry| entry.size).sum();
        writeln!(
            out,
            "{path} would hold {} of {total} bytes:",
            counted(self.entries.len(), "file")
        )?;
        let width = total.to_string().len() + 2;
        self.entries.iter().try_for_each(|Entry { name, size }| {
            writeln!(out, "{size:width$}  {}", printable(name))
        })
    }
}

impl Archives {
    pub(super) fn print(&self, out: &mut impl Write) -> io::Result<()> {
        self.archives.iter().try_for_each(|archive| archive.print(out))
    }
}
