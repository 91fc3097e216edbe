//! `--schema`, `plugspec.toml`, `generate` and `compat`.

use crate::project::{INVALID, Project, SCRIPT, VALID, WARNED};

pub const SCHEMA: &str = r#"{
  "x-format": { "id": "kit", "fileName": ["kit.yml", "kit.toml"], "idKey": "name", "package": { "extensions": ["zip"] } },
  "type": "object",
  "required": ["name"],
  "properties": {
    "name": { "type": "string", "description": "The kit's id." },
    "version": { "type": "string" },
    "main": { "type": "string", "x-path": {} },
    "mode": { "enum": ["fast", "safe"] }
  },
  "patternProperties": { "^on-": { "enum": ["stop", "skip"], "description": "What to do then." } },
  "if": { "required": ["mode"], "properties": { "mode": { "const": "safe" } } },
  "then": { "properties": { "retries": { "type": "integer" } } },
  "examples": [{ "name": "mine", "version": "1.10" }]
}"#;

#[test]
fn every_command_takes_a_schema() {
    let project = Project::new(&[
        ("kit.json", SCHEMA),
        ("bad/kit.yml", "name: a # mine\nversion: 1.10\nmain: a.js\n"),
    ]);
    let run = |arguments: &str| project.run(&format!("{arguments} --schema kit.json"));
    run("init new").assert(0, "new/kit.yml");
    assert_eq!(
        project.read("new/kit.yml"),
        "# yaml-language-server: $schema=./kit.schema.json\nname: mine\nversion: \"1.10\"\n"
    );
    run("check new").assert(0, "checked 1 file");
    run("check . --fix").assert(1, "error[missing-file]");
    assert_eq!(project.read("bad/kit.yml"), "name: a # mine\nversion: \"1.10\"\nmain: a.js\n");
    run("show new").assert(0, r#""version": "1.10""#);
    run("pack new").assert(0, "packed mine.zip");
    run("install mine.zip --into store").assert(0, "installed mine");
    run("list store").assert(0, "kit");
    run("diff new store/mine").assert(0, "0 changes");
    run("uninstall mine --from store").assert(0, "removed");
    run("schema").assert(0, "draft-07");
    run("formats").assert(0, "kit.yml, kit.toml");
}

#[test]
fn a_plain_schema_takes_any_name_and_a_wrong_one_is_placed() {
    let project = Project::new(&[
        (
            "s.yaml",
            "properties:\n  at: { format: date }\n  n: { $ref: 'https://example.com/n.json' }\n",
        ),
        ("vendor/n.json", r#"{ "type": "integer" }"#),
        ("wrong.json", "{\n  \"type\": \"text\"\n}"),
        ("data/a.toml", "at = 'soon'"),
        ("data/b.yml", "n: 1"),
    ]);
    let check = |rest: &str| project.run(&format!("check data --schema s.yaml{rest}"));
    check("").assert(2, "--ref-map https://example.com/=DIR");
    check(" --ref-map https://example.com/=vendor").assert(1, "checked 2 files: 1 error");
    check(" --ref-map https://example.com/=vendor --string-formats ignore").assert(0, "0 errors");
    project.run("check data --schema wrong.json").assert(2, "wrong.json:2:11");
}

#[test]
fn an_edited_copy_of_a_shipped_schema_is_its_own_format() {
    let edited = plugspec::simplewebserver::FORMAT.schema().replacen(
        r#""required": ["#,
        r#""required": ["licence","#,
        1,
    );
    let project =
        Project::new(&[("s.json", &edited), ("p/plugin.json", VALID), ("p/a.js", SCRIPT)]);
    project.run("check --schema s.json").assert(1, "`licence`");
    project.run("check").assert(0, "0 errors");
}

#[test]
fn settings_map_allow_and_exclude_from_any_folder() {
    let settings = "allow = ['unknown-key']\nexclude = ['old']\n[schemas]\n'.kits\\*.yaml' = 'meta\\kit.json'\n'插件/*.txt' = 'simplewebserver'";
    let project = Project::new(&[
        ("plugspec.toml", settings),
        ("meta/kit.json", SCHEMA),
        (".kits/a.yaml", "name: 1"),
        ("插件/b.txt", WARNED),
        ("插件/a.js", SCRIPT),
        ("x/old/plugin.json", INVALID),
    ]);
    project.run("check").assert(1, "checked 2 files: 1 error, 0 warnings");
    assert_eq!(
        project
            .command("check a.yaml")
            .current_dir(project.path(".kits"))
            .output()
            .unwrap()
            .status
            .code(),
        Some(1)
    );
    project
        .run("check --changed 插件/b.txt x/old/plugin.json README.md")
        .assert(0, "checked 1 file");
    project.run("check --changed meta/kit.json").assert(1, "checked 2 files");
    Project::new(&[("plugspec.toml", "\nexclued = []")])
        .run("check")
        .assert(2, "did you mean `exclude`?");
}

#[test]
fn generate_writes_six_files_and_check_lists_the_stale() {
    let project = Project::new(&[
        ("kit.schema.json", SCHEMA),
        ("later.json", &SCHEMA.replace(r#""fast", "#, "")),
    ]);
    project.run("generate kit.schema.json --out out --check").assert(1, "missing out/kit.rs");
    assert!(!project.path("out").exists());
    project.run("generate kit.schema.json --out out").assert(0, "`toml` and `yaml`");
    project.run("generate kit.schema.json --out out --check").assert(0, "6 files are up to date");
    project
        .run("generate kit.schema.json --out out --check --commonjs")
        .assert(1, "missing out/kit.d.cts");
    project
        .run("generate kit.schema.json --out out --plain")
        .assert(0, "wrote out/kit.plain.schema.json");
    project.run("generate later.json --out out --check").assert(1, "stale out/kit.d.ts");
    project.run("generate kit.schema.json --out .").assert(2, "is the schema itself");
    project.run("compat kit.schema.json later.json").assert(1, "breaking: #/properties/mode/enum");
    project.run("compat later.json kit.schema.json").assert(0, "0 breaking");
}
