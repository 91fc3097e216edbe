//! One schema in both editions. The types of the first are released, and never change.

use std::collections::BTreeMap;

use plugspec_runtime::OrderedMap;
use plugspec_sample_schemas::{first, second};
use serde_json::{Map, Value, json};

const MANIFEST: &str = r#"{
    "source": { "path": "here", "watch": true },
    "level": 2,
    "range": ["a", true],
    "variables": { "Z": "last", "A": "first" },
    "counts": { "z": 1, "a": 2 },
    "grid": [[0.5]],
    "operator": "<",
    "名前": "名"
}"#;

fn messages(manifest: Value) -> Vec<String> {
    let report = second::FORMAT.check(manifest.to_string().as_bytes());
    report.diagnostics().iter().map(|one| format!("{}: {}", one.pointer, one.message)).collect()
}

#[test]
fn the_first_edition_keeps_its_types() {
    let manifest = first::Manifest::parse(MANIFEST).unwrap().manifest;
    let source: Option<Map<String, Value>> = manifest.source;
    assert_eq!(source.unwrap()["path"], "here");
    assert_eq!(manifest.level, Some(2_i64));
    assert_eq!(manifest.range, Some(vec![json!("a"), json!(true)]));
    let variables: Option<BTreeMap<String, String>> = manifest.variables;
    assert_eq!(variables.unwrap()["A"], "first");
    assert_eq!(
        manifest.counts,
        Some(BTreeMap::from([("a".to_owned(), 2_i64), ("z".to_owned(), 1)]))
    );
    assert_eq!(manifest.operator, Some(first::Operator::V));
    assert_eq!(manifest.n.as_deref(), Some("名"));
}

#[test]
fn the_second_edition_types_each_shape() {
    let manifest = second::Manifest::parse(MANIFEST).unwrap().manifest;
    let written: Value = serde_json::from_str(MANIFEST).unwrap();
    assert_eq!(serde_json::to_value(&manifest).unwrap(), written);

    let Some(second::Source::Path(local)) = manifest.source else {
        panic!("{:?}", manifest.source)
    };
    assert_eq!((local.path.as_str(), local.watch), ("here", Some(true)));
    assert_eq!(manifest.level, Some(second::Level::V2));
    assert_eq!(manifest.range, Some(second::Range("a".to_owned(), true)));
    let variables: OrderedMap<String> = manifest.variables.unwrap();
    assert_eq!(Vec::from_iter(variables.keys()), ["Z", "A"]);
    assert_eq!(manifest.grid, Some(second::Grid::NumberListList(vec![vec![0.5]])));
    assert_eq!(manifest.operator, Some(second::Operator::Less));
    assert_eq!(manifest.名前.as_deref(), Some("名"));
}

#[test]
fn a_string_enum_lists_and_parses_its_values() {
    assert_eq!(first::Operator::ALL.len(), 2);
    assert_eq!(">".parse(), Ok(second::Operator::Greater));
    let complaint = "=".parse::<second::Operator>().unwrap_err().to_string();
    assert!(complaint.contains("`<`") && complaint.contains("`=`"), "{complaint}");
}

#[test]
fn a_default_that_a_condition_further_up_forbids_is_not_applied() {
    let written = json!({ "control": { "type": "gap", "style": {} } });
    assert_eq!(second::FORMAT.load(written.to_string().as_bytes()).unwrap().manifest, written);
}

#[test]
fn a_missing_tag_does_not_set_off_the_conditions_on_it() {
    assert_eq!(
        messages(json!({ "control": {} })),
        ["/control: `control` lacks the required key `type`"]
    );
    assert_eq!(
        messages(json!({ "control": { "type": "line" } })),
        ["/control: `control` lacks the required key `text` (because `type` is `line`)"]
    );
}

#[test]
fn a_union_is_judged_by_the_branch_that_fits_further_down() {
    assert_eq!(
        messages(json!({ "grid": [[[1, true]]] })),
        ["/grid/0/0/1: this item must be a number, found the boolean `true`"]
    );
}
