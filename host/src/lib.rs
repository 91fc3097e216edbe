//! Plugin packages, and what each host does with a manifest.
//!
//! [`Checker`], [`Store`] and [`diff`] work for any format, from its schema alone. Each format's
//! module adds that host's own behaviour. Nothing here runs a plugin's code.
//!
//! ```no_run
//! use plugspec_host::{Checker, Store};
//!
//! let store = Store::new("plugins", Checker::new(plugspec::FORMATS));
//! for plugin in store.install("download.zip")?.installed {
//!     println!("{} is in {}", plugin.id, plugin.folder.display());
//! }
//! # Ok::<(), plugspec_host::Error>(())
//! ```

// The layers, lowest first. Each imports only those before it.
mod report;

mod error;

mod files;

mod staging;

mod scripts;

mod claims;

mod set;

pub mod extension;

mod checker;

mod package;

mod registry;

mod order;

mod diff;

#[cfg(feature = "descriptions")]
mod describe;

mod pack;

#[cfg(feature = "catalogues")]
mod catalogue;

mod store;

#[cfg(feature = "haloforge")]
pub mod haloforge;
#[cfg(feature = "lyrico")]
pub mod lyrico;
#[cfg(feature = "mydaw")]
pub mod mydaw;
#[cfg(feature = "simplewebserver")]
pub mod simplewebserver;
#[cfg(feature = "stellatune")]
pub mod stellatune;

#[cfg(feature = "shipped-extensions")]
mod shipped;

pub use checker::Checker;
pub use diff::{Change, Impact, diff};
pub use error::Error;
pub use order::{LoadOrder, Loadable, Obstacle, Refused};
pub use pack::Packed;
pub use plugspec_runtime::{Files, MemoryFiles};
pub use report::FileReport;
#[cfg(feature = "scripts")]
pub use scripts::use_workers;
#[cfg(feature = "shipped-extensions")]
pub use shipped::shipped_extensions;
pub use store::{Installation, Listing, Plugin, Store};

/// Shared with the `plugspec` program. Not a stable interface.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "catalogues")]
    pub use crate::catalogue::{
        Listed, PrivateKey, PublicKey, Publication, Signer, lacks_signatures,
    };
    #[cfg(feature = "settings-schemas")]
    pub use crate::claims::check_schemas;
    #[cfg(feature = "descriptions")]
    pub use crate::describe::{
        Described, Entries, FieldState, Filled, Icon, LiveForm, OpenPlugin, Problem, token,
    };
    pub use crate::extension::catalogue::PLAIN_INDEX;
    pub use crate::files::leftovers::{TEMPORARY_PREFIX, editor_file};
    pub use crate::files::{join, read_limited, read_manifest};
    pub use crate::pack::{Inventory, PackedFile, PackedPlugin, Packing, StagedArchive, Target};
    pub use crate::registry::{Affected, Submission, affected};
    pub use crate::report::Skipped;
    pub use crate::set::{Member, PluginSet};
    pub use crate::staging::{Destination, Staging, abandon_staging};
}
