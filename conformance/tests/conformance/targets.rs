//! A plugin that declares six libraries is packed with the one that was built.

use std::path::Path;

use plugspec::haloforge::Manifest;
use plugspec_host::internal::{Destination, Packing, Staging};
use plugspec_host::{Checker, MemoryFiles, Packed, Store};
use serde_json::{Value, json};

use crate::libraries;

const EXPORTS: [&str; 3] =
    ["_haloforge_plugin_create", "_haloforge_plugin_destroy", "_haloforge_abi_version"];
const PACKAGE: &str = "[package]\nname = 'note-keeper'\n";

fn six_libraries() -> Value {
    let keys = ["linux", "macos", "windows"]
        .into_iter()
        .flat_map(|system| ["x64", "arm64"].map(|cpu| format!("{system}_{cpu}")));
    Value::from_iter(keys.map(|key| (key.clone(), format!("native/{key}.bin"))))
}

fn plugin(entry: Value) -> MemoryFiles {
    let mut manifest = json!({
        "id": "dev.example.notes", "name": "Notes", "version": "1.0.0", "description": "Keeps notes.", "author": "Example",
        "compatibility": { "platforms": ["linux", "macos", "windows"], "min_app_version": "0.8.0" },
        "entry": entry, "capability_levels": [4], "integration": { "level4": {} },
    });
    manifest.as_object_mut().unwrap().retain(|_, value| !value.is_null());
    MemoryFiles::new().with("notes/manifest.json", manifest.to_string())
}

fn pack(files: MemoryFiles, triple: &str, out: &Path) -> (Packed, Vec<String>) {
    let packing = Packing {
        destination: Destination::of(Some(out)),
        target: Some(triple.parse().unwrap()),
        is_alone: false,
    };
    let inventory = packing
        .take_inventory(&Checker::new(plugspec::FORMATS).files(files), Path::new("notes"))
        .unwrap();
    let (names, staging) =
        (inventory.files().into_iter().map(|file| file.name).collect(), Staging::new(out).unwrap());
    let staged = inventory.stage(&staging).unwrap();
    (staging.publish(vec![staged]).remove(0).unwrap(), names)
}

#[test]
fn each_built_target_packs_checks_and_installs() {
    let home = tempfile::tempdir().unwrap();
    for (triple, target, built, suffix) in [
        ("x86_64-unknown-linux-gnu", "linux/x64", "libnote_keeper", "so"),
        ("aarch64-unknown-linux-musl", "linux/arm64", "libnote_keeper", "so"),
        ("aarch64-apple-darwin", "macos/arm64", "libnote_keeper", "dylib"),
        ("x86_64-pc-windows-msvc", "windows/x64", "note_keeper", "dll"),
    ] {
        let library = libraries::build(target, &EXPORTS);
        let files = plugin(json!({ "native": six_libraries() }))
            .with("notes/backend/Cargo.toml", PACKAGE)
            .with(
                format!("notes/backend/target/{triple}/release/{built}.{suffix}"),
                library.clone(),
            )
            .with("notes/native/stale.so", "");
        let ((packed, names), entry) =
            (pack(files, triple, home.path()), format!("native/{triple}.{suffix}"));
        assert_eq!(names, ["manifest.json", &entry]);
        assert!(
            packed
                .path
                .ends_with(format!("dev.example.notes-1.0.0-{}.hfpkg", target.replace('/', "-")))
        );

        let checker = Checker::new(plugspec::FORMATS);
        assert!(
            checker
                .check(&packed.path)
                .unwrap()
                .iter()
                .all(|file| file.report.diagnostics().is_empty())
        );
        let installed = Store::new(home.path().join("plugins"), checker)
            .install(&packed.path)
            .unwrap()
            .installed
            .remove(0);
        let manifest: Value = serde_json::from_slice(&installed.manifest).unwrap();
        assert_eq!(
            manifest["entry"].to_string(),
            json!({ "native": { target.replace('/', "_"): entry } }).to_string()
        );
        let compatibility =
            json!({ "platforms": [target.split('/').next()], "min_app_version": "0.8.0" });
        assert_eq!(manifest["compatibility"].to_string(), compatibility.to_string());
        assert_eq!(std::fs::read(installed.folder.join(entry)).unwrap(), library);
    }
}

#[test]
fn the_library_is_found_in_each_layout_and_entered_in_any_manifest() {
    const ENTRY: &str = "native/x86_64-unknown-linux-gnu.so";
    let renamed = format!("{PACKAGE}[lib]\nname = 'core'\n");
    let layouts: [(&[(&str, &str)], &str); 5] = [
        (&[("notes/Cargo.toml", PACKAGE)], "notes/target/release/libnote_keeper.so"),
        (
            &[("notes/native/Cargo.toml", &renamed), ("notes/native/src/lib.rs", "")],
            "notes/native/target/release/libcore.so",
        ),
        (
            &[("notes/rust/Cargo.toml", PACKAGE), ("notes/Cargo.toml", "[workspace]")],
            "notes/target/release/libnote_keeper.so",
        ),
        (
            &[("notes/backend/Cargo.toml", PACKAGE), ("Cargo.toml", "[workspace]")],
            "target/release/libnote_keeper.so",
        ),
        (
            &[
                ("notes/backend/Cargo.toml", PACKAGE),
                ("notes/backend/target/debug/libnote_keeper.so", ""),
            ],
            "notes/native/x86_64-unknown-linux-gnu.so",
        ),
    ];
    let home = tempfile::tempdir().unwrap();
    for (others, built) in layouts {
        for entry in [
            Value::Null,
            json!({}),
            json!({ "native": null }),
            json!({ "native": six_libraries() }),
        ] {
            let files =
                others.iter().fold(plugin(entry), |files, (name, text)| files.with(name, *text));
            let files = files.with(built, libraries::build("linux/x64", &EXPORTS));
            let (packed, names) = pack(files, "x86_64-unknown-linux-gnu", home.path());
            assert_eq!(names, ["manifest.json", ENTRY], "{built}");
            let (_, bytes) =
                Checker::new(plugspec::FORMATS).manifests(&packed.path).unwrap().remove(0);
            let native = Manifest::parse(&bytes).unwrap().manifest.entry.native.unwrap();
            assert_eq!((native.linux_x64.as_deref(), native.macos_x64), (Some(ENTRY), None));
        }
    }
}

#[test]
fn without_a_project_the_other_libraries_go_and_what_they_need_stays() {
    let files = plugin(json!({ "native": six_libraries() }))
        .with("notes/native/windows_x64.bin", libraries::build("windows/x64", &EXPORTS))
        .with("notes/native/linux_x64.bin", "")
        .with("notes/native/helper.dll", "");
    let (_, names) = pack(files, "x86_64-pc-windows-msvc", tempfile::tempdir().unwrap().path());
    assert_eq!(names, ["manifest.json", "native/helper.dll", "native/x86_64-pc-windows-msvc.dll"]);
}
