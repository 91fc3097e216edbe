//! Bounds that hold for every format. A format's own tighter limit wins.

use std::time::Duration;

/// The largest manifest, in bytes.
pub const MANIFEST_BYTES: usize = 4 << 20;
/// The deepest nesting of arrays and objects.
pub const NESTING: usize = 128;
/// How many diagnostics a report keeps; the rest are counted.
pub const DIAGNOSTICS: usize = 200;
/// How many values defaults may add when a manifest is loaded, beside 100 for each that it has.
pub const DEFAULT_VALUES: usize = 1_000_000;
/// The memory a computed Lua manifest may use, in bytes.
pub const LUA_BYTES: usize = 32 << 20;
/// How long a computed Lua manifest may run.
pub const LUA_TIME: Duration = Duration::from_millis(500);
/// The largest script that is read, in bytes.
pub const SCRIPT_BYTES: usize = 16 << 20;
/// The memory that a worker may use to read a script, in bytes.
pub const SCRIPT_MEMORY: usize = 200 << 20;
/// How long workers may take over the scripts of one plugin, not counting those that are quickly read.
pub const SCRIPT_TIME: Duration = Duration::from_secs(1);
/// The most entries in an archive.
pub const ARCHIVE_ENTRIES: u64 = 50_000;
/// The most an archive may unpack to, in bytes.
pub const ARCHIVE_BYTES: u64 = 2 << 30;
/// The most globs in one list, from a schema, a manifest and an ignore file together.
pub const GLOBS: usize = 4096;
/// The most bytes in one glob.
pub const GLOB_BYTES: usize = 1024;
