//! A script in each host's package, without workers, so that all that is parsed is parsed here.
#![no_main]

use plugspec::{Format, haloforge, lyrico, simplewebserver};
use plugspec_host::Checker;
use plugspec_runtime::MemoryFiles;

/// Each with its script's name as `source.js`.
const MANIFESTS: [(&Format, &str); 3] = [
    (
        &lyrico::FORMAT,
        r#"{"id":"a.b","name":"A","versionCode":1,"versionName":"1","apiVersion":3}"#,
    ),
    (&simplewebserver::FORMAT, r#"{"id":"a","name":"A","script":"source.js"}"#),
    (
        &haloforge::FORMAT,
        r#"{"id":"a.b","name":"A","version":"1.0.0","description":"A","author":"A","capability_levels":[0],
            "compatibility":{"min_app_version":"0.8.0"},"entry":{"frontend":"source.js"}}"#,
    ),
];

// The first byte picks the host and a count. What stands between two backticks in a row and the
// next two is repeated so often, which makes a short input deep or long.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, text)) = bytes.split_first() else { return };
    let (format, manifest) = MANIFESTS[usize::from(*choice) % MANIFESTS.len()];
    let (text, counts) = (String::from_utf8_lossy(text), [1 << (choice / 16), 1]);
    let parts = text.split("``").zip(counts.into_iter().cycle().skip(1));
    let script: String =
        parts.map(|(part, count)| part.repeat(count.min(1_000_000 / text.len().max(1)))).collect();
    let files = MemoryFiles::new()
        .with(format!("plugin/{}", format.file_name()), manifest)
        .with("plugin/source.js", script);
    for file in Checker::assuming(format).files(files).check("plugin").unwrap() {
        std::hint::black_box(file.report.to_string());
    }
});
