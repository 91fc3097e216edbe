//! The TOML reader, the writer, and the fixes that must keep a file's layout.

#![no_main]

use plugspec::Syntax;
use plugspec_sample_schemas::task;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    plugspec_conformance::assert_reader_is_sound(Syntax::Toml, bytes);
    plugspec_conformance::assert_check_is_sound(&task::FORMAT, Syntax::Toml, bytes);
});
