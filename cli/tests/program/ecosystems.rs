//! The rules of three real ecosystems, each stated in a schema of `conformance/ecosystems`.
//!
//! Beside each schema lies a sound plugin, and for each rule a change that breaks it alone.

use std::fs;
use std::path::{Path, PathBuf};

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::Reading;
use serde_json::{Map, Value, json};

use crate::project::Project;

fn home() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../conformance/ecosystems")
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// A text, a length, a list of bytes or a JSON object. Null is no file.
fn content(stated: &Value) -> Option<Vec<u8>> {
    Some(match stated {
        Value::String(text) => text.clone().into(),
        Value::Number(length) => vec![b' '; length.as_u64()? as usize],
        Value::Array(_) => serde_json::from_value(stated.clone()).unwrap(),
        other => format!("{:#}", other.as_object().map(|_| other)?).into(),
    })
}

/// The ecosystem's plugin after a change, its folder, and its files.
fn build(ecosystem: &Value, change: &Value) -> (Project, PathBuf, Map<String, Value>) {
    let mut manifest = ecosystem["manifest"].clone();
    for (pointer, value) in members(&change["set"]) {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        let object = manifest.pointer_mut(parent).unwrap().as_object_mut().unwrap();
        match value {
            Value::Null => drop(object.shift_remove(key).unwrap()),
            _ => drop(object.insert(key.to_owned(), value.clone())),
        }
    }
    let path = change.get("path").unwrap_or(&ecosystem["path"]).as_str().unwrap();
    let (folder, name) = path.rsplit_once('/').unwrap();
    let text = Syntax::of_file(name).unwrap().write(&manifest).unwrap();
    let mut files = Map::from_iter([(name.to_owned(), json!(text))]);
    let stated = members(&ecosystem["files"]).chain(members(&change["write"]));
    files.extend(stated.map(|(name, content)| (name.clone(), content.clone())));

    let settings = Syntax::Toml.write(&ecosystem["settings"]).unwrap();
    let project = Project::new(&[("plugspec.toml", &settings)]);
    for entry in fs::read_dir(home()).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), project.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    for (name, bytes) in files.iter().filter_map(|(name, stated)| Some((name, content(stated)?))) {
        project.write(&format!("{folder}/{name}"), bytes);
    }
    (project, folder.into(), files)
}

fn findings(ecosystem: &Value, change: &Value) -> Vec<String> {
    let command = change["run"].as_str().unwrap_or("check --registry");
    let run = build(ecosystem, change).0.run(&format!("{command} --output json"));
    assert!(run.code < 2 && run.err.is_empty(), "{change}: {run:#?}");
    let report = run.json();
    let files = report["files"].as_array().unwrap().iter();
    let all = files.flat_map(|file| file["diagnostics"].as_array().unwrap());
    all.map(|one| format!("{} {}", one["severity"], one["rule"]).replace('"', "")).collect()
}

/// The files that do not arrive when the plugin is packed and its archive installed.
fn dropped(ecosystem: &Value, change: &Value) -> Value {
    let (project, folder, files) = build(ecosystem, change);
    project.run(&format!("pack {} --out a.mcpb", folder.display())).assert(0, "packed");
    project.run("install a.mcpb --into store --schema mcpb.schema.yaml").assert(0, "installed");
    let installed = project.path("store").join(folder.file_name().unwrap());
    files.keys().filter(|name| !installed.join(name).exists()).cloned().collect()
}

fn every_rule_holds(name: &str, count: usize) {
    let bytes = fs::read(home().join(name)).unwrap();
    let ecosystem = Reading::new(&bytes, Syntax::Yaml).root().to_value();
    assert_eq!(findings(&ecosystem, &json!({})), [""; 0]);
    let rules = ecosystem["rules"].as_array().unwrap();
    assert_eq!(rules.len(), count);
    let mut broken = Vec::new();
    for rule in rules {
        let (found, wanted) = match rule.get("drops") {
            Some(wanted) => (dropped(&ecosystem, rule), wanted.clone()),
            None => (json!(findings(&ecosystem, rule)), json!([rule["finds"]])),
        };
        let needless = rule.get("passes").map(|change| findings(&ecosystem, change));
        if found != wanted || needless.as_ref().is_some_and(|found| !found.is_empty()) {
            broken.push(format!(
                "{}: found {found}, and {needless:?} in a sound plugin",
                rule["rule"]
            ));
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn a_schema_states_the_rules_of_typst() {
    every_rule_holds("typst.yaml", 40);
}

#[test]
fn a_schema_states_the_rules_of_mcp_bundles() {
    every_rule_holds("mcpb.yaml", 23);
}

#[test]
fn two_schemas_state_the_rules_of_home_assistant() {
    every_rule_holds("hass.yaml", 30);
}
