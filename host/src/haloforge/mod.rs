//! HaloForge: compatibility, native libraries, document handlers, permissions and command names.
//!
//! The app's source is not public. Where its documentation is silent, the behaviour is ours, and
//! says so.
//!
//! ```
//! use plugspec::haloforge::{Compatibility, Manifest};
//! use plugspec_host::haloforge::{App, Cpu, Os, incompatibilities, wire_name};
//!
//! let (id, needs) = ("dev.example.to-do", Compatibility::new("0.8.0"));
//! let manifest = Manifest::new(id, "To-do", "1.0.0", "Lists.", "Example", needs, vec![0]);
//! let reasons = incompatibilities(&manifest, &App::new("0.7.2", "0.2.13", Os::Linux, Cpu::X64));
//! assert_eq!(reasons[0].to_string(), "the plugin needs app 0.8.0 or later");
//! assert_eq!(wire_name(&manifest, "add"), "plugin_dev_example_to_do_add");
//! ```

mod compatibility;
mod documents;

use plugspec::haloforge::{Manifest, Permission};

pub use compatibility::{App, Cpu, Incompatibility, Os, incompatibilities, native_library};
pub use documents::{Handler, WindowPolicy, handlers};
#[cfg(feature = "shipped-extensions")]
pub(crate) use documents::{all_handlers, matching_handlers};

/// How a permission is granted, from the lightest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tier {
    /// Silently.
    Transparent,
    /// Once, at install.
    Standard,
    /// At install, and again on first use.
    Sensitive,
    /// Only when the user turns it on.
    Restricted,
}

/// The declared permissions for review: the gravest tier first, and each permission once.
pub fn permissions_by_tier(manifest: &Manifest) -> Vec<(Tier, Vec<&Permission>)> {
    let tiers = [
        (Tier::Restricted, "restricted"),
        (Tier::Sensitive, "sensitive"),
        (Tier::Standard, "standard"),
        (Tier::Transparent, "transparent"),
    ];
    let mut seen = std::collections::HashSet::new();
    let distinct: Vec<_> = manifest
        .permissions
        .iter()
        .filter(|permission| seen.insert(format!("{permission:?}")))
        .collect();
    let groups = tiers.map(|(tier, name)| {
        (tier, distinct.iter().copied().filter(|one| one.tier() == name).collect::<Vec<_>>())
    });
    groups.into_iter().filter(|(_, permissions)| !permissions.is_empty()).collect()
}

/// The name under which a command travels to the backend. Ids that differ only in `.`, `-` and
/// `_` share a prefix.
pub fn wire_name(manifest: &Manifest, command: &str) -> String {
    format!("plugin_{}_{command}", manifest.id.replace(['.', '-'], "_"))
}
