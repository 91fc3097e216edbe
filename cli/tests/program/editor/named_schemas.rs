//! A file that names its own schema, in `check` and in the server.

use super::{Editor, lyrico};
use crate::project::Project;

const PLAIN: &str = r#"{ "properties": { "port": { "type": "integer" } } }"#;
const FORMAT: &str = r#"{
  "x-format": { "id": "kit", "fileName": "kit.json", "edition": 2 },
  "properties": { "port": { "x-warn": [{ "type": "integer", "x-rule": { "id": "port", "origin": "advice", "message": "m", "help": "h" } }] } }
}"#;

fn naming(schema: &str) -> [(&'static str, String); 5] {
    [
        ("sub/a.json", format!(r#"{{ "$schema": "{schema}", "port": "ma‸ny" }}"#)),
        (
            "sub/b.yaml",
            format!("# A server.\r\n# yaml-language-server: $schema={schema}\rport: ma‸ny\r"),
        ),
        ("sub/c.toml", format!("\u{feff}#:schema {schema}\nport = 'ma‸ny'\n")),
        ("sub/d.yml", format!("$schema: {schema}\nport: ma‸ny\n")),
        ("sub/manifest.json", format!(r#"{{ "$schema": "{schema}", "port": "ma‸ny" }}"#)),
    ]
}

#[test]
fn check_follows_it_for_a_file_that_is_named_outright() {
    let project = Project::new(&[("my rules.json", PLAIN)]);
    let url = url::Url::from_file_path(project.path("my rules.json")).unwrap();
    for (name, text) in
        ["../my rules.json", "./../my%20rules.json#", url.as_str()].map(naming).concat()
    {
        project.write(name, text);
        project.run(&format!("check {name}")).assert(1, "`port` must be an integer");
    }
    project.run("check sub").assert(2, "");
}

#[test]
fn it_counts_after_flags_settings_and_recognition() {
    let [(name, text), ..] = naming("../s.json");
    let known = lyrico(r#", "$schema": "s.json", "port": "many""#);
    let project = Project::new(&[
        ("s.json", PLAIN),
        ("any.json", "{}"),
        (name, &text),
        ("manifest.json", &known),
    ]);
    project.succeed("check sub/a.json --schema any.json");
    project.run("check manifest.json").assert(0, "unknown key `port`");
    project.write("plugspec.toml", "[schemas]\n'a.json' = 'any.json'");
    project.succeed("check sub/a.json");
}

#[test]
fn a_schema_that_is_elsewhere_absent_or_wrong_is_named() {
    let project = Project::new(&[("sub/wrong.json", r#"{ "type": 3 }"#)]);
    for (schema, complaint) in [
        ("https://example.com/s.json", "`https://example.com/s.json` is never downloaded"),
        ("//server/share/s.json", "is never downloaded"),
        ("gone.json", "gone.json`, and there is no such file"),
        ("wrong.json", "`type` must be"),
    ] {
        let [(name, text), ..] = naming(schema);
        project.write(name, text);
        project.run("check sub/a.json").assert(2, complaint);
    }
}

#[test]
fn the_server_follows_it_only_to_a_format() {
    let mut editor =
        Editor::new(&[("plain.json", PLAIN), ("format.json", FORMAT), ("sub/empty", "")]);
    for (schema, expected) in
        [("../format.json", &["kit/port"][..]), ("../plain.json", &[]), ("gone.json", &[])]
    {
        for (name, text) in naming(schema) {
            assert_eq!(editor.open(name, &text).rules(name), expected, "{text}");
        }
    }
}

#[test]
fn its_rules_can_be_allowed() {
    let [(name, text), ..] = naming("../format.json");
    let mut editor = Editor::new(&[("format.json", FORMAT), (name, &text)]);
    editor.project.succeed("check sub/a.json --strict --allow kit/port");
    let settings = editor.open(name, &text).act("Allow");
    assert_eq!(
        settings,
        "[schemas]\n\"./a.json\" = \"./../format.json\"\n\n[allow]\n\"./a.json\" = [\"kit/port\"]\n"
    );
    editor.save("sub/plugspec.toml");
    assert_eq!(editor.rules(name), [""; 0]);
    editor.project.succeed("check sub/a.json --strict");
}
