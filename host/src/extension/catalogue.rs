//! What a host reads to learn which archives there are.

use plugspec_runtime::FormatHandle;
use serde_json::Value;

use super::{Contents, Failure};

/// Makes a host's catalogue from archives. The result is held to the catalogue's own schema, whose
/// `x-format.archives` says how entries are compared with archives, and how they are signed.
pub trait Catalogue: Send + Sync {
    /// The catalogue's own format.
    fn format(&self) -> FormatHandle;

    /// The entry for one archive.
    ///
    /// # Errors
    ///
    /// If the archive cannot be listed. No catalogue is then written.
    fn entry(&self, artifact: &Artifact) -> Result<Value, Failure>;

    /// The whole catalogue, from at least one entry. They are in order of id.
    ///
    /// # Errors
    ///
    /// If one catalogue cannot hold them.
    fn assemble(&self, entries: Vec<Value>) -> Result<Value, Failure>;
}

/// An archive of one valid plugin, as it is published.
#[derive(Debug)]
#[non_exhaustive]
pub struct Artifact<'a> {
    /// The id of the plugin's format.
    pub format: &'a str,
    /// The plugin's id, if its format has one.
    pub id: Option<&'a str>,
    /// The plugin's version as text, if it states one.
    pub version: Option<&'a str>,
    /// The manifest's values as they are written, without defaults.
    pub manifest: &'a Value,
    /// The plugin's files.
    pub package: Contents<'a>,
    /// Where the archive can be downloaded.
    pub url: &'a str,
    /// The archive's length in bytes.
    pub size: u64,
    /// The archive's SHA-256, in hexadecimal.
    pub sha256: &'a str,
    /// The name of the key that will sign the entry. The signature is set once the entry is made, so
    /// an entry that cares for the order of its keys holds an empty string in its place.
    pub key_id: Option<&'a str>,
}

/// For a format without a catalogue of its own.
#[cfg(feature = "catalogues")]
pub const PLAIN_INDEX: Option<&dyn Catalogue> = Some(&super::index::PlainIndex);
/// Without the feature, there is none.
#[cfg(not(feature = "catalogues"))]
pub const PLAIN_INDEX: Option<&dyn Catalogue> = None;
