//! Recognises a manifest, and prints its diagnostics or what a host would read from it.
//!
//! `cargo run -p plugspec --example load -- examples/plugins/lyrics-source/manifest.json`

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let bytes = match std::env::args_os().nth(1) {
        Some(path) => std::fs::read(path)?,
        None => br#"{ "id": "org.example.tags", "name": "Tags", "versionCode": 1, "versionName": "1.0", "apiVersion": 3 }"#.to_vec(),
    };
    let format = plugspec::identify(None, &bytes).ok_or("this is no manifest of a known format")?;
    println!("a {} manifest", format.host());
    for diagnostic in format.check(&bytes).diagnostics() {
        println!("{diagnostic}\n  help: {}", diagnostic.help);
    }
    #[cfg(feature = "lyrico")]
    if let Ok(loaded) = plugspec::lyrico::Manifest::parse(&bytes) {
        let manifest = loaded.manifest;
        println!(
            "{} runs {} and has {} settings",
            manifest.id,
            manifest.entry,
            manifest.config_fields.len()
        );
    }
    Ok(())
}
