//! What a release changes.

use serde_json::{Value, json};
use tempfile::tempdir;

use crate::fixtures::{Files, checker, files, lyrico_manifest, release, write, zip};
use crate::{haloforge, stellatune};

fn changes(name: &str, old: impl ToString, new: impl ToString) -> Vec<String> {
    let home = tempdir().unwrap();
    let [old, new] = [("old", old.to_string()), ("new", new.to_string())]
        .map(|(folder, text)| write(home.path().join(folder), &files([(name, &text)])).join(name));
    let changes = plugspec_host::diff(&checker(), old, new).unwrap();
    changes.iter().map(|change| format!("{}: {}", change.impact, change.message)).collect()
}

#[test]
fn ids_and_versions() {
    let to = |new| {
        changes("manifest.json", lyrico_manifest(json!({ "versionCode": 9 })), lyrico_manifest(new))
    };
    assert_eq!(to(json!({ "versionCode": 9 })), [""; 0]);
    assert_eq!(to(json!({ "versionCode": 10, "name": "B" })), [""; 0]);
    assert_eq!(to(json!({ "versionCode": 8 })), ["breaking: the version fell from `9` to `8`"]);
    assert_eq!(
        to(json!({ "versionCode": 9, "id": "org.b" })),
        [
            "breaking: the id changed from `org.a` to `org.b`, so hosts see another plugin",
            "breaking: the manifest changed, but the version did not rise from `9`"
        ]
    );
}

#[test]
fn removing_a_parameter_renumbers_those_without_an_id() {
    let effect = |parameters: &str| {
        format!(
            r#"return {{ id = "a", name = "A", backend = {{ type = "clap" }}, parameters = {{ {parameters} }} }}"#
        )
    };
    let (old, new) = (r#"{ name = "Time" }, { name = "Mix" }"#, r#"{ name = "Mix" }"#);
    assert_eq!(
        changes("manifest.lua", effect(old), effect(new)),
        [
            "breaking: the parameter `Time` was removed",
            "breaking: the parameter `Mix` was renumbered from `1` to `0`"
        ]
    );
    let renamed = r#"{ name = "Delay" }, { name = "Mix" }"#;
    assert_eq!(changes("manifest.lua", effect(old), effect(renamed)), [""; 0]);
}

#[test]
fn options_and_abilities() {
    let server = |id: &str| {
        let option = json!({ "id": id, "name": "O", "type": "bool", "default": true });
        json!({ "id": "a", "name": "A", "script": "a.js", "options": [option] })
    };
    assert_eq!(
        changes("plugin.json", server("cache"), server("caching")),
        ["breaking: the option `cache` was removed", "note: the option `caching` is new"]
    );
    let player = |version: &str, abilities: Value| {
        let mut manifest = stellatune::manifest("a", abilities);
        manifest["version"] = json!(version);
        manifest
    };
    let [gain, pan] = ["gain", "pan"].map(|id| json!({ "kind": "dsp", "type_id": id }));
    assert_eq!(
        changes("plugin.json", player("1.0", json!([gain, pan])), player("1.1", json!([gain]))),
        ["breaking: the ability `dsp` `pan` was removed"]
    );
}

#[test]
fn a_new_permission_is_for_review() {
    let wider = json!({
        "version": "1.1.0",
        "permissions": [{ "type": "network_http_domain", "value": "example.com" }],
    });
    assert_eq!(
        changes("manifest.json", haloforge::manifest(json!({})), haloforge::manifest(wider)),
        ["review: the permission `network_http_domain` `example.com` is new"]
    );
}

#[test]
fn a_folder_compares_with_an_archive() {
    let home = tempdir().unwrap();
    let (old, new) = (
        write(home.path().join("2"), &release("org.a", 2)),
        zip(home.path().join("1.zip"), &release("org.a", 1)),
    );
    assert_eq!(
        plugspec_host::diff(&checker(), old, new).unwrap()[0].message,
        "the version fell from `2` to `1`"
    );
}

#[test]
fn changed_files_need_a_higher_version_too() {
    let home = tempdir().unwrap();
    let old = release("org.a", 1);
    let with = |changes: Files| old.clone().into_iter().chain(changes).collect::<Files>();
    let edited = with(files([("source.js", "// searchSongs"), ("lib/new.js", "")]));
    let tidied = with(files([(".DS_Store", "x"), ("node_modules/a/index.js", "")]));
    let stalled = "`lib/new.js` and `source.js` changed, but the version did not rise from `1`";
    for (pack, suffix) in [(write as fn(_, &Files) -> _, ""), (zip, ".zip")] {
        let at = |name: &str, files| pack(home.path().join(name.to_owned() + suffix), files);
        let to = |new| {
            let changes = plugspec_host::diff(&checker(), at("old", &old), new).unwrap();
            changes.into_iter().map(|change| change.message).collect::<Vec<_>>()
        };
        assert_eq!(to(at("edited", &edited)), [stalled]);
        assert_eq!(to(at("tidied", &tidied)), [""; 0]);
    }
}

#[test]
fn settings_and_requirements_that_strand_users() {
    let lyrics = |code: u8, api: u8, field: Value| {
        lyrico_manifest(json!({ "versionCode": code, "apiVersion": api, "configFields": [field] }))
    };
    let (old, new) = (
        json!({ "key": "k", "title": "K", "type": "text" }),
        json!({ "key": "k", "title": "K", "type": "number", "required": true }),
    );
    assert_eq!(
        changes("manifest.json", lyrics(1, 3, old), lyrics(2, 4, new)),
        [
            "breaking: the `type` of the setting `k` changed from `text` to `number`",
            "review: the `apiVersion` rose from `3` to `4`",
            "review: the required setting `k` is new"
        ]
    );
    let bench = |version: &str, app: &str, native: Value, mode: Value| {
        let settings = json!({ "properties": { "mode": { "enum": mode } } });
        haloforge::manifest(
            json!({ "version": version, "compatibility": { "min_app_version": app }, "entry": { "native": native }, "settings_schema": settings }),
        )
    };
    assert_eq!(
        changes(
            "manifest.json",
            bench("1.0.0", "0.8.0", json!({ "linux_x64": "a.so" }), json!(["a", "b"])),
            bench("1.1.0", "0.10.0", json!({}), json!(["a"]))
        ),
        [
            "breaking: the native library `linux_x64` was removed",
            "breaking: the setting choice `b` of `mode` was removed",
            "review: the `compatibility/min_app_version` rose from `0.8.0` to `0.10.0`"
        ]
    );
    assert_eq!(
        changes(
            "manifest.json",
            lyrico_manifest(json!({})),
            lyrico_manifest(json!({ "$schema": "a.json" }))
        ),
        [""; 0]
    );
}

#[test]
fn saved_parameter_values_must_keep_their_meaning() {
    let effect = |rest: &str| {
        format!(
            r#"return {{ id = "a", name = "A", backend = {{ type = "clap" }}, parameters = {{ {{ name = "M", {rest} }} }} }}"#
        )
    };
    let to =
        |rest| changes("manifest.lua", effect("max = 4, type = { 'Low', 'High' }"), effect(rest));
    assert_eq!(to("max = 5, value_type = { 'Soft', 'High', 'Top' }"), [""; 0]);
    assert_eq!(
        to("max = 3.5, type = { 'High', 'Low' }"),
        [
            "breaking: in the `type` of the parameter `M`, the saved value 0 no longer means `Low`",
            "breaking: the `max` of the parameter `M` fell from `4` to `3.5`"
        ]
    );
}

#[test]
fn a_declared_file_counts_wherever_it_lies() {
    let (home, manifest) = (
        tempdir().unwrap(),
        r#"return { id = "a", name = "A", version = "1.0.0", backend = { type = "local", path = "target/a.so" } }"#,
    );
    let [old, new] = ["1", "2"].map(|text| {
        write(
            home.path().join(text),
            &files([("manifest.lua", manifest), ("target/a.so", text), ("target/a.d", text)]),
        )
    });
    assert_eq!(
        plugspec_host::diff(&checker(), old, new).unwrap()[0].message,
        "`target/a.so` changed, but the version did not rise from `1.0.0`"
    );
}
