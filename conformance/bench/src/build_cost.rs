//! What depending on `plugspec` adds to a clean debug build.

use std::fs;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::timing::shown;
use crate::{header, root};

pub fn run() -> Result<()> {
    header(&["Dependencies", "Crates", "Clean build"]);
    let serde = "serde = { version = \"1\", features = [\"derive\"] }\nserde_json = \"1\"\n";
    let plugspec =
        |options| format!("{serde}plugspec = {{ path = {:?}{options} }}", root().join("generated"));
    for (name, dependencies) in [
        ("serde with derive, serde_json", serde.to_owned()),
        (
            "those and `plugspec`, one format",
            plugspec(", default-features = false, features = [\"lyrico\"]"),
        ),
        ("those and `plugspec`, five formats", plugspec("")),
    ] {
        let home = tempfile::tempdir()?;
        let manifest = format!(
            "[package]\nname = \"host\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n[dependencies]\n{dependencies}"
        );
        fs::write(home.path().join("Cargo.toml"), manifest)?;
        fs::write(home.path().join("lib.rs"), "")?;
        let cargo = |task| {
            Command::new("cargo")
                .arg(task)
                .current_dir(&home)
                .env_remove("CARGO_TARGET_DIR")
                .output()
        };
        cargo("fetch")?;
        let (start, output) = (Instant::now(), cargo("build")?);
        let (seconds, log) =
            (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
        ensure!(output.status.success(), "{log}");
        println!("| {name} | {} | {} |", log.matches("Compiling").count() - 1, shown(seconds));
    }
    Ok(())
}
