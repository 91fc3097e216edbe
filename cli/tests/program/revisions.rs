//! `compat` and `migrate`, on the format in `examples/migration`.

use std::fs;
use std::path::Path;

use serde_json::json;

use crate::project::Project;

const NAMES: [&str; 3] = ["service.json", "service.toml", "service.yaml"];

fn example(revision: u8, name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/migration");
    fs::read_to_string(folder.join(format!("revision-{revision}/{name}")))
        .unwrap()
        .replace("\r\n", "\n")
}

/// Both schemas, and some files under `p/`.
fn project(files: &[(&str, &str)]) -> Project {
    let schemas = [1, 2].map(|revision| example(revision, "service.schema.json"));
    let paths = Vec::from_iter(files.iter().map(|(name, _)| format!("p/{name}")));
    let files = paths.iter().zip(files).map(|(path, (_, text))| (path.as_str(), *text));
    Project::new(&Vec::from_iter(files.chain([("1.json", &*schemas[0]), ("2.json", &*schemas[1])])))
}

#[test]
fn the_example_goes_from_revision_1_to_2_in_each_syntax_and_stays_there() {
    let old = NAMES.map(|name| example(1, name));
    let project = project(&[0, 1, 2].map(|at| (NAMES[at], old[at].as_str())));
    let texts = || NAMES.map(|name| project.read(&format!("p/{name}")));
    project.run("check p --schema 1.json").assert(0, "checked 3 files: 0 errors");
    project
        .run("check p --schema 2.json")
        .assert(1, "`plugspec migrate` can update 3 older manifests");

    project
        .run("migrate p --schema 2.json --check")
        .assert(1, "-title: echo # shown in the list\n");
    assert_eq!(texts(), old);
    project
        .run("migrate p --schema 2.json")
        .assert(0, "p/service.toml: move `port` to `server/port`");
    assert_eq!(texts(), NAMES.map(|name| example(2, name)));
    project.run("check p --schema 2.json --strict").assert(0, "checked 3 files: 0 errors");

    project.run("migrate p --schema 2.json").assert(0, "migrated 0 files; 3 needed nothing");
    project.run("migrate p --schema 2.json --check").assert(0, "0 files would be migrated");
    assert_eq!(texts(), NAMES.map(|name| example(2, name)));
}

#[test]
fn after_any_error_nothing_is_written() {
    for (name, text, cause) in [
        ("service.yaml", "title: a\nname: b\n", "`name` is there already"),
        ("service.yaml", "port: 1\nserver: here\n", "`server` holds no keys"),
        ("service.yaml", "title: a\n\nport: 0\n", "service.yaml:3:7"),
        ("service.yaml", "legacy: &a x\ntitle: *a\n", "lose its anchor"),
        ("service.toml", "title = ", "not valid TOML"),
    ] {
        let project = project(&[("service.json", r#"{ "title": "a" }"#), (name, text)]);
        let run = project.run("migrate p --schema 2.json");
        run.assert(1, cause);
        run.assert(1, "nothing was written");
        assert_eq!(
            [project.read("p/service.json"), project.read(&format!("p/{name}"))],
            [r#"{ "title": "a" }"#, text]
        );
    }
    let project = project(&[("a.lua", "local a = 'x'\nreturn { title = a }")]);
    project.run("migrate p/a.lua --schema 2.json").assert(1, "computed");
    project.run("migrate p --schema 2.json").assert(2, "found no");
    project.run("migrate - --schema 2.json").assert(2, "standard input");
}

#[test]
fn a_file_keeps_its_encoding_and_line_ends() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let project = project(&[("service.yaml", "")]);
    fs::write(project.path("p/service.yaml"), utf16("\u{feff}title: 回声\r\n")).unwrap();
    project.run("migrate p p/service.yaml --schema 2.json").assert(0, "migrated 1 file");
    assert_eq!(
        fs::read(project.path("p/service.yaml")).unwrap(),
        utf16("\u{feff}name: 回声\r\nrevision: 2\r\n")
    );
}

#[test]
fn a_removed_value_may_end_in_a_key_without_one() {
    let project = project(&[("service.yaml", "legacy:\n  a:\n    b:\n# Stays.\ntitle: a\n")]);
    project.run("migrate p --schema 2.json").assert(0, "remove `legacy`");
    assert_eq!(project.read("p/service.yaml"), "# Stays.\nname: a\nrevision: 2\n");
}

#[test]
fn a_shipped_format_loses_its_retired_keys() {
    let old = r#"{ "id": "a.b", "name": "A", "versionCode": 1, "versionName": "1", "apiVersion": 3, "returnedFields": [] }"#;
    let project = Project::new(&[("p/manifest.json", old)]);
    project.run("migrate p").assert(0, "remove `returnedFields`");
    assert_eq!(project.read("p/manifest.json"), old.replace(r#", "returnedFields": []"#, ""));
}

#[test]
fn compat_accepts_only_what_the_migrations_cover() {
    let project = project(&[]);
    project
        .run("compat 1.json 2.json --strict")
        .assert(0, "10 breaking, of which the migrations cover 10");
    let narrower = project.read("2.json").replace("65535", "9999");
    fs::write(project.path("3.json"), narrower).unwrap();
    let run = project.run("compat 1.json 3.json --output json");
    assert_eq!((run.code, &run.json()["summary"]["allowed"]), (1, &json!(false)));
    let mut changes = run.json()["changes"].as_array().unwrap().clone();
    changes.retain(|change| change["impact"] == "breaking" && change["migrated"] == false);
    assert_eq!(
        changes,
        [json!({
            "pointer": "#/properties/server/properties/port/maximum",
            "impact": "breaking",
            "description": "`maximum` is new, after the migrations",
            "breaks": "manifests",
            "example": r#"{"title": "a", "port": 10000}"#,
            "migrated": false,
            "correction": null,
        })]
    );
}

#[test]
fn only_strict_fails_what_is_undecided() {
    let project = Project::new(&[
        ("1.json", r#"{ "pattern": "(?<![ab])c" }"#),
        ("2.json", r#"{ "pattern": "(?<!a)c" }"#),
    ]);
    project.run("compat 1.json 2.json").assert(0, "1 change, 0 breaking; 1 undecided");
    project.run("compat 1.json 2.json --strict").assert(1, "undecided: #/pattern");
}
