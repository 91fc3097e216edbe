//! Whether an app can run a plugin.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use plugspec::haloforge::{Manifest, NativeLibraries};
use plugspec_runtime::internal::{Ranges, VersionRange, compare_versions};

/// An operating system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Os {
    /// `windows`.
    Windows,
    /// `macos`.
    Macos,
    /// `linux`.
    Linux,
}

/// A processor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cpu {
    /// x86-64.
    X64,
    /// 64-bit ARM.
    Arm64,
}

/// A running app.
#[derive(Clone, Debug)]
#[must_use]
pub struct App {
    version: String,
    host_api: String,
    os: Os,
    cpu: Cpu,
    installed: BTreeMap<String, String>,
}

impl App {
    /// An app without other plugins.
    pub fn new(version: impl Into<String>, host_api: impl Into<String>, os: Os, cpu: Cpu) -> Self {
        Self {
            version: version.into(),
            host_api: host_api.into(),
            os,
            cpu,
            installed: BTreeMap::new(),
        }
    }

    /// Adds an installed plugin, for dependencies.
    pub fn with_plugin(mut self, id: impl Into<String>, version: impl Into<String>) -> Self {
        self.installed.insert(id.into(), version.into());
        self
    }
}

/// Why an app cannot run a plugin.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Incompatibility {
    /// With `min_app_version`.
    #[error("the plugin needs app {0} or later")]
    AppTooOld(String),
    /// With `max_app_version`.
    #[error("the plugin works only up to app {0}")]
    AppTooNew(String),
    /// With `min_host_api_version`.
    #[error("the plugin needs host API {0} or later")]
    HostApiTooOld(String),
    /// The operating system is not in `platforms`.
    #[error("the plugin does not support this operating system")]
    Platform,
    /// There are native libraries, but none for this target.
    #[error("the plugin has no native library for this operating system and processor")]
    NoNativeLibrary,
    /// With the dependency's id and range.
    #[error("the plugin needs `{0}` at {1}")]
    Dependency(String, String),
    /// With the two texts.
    #[error("the versions `{0}` and `{1}` cannot be compared")]
    Incomparable(String, String),
}

/// Every reason why `app` cannot run the plugin; empty if it can.
///
/// Ours: bounds are inclusive and follow SemVer precedence, and a dependency's range is read as
/// Cargo reads one, with spaces for commas and `||` allowed.
pub fn incompatibilities(manifest: &Manifest, app: &App) -> Vec<Incompatibility> {
    use Incompatibility::*;
    let wanted = &manifest.compatibility;
    let bound = |actual: &String,
                 bound: Option<&String>,
                 beyond: Ordering,
                 reason: fn(String) -> Incompatibility| {
        match compare_versions(actual, bound?) {
            Some(order) => bound.filter(|_| order == beyond).cloned().map(reason),
            None => Some(Incomparable(actual.clone(), bound?.clone())),
        }
    };
    let platform = ["windows", "macos", "linux"][app.os as usize];
    let has_libraries =
        manifest.entry.native.as_ref().is_some_and(|native| *native != NativeLibraries::new());
    let of_app = [
        bound(&app.version, Some(&wanted.min_app_version), Ordering::Less, AppTooOld),
        bound(&app.version, wanted.max_app_version.as_ref(), Ordering::Greater, AppTooNew),
        bound(&app.host_api, wanted.min_host_api_version.as_ref(), Ordering::Less, HostApiTooOld),
        wanted.platforms.iter().all(|name| name != platform).then_some(Platform),
        (has_libraries && native_library(manifest, app.os, app.cpu).is_none())
            .then_some(NoNativeLibrary),
    ];
    let of_dependencies = manifest.dependencies.iter().map(|needed| {
        match app
            .installed
            .get(&needed.id)
            .map(|version| (version, satisfies(version, &needed.version)))
        {
            Some((_, Some(true))) => None,
            Some((version, None)) => Some(Incomparable(version.clone(), needed.version.clone())),
            _ => Some(Dependency(needed.id.clone(), needed.version.clone())),
        }
    });
    of_app.into_iter().chain(of_dependencies).flatten().collect()
}

fn satisfies(version: &str, range: &str) -> Option<bool> {
    VersionRange::parse(Ranges::Cargo, range)?.admits(version)
}

/// The library for exactly this target, relative to the plugin's folder. There is no fallback.
pub fn native_library(manifest: &Manifest, os: Os, cpu: Cpu) -> Option<&str> {
    let native = manifest.entry.native.as_ref()?;
    let path = match (os, cpu) {
        (Os::Windows, Cpu::X64) => &native.windows_x64,
        (Os::Windows, Cpu::Arm64) => &native.windows_arm64,
        (Os::Macos, Cpu::X64) => &native.macos_x64,
        (Os::Macos, Cpu::Arm64) => &native.macos_arm64,
        (Os::Linux, Cpu::X64) => &native.linux_x64,
        (Os::Linux, Cpu::Arm64) => &native.linux_arm64,
    };
    path.as_deref()
}
