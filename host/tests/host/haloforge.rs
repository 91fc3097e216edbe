use plugspec::haloforge::{Manifest, OpenMode, ReuseKey};
use plugspec_host::haloforge::*;
use serde_json::{Value, json};

pub fn manifest(changes: Value) -> Value {
    let base = json!({
        "id": "dev.example.image-Studio", "name": "A", "version": "1.0.0", "description": "D", "author": "E",
        "compatibility": { "min_app_version": "0.8.0", "min_host_api_version": "0.2.13" }, "capability_levels": [0],
    });
    crate::fixtures::merged(base, changes)
}

fn plugin(changes: Value) -> Manifest {
    serde_json::from_value(manifest(changes)).unwrap()
}

#[test]
fn compatibility_gives_every_reason() {
    use Incompatibility::*;
    let plugin = plugin(json!({
        "compatibility": { "min_app_version": "0.8.0", "max_app_version": "0.10.0", "min_host_api_version": "0.2.13", "platforms": ["macos"] },
        "entry": { "native": { "macos_arm64": "native/a.dylib" } },
        "dependencies": [{ "id": "files", "version": ">=1.2 <2" }],
    }));
    let on_mac =
        |version| App::new(version, "0.2.13", Os::Macos, Cpu::Arm64).with_plugin("files", "1.9.0");
    assert_eq!(incompatibilities(&plugin, &on_mac("0.8.0")), []);
    assert_eq!(incompatibilities(&plugin, &on_mac("0.10.0")), []);
    assert_eq!(incompatibilities(&plugin, &on_mac("0.10.1")), [AppTooNew("0.10.0".into())]);
    assert_eq!(
        incompatibilities(
            &plugin,
            &App::new("0.7.9", "0.2.9", Os::Linux, Cpu::X64).with_plugin("files", "2.0.0")
        ),
        [
            AppTooOld("0.8.0".into()),
            HostApiTooOld("0.2.13".into()),
            Platform,
            NoNativeLibrary,
            Dependency("files".into(), ">=1.2 <2".into())
        ]
    );
    assert_eq!(native_library(&plugin, Os::Macos, Cpu::Arm64), Some("native/a.dylib"));
    assert_eq!(native_library(&plugin, Os::Macos, Cpu::X64), None);
}

#[test]
fn handlers_are_ranked_and_inherit_their_window_policy() {
    let plugins = [plugin(
        json!({ "window": { "default_open_mode": "reuse_or_new", "reuse_key": "route", "document_handlers": [
        { "id": "text", "route": "/text?mode=raw#top", "mime_types": ["text/markdown"], "resource_param": "file" },
        { "id": "markdown", "route": "/md", "extensions": [".md"], "reuse_key": "resource" },
        { "id": "slides", "route": "/slides", "extensions": [".slides.md"] },
    ] } }),
    )];
    let find =
        |resource, mime_type| handlers(&plugins, resource, mime_type, WindowPolicy::default());
    let found = find("C:\\Talks\\A.Slides.MD", Some("Text/Markdown; charset=utf-8"));
    assert_eq!(
        found.iter().map(|one| one.declared.id.as_str()).collect::<Vec<_>>(),
        ["slides", "markdown", "text"]
    );
    let WindowPolicy { open_mode, reuse_key, allow_multiple, .. } = found[1].policy;
    assert_eq!(
        (open_mode, reuse_key, allow_multiple),
        (OpenMode::ReuseOrNew, ReuseKey::Resource, false)
    );
    assert_eq!(found[1].target("/a&b.md"), "/md?path=%2Fa%26b.md");
    assert_eq!(found[2].target("a"), "/text?mode=raw&file=a#top");
    assert!(find("notes.md/photo.png", None).is_empty());
}

#[test]
fn permissions_are_grouped_gravest_first() {
    let names = [
        "notifications",
        "ipc_register",
        "process_spawn",
        "clipboard_read",
        "network_http",
        "notifications",
    ];
    let plugin = plugin(json!({ "permissions": names.map(|name| json!({ "type": name })) }));
    let groups: Vec<(_, Vec<_>)> = permissions_by_tier(&plugin)
        .into_iter()
        .map(|(tier, permissions)| (tier, permissions.iter().map(|one| one.as_str()).collect()))
        .collect();
    let expected = [
        (Tier::Restricted, vec!["process_spawn"]),
        (Tier::Sensitive, vec!["clipboard_read", "network_http"]),
        (Tier::Standard, vec!["ipc_register"]),
        (Tier::Transparent, vec!["notifications"]),
    ];
    assert_eq!(groups, expected);
}

#[test]
fn a_wire_name_changes_only_the_ids_separators() {
    assert_eq!(
        wire_name(&plugin(json!({})), "crop-all"),
        "plugin_dev_example_image_Studio_crop-all"
    );
}
