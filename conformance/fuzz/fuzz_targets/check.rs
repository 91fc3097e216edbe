//! A whole check of a JSON manifest: recognition, rules, rendering, fixes and the round trip.
#![no_main]

use plugspec::{Format, Syntax};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let recognised = |format: &&Format| {
        format.syntax() == Syntax::Json
            && plugspec::identify(Some(format.file_name()), bytes) == Some(format)
    };
    if let Some(format) = plugspec::FORMATS.iter().copied().find(recognised) {
        plugspec_conformance::assert_check_is_sound(format, Syntax::Json, bytes);
    }
});
