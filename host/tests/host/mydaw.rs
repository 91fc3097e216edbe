use std::fs;
use std::path::Path;

use plugspec::mydaw::{Manifest, ParameterType, ValueType};
use plugspec_host::mydaw::*;
use tempfile::tempdir;

use crate::fixtures::{files, read, write};

fn manifest(id: &str, rest: &str) -> String {
    format!(
        r#"return {{ id = "{id}", name = "N", backend = {{ type = "local", path = "lib.so" }}, {rest} }}"#
    )
}

fn plugin(home: &Path, id: &str, rest: &str) -> Plugin {
    Plugin::open(write(
        home.join(id),
        &files([("manifest.lua", &manifest(id, rest)), ("lib.so", id)]),
    ))
    .unwrap()
}

fn children(ids: &[&str]) -> String {
    let child = |id| {
        format!(r#"{{ id = "{id}", backend = {{ type = "local", path = "../{id}/lib.so" }} }},"#)
    };
    format!("children = {{ {} }},", ids.iter().map(child).collect::<String>())
}

#[test]
fn scanning_passes_over_what_is_broken() {
    let home = tempdir().unwrap();
    plugin(home.path(), "echo", "");
    let others = [
        ("bad/manifest.lua", "return 1"),
        ("twin/manifest.lua", &manifest("echo", "")),
        ("docs/a", ""),
    ];
    let registry = Registry::scan(write(home.path().to_owned(), &files(others)));
    assert_eq!((registry.plugins.len(), registry.problems.len()), (1, 2));
    assert!(registry.plugins["echo"].folder.ends_with("echo"));
}

#[test]
fn a_library_is_found_under_another_systems_suffix() {
    let home = tempdir().unwrap();
    let echo = plugin(home.path(), "echo", "");
    fs::write(echo.folder.join("lib.dll"), "").unwrap();
    for name in ["lib.so", "lib.dll"] {
        assert!(echo.library().unwrap().ends_with(name));
        fs::remove_file(echo.folder.join(name)).unwrap();
    }
    assert_eq!(echo.library(), None);
}

#[test]
fn the_manifest_wins_over_the_library() {
    let declared = r#"parameters = { { name = "Time", max = 2 }, { id = 7, type = { "A", "B", "C" } }, { min = 3, max = 5 } }"#;
    let manifest = Manifest::parse(manifest("a", declared)).unwrap().manifest;
    let info = r#"{ "parameters": [{ "name": "t", "min": -2, "max": 9, "default": 1 }, { "name": "Taps", "value_type": "Int", "max": 8 }] }"#;
    let merged = parameters(&manifest, Some(info)).unwrap();
    let rows: Vec<_> = merged
        .iter()
        .map(|one| (one.id, one.name.as_str(), one.min, one.max, one.default))
        .collect();
    assert_eq!(
        rows,
        [
            (0, "Time", -2., 2., 1.),
            (7, "", 0., 2., 0.),
            (2, "", 3., 5., 3.),
            (1, "Taps", 0., 8., 4.)
        ]
    );
    assert_eq!(merged[3].kind, ParameterType::Named(ValueType::Int));
    assert!(parameters(&manifest, Some("{")).is_err());
}

#[test]
fn saving_copies_each_plugin_by_its_own_flag_and_loading_falls_back() {
    let home = tempdir().unwrap();
    let (installed, project) = (home.path().join("installed"), home.path().join("song"));
    let rack = plugin(&installed, "rack", &(children(&["huge"]) + r#"assets = { "ir/room.wav" }"#));
    plugin(&installed, "huge", &(children(&["filter"]) + "copy_on_project_save = false"));
    plugin(&installed, "filter", &children(&["rack"]));
    write(rack.folder.clone(), &files([("ir/room.wav", "")]));
    write(project.clone(), &files([("plugins/official/rack/stale", "")]));

    let plan = SavePlan::new([&rack]);
    assert_eq!((plan.left_out.as_slice(), plan.problems.len()), (&["huge".to_owned()][..], 0));
    plan.execute(&project).unwrap();
    let copied = [
        "filter/lib.so",
        "filter/manifest.lua",
        "rack/ir/room.wav",
        "rack/lib.so",
        "rack/manifest.lua",
    ];
    assert_eq!(read(&project.join("plugins/official")).into_keys().collect::<Vec<_>>(), copied);

    fs::remove_file(project.join("plugins/official/filter/lib.so")).unwrap();
    let loaded = Registry::scan(&installed).for_project(&project).plugins;
    let is_copy = ["rack", "huge", "filter"].map(|id| loaded[id].folder.starts_with(&project));
    assert_eq!(is_copy, [true, false, false]);

    // Saving again from the project's own copy must not destroy it.
    SavePlan::new([&loaded["rack"]]).execute(&project).unwrap();
    assert_eq!(read(&loaded["rack"].folder), read(&rack.folder));
}
