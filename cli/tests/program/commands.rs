//! The commands other than `check` and `lsp`.

use serde_json::json;

use crate::project::{INVALID, Project, VALID};

#[test]
fn show_applies_defaults() {
    let project = Project::new(&[("plugin.json", VALID)]);
    assert_eq!(
        project.run("show .").json(),
        json!({ "id": "a", "name": "A", "script": "a.js", "options": [] })
    );
    let numbers = VALID
        .replace(" }", r#", "x": [3, 0.10000000000000000001, 123456789012345678901234567890] }"#);
    project
        .feed("show -", &numbers)
        .assert(0, "3,\n    0.10000000000000000001,\n    123456789012345678901234567890\n");
    let run = project.feed("show -", INVALID);
    assert_eq!((run.code, run.out.as_str()), (1, ""));
}

#[test]
fn the_program_describes_itself() {
    let project = Project::new(&[]);
    project.run("formats").assert(0, "folder, .hfpkg");
    project.run("explain lyrico/search-songs-missing").assert(0, "origin: specification");
    project
        .run("explain search-songs-missing")
        .assert(2, "did you mean `lyrico/search-songs-missing`?");
    project.run("schema lyrico").assert(0, "draft-07");
    project.run("schema lyrico --canonical").assert(0, "x-unique");
    project.run("schema mydaw --declarations").assert(0, "---@meta");
    project.run("completions zsh").assert(0, "--manifest-only");
}

#[test]
fn init_writes_a_plugin_that_passes_and_overwrites_nothing() {
    for format in plugspec::FORMATS {
        let (project, id) =
            (Project::new(&[(&format!("taken/{}", format.file_name()), "mine")]), format.id());
        project.run(&format!("init {id} new")).assert(0, format.file_name());
        let newest = format.host_releases().last().unwrap();
        project
            .run(&format!(
                "check new --strict --allow missing-build-output --host-release {newest}"
            ))
            .assert(0, "checked 1 file");
        let manifest = project.read(&format!("new/{}", format.file_name()));
        assert!(
            manifest.contains(&format!("./{id}.schema.json")) || manifest.starts_with("---@type")
        );

        project.run(&format!("init {id} taken")).assert(2, "already exists");
        assert_eq!(project.read(&format!("taken/{}", format.file_name())), "mine");
        assert_eq!(std::fs::read_dir(project.path("taken")).unwrap().count(), 1);
    }
}

#[test]
fn init_takes_an_id_and_a_name_and_says_what_must_be_built() {
    const NAME: &str = r#"名"$1\"#;
    for format in plugspec::FORMATS {
        let (project, id) =
            (Project::new(&[]), if format.id() == "simplewebserver" { "own" } else { "org.own" });
        let run = project.succeed(&format!("init {} p --id {id} --name {NAME}", format.id()));
        let manifest = project.run("show p").json();
        assert_eq!([&manifest["id"], &manifest["name"]], [id, NAME]);
        let is_built = ["mydaw", "stellatune"].contains(&format.id());
        assert_eq!(
            (run.err.contains("must be built first"), run.err.is_empty()),
            (is_built, !is_built),
            "{run:?}"
        );
        assert_eq!(project.run("check p --strict").code, i32::from(is_built));
        for path in run.out.lines().map(|line| line.trim_start_matches("created ")) {
            let is_for_editors = path.starts_with(&format!("p/{}.", format.id()));
            assert!(is_for_editors || !project.read(path).contains("example.my"), "{path}");
        }

        project
            .run(&format!("init {} bad --id ../a", format.id()))
            .assert(2, "nothing was written");
        assert_eq!(project.names("."), ["p"]);
    }
}

#[test]
fn init_leaves_a_string_that_is_only_spelled_like_the_id() {
    let schema = json!({
        "x-format": { "id": "kit", "fileName": "kit.json", "idKey": "id", "nameKey": "about/title" },
        "properties": { "id": {}, "kind": { "const": "theme" }, "about": { "properties": { "title": {} } } },
        "examples": [{ "id": "theme", "kind": "theme", "about": { "title": "theme" } }],
    });
    let project = Project::new(&[("s.json", &schema.to_string())]);
    project.succeed("init --schema s.json p --id dusk --name Dusk");
    let manifest = project.run("show p --schema s.json").json();
    assert_eq!(
        [&manifest["id"], &manifest["kind"], &manifest["about"]["title"]],
        ["dusk", "theme", "Dusk"]
    );
}

#[test]
fn a_plugins_life() {
    let renamed = VALID.replace(r#""a","#, r#""b","#);
    let project = Project::new(&[
        ("old/plugin.json", VALID),
        ("old/a.js", ""),
        ("new/plugin.json", &renamed),
    ]);
    project.run("install new --into store").assert(1, "nothing was installed");
    project.run("install old --into store").assert(0, "installed a in store/a");
    project.run("list store").assert(0, "simplewebserver");
    project.run("diff store/a old").assert(0, "0 changes");
    project.run("diff old new").assert(1, "breaking: the id changed");
    project.run("uninstall a --from store").assert(0, "removed store/a");
    project.run("uninstall a --from store").assert(2, "no plugin");
}

#[test]
fn explain_shows_an_example_of_every_rule() {
    let catalogues = [
        &plugspec::haloforge_draft::FORMAT,
        &plugspec::lyrico_catalog::FORMAT,
        &plugspec::plugin_index::FORMAT,
    ];
    let own = plugspec::FORMATS.iter().chain(&catalogues).flat_map(|format| format.rules());
    let project = Project::new(&[]);
    for id in plugspec::builtin_rules().iter().chain(own).map(|rule| rule.id()) {
        let out = project.run(&format!("explain {id}")).out;
        assert!(
            out.split_once("For example:")
                .is_some_and(|(_, example)| example.contains(&format!("[{id}]: "))),
            "{out}"
        );
    }
}
