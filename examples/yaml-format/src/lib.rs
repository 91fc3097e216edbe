//! The `addon` module, generated from `addon.schema.yaml`.
//!
//! ```
//! use addon_manifest::addon::Manifest;
//!
//! let addon = Manifest::parse(include_str!("../addon.yml"))?.manifest;
//! let commands = addon.commands.unwrap_or_default();
//! let cooldowns = Vec::from_iter(commands.iter().map(|(name, one)| (name.as_str(), one.cooldown)));
//! assert_eq!(cooldowns, [("welcome", 60), ("farewell", 60), ("about", 0)]);
//!
//! let report = Manifest::parse("name: Greeter\nversion: 1.10").unwrap_err();
//! assert_eq!(
//!     report.to_string(),
//!     "2:10: error[type]: `version` must be a string, found the number `1.10`"
//! );
//! # Ok::<(), plugspec_runtime::Report>(())
//! ```

include!(concat!(env!("OUT_DIR"), "/addon.rs"));
