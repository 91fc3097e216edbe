//! Schemas and packages in memory, and formats that are dropped.

use plugspec_codegen::{FormatHandle, Generator, MemoryFiles};
use plugspec_host::{Checker, Store};
use serde_json::json;
use walkdir::WalkDir;

use crate::{case, recipe};

/// A format called `id`, whose manifests are objects with the id `wanted`.
fn kit(id: &str, wanted: &str) -> FormatHandle {
    crate::format_of(&json!({
        "x-format": { "id": id, "fileName": "kit.json", "idKey": "id" },
        "type": "object",
        "properties": { "id": { "const": wanted }, "size": { "type": "integer", "default": 3 } },
    }))
}

#[test]
fn every_package_gives_the_same_reports_from_memory() {
    let mut compared = 0;
    for case in case::all().iter().filter(|case| case.is_package()) {
        let home = tempfile::tempdir().unwrap();
        let path = home.path().join(recipe::build(&case.bytes(), home.path()));
        let entries = Vec::from_iter(WalkDir::new(home.path()).into_iter().map(Result::unwrap));
        let is_empty_folder =
            |path: &std::path::Path| path.read_dir().is_ok_and(|mut all| all.next().is_none());
        // Memory has no links and no empty folders.
        if entries.iter().any(|entry| entry.path_is_symlink() || is_empty_folder(entry.path())) {
            continue;
        }
        let files = entries.iter().filter(|entry| entry.file_type().is_file());
        let files = MemoryFiles::from_iter(
            files.map(|file| (file.path(), std::fs::read(file.path()).unwrap())),
        );
        let checker = Checker::assuming(case.format);
        let from_disk = format!("{:#?}", case.check_with(checker.clone(), &path));
        home.close().unwrap();
        assert_eq!(
            format!("{:#?}", case.check_with(checker.files(files), &path)),
            from_disk,
            "{}",
            case.name()
        );
        compared += 1;
    }
    assert!(compared > 80, "only {compared} packages were compared");
}

#[test]
fn references_are_found_in_memory_and_never_on_disk() {
    let on_disk = concat!(env!("CARGO_MANIFEST_DIR"), "/schemas/task.schema.json");
    let generator = |reference: &str| {
        let files = MemoryFiles::new()
            .with("a b/root.json", json!({ "$ref": reference }).to_string())
            .with("a b/named.json", r#"{ "$id": "https://example.invalid/id", "const": 1 }"#)
            .with("shared/名.yaml", "const: 1");
        Generator::new("a b/root.json")
            .files(files)
            .ref_map("https://example.invalid/map/", "shared")
    };
    for reference in [
        "../shared/名.yaml",
        "/shared/名.yaml",
        "https://example.invalid/id",
        "https://example.invalid/map/名",
    ] {
        let format = generator(reference).compile().unwrap();
        assert_eq!(
            [b"1", b"2"].map(|text| format.check(text).is_valid()),
            [true, false],
            "{reference}"
        );
    }
    assert!(generator(on_disk).compile().unwrap_err().to_string().contains("does not exist"));
}

#[test]
fn a_plugin_from_memory_is_installed_and_keeps_its_format_alive() {
    let home = tempfile::tempdir().unwrap();
    let upload = MemoryFiles::new().with("new/kit.json", r#"{"id":"a"}"#).with("new/lib/a.js", "1");
    let store = Store::new(home.path(), Checker::among([kit("installed", "a")]).files(upload));
    store.install("new").unwrap();
    let plugin = store.list().unwrap().plugins.remove(0);
    drop(store);
    assert_eq!(plugin.load().unwrap().manifest, json!({ "id": "a", "size": 3 }));
    assert_eq!(std::fs::read(home.path().join("a/lib/a.js")).unwrap(), b"1");
}

#[test]
fn a_report_keeps_its_format_alive_and_a_dropped_one_says_so() {
    let manifest = br#"{"id":"a"}"#;
    let report =
        Checker::only(kit("dropped", "a")).check_bytes("kit.json".as_ref(), manifest, false);
    let format = report.as_ref().unwrap().format.unwrap();
    let namesake = kit("dropped", "b");
    assert!(format.check(manifest).is_valid() && !namesake.check(manifest).is_valid());
    assert!(*format != *namesake);
    drop(report);
    assert_eq!(format.id(), "dropped");
    assert!(format.check(manifest).to_string().contains("before its schema is dropped"));
}

#[test]
fn threads_that_start_at_once_plan_one_schema_between_them() {
    let schema = plugspec::haloforge::FORMAT.schema();
    let cases = case::all();
    let own = cases.iter().filter(|case| case.format.id() == "haloforge" && !case.is_package());
    let texts = Vec::from_iter(own.map(|case| case.bytes()));
    let reports = |format: &plugspec::Format| {
        Vec::from_iter(texts.iter().map(|text| format.check(text).to_string()))
    };
    let (format, expected) = (crate::format_of(&schema), reports(&plugspec::haloforge::FORMAT));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(reports(&format), expected));
        }
    });
}
