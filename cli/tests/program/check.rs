//! What `check` looks at, and how it exits.

use serde_json::json;

use crate::project::{FOREIGN, INVALID, Project, VALID, WARNED};

#[test]
fn exit_codes() {
    let project = Project::new(&[
        ("w/plugin.json", WARNED),
        ("i/plugin.json", INVALID),
        ("f/manifest.json", FOREIGN),
    ]);
    project.run("check w/plugin.json").assert(0, "warning[unknown-key]");
    project.run("check w/plugin.json --strict").assert(1, "0 errors, 1 warning");
    project.run("check w/plugin.json --strict --allow unknown-key").assert(0, "0 warnings");
    project.run("check i/plugin.json").assert(1, "--> i/plugin.json:1:38");
    project.run("check i/plugin.json absent").assert(2, "cannot read `absent`");
    project.run("check f").assert(2, "found no");
    project.run("check f/manifest.json").assert(2, "--format");
    project.run("check w --allow unknown-keys").assert(2, "did you mean `unknown-key`?");
    project.run("check w --allow syntax").assert(2, "cannot be allowed");
    project.run("check w --format lirico").assert(2, "did you mean `lyrico`?");
}

#[test]
fn a_file_is_text_and_a_folder_is_a_package() {
    let project = Project::new(&[("p/plugin.json", VALID), ("draft.txt", VALID)]);
    project.run("check p/plugin.json").assert(0, "checked 1 file");
    project.run("check p").assert(1, "error[missing-file]");
    project.run("check").assert(1, "error[missing-file]");
    project.run("check p --manifest-only").assert(0, "checked 1 file");
    project.run("check draft.txt").assert(2, "--format");
    project.run("check draft.txt --format simplewebserver").assert(0, "checked 1 file");
    project.feed("check -", INVALID).assert(1, "<stdin>:1:38");
}

#[test]
fn a_web_apps_minimal_manifest_is_not_ours() {
    let stub =
        |id| format!(r#"{{ "id": "{id}", "name": "Notes", "description": "Takes notes." }}"#);
    for id in ["/", "/?source=app", "./", ".", "?app", "https://example.com/notes"] {
        let project = Project::new(&[("manifest.json", &stub(id))]);
        project.run("check manifest.json").assert(2, "--format");
    }
    let project = Project::new(&[("manifest.json", &stub("com.example.notes"))]);
    project.run("check manifest.json").assert(1, "`versionCode`");
}

#[test]
fn a_search_is_ordered_and_skips_only_what_is_not_ours() {
    let names: Vec<_> = (10..50).map(|number| format!("many/{number}/plugin.json")).collect();
    let mut files: Vec<_> = names.iter().map(|name| (name.as_str(), VALID)).collect();
    files.extend([
        ("web/manifest.json", FOREIGN),
        ("z/plugin.json", "{ \"id\": "),
        (".gitignore", "dist/"),
    ]);
    files.extend(
        ["dist/plugin.json", "node_modules/a/plugin.json", ".git/plugin.json"]
            .map(|name| (name, INVALID)),
    );
    let report = Project::new(&files).run("check --manifest-only --output json").json();
    let paths: Vec<_> = report["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| file["path"].as_str().unwrap())
        .collect();
    assert_eq!(paths, [names, vec!["z/plugin.json".to_owned()]].concat());
    assert_eq!(json!([report["summary"]["skipped"], report["summary"]["errors"]]), json!([1, 1]));
}

#[test]
fn a_search_knows_a_failing_program_by_all_its_text() {
    let helper = "local suffixes = { Windows = '.dll' }\n";
    let ours = format!("{helper}local plugin = {{ id = 'a', backend = missing() }}\nreturn plugin");
    let foreign = format!("{helper}local rock = {{ title = require('title') }}\nreturn rock");
    let project = Project::new(&[("a/manifest.lua", &ours), ("b/manifest.lua", &foreign)]);
    let report = project.run("check --output json").json();
    assert_eq!(report["files"][0]["path"], "a/manifest.lua");
    assert_eq!(json!([report["summary"]["skipped"], report["summary"]["errors"]]), json!([1, 1]));
}

#[test]
fn allowing_a_rule_never_passes_a_file_that_went_unchecked() {
    let project = Project::new(&[("manifest.lua", "return { id = 'a' name = 'A', backend = = }")]);
    project.run("check manifest.lua --allow missing-comma").assert(1, "error[");
}

#[test]
fn only_fix_writes_and_it_keeps_every_other_byte() {
    let damaged = "\u{feff}{\r\n\t\"id\":\"a\" , // mine\r\n\t\"name\": \"\\u540d\", \"script\": \"lib\\\\a.js\", \"optoins\": [],\r\n}";
    let project = Project::new(&[("plugin.json", damaged)]);
    project.run("check plugin.json").assert(1, "3 can be fixed");
    assert_eq!(project.read("plugin.json"), damaged);
    project.run("check plugin.json --fix").assert(1, "1 error, 1 warning; fixed 1 file");
    let fixed = "{\r\n\t\"id\":\"a\" , // mine\r\n\t\"name\": \"\\u540d\", \"script\": \"lib/a.js\", \"optoins\": []\r\n}";
    assert_eq!(project.read("plugin.json"), fixed);
    assert_eq!(std::fs::read_dir(project.path("")).unwrap().count(), 1);
}

#[test]
fn a_search_sees_inside_plugins_and_across_them() {
    let lyrics =
        r#"{ "id": "org.a", "name": "A", "versionCode": 1, "versionName": "1", "apiVersion": 5 }"#;
    let script = "function searchSongs() {}";
    let project = Project::new(&[
        ("all/a/manifest.json", lyrics),
        ("all/a/source.js", script),
        ("all/b/manifest.json", lyrics),
        ("all/b/source.js", script),
        ("outer/plugin.json", VALID),
        ("outer/a.js", "\nlet = = 1"),
        ("outer/inner/plugin.json", INVALID),
    ]);
    project.run("check all").assert(0, "warning[repeated-id]");
    project.run("check outer").assert(1, "--> outer/inner/plugin.json:1:38");
    project.run("check outer").assert(1, "--> outer/a.js:2:");
    project.run("check all/a --host-release 1.5.0").assert(1, "lyrico/protocol-after-4");
    project.run("check all/a --host-release 9.9.9").assert(2, "Lyrico has `1.4.0`, `1.5.0`");
}

#[test]
fn an_allowed_byte_order_mark_outlasts_another_fix() {
    let project =
        Project::new(&[("plugin.json", &format!("\u{feff}{}", VALID.replace(" }", ", }")))]);
    project.run("check plugin.json --fix --allow byte-order-mark").assert(0, "fixed 1 file");
    assert_eq!(project.read("plugin.json"), format!("\u{feff}{VALID}"));
}

#[test]
fn a_file_that_has_only_its_mark_is_fixed_too() {
    let project = Project::new(&[("s.json", "{}"), ("a.toml", "")]);
    std::fs::write(project.path("a.toml"), b"\xFF\xFE").unwrap();
    project.run("check --fix --schema s.json a.toml").assert(0, "fixed 1 file");
    assert_eq!(project.read("a.toml"), "");
}

#[test]
fn a_fix_reaches_every_name_of_a_file() {
    let project = Project::new(&[("s.json", "{}"), ("a.json", "{\"a\":1,}")]);
    std::fs::hard_link(project.path("a.json"), project.path("b.json")).unwrap();
    project.run("check --fix --schema s.json a.json").assert(0, "");
    assert_eq!([project.read("a.json"), project.read("b.json")], ["{\"a\":1}"; 2]);
    assert_eq!(std::fs::read_dir(project.path(".")).unwrap().count(), 3);
}

#[test]
#[cfg(unix)]
fn a_fix_keeps_the_owner_and_the_mode() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let project = Project::new(&[("s.json", "{}"), ("a.json", "{\"a\":1,}")]);
    let path = project.path("a.json");
    std::fs::set_permissions(&path, PermissionsExt::from_mode(0o640)).unwrap();
    if chown(&path, Some(1234), Some(1234)).is_err() {
        println!("skipped in part: only root can give the file another owner");
    }
    let identity = || path.metadata().map(|one| (one.uid(), one.gid(), one.mode())).unwrap();
    let before = identity();
    project.run("check --fix --schema s.json a.json").assert(0, "");
    assert_eq!((identity(), &*project.read("a.json")), (before, "{\"a\":1}"));
}
