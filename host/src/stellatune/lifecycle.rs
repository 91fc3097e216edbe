//! The order of lifecycle hooks, enforced by ownership.

use plugspec::stellatune::AbilityKind;

/// What `on-disable` is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DisableReason {
    /// The user disabled the plugin, or the host no longer needs the instance.
    HostDisable,
    /// The plugin was removed.
    Unload,
    /// The application is exiting.
    Shutdown,
    /// The plugin changed, and will be enabled again.
    Reload,
}

impl DisableReason {
    /// Its name in WIT.
    pub fn as_str(self) -> &'static str {
        ["host-disable", "unload", "shutdown", "reload"][self as usize]
    }
}

/// An instantiated component, as the host's WebAssembly runtime provides it.
pub trait Instance {
    /// What a hook fails with.
    type Error;
    /// What `describe-hot-path` returns.
    type HotPath;

    /// Calls `lifecycle.on-enable`.
    fn on_enable(&mut self) -> Result<(), Self::Error>;

    /// Calls `lifecycle.on-disable`.
    fn on_disable(&mut self, reason: DisableReason) -> Result<(), Self::Error>;

    /// Calls `describe-hot-path`. Only DSPs and output sinks are asked.
    fn describe_hot_path(&mut self) -> Result<Option<Self::HotPath>, Self::Error>;

    /// Stops the sidecar programs that the instance has started.
    fn stop_sidecars(&mut self);
}

/// How to call an instance.
#[derive(Debug, PartialEq, Eq)]
pub enum CallPath<'a, H> {
    /// Through the core module that it described.
    Hot(&'a H),
    /// Through ordinary component calls.
    Component,
}

/// An instance between `on-enable` and `on-disable`, which is the only time it can be called.
///
/// Dropping it disables it with [`DisableReason::HostDisable`]. Sidecars are stopped after
/// `on-disable`, also when a hook fails.
#[derive(Debug)]
pub struct Enabled<I: Instance> {
    instance: I,
    kind: AbilityKind,
    hot_path: Option<I::HotPath>,
    is_enabled: bool,
}

impl<I: Instance> Enabled<I> {
    /// Enables an instance that serves abilities of `kind`.
    ///
    /// # Errors
    ///
    /// That of `on-enable` or `describe-hot-path`.
    pub fn new(instance: I, kind: AbilityKind) -> Result<Self, I::Error> {
        Self { instance, kind, hot_path: None, is_enabled: false }.start()
    }

    /// Makes a call, by the hot path where the instance has one.
    pub fn call<T>(&mut self, call: impl FnOnce(&mut I, CallPath<I::HotPath>) -> T) -> T {
        call(&mut self.instance, self.hot_path.as_ref().map_or(CallPath::Component, CallPath::Hot))
    }

    /// Disables it for `reason`.
    ///
    /// # Errors
    ///
    /// That of `on-disable`.
    pub fn disable(mut self, reason: DisableReason) -> Result<(), I::Error> {
        self.stop(reason)
    }

    /// Disables it with [`DisableReason::Reload`], and enables it again.
    ///
    /// # Errors
    ///
    /// That of any hook; the instance is then gone.
    pub fn reload(mut self) -> Result<Self, I::Error> {
        self.stop(DisableReason::Reload)?;
        self.start()
    }

    fn start(mut self) -> Result<Self, I::Error> {
        self.instance.on_enable().inspect_err(|_| self.instance.stop_sidecars())?;
        self.is_enabled = true;
        if matches!(self.kind, AbilityKind::Dsp | AbilityKind::OutputSink) {
            self.hot_path = self.instance.describe_hot_path()?;
        }
        Ok(self)
    }

    fn stop(&mut self, reason: DisableReason) -> Result<(), I::Error> {
        if !std::mem::take(&mut self.is_enabled) {
            return Ok(());
        }
        self.hot_path = None;
        let outcome = self.instance.on_disable(reason);
        self.instance.stop_sidecars();
        outcome
    }
}

impl<I: Instance> Drop for Enabled<I> {
    fn drop(&mut self) {
        let _ = self.stop(DisableReason::HostDisable);
    }
}
