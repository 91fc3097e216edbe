//! `x-format` as static data.
#![expect(missing_docs, reason = "each field mirrors a documented keyword")]

use crate::document::Selector;

#[derive(Debug)]
pub struct Reader {
    pub max_bytes: usize,
    pub repeated_keys: RepeatedKeys,
    pub scalars_as_text: bool,
    pub tolerates: &'static [&'static str],
}

#[derive(Debug)]
pub enum RepeatedKeys {
    LastWins,
    KnownRefused,
    Refused,
}

#[derive(Debug)]
pub struct Signs {
    pub weights: &'static [(Selector, i32)],
    pub keys: &'static [&'static str],
    pub required: &'static [&'static str],
}

#[derive(Debug)]
pub struct Tracked {
    pub noun: &'static str,
    pub each: Selector,
    pub by: &'static [&'static str],
    pub label: Option<&'static str>,
    pub fixed: &'static [&'static str],
    pub implied: Option<&'static str>,
    pub removed: &'static str,
    pub added: &'static str,
}

#[derive(Debug)]
pub struct Packaging {
    pub extensions: &'static [&'static str],
    pub max_plugins: u64,
    pub manifest_depth: u64,
    pub manifest_by_suffix: bool,
    pub repairs_backslashes: bool,
    pub max_entries: u64,
    pub max_bytes: u64,
    pub max_plugin_bytes: Option<u64>,
    pub max_depth: Option<u64>,
    pub folder_is_id: bool,
    pub guards_downgrade: bool,
}
