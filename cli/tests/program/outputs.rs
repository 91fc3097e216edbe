//! The output styles.

use serde_json::json;

use crate::project::{INVALID, Project, SCRIPT, WARNED};

#[test]
fn json_has_its_contract_and_satisfies_its_schema() {
    let project = Project::new(&[("plugin.json", INVALID)]);
    let report = project.run("check plugin.json --output json").json();
    let (file, one) = (&report["files"][0], &report["files"][0]["diagnostics"][0]);
    assert_eq!(
        json!([
            file["path"],
            file["format"],
            one["rule"],
            one["severity"],
            one["pointer"],
            one["line"],
            one["column"]
        ]),
        json!(["plugin.json", "simplewebserver", "type", "error", "/script", 1, 38])
    );
    let schema = jsonschema::validator_for(&project.run("schema --report").json()).unwrap();
    assert!(
        schema.is_valid(&report)
            && !schema.is_valid(&json!({ "files": [{}], "summary": report["summary"] }))
    );
}

#[test]
fn the_json_of_each_command_satisfies_its_schema_also_after_a_failure() {
    let project = Project::new(&[
        ("good/plugin.json", WARNED),
        ("good/a.js", SCRIPT),
        ("bad/plugin.json", INVALID),
        ("store/b/plugin.json", &INVALID.replace(r#""a""#, r#""b""#)),
    ]);
    project.succeed("init simplewebserver other");
    for (arguments, code, pointer, expected) in [
        ("pack good --list", 0, "/archives/0/entries/1", json!({ "name": "a.js", "size": 27 })),
        ("pack good", 0, "/files/0/diagnostics/0/rule", json!("unknown-key")),
        ("pack bad", 1, "/files/0/path", json!("bad/plugin.json")),
        ("pack nowhere", 2, "/archives", json!([])),
        ("install a.zip --into store", 0, "/plugins/0/folder", json!("store/a")),
        ("install bad --into store", 1, "/plugins", json!([])),
        ("list store", 1, "/plugins/0/id", json!("a")),
        ("list nowhere", 2, "/failures", json!(["`nowhere` is not a folder"])),
        ("describe good --open a.txt", 0, "/plugins/0/sections/0/id", json!("script")),
        ("describe a.zip bad", 1, "/plugins/1/sections/0/id", json!("errors")),
        ("describe nowhere good", 2, "/plugins/0/id", json!("a")),
        ("diff a.zip other", 1, "/changes/0/impact", json!("breaking")),
        ("diff good bad", 2, "/files/0/diagnostics/0/rule", json!("type")),
    ] {
        let run = project.run(&format!("{arguments} --output json"));
        let (report, command) = (run.json(), arguments.split(' ').next().unwrap());
        assert_eq!((run.code, report.pointer(pointer)), (code, Some(&expected)), "{run:?}");
        let schema =
            jsonschema::validator_for(&project.run(&format!("schema --report {command}")).json())
                .unwrap();
        assert!(
            schema.is_valid(&report) && !schema.is_valid(&json!({ "files": [], "failures": [] })),
            "{report}"
        );
    }
}

#[test]
fn sarif_escapes_braces_and_tells_of_what_is_cut_off_or_has_failed() {
    let many = serde_json::Value::from_iter((0..250).map(|number| (format!("k{number}"), "{0}")));
    let schema = r#"{ "additionalProperties": { "pattern": "^a{2}$" } }"#;
    let project = Project::new(&[("many.json", &many.to_string()), ("s.json", schema)]);
    let run_of = |arguments: &str| {
        project.run(&format!("check {arguments} --output sarif")).json()["runs"][0].take()
    };
    let run = run_of("many.json --schema s.json");
    assert!(
        run["results"][0]["message"]["text"]
            .as_str()
            .unwrap()
            .contains("`^a{{2}}$`, found `{{0}}`")
    );
    assert!(
        run["tool"]["driver"]["rules"][0]["fullDescription"]["text"]
            .as_str()
            .unwrap()
            .contains("help: ")
    );
    let invocation = &run["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], true);
    assert_eq!(
        invocation["toolExecutionNotifications"][0]["message"]["text"],
        "many.json: 50 more diagnostics are not shown"
    );

    for (arguments, cause) in [
        ("nowhere", "cannot read"),
        ("--schema absent.json", "absent.json"),
        (".", "found no"),
        ("--allow nothing", "unknown rule"),
    ] {
        let invocation = run_of(arguments)["invocations"][0].take();
        let mut notifications = invocation["toolExecutionNotifications"].as_array().unwrap().iter();
        let error = notifications.find(|one| one["level"] == "error").unwrap();
        assert!(
            invocation["executionSuccessful"] == false && error.to_string().contains(cause),
            "{invocation}"
        );
    }
}

#[test]
fn sarif_counts_from_one_even_without_a_place() {
    let log = Project::new(&[("a b/plugin.json", INVALID), ("p.zip", "")])
        .run("check . p.zip --output sarif")
        .json();
    let place = |index: usize| {
        let place = &log["runs"][0]["results"][index]["locations"][0]["physicalLocation"];
        json!([
            place["artifactLocation"]["uri"],
            place["region"]["startLine"],
            place["region"]["startColumn"]
        ])
    };
    assert_eq!([place(0), place(1)], [json!(["a%20b/plugin.json", 1, 38]), json!(["p.zip", 1, 1])]);
}

#[test]
fn a_manifests_text_stays_text() {
    let hostile =
        r#"{ "id": "a", "name": "\u009b", "script": "a.js", "\n::error::%0A\u001b[2J": 1 }"#;
    let project = Project::new(&[("a,b/plugin.json", hostile)]);
    for arguments in ["pretty", "concise", "json", "github", "sarif"]
        .map(|style| format!("check --manifest-only --output {style}"))
    {
        let run = project.run(&arguments);
        assert!(
            !run.out.contains(['\u{1b}', '\u{9b}']) && !run.out.contains("\n::error"),
            "{run:?}"
        );
    }
    assert!(project.run("show a,b").out.contains(r"\u009b"));
    let annotation = project.run("check --manifest-only --output github").out;
    assert!(
        annotation.starts_with("::warning file=a%2Cb/plugin.json,line=1,col=50,")
            && annotation.contains("%250A")
    );
}

#[test]
fn colour_is_off_in_a_pipe_and_under_no_color() {
    let project = Project::new(&[("plugin.json", INVALID)]);
    let has_colour = |variables: &[&str]| {
        let output =
            project.command("check").envs(variables.iter().map(|name| (name, "1"))).output();
        output.unwrap().stdout.contains(&0x1b)
    };
    let choices: [&[&str]; 3] = [&[], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]];
    assert_eq!(choices.map(has_colour), [false, true, false]);
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_exit_code() {
    let project = Project::new(&[("plugin.json", INVALID)]);
    for (arguments, code) in [("check", 1), ("schema haloforge", 0), ("completions bash", 0)] {
        let (_, writer) = std::io::pipe().unwrap();
        let output = project.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(code), &b""[..]));
    }
}

#[test]
fn far_places_are_shown_with_their_own_line_and_column() {
    let (wide, tall) = (" ".repeat(100_000), "\n".repeat(5_000));
    let text = format!(r#"{{"id":"a","name":"A","script":"a.js",{tall}{wide}"name":"B"}}"#);
    let run = Project::new(&[("plugin.json", &text)]).run("check plugin.json");
    run.assert(0, "--> plugin.json:5001:100001");
    run.assert(0, "first used here");
}
