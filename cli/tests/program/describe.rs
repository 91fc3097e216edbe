//! `describe`, and what `install` says of permissions.

use serde_json::{Value, json};

use crate::project::{FOREIGN, INVALID, Project, Run, SCRIPT, VALID};

fn merged(mut base: Value, more: Value) -> String {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base.to_string()
}

fn haloforge(id: &str, more: Value) -> String {
    let base = json!({
        "id": id, "name": "Notes", "version": "1.0.0", "description": "Keeps notes.", "author": "Example",
        "compatibility": { "min_app_version": "0.8.0", "min_host_api_version": "0.2.13" },
        "capability_levels": [2], "integration": { "level2": { "slots": [] } },
    });
    merged(base, more)
}

pub fn lyrico(more: Value) -> String {
    let base = json!({
        "id": "org.example.a", "name": "A", "versionCode": 2, "versionName": "1.1", "apiVersion": 3,
    });
    merged(base, more)
}

fn stellatune(id: &str, type_id: &str, decoder: Value) -> String {
    let ability = json!({ "kind": "decoder", "type_id": type_id, "decoder": decoder });
    let component = json!({ "id": "main", "path": "a.wasm", "world": "decoder-plugin", "abilities": [ability] });
    let base = json!({ "schema_version": 1, "api_version": 1, "name": "A", "version": "1.0.0" });
    merged(base, json!({ "id": id, "components": [component] }))
}

/// The statements of one section of the first plugin, each as its label and its text.
#[track_caller]
fn section(run: &Run, id: &str) -> Vec<String> {
    let report = run.json();
    let mut sections = report["plugins"][0]["sections"].as_array().unwrap().iter();
    let statements = sections.find(|one| one["id"] == id).map(|one| &one["statements"]);
    let line = |one: &Value| {
        format!("{}: {}", one["label"].as_str().unwrap(), one["text"].as_str().unwrap())
    };
    statements.into_iter().flat_map(|all| all.as_array().unwrap()).map(line).collect()
}

fn ranking(project: &Project, file_name: &str) -> Vec<String> {
    let report = project.succeed(&format!("describe . --open {file_name} --output json")).json();
    let line = |one: &Value| format!("{} {}", one["handler"].as_str().unwrap(), one["score"]);
    report["ranking"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn it_tells_people_what_the_host_does() {
    let manifest = haloforge(
        "dev.example.notes",
        json!({
            "compatibility": {
                "min_app_version": "0.8.0", "max_app_version": "0.9.0", "min_host_api_version": "0.2.13",
                "platforms": ["linux", "macos"],
            },
            "entry": { "native": { "linux_arm64": "native/a.so", "windows_x64": "native/a.dll" } },
            "permissions": [
                { "type": "notifications" },
                { "type": "database_read", "value": "skills" },
                { "type": "process_spawn_whitelist", "value": ["git", "hg"] },
                { "type": "database_write", "value": "skills" },
                { "type": "network_http_domain", "value": "example.org" },
                { "type": "host_navigation" },
            ],
            "window": {
                "reuse_key": "resource", "allow_multiple": true,
                "document_handlers": [{ "id": "note", "extensions": [".md"], "route": "/open", "open_mode": "reuse_or_new" }],
            },
            "dependencies": [{ "id": "dev.example.base", "version": "^2" }],
        }),
    );
    let project = Project::new(&[
        ("p/manifest.json", &manifest),
        ("p/native/a.so", "12345"),
        ("p/LICENSE", "x"),
    ]);
    let expected = "\
Notes
  id        dev.example.notes
  version   1.0.0
  summary   Keeps notes.
  host      HaloForge
  manifest  p/manifest.json

  Restricted permissions, off until the user turns them on
    database_write  Write the host's table named `skills`.

  Sensitive permissions, approved at install and on first use
    process_spawn_whitelist  Start the programs listed: `git` and `hg`.

  Standard permissions, approved at install
    database_read        Read the host's table named `skills`.
    network_http_domain  Make HTTP requests to the domain `example.org`.
    host_navigation      Switch between modules and settings tabs.

  Transparent permissions, granted without asking
    notifications  Show toasts.

  Permissions that nothing needs
    host_navigation  warning: It serves the capability `navigation`, which is not declared.

  Versions and systems
    app       From `0.8.0` to `0.9.0`.
    host API  `0.2.13` or later.
    windows   Does not run: `platforms` leaves it out.
    macos     Does not run: it has no library for it.
    linux     Runs on arm64.

  Document handlers
    note  Opens `.md` at the route `/open`, with the file in `path`. It takes a window with the same file, \
or else a new one; the plugin may have several windows.

  Files
    native/a.so   Named by `entry/native/linux_arm64`; 5 bytes.
    native/a.dll  Named by `entry/native/windows_x64`.
    other files   `LICENSE`; 1 byte.

  Dependencies
    dev.example.base  Needed, at `^2`.
";
    assert_eq!(project.succeed("describe p").out, expected);
    assert_eq!(project.succeed("describe p/manifest.json ./p").out, expected);
}

#[test]
fn a_permission_is_unneeded_until_something_can_use_it() {
    for (permission, excuse) in [
        ("host_file_dialogs", json!({ "host_capabilities": ["file_dialogs"] })),
        (
            "host_file_intents",
            json!({ "window": { "document_handlers": [{ "route": "/", "extensions": [".a"] }] } }),
        ),
        ("process_spawn", json!({ "entry": { "native": {} } })),
        ("ipc_register", json!({ "commands": [{ "id": "ping" }] })),
        ("ui_inject", json!({ "capability_levels": [1] })),
    ] {
        let asking = json!({ "permissions": [{ "type": permission }], "capability_levels": [0] });
        let unneeded = |more: &str| {
            let project =
                Project::new(&[("manifest.json", &haloforge("a", more.parse().unwrap()))]);
            section(&project.succeed("describe . --output json"), "permissions/unneeded").len()
        };
        assert_eq!(unneeded(&asking.to_string()), 1, "{permission}");
        assert_eq!(unneeded(&merged(asking, excuse)), 0, "{permission}");
    }
    let both =
        json!([{ "type": "network_http" }, { "type": "network_http_domain", "value": "a.org" }]);
    let project =
        Project::new(&[("manifest.json", &haloforge("a", json!({ "permissions": both })))]);
    project.succeed("describe .").assert(0, "warning: `network_http` allows this and more.");
}

#[test]
fn install_names_each_permission_that_needs_review() {
    let programs = Vec::from_iter((0..150).map(|number| format!("tool{number}")));
    let permissions = json!([
        { "type": "process_spawn" }, { "type": "notifications" },
        { "type": "process_spawn_whitelist", "value": programs },
    ]);
    let manifest = haloforge("dev.example.a", json!({ "permissions": permissions }));
    let project = Project::new(&[
        ("p/manifest.json", &manifest),
        ("q/plugin.json", VALID),
        ("q/a.js", SCRIPT),
    ]);
    project.succeed("pack p --out p.hfpkg");
    let out = project.succeed("install p.hfpkg --into store").out;
    let start = "installed dev.example.a 1.0.0 in store/dev.example.a\n  Restricted permissions, off \
                 until the user turns them on\n    process_spawn  Start any program.\n  Sensitive";
    assert!(out.starts_with(start) && out.ends_with("and `tool149`.\n"), "{out}");
    let review =
        project.succeed("install p --into store --output json").json()["plugins"][0]["review"]
            .take();
    assert_eq!(review[0]["statements"][0]["data"]["type"], "process_spawn");
    assert_eq!(review.as_array().unwrap().len(), 2);
    assert_eq!(project.succeed("install q --into store").out, "installed a in store/a\n");
}

#[test]
fn decoders_are_ranked_as_the_host_tries_them() {
    let rules =
        |rules: Value, wildcard: u16| json!({ "ext_scores": rules, "wildcard_score": wildcard });
    let ncm = |score: u16| json!({ "ext": "ncm", "score": score });
    let project = Project::new(&[
        (
            "1/plugin.json",
            &stellatune("z", "exact", rules(json!([ncm(50), { "ext": "mp3", "score": 90 }]), 0)),
        ),
        ("2/plugin.json", &stellatune("y", "tied", rules(json!([ncm(50)]), 0))),
    ]);
    assert_eq!(ranking(&project, "C:\\a.b\\Song.NCM"), ["tied 50", "exact 50"]);
    assert_eq!(ranking(&project, "a.xyz"), ["tied 1", "exact 1"]);
    assert_eq!(ranking(&project, "a.b/.ncm"), ["tied 1", "exact 1"]);
    // The host's own decoder takes it, so there is no last resort.
    project
        .succeed("describe . --open a.flac")
        .assert(0, "no plugin would take `a.flac` (2 manifests read)");
    assert_eq!(
        project.succeed("describe . --open a.mp3").out,
        "Stellatune would offer `a.mp3` to:\n  1. `exact` of `z`, in 1/plugin.json\n     Its rule for \
         `.mp3` scores 90. Stellatune's own decoder scores 90, and comes first.\n"
    );

    project.write(
        "3/plugin.json",
        stellatune("x", "any", rules(json!([{ "ext": "mp3", "score": 0 }]), 60)),
    );
    assert_eq!(ranking(&project, "a.ncm"), ["any 60", "tied 50", "exact 50"]);
    assert_eq!(ranking(&project, "a.xyz"), ["any 60"]);
    assert_eq!(ranking(&project, "a.mp3"), ["exact 90"]);
    let run = project.succeed("describe 3 --output json");
    assert_eq!(
        section(&run, "abilities"),
        ["decoder any: Served by the component `main`, in `a.wasm`."]
    );
    assert_eq!(
        section(&run, "decoders"),
        [
            ".mp3: `any` opts out. Stellatune's own decoder scores 90, and comes first.",
            "any: `any` scores 60, for an extension without a rule of that decoder."
        ]
    );
}

#[test]
fn handlers_are_ranked_by_extension_and_then_by_type() {
    let with = |id: &str, key: &str, taken: &str| {
        haloforge(
            id,
            json!({ "window": { "document_handlers": [{ "id": id, "route": "/r", key: [taken] }] } }),
        )
    };
    let project = Project::new(&[
        ("a/manifest.json", &with("typed", "mime_types", "Text/Markdown")),
        ("b/manifest.json", &with("short", "extensions", ".md")),
        ("c/manifest.json", &with("long", "extensions", ".todo.md")),
    ]);
    assert_eq!(ranking(&project, "a.TODO.md"), ["long 8", "short 3", "typed 0"]);
    project.succeed("describe . --open 中.md").assert(0, "opens `/r?path=%E4%B8%AD.md`");
    // The host would not load an invalid plugin.
    project.edit("b/manifest.json", "1.0.0", "one");
    let run = project.run("describe . --open a.md");
    assert!(
        run.code == 1 && run.out.contains("`typed`") && !run.out.contains("`short`"),
        "{run:?}"
    );
}

#[test]
fn lyrico_has_the_same_scripts_and_settings_in_a_folder_and_in_its_archive() {
    let on = json!({ "match": { "key": "on", "value": "true" } });
    let neither = json!({ "not": { "condition": { "and": { "conditions": [on, { "match": { "key": "n", "value": "" } }] } } } });
    let fields = json!([
        { "key": "on", "title": "On", "type": "switch", "defaultValue": "false" },
        { "key": "n", "title": "Count", "type": "number", "defaultValue": "5", "required": true, "dependency": on },
        { "key": "t", "title": "Text", "type": "text", "dependency": { "and": { "conditions": [on, neither] } } },
    ]);
    let manifest = lyrico(json!({ "includeDirs": ["./lib"], "configFields": fields }));
    let project = Project::new(&[
        ("p/manifest.json", &manifest),
        ("p/source.js", "function searchSongs() {}"),
    ]);
    for name in ["a/b.js", "a.js", "B.JS", "2.js", "10.js", "notes.txt"] {
        project.write(&format!("p/lib/{name}"), "");
    }
    project.succeed("pack p --out p.zip");
    let [folder, archive] =
        ["p", "p.zip"].map(|path| project.succeed(&format!("describe {path} --output json")));
    assert_eq!(folder.json()["plugins"][0]["sections"], archive.json()["plugins"][0]["sections"]);

    let typed = plugspec::lyrico::Manifest::parse(&manifest).unwrap().manifest;
    let order = plugspec_host::lyrico::script_order(&typed, &project.path("p")).unwrap();
    let scripts = section(&folder, "scripts");
    let paths = scripts.iter().map(|line| project.path("p").join(line.split_once(':').unwrap().0));
    assert_eq!((Vec::from_iter(paths), order.len()), (order, 6));
    assert_eq!(
        section(&folder, "settings")[..3],
        [
            "on: `On`: a switch; off at first.",
            "n: `Count`: digits; `5` at first. Required. Shown if `On` is on.",
            "t: `Text`: one line of text; empty at first. Shown if `On` is on and (`On` is not on or `Count` is not empty).",
        ]
    );
    assert!(section(&folder, "releases")[0].starts_with("1.4.0: Refuses the manifest"));
}

#[test]
fn a_locale_is_chosen_as_the_host_would() {
    let tags = ["en", "pt", "pt-BR", "zh", "zh-Hant-HK", "zh-TW"];
    let resources = Value::from_iter(tags.map(|tag| (tag, format!("{tag}.json"))));
    let i18n = json!({ "defaultLocale": "en", "resources": resources });
    let manifest = lyrico(
        json!({ "name": "@name", "description": "@about", "minHostApiVersion": 4, "i18n": i18n }),
    );
    let project = Project::new(&[("manifest.json", &manifest)]);
    for tag in tags {
        let about = (!tag.contains('-')).then_some(("about", tag));
        let texts = Value::from_iter([("name", tag)].into_iter().chain(about));
        project.write(&format!("{tag}.json"), format!("\u{feff}{texts}"));
    }
    for (wanted, name, about) in [
        ("PT-br", "pt-BR", "pt"),
        ("pt_PT", "pt", "pt"),
        ("zh-CN", "zh", "zh"),
        // Bare Chinese has the other script.
        ("zh-MO", "zh-Hant-HK", "en"),
        ("fr", "en", "en"),
        ("!", "en", "en"),
    ] {
        let plugin = &project
            .succeed(&format!("describe . --locale {wanted} --output json"))
            .json()["plugins"][0];
        assert_eq!(
            [&plugin["locale"], &plugin["name"], &plugin["summary"]],
            [name, name, about],
            "{wanted}"
        );
    }
    project.write("en.json", "[]");
    project
        .succeed("describe .")
        .assert(0, "warning: Its texts are not shown: `en.json` is no object of strings");
}

#[test]
fn mydaw_says_what_a_saved_project_takes_along() {
    let plugin = |id: &str, more: &str| {
        format!(
            r#"return {{ id = "{id}", name = "N", backend = {{ type = "local", path = "lib.so" }}, {more} }}"#
        )
    };
    let child = |id: &str| {
        format!(r#"{{ id = "{id}", backend = {{ type = "local", path = "../{id}/lib.so" }} }}"#)
    };
    let rack = format!(
        r#"children = {{ {}, {} }}, assets = {{ "gone.wav" }}, parameters = {{ {{ name = "Mode", type = {{ "A", "B" }} }} }}"#,
        child("kept"),
        child("system")
    );
    let project = Project::new(&[
        ("rack/manifest.lua", &plugin("rack", &rack)),
        ("kept/manifest.lua", &plugin("kept", "")),
        ("system/manifest.lua", &plugin("system", "copy_on_project_save = false")),
    ]);
    let run = project.succeed("describe rack --output json");
    assert_eq!(section(&run, "parameters"), ["0: `Mode`: `A` or `B`, from 0 to 1; 0 at first."]);
    assert_eq!(section(&run, "children")[0], "kept: The library `../kept/lib.so`.");
    let saving = [
        "rack: Its folder is copied to `plugins/official/rack`.",
        "kept: Its folder is copied to `plugins/official/kept`.",
        "system: Not copied, so the project needs it to be installed.",
        "problem: Not all is copied: the asset `gone.wav` of `rack` is missing.",
    ];
    assert_eq!(section(&run, "saving"), saving);
    let mut inside = project.command("describe manifest.lua --output json");
    let run = inside.current_dir(project.path("rack")).output().unwrap().into();
    assert_eq!(section(&run, "saving"), saving);
}

#[test]
fn any_format_has_its_id_version_files_and_dependencies() {
    let schema = json!({
        "x-format": { "id": "tool", "fileName": "tool.toml", "idKey": "key", "versionKey": "release" },
        "properties": { "key": { "type": "string" }, "release": { "type": "string" },
            "main": { "type": "string", "x-path": {} },
            "needs": { "type": "array", "items": { "type": "string" }, "x-depends": { "each": "*" } } },
    });
    let project = Project::new(&[
        ("schema.json", &schema.to_string()),
        ("plugspec.toml", "[schemas]\n\"tool.toml\" = \"schema.json\""),
        ("saw/tool.toml", "key = 'saw'\nrelease = '2.0'\nmain = 'saw.py'\nneeds = ['bench']"),
        ("saw/saw.py", "pass"),
    ]);
    for arguments in [".", "saw/tool.toml", "saw --schema schema.json"] {
        let run = project.succeed(&format!("describe {arguments} --output json"));
        let plugin = &run.json()["plugins"][0];
        assert_eq!([&plugin["format"], &plugin["id"], &plugin["version"]], ["tool", "saw", "2.0"]);
        assert_eq!(section(&run, "files"), ["saw.py: Named by `main`; 4 bytes."]);
        assert_eq!(section(&run, "dependencies"), ["bench: Needed, at any version."]);
    }
}

#[test]
fn one_bad_plugin_hides_no_other() {
    let project = Project::new(&[
        ("a/plugin.json", INVALID),
        ("b/plugin.json", r#"{ "id": "b", "script": "#),
        ("c/plugin.json", VALID),
        ("d/manifest.json", FOREIGN),
        ("e.zip", "no archive"),
    ]);
    let run = project.run("describe . e.zip");
    run.assert(1, "warning: It has errors, so Simple Web Server may refuse the plugin");
    assert!(run.out.contains("manifest  c/plugin.json") && !run.out.contains("b/plugin.json"));
    assert!(["a/plugin.json", "b/plugin.json", "e.zip"].iter().all(|path| run.err.contains(path)));
    project.run("describe d").assert(2, "skipped as other ecosystems'");
    project.run("describe d/manifest.json").assert(2, "neither is nor holds a manifest");
    project.run("describe -").assert(2, "cannot be read from standard input");
}

#[test]
fn a_plugins_text_stays_text_and_what_is_cut_off_is_said() {
    let field = |number| json!({ "key": format!("::error::{number}"), "title": "\u{1b}[2J\n::stop", "type": "text" });
    let more = json!({ "name": "::warning::x", "description": "长".repeat(500), "configFields": Value::from_iter((0..150).map(field)) });
    let project = Project::new(&[("manifest.json", &lyrico(more))]);
    let run = project.succeed("describe .");
    run.assert(0, "长… (`--output json` has the rest)");
    run.assert(0, "and 52 more, which `--output json` lists");
    assert!(
        !run.out.contains('\u{1b}')
            && run.out.lines().all(|line| !line.trim_start().starts_with("::"))
    );
    assert_eq!(section(&project.succeed("describe . --output json"), "settings").len(), 152);
}

#[test]
fn one_long_text_that_is_used_many_times_is_cut_off() {
    let (long, many) = ("x".repeat(400_000), |one: Value| {
        Value::from_iter((0..1000).map(|at| (format!("k{at}"), one.clone())))
    });
    let schema = json!({ "properties": many(json!({ "$ref": "#/$defs/a" })), "$defs": { "a": { "description": long } } });
    let field = |number| json!({ "key": format!("k{number}"), "title": "@a", "type": "text", "group": "@a" });
    let translated = json!({
        "minHostApiVersion": 4, "configFields": Value::from_iter((0..1000).map(field)),
        "i18n": { "defaultLocale": "en", "resources": { "en": "en.json" } },
    });
    let project = Project::new(&[
        ("h/manifest.json", &haloforge("a", json!({ "settings_schema": schema }))),
        ("l/manifest.json", &lyrico(translated)),
        ("l/en.json", &json!({ "a": long }).to_string()),
    ]);
    let notes = section(&project.succeed("describe h --output json"), "settings");
    assert!(notes.iter().any(|note| note.ends_with("only the first are followed.")));
    let run = project.succeed("describe l");
    run.assert(0, "warning: The rest of this section is too long to be told.");
    run.assert(0, "warning: The texts are so long that only the first are translated.");
}
