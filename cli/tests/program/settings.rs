//! What is allowed where, and which file says so.

use crate::project::{Project, SCRIPT, VALID, WARNED};

/// A manifest with an error that can be allowed, and after which it is still a plugin.
const COMMENTED: &str = r#"{ "id": "a", "name": "A", "script": "a.js" /* why */ }"#;

#[test]
fn a_glob_allows_rules_in_its_files_and_folders_alone() {
    let project = Project::new(&[
        ("old/a/plugin.json", WARNED),
        ("old/a/a.js", "exports.onStart = () => missing();"),
        ("new/plugin.json", &WARNED.replace("\"a\"", "\"b\"")),
        ("new/a.js", SCRIPT),
    ]);
    let found = |allow: &str| {
        project.write("plugspec.toml", allow);
        let out = project.run("check --output concise").out;
        Vec::from_iter(out.lines().map(|line| line.split(':').next().unwrap().to_owned()))
    };
    assert_eq!(found(""), ["new/plugin.json", "old/a/plugin.json", "old/a/a.js"]);
    assert_eq!(found("[allow]\n'/old' = ['unknown-key']"), ["new/plugin.json", "old/a/a.js"]);
    assert_eq!(found("[allow]\n'*.js' = ['script-*']\n'new/*' = ['*']"), ["old/a/plugin.json"]);
    assert_eq!(found("allow = ['unknown-*']"), ["old/a/a.js"]);
    for (allow, complaint) in [
        ("[allow]\na = ['unknwon-key']", "did you mean `unknown-key`"),
        ("allow = ['nothing-*']", "matches no rule"),
        ("[allow]\n'a[' = []", "not a glob"),
    ] {
        project.write("plugspec.toml", allow);
        project.run("check").assert(2, complaint);
    }
    project.write("plugspec.toml", "allow = ['*']");
    project.write("new/plugin.json", "{ \"id\": \"a\", \"script\": ");
    project.run("check new/plugin.json --format simplewebserver").assert(1, "[syntax]");
}

#[test]
fn every_command_that_checks_takes_allow() {
    let project = Project::new(&[("a/plugin.json", COMMENTED), ("a/a.js", SCRIPT)]);
    for command in [
        "check a",
        "show a",
        "diff a a",
        "migrate a",
        "pack a",
        "install a --into store",
        "list store",
    ] {
        assert_ne!(project.run(command).code, 0, "{command}");
        project.run(&format!("{command} --allow coment")).assert(2, "did you mean `comment`");
        project.run(&format!("{command} --allow comment")).assert(0, "");
    }
    project.run("show a --allow comment").assert(0, "\"script\": \"a.js\"");
    project.run("uninstall a --from store --allow comment").assert(0, "removed");

    // What is allowed in the folder is allowed in the archive that `pack` checks.
    project.write("plugspec.toml", "[allow]\n'a/plugin.json' = ['comment']");
    project.run("pack a --out b.zip").assert(0, "packed");
    project.run("check b.zip").assert(1, "[comment]");
}

#[test]
fn config_names_the_only_settings() {
    let project = Project::new(&[
        ("ci/strict.toml", "exclude = ['vendor']\n[allow]\n'/old' = ['unknown-key']"),
        ("plugspec.toml", "= broken"),
        ("a/plugspec.toml", "allow = ['comment']"),
        ("a/plugin.json", COMMENTED),
        ("old/plugin.json", WARNED),
        ("vendor/plugin.json", VALID),
    ]);
    let run = project.run("check --manifest-only --config ci/strict.toml");
    run.assert(1, "checked 2 files: 1 error, 0 warnings");
    let run = project.run("check --manifest-only --config ci/strict.toml --changed ci/strict.toml");
    run.assert(1, "checked 2 files");
    project.run("show a --config ci/strict.toml").assert(1, "[comment]");
    project.run("explain comment --config ci/strict.toml").assert(0, "--allow comment");
    project.run("check a --config absent.toml").assert(2, "absent.toml");
}
