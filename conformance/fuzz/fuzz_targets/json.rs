//! Both JSON readers, against `serde_json`.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| plugspec_conformance::assert_json_agrees(bytes));
