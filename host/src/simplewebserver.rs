//! Simple Web Server: the values that a plugin's script receives.
//!
//! ```
//! use plugspec::simplewebserver::Manifest;
//! use plugspec_host::simplewebserver::settings;
//! use serde_json::json;
//!
//! let manifest = Manifest::parse(r#"{ "id": "delay", "name": "Delay", "script": "delay.js", "options": [
//!     { "id": "ms", "name": "Milliseconds", "type": "number", "default": 100 }
//! ] }"#)?.manifest;
//! let settings = settings(&manifest, &json!({ "enabled": true, "ms": "slow" }));
//! assert_eq!(settings.values["ms"], 100);
//! assert_eq!(settings.rejected, ["ms"]);
//! # Ok::<(), plugspec::Report>(())
//! ```

use plugspec::simplewebserver::{Manifest, PluginOption};
use serde_json::{Map, Value};

/// A plugin's settings on one server.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Whether the user has turned the plugin on.
    pub enabled: bool,
    /// A value of the right type for every option, and for nothing else.
    pub values: Map<String, Value>,
    /// The options whose stored value has the wrong type or is no longer a choice.
    pub rejected: Vec<String>,
}

/// Lays the `stored` object over the defaults. Numbers are not clamped, since the host does not.
pub fn settings(manifest: &Manifest, stored: &Value) -> Settings {
    let mut settings = Settings { enabled: stored["enabled"] == true, ..Settings::default() };
    for option in &manifest.options {
        let value = &stored[option.id()];
        let (fits, default) = match option {
            PluginOption::Bool { default, .. } => (value.is_boolean(), Value::from(*default)),
            PluginOption::String { default, .. } => (value.is_string(), default.as_str().into()),
            PluginOption::Number { default, .. } if *default == (*default as i64) as f64 => {
                (value.is_number(), (*default as i64).into())
            }
            PluginOption::Number { default, .. } => (value.is_number(), (*default).into()),
            PluginOption::Select { default, choices, .. } => {
                (choices.iter().any(|choice| *value == choice.id), default.as_str().into())
            }
            _ => continue,
        };
        settings.rejected.extend((!fits && !value.is_null()).then(|| option.id().to_owned()));
        settings.values.insert(option.id().to_owned(), if fits { value.clone() } else { default });
    }
    settings
}
