//! What a host is told of a set. The conformance tests hold the order to a model.

use serde_json::json;

use crate::fixtures::{checker, files, write, zip};

fn haloforge(name: &str, version: &str, needs: &[(&str, &str)]) -> String {
    let needs =
        needs.iter().map(|(id, range)| json!({ "id": format!("dev.{id}"), "version": range }));
    let manifest = json!({
        "id": format!("dev.{name}"), "name": "N", "version": version, "description": "D", "author": "A",
        "compatibility": { "min_app_version": "0.8.0", "min_host_api_version": "0.2.13" },
        "capability_levels": [2],
        "integration": { "level2": { "slots": ["toolbar"] } },
        "dependencies": Vec::from_iter(needs),
    });
    manifest.to_string()
}

#[test]
fn each_plugin_is_ready_or_has_its_reasons() {
    let home = tempfile::tempdir().unwrap();
    let folder = |name: &str, text: String| {
        write(home.path().join(name), &files([("manifest.json", &text)]))
    };
    let paths = [
        folder("app", haloforge("app", "1.0.0", &[("core", "1.1")])),
        zip(
            home.path().join("core.hfpkg"),
            &files([("manifest.json", &haloforge("core", "1.2.0", &[]))]),
        ),
        folder("alone", haloforge("alone", "1.0.0", &[])),
        folder("greedy", haloforge("greedy", "1.0.0", &[("core", "^2"), ("absent", "*")])),
        folder("invalid", haloforge("invalid", "1.0.0", &[]).replace("[2]", "2")),
        folder("user", haloforge("user", "1.0.0", &[("invalid", "1"), ("core", "1")])),
        folder("twin-1", haloforge("twin", "1.0.0", &[])),
        folder("twin-2", haloforge("twin", "2.0.0", &[])),
        home.path().join("gone.hfpkg"),
    ];
    let order = checker().load_order(&paths);
    assert_eq!(
        Vec::from_iter(order.ready.iter().map(|one| &*one.id)),
        ["dev.core", "dev.app", "dev.alone"]
    );
    assert_eq!(
        (&order.ready[0].path, order.ready[0].version.as_deref()),
        (&paths[1], Some("1.2.0"))
    );

    let reasons = order
        .refused
        .iter()
        .flat_map(|one| one.obstacles.iter().map(move |why| (one, why.to_string())));
    let wanted = [
        (3, "it needs `dev.core` at ^2, but that is at 1.2.0"),
        (3, "it needs `dev.absent`, which is missing"),
        (4, "is invalid: `capability_levels` must be"),
        (5, "it needs `dev.invalid`, which cannot be loaded"),
        (6, "twin-2` has the same id"),
        (7, "twin-1` has the same id"),
        (8, "cannot read"),
    ];
    assert_eq!(reasons.clone().count(), wanted.len(), "{:#?}", order.refused);
    for ((refused, reason), (position, text)) in reasons.zip(wanted) {
        assert!(refused.path == paths[position] && reason.contains(text), "{reason}");
    }
}

#[test]
fn a_need_that_is_only_advised_orders_and_refuses_nothing() {
    let home = tempfile::tempdir().unwrap();
    let daw = |id: &str, child: &str| {
        let text = format!(
            r#"return {{ id = "{id}", name = "N", backend = {{ type = "builtin", module = "m" }},
              children = {{ {{ id = "{child}", backend = {{ type = "local", path = "../{child}/a.so" }} }} }} }}"#
        );
        write(home.path().join(id), &files([("manifest.lua", &text)]))
    };
    let order = checker().load_order([daw("rack", "echo"), daw("echo", "absent")]);
    assert_eq!(Vec::from_iter(order.ready.iter().map(|one| &*one.id)), ["echo", "rack"]);
}
