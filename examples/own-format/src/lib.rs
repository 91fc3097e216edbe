//! The `theme` module, generated from `theme.schema.json`.

include!(concat!(env!("OUT_DIR"), "/theme.rs"));
