//! The literal Lua reader, the sandbox and the Lua writer.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    plugspec_conformance::assert_check_is_sound(
        &plugspec::mydaw::FORMAT,
        plugspec::Syntax::Lua,
        bytes,
    );
});
