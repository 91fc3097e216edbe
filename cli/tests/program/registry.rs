//! `check --registry`, and what a plain search says between plugins. The findings are conformance cases.

use std::fs;

use serde_json::json;

use crate::lsp::{notify, session_in};
use crate::project::{Project, Run, SCRIPT, VALID};

const SCHEMA: &str = r#"{
  "x-format": {
    "id": "kit", "fileName": "kit.json", "idKey": "id", "versionKey": "version",
    "package": { "extensions": ["zip"] }
  },
  "properties": { "size": { "type": "integer" } },
  "additionalProperties": true,
  "x-depends": { "each": "needs/@key", "range": "." }
}"#;
const SETTINGS: &str = "registry = ['all']\n[schemas]\n'kit.json' = 'kit.schema.json'";

fn kit(id: &str, version: &str, needs: &[&str]) -> String {
    let needs = serde_json::Map::from_iter(needs.iter().map(|id| (id.to_string(), json!("^1"))));
    json!({ "id": id, "version": version, "needs": needs }).to_string()
}

/// `top` needs `middle`, which needs `base`. `lonely` has always lacked what it needs.
fn registry() -> Project {
    Project::new(&[
        ("kit.schema.json", SCHEMA),
        ("plugspec.toml", SETTINGS),
        ("all/README.md", ""),
        ("all/base/kit.json", &kit("base", "1.0.0", &[])),
        ("all/middle/kit.json", &kit("middle", "1.0.0", &["base"])),
        ("all/top/kit.json", &kit("top", "1.0.0", &["middle"])),
        ("all/lonely/kit.json", &kit("lonely", "1.0.0", &["nobody"])),
    ])
}

/// Each plugin that was checked, with the rules that it breaks.
fn checked(project: &Project, arguments: &str) -> (String, Run) {
    let run = project.run(&format!("check --output json {arguments}"));
    let (report, mut words) = (run.json(), Vec::new());
    for file in report["files"].as_array().unwrap() {
        let rules = file["diagnostics"].as_array().unwrap().iter().map(|one| &one["rule"]);
        let name = file["path"].as_str().unwrap().split('/').nth(1).unwrap().to_owned();
        words.push(rules.fold(name, |all, rule| format!("{all}:{}", rule.as_str().unwrap())));
    }
    (words.join(" "), run)
}

#[test]
fn the_folder_is_a_value_a_path_or_a_setting() {
    let project = registry();
    for arguments in [
        "--registry all",
        "all --registry",
        "--registry",
        "--registry all --schema kit.schema.json",
    ] {
        let (found, run) = checked(&project, arguments);
        assert_eq!((&*found, run.code), ("base lonely:missing-dependency middle top", 1));
    }
    project.run("check all").assert(0, "checked 4 files: 0 errors");
    project.run("check --registry nowhere").assert(2, "`nowhere` is not a folder");
    project.run("check --registry all all/base").assert(2, "overlaps");
    project.run("check --registry all --fix").assert(2, "cannot be used with");
    project.run("check --registry all/base").assert(2, "found no");
}

#[test]
fn a_submission_cannot_switch_the_check_off() {
    let project = registry();
    project
        .write("all/lonely/kit.json", r#"{ "$schema": "lax.json", "id": "a", "size": "large" }"#);
    project.write("all/lonely/lax.json", "{}");
    project.write("all/lonely/.gitignore", "*");
    project.write("all/.gitignore", "lonely");
    for settings in
        ["allow = ['type']", "exclude = ['*']", "[schemas]\n'*' = 'lax.json'", "= broken"]
    {
        project.write("all/lonely/plugspec.toml", settings);
        assert_eq!(checked(&project, "--registry").0, "base lonely:type middle top", "{settings}");
        let changed = "--registry --changed all/lonely/plugspec.toml";
        assert_eq!(checked(&project, changed).0, "lonely:type", "{settings}");
    }
    project.write("plugspec.toml", format!("exclude = ['lonely']\n{SETTINGS}"));
    assert_eq!(checked(&project, "--registry").0, "base middle top");
}

#[test]
fn a_change_reaches_dependants_and_the_other_ends_of_findings() {
    let project = registry();
    for arguments in
        ["--registry all --changed", "--registry --changed all", "--changed --registry"]
    {
        let (found, run) = checked(&project, &format!("{arguments} all/middle/kit.json"));
        assert_eq!(found, "middle top");
        run.assert(0, "passed over 2 plugins that the change does not affect, 1 of them with a");
    }
    let after = |changed: &str| checked(&project, &format!("--registry all --changed {changed}")).0;
    assert_eq!(after("all/README.md elsewhere.txt"), "");
    assert_eq!(after("all/base/deleted.txt"), "base middle top");
    for rules in ["kit.schema.json", "plugspec.toml", "all"] {
        assert_eq!(after(rules), "base lonely:missing-dependency middle top");
    }
    project.write("all/copy/kit.json", kit("top", "1.0.0", &[]));
    assert_eq!(after("all/copy/kit.json"), "copy:repeated-id top:repeated-id");
    fs::remove_dir_all(project.path("all/copy")).unwrap();

    project.write("all/base/kit.json", kit("base", "2.0.0", &[]));
    let both_ends = "base:dependency-version middle:dependency-version top";
    assert_eq!([after("all/base/kit.json"), after("all/middle/kit.json")], [both_ends; 2]);
    project.write("all/base/kit.json", kit("renamed", "1.0.0", &[]));
    assert_eq!(after("all/base/kit.json"), "base middle:missing-dependency top");
    fs::remove_dir_all(project.path("all/base")).unwrap();
    assert_eq!(after("all/base/kit.json"), "middle:missing-dependency top");
    // The name of this archive does not tell whose dependency it was.
    assert_eq!(after("all/b-1.zip"), "lonely:missing-dependency middle:missing-dependency top");
}

#[test]
fn plugins_lie_at_the_depth_that_the_schema_states() {
    let project = registry();
    project.write(
        "kit.schema.json",
        SCHEMA.replace("\"package\"", "\"registry\": { \"depth\": 2 }, \"package\""),
    );
    project.write("all/deep/1.0.0/kit.json", kit("deep", "1.0.0", &[]));
    project.write("all/hollow/notes.txt", "");
    let (found, run) = checked(&project, "--registry");
    let shallow =
        ["hollow", "lonely", "middle", "top"].map(|name| format!("{name}:missing-manifest"));
    assert_eq!(found, format!("base:missing-manifest deep {}", shallow.join(" ")));
    run.assert(1, "at the depth of 2");
}

#[cfg(unix)]
#[test]
fn a_link_is_not_followed() {
    let project = registry();
    std::os::unix::fs::symlink("base", project.path("all/alias")).unwrap();
    assert!(checked(&project, "--registry").0.starts_with("alias:missing-manifest base "));
}

#[test]
fn a_search_warns_of_a_repeated_id_in_any_format() {
    let project = registry();
    project.write("all/second/kit.json", kit("Base", "2.0.0", &[]));
    project.write("all/base/build/kit.json", kit("base", "1.0.0", &[]));
    let (found, run) = checked(&project, "all ./all/top");
    assert_eq!(found, "base base lonely middle second:repeated-id top top");
    run.assert(0, "is also that of `all/base/kit.json`");
    project.run("check all --strict --allow repeated-id").assert(0, "0 warnings");

    let keeping = "\"registry\": { \"keepsVersions\": true }, \"package\"";
    project.write("kit.schema.json", SCHEMA.replace("\"package\"", keeping));
    project.run("check all --strict").assert(0, "0 warnings");

    let twins = ["a", "b"].map(|name| [format!("{name}/plugin.json"), format!("{name}/a.js")]);
    let files =
        twins.each_ref().map(|[manifest, script]| [(&**manifest, VALID), (&**script, SCRIPT)]);
    Project::new(&files.concat()).run("check --strict").assert(1, "warning[repeated-id]");
}

#[test]
fn the_server_holds_unsaved_text_to_the_other_plugins() {
    let project = registry();
    let text = kit("top", "1.0.0", &["middle", "later"]);
    let said = session_in(&project, "all/top/kit.json", &text, |document| {
        let change = json!({ "textDocument": document, "contentChanges": [{ "text": kit("base", "1.0.0", &[]) }] });
        notify("didChange", change)
    });
    let rules =
        Vec::from_iter(said.iter().map(|one| one["params"]["diagnostics"][0]["code"].clone()));
    assert_eq!(rules, ["missing-dependency", "repeated-id"]);
}
