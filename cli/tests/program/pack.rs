//! `pack`: what goes in, where it goes, and one archive for each plugin.

use serde_json::{Value, json};

use crate::project::{FOREIGN, INVALID, Project, SCRIPT, VALID};

fn entries(archive: &Value) -> Vec<&str> {
    archive["entries"]
        .as_array()
        .unwrap()
        .iter()
        .map(|entry| entry["name"].as_str().unwrap())
        .collect()
}

#[test]
fn a_secret_is_named_but_not_shown_and_can_be_ignored_or_allowed() {
    let token = format!("ghp_{}", "Zq81".repeat(9));
    let script = format!("{SCRIPT}\nconst token = '{token}';");
    let project = Project::new(&[("p/plugin.json", VALID), ("p/a.js", &script), ("p/.env", "A=1")]);
    for arguments in ["pack p", "pack p --list", "pack p --output json"] {
        let run = project.run(arguments);
        run.assert(1, "`a.js` holds a GitHub token in line 2");
        run.assert(1, "`.env` holds");
        assert!(!format!("{run:?}").contains(&token[4..]));
    }
    assert_eq!(project.names("."), ["p"]);
    project.succeed("check p --strict");
    project.succeed("pack p --allow secret --list");

    project.write("plugspec.toml", "[allow]\n'p/a.js' = ['secret']");
    project.run("pack p").assert(1, "`.env` holds");
    project.write("p/.plugspecignore", ".env");
    assert_eq!(
        entries(&project.succeed("pack p --output json").json()["archives"][0]),
        ["plugin.json", "a.js"]
    );
}

#[test]
fn an_ignore_file_in_another_encoding_works_or_is_refused() {
    let project = Project::new(&[("plugin.json", VALID), ("a.js", SCRIPT), ("草稿.txt", "")]);
    let wide = "\u{feff}草稿.txt\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    project.write(".plugspecignore", Vec::from_iter(wide));
    project.run("pack . --list").assert(0, "2 files");
    project.write(".plugspecignore", b"\xb2\xdd\xb8\xe5.txt");
    project.run("pack . --list").assert(1, "`.plugspecignore` cannot be read: it is not UTF-8");
}

#[test]
fn what_the_repository_ignores_is_packed_with_one_warning() {
    let project = Project::new(&[
        (".git/HEAD", ""),
        (".gitignore", "/all/p/notes/\r\n*.js\r\n*.log\r\n"),
        ("all/p/plugin.json", VALID),
        ("all/p/a.js", SCRIPT),
        ("all/p/notes/plan.txt", ""),
        ("all/p/more/.gitignore", "!kept.log"),
        ("all/p/more/kept.log", ""),
        ("all/p/more/run.log", ""),
    ]);
    let run = project.succeed("pack all/p --list");
    run.assert(0, "git ignores `more/run.log` and `notes/`, but they are packed");
    run.assert(0, "would hold 6 files");
}

#[test]
fn an_ignore_file_hides_nothing_from_a_registry() {
    let project =
        Project::new(&[("all/p/lib/test.js", "export {};"), ("all/p/.plugspecignore", "test.js")]);
    project.succeed("init lyrico all/p");
    project.edit("all/p/manifest.json", r#""entry""#, r#""includeDirs": ["lib"], "entry""#);
    project.succeed("check all --strict");
    project.run("check --registry all").assert(1, "all/p/lib/test.js");
}

#[test]
fn a_list_has_the_sizes_and_writes_nothing() {
    let project = Project::new(&[("plugin.json", VALID), ("a.js", SCRIPT)]);
    let expected = "new/a.zip would hold 2 files of 71 bytes:\n  44  plugin.json\n  27  a.js\n";
    assert_eq!(project.succeed("pack . --list --out new").out, expected);
    assert_eq!(project.names("."), ["a.js", "plugin.json"]);
}

#[test]
fn out_is_a_folder_unless_it_is_named_like_a_file() {
    let project = Project::new(&[("p/plugin.json", VALID), ("p/a.js", SCRIPT), ("old.d/kept", "")]);
    for (out, archive) in [
        ("dist", "dist/a.zip"),
        ("all/1.2.0", "all/1.2.0/a.zip"),
        ("old.d", "old.d/a.zip"),
        ("new.d/", "new.d/a.zip"),
        ("other/b.zip", "other/b.zip"),
    ] {
        project.run(&format!("pack p --out {out}")).assert(0, &format!("packed {archive} "));
        assert!(project.path(&format!("{archive}.sha256")).is_file());
    }
    project.run("pack p --out old.d/kept/inner").assert(2, "cannot write in `old.d/kept/inner`");
}

#[test]
fn a_target_is_a_triple_for_a_format_that_has_libraries() {
    let project = Project::new(&[]);
    project.succeed("init lyrico source");
    project.succeed("init haloforge panel");
    project.run("pack source --target x86_64-pc-windows-msvc").assert(2, "needs no target");
    project.run("pack panel --target linux_x64").assert(2, "`linux_x64` is no triple");
    project
        .run("pack panel --target x86_64-pc-windows-msvc")
        .assert(0, "packed dev.example.my-plugin-0.1.0.hfpkg");
}

#[test]
fn each_plugin_of_a_repository_gets_its_archive_or_none_does() {
    let project = Project::new(&[
        ("site/manifest.json", FOREIGN),
        ("broken/plugin.json", INVALID),
        ("plugspec.toml", "exclude = ['broken']"),
    ]);
    for (format, folder, id) in [
        ("lyrico", "a", "org.a"),
        ("lyrico", "a/extras/b", "org.b"),
        ("lyrico", "a/dist/copy", "org.a"),
        ("simplewebserver", "more/c", "c"),
        ("mydaw", "more/d", "org.d"),
    ] {
        project.succeed(&format!("init {format} {folder} --id {id}"));
    }
    let run = project.succeed("pack . --each --out release --output json");
    run.assert(0, "passed over `a/dist/copy/manifest.json`: it is a copy of `a/manifest.json`");
    run.assert(0, "passed over `more/d/manifest.lua`: MyDAW takes no archives");
    let report = run.json();
    let archives = report["archives"].as_array().unwrap();
    let paths = Value::from_iter(archives.iter().map(|one| one["path"].clone()));
    assert_eq!(paths, json!(["release/org.a-1.zip", "release/org.b-1.zip", "release/c.zip"]));
    assert!(archives[..2].iter().all(|one| entries(one) == ["manifest.json", "source.js"]));
    project.run("pack more/c").assert(0, archives[2]["sha256"].as_str().unwrap());

    project.run("pack . --each --out all.zip").assert(2, "must name a folder");
    project.succeed("init simplewebserver twin --id C");
    project.write("plugspec.toml", "");
    let run = project.run("pack . --each --out second");
    run.assert(1, "`more/c` and `twin` would both be packed as");
    run.assert(1, "broken/plugin.json:1");
    assert!(!project.path("second").exists());
}

#[test]
fn an_archive_and_a_folder_are_compared_by_what_is_packed() {
    let project = Project::new(&[("p/notes.md", "1"), ("p/.plugspecignore", "*.md")]);
    project.succeed("init lyrico p");
    project.succeed("pack p --out p/old.zip");
    project.write("p/notes.md", "2");
    project.run("diff p/old.zip p").assert(0, "0 changes");
    project.run("diff p/manifest.json p").assert(0, "the files were not compared");
    project.edit("p/source.js", "\"1\"", "\"2\"");
    for arguments in ["diff p/old.zip p", "diff p p/old.zip"] {
        project
            .run(arguments)
            .assert(1, "breaking: `source.js` changed, but the version did not rise");
    }
}
