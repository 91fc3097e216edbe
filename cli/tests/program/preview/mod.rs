//! The server of `preview`. Its page is tested in a browser, by `cargo xtask interop preview`.

mod forms;
mod served;

use serde_json::json;

use crate::describe::lyrico;
use crate::project::{FOREIGN, Project, SCRIPT, VALID};
use served::Served;

const PNG: &[u8] = b"\x89PNG\r\n\x1a\n and the rest";

#[test]
fn it_answers_only_its_own_page() {
    let project = Project::new(&[("plugin.json", VALID), ("a.js", SCRIPT)]);
    let served = Served::start(&project, ".");
    let (own, port) = (format!("Host: {}", served.authority), served.port());
    for (headers, status) in [
        (own.clone(), 200),
        (format!("Host: LOCALHOST:{port}\r\nOrigin: http://localhost:{port}"), 200),
        (format!("Host: rebound.example:{port}"), 403),
        (format!("Host: localhost.example:{port}"), 403),
        ("Host: 127.0.0.1".to_owned(), 403),
        (format!("{own}\r\nOrigin: http://other.example"), 403),
        (format!("{own}\r\nOrigin: http://127.0.0.1:{}", port - 1), 403),
        (format!("{own}\r\nOrigin: https://{}", served.authority), 403),
        (format!("{own}\r\nOrigin: null"), 403),
    ] {
        for target in ["GET /", "GET /state", "GET /revision"] {
            assert_eq!(served.request(target, &headers, "").status, status, "{target} {headers}");
        }
    }
    assert!(served.get("/").head.contains("content-security-policy: default-src 'none'"));
    assert_eq!(served.request("POST /fill", &own, "{").status, 400);
    let outdated = json!({ "revision": "0", "form": 0, "entries": {} }).to_string();
    assert_eq!(served.request("POST /fill", &own, &outdated).status, 409);
}

#[test]
fn it_serves_no_file_but_the_declared_icon() {
    let project = Project::new(&[
        ("p/manifest.json", &lyrico(json!({ "icon": "./icon.png" }))),
        ("p/source.js", ""),
    ]);
    for path in ["p/icon.png", "p/other.png", "outside.png"] {
        project.write(path, PNG);
    }
    let served = Served::start(&project, "p");
    let icon = served.get("/icon?path=other.png");
    assert!(icon.body == PNG && icon.head.contains("content-type: image/png"), "{}", icon.head);
    for path in [
        "/manifest.json",
        "/source.js",
        "/icon.png",
        "/icon/../other.png",
        "/../outside.png",
        "/types.d.ts",
    ] {
        assert_eq!(served.get(path).status, 404, "{path}");
    }
    project.write("p/icon.png", "<html>no image</html>");
    assert_eq!(served.get("/icon").status, 404);

    // Without a valid manifest before it, an invalid one is shown as far as it goes.
    let outside = project.path("outside.png").display().to_string();
    for path in ["../outside.png", &outside] {
        project.write("p/manifest.json", lyrico(json!({ "icon": path })));
        assert_eq!(Served::start(&project, "p").get("/icon").status, 404, "{path}");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, project.path("p/link.png")).unwrap();
        std::os::unix::fs::symlink(project.path(""), project.path("p/up")).unwrap();
        for path in ["link.png", "up/outside.png"] {
            project.write("p/manifest.json", lyrico(json!({ "icon": path })));
            assert_eq!(Served::start(&project, "p").get("/icon").status, 404, "{path}");
        }
    }
}

#[test]
fn it_does_not_start_without_one_plugin_and_its_port() {
    let other = VALID.replace(r#""a""#, r#""b""#);
    let project = Project::new(&[
        ("a/plugin.json", VALID),
        ("b/plugin.json", &other),
        ("c/manifest.json", FOREIGN),
    ]);
    let served = Served::start(&project, "a");
    project.run(&format!("preview a --port {}", served.port())).assert(2, "is in use");
    project.run("preview .").assert(2, "name one");
    project.run("preview c").assert(2, "neither is nor holds a manifest");
    project.run("preview nowhere").assert(2, "cannot read `nowhere`");
    for path in ["l/1/manifest.json", "l/2/manifest.json"] {
        project.write(path, lyrico(json!({})));
    }
    project.run("preview l").assert(2, "holds several plugins");
}

#[test]
fn it_follows_a_manifest_its_settings_and_an_archive() {
    let project = Project::new(&[("p/plugin.json", VALID), ("p/a.js", SCRIPT)]);
    project.succeed("pack p --out p.zip");
    let [of_manifest, of_archive] =
        ["p/plugin.json", "p.zip"].map(|path| Served::start(&project, path));
    project.write(
        "p/plugin.json",
        "{ \"id\": \"a\", \"name\": \"Renamed\",\r\n\t\"script\": \"a.js\", \"多\": 1 }",
    );
    let state = of_manifest.state();
    assert_eq!(state["plugin"]["name"], "Renamed");
    assert_eq!(
        state["report"]["findings"][0]["source"],
        json!(["\"script\": \"a.js\", ", "\"多\"", ": 1 }"])
    );
    project.write("plugspec.toml", "allow = [\"unknown-key\"]");
    assert_eq!(of_manifest.state()["report"]["warnings"], 0);
    project.write("plugspec.toml", "allow = [");
    let state = of_manifest.state();
    assert_eq!([&state["isStale"], &state["plugin"]["name"]], [&json!(true), &json!("Renamed")]);
    project.write("plugspec.toml", "");

    assert_eq!(of_archive.state()["plugin"]["name"], "A");
    project.succeed("pack p --out p.zip");
    assert_eq!(of_archive.state()["plugin"]["name"], "Renamed");
}

#[test]
fn markup_that_would_keep_a_parser_busy_is_shown_as_text() {
    let unclosed = String::from_iter((0..700).map(|number| format!("<b a={number}>")));
    for description in ["<div>".repeat(200_000), format!("<p>{unclosed}{}", "<p>x".repeat(700))] {
        let option = json!({ "id": "o", "name": "O", "type": "bool", "default": true, "description": description });
        let manifest = json!({ "id": "a", "name": "A", "script": "a.js", "options": [option] });
        let project = Project::new(&[("plugin.json", &manifest.to_string())]);
        let state = Served::start(&project, ".").state();
        let html = state["forms"][0]["groups"][0]["fields"][1]["html"].as_str().unwrap();
        assert!(
            html.starts_with("<p><em>This text has too much markup")
                && html.matches('<').count() == 6
        );
    }
}
