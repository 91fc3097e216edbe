//! Paths as this system writes them, with Chinese names. On Windows they have drives and backslashes.

use std::path::MAIN_SEPARATOR_STR as SEPARATOR;

use serde_json::json;

use crate::lsp::notify;
use crate::project::Project;

const MANIFEST: &str = "port: many\n";

fn project() -> Project {
    let project = Project::new(&[
        (
            "规则/主.json",
            r#"{ "properties": { "port": { "$ref": "https://example.com/端口.json" } } }"#,
        ),
        ("副本/端口.json", r#"{ "type": "integer" }"#),
        ("插件/配置.yml", MANIFEST),
    ]);
    let settings = format!(
        "[schemas]\n'插件{SEPARATOR}*.yml' = '规则{SEPARATOR}主.json'\n[ref-map]\n'https://example.com/' = '{}'",
        project.path("副本").display()
    );
    std::fs::write(project.path("plugspec.toml"), settings).unwrap();
    project
}

#[test]
fn arguments_settings_and_sarif_take_them() {
    let project = project();
    let uri_for = |path: &str| {
        let output = project.command("check --output sarif").arg(path).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        let log: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        log["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
            .clone()
    };
    assert_eq!(
        uri_for(&format!("插件{SEPARATOR}配置.yml")),
        "%E6%8F%92%E4%BB%B6/%E9%85%8D%E7%BD%AE.yml"
    );
    let absolute = project.path("插件").join("配置.yml");
    assert_eq!(
        uri_for(absolute.to_str().unwrap()),
        url::Url::from_file_path(absolute).unwrap().as_str()
    );
}

#[test]
fn the_server_takes_the_uris_of_vs_code() {
    let project = project();
    let usual = url::Url::from_file_path(project.path("插件/配置.yml")).unwrap();
    // VS Code writes a drive as `c%3A`.
    let uri = match usual.path().split_once(':') {
        Some((drive, rest)) => format!("file://{}%3A{rest}", drive.to_lowercase()),
        None => usual.to_string(),
    };
    let open = notify("didOpen", json!({ "textDocument": { "uri": uri, "text": MANIFEST } }));
    let said = project.feed("lsp", &open).out;
    assert!(said.contains(&uri) && said.contains("`port` must be an integer"), "{said}");
}
