//! The generated types, as a host's author uses them.

use plugspec::{lyrico, mydaw, simplewebserver};
use serde_json::json;

#[test]
fn a_value_built_in_code_is_written_as_lua_and_read_back() {
    let manifest = mydaw::Manifest::new(
        "org.example.echo",
        "\"]] os.exit() --\n回声",
        mydaw::Backend::local("libecho.so"),
    )
    .with_parameters(vec![mydaw::Parameter::new(7).with_max(0.5)]);
    let loaded = mydaw::Manifest::parse(manifest.to_text().unwrap()).unwrap();
    assert_eq!(loaded.manifest, manifest);
    assert!(loaded.manifest.copy_on_project_save);
    assert!(
        matches!(loaded.manifest.backend, mydaw::Backend::Local { path, .. } if path == "libecho.so")
    );
}

#[test]
fn a_value_built_in_code_is_validated() {
    let manifest = lyrico::Manifest::new("org.example.tags", "Tags", 0, "1.0", 3);
    assert_eq!(manifest.validate().diagnostics()[0].pointer, "/versionCode");
    assert!(manifest.to_text().is_err());
}

#[test]
fn serde_validates_and_keeps_unknown_keys_inside_variants() {
    let option = json!({ "type": "bool", "id": "on", "name": "On", "default": true, "hint": [1] });
    let mut written =
        json!({ "id": "a", "name": "A", "script": "a.js", "options": [option], "x": null });
    let manifest: simplewebserver::Manifest = serde_json::from_value(written.clone()).unwrap();
    assert_eq!(serde_json::to_value(manifest).unwrap(), written);
    written["options"][0]["id"] = json!("enabled");
    let error = serde_json::from_value::<simplewebserver::Manifest>(written).unwrap_err();
    assert!(error.to_string().contains("simplewebserver/reserved-id"), "{error}");
}

#[test]
fn schemars_gives_the_canonical_constraints() {
    let validator =
        jsonschema::validator_for(schemars::schema_for!(simplewebserver::Choice).as_value())
            .unwrap();
    assert!(validator.is_valid(&json!({ "id": "fast", "name": "Fast" })));
    assert!(!validator.is_valid(&json!({ "id": "enabled", "name": "Fast" })));
}

#[test]
fn other_ecosystems_are_not_recognised() {
    for foreign in [
        json!({ "manifest_version": 3, "name": "Tabs", "version": "1.0", "permissions": ["tabs"] }),
        json!({ "id": "/", "name": "App", "start_url": "/", "icons": [] }),
        json!({
            "id": "notes",
            "name": "Notes",
            "version": "1.0.0",
            "minAppVersion": "0.15.0",
            "author": "x",
        }),
        json!({
            "type": "panel",
            "id": "org-clock-panel",
            "name": "Clock",
            "info": { "version": "1.0.0" },
        }),
        json!({ "name": "helper", "description": "", "version": "1.0.0" }),
        json!({ "appid": "x", "name": "App", "versionName": "1.0", "versionCode": "100" }),
    ] {
        assert_eq!(plugspec::identify(None, foreign.to_string().as_bytes()), None, "{foreign}");
    }
}

#[test]
fn an_older_manifest_loads_as_the_current_type() {
    use plugspec_sample_schemas::task::Manifest;

    let old = "name = 'build'\nauthor = 'a'";
    assert!(Manifest::parse_named("task.toml", old).is_err());
    let loaded = Manifest::parse_migrating("task.toml", old).unwrap();
    assert_eq!(loaded.manifest.owner.as_deref(), Some("a"));
    assert_eq!(
        loaded.warnings.diagnostics()[0].to_string(),
        "2:1: warning[old-manifest]: the manifest is of an older revision: rename `author` to `owner`"
    );
}
