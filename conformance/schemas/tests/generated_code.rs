//! Constructs that other generators and validators have been reported to get wrong.

use plugspec_runtime::Format;
use plugspec_sample_schemas::{legacy, pitfalls};
use serde_json::{Value, json};

fn findings(format: &'static Format, manifest: Value) -> Vec<String> {
    let report = format.check(manifest.to_string().as_bytes());
    report.diagnostics().iter().map(|one| format!("{} {}", one.rule.id(), one.pointer)).collect()
}

/// Loads `{ key: value }`, which must also write back unchanged.
fn accepted(key: &str, value: Value) -> pitfalls::Manifest {
    let manifest = pitfalls::Manifest::parse(json!({ key: value }).to_string()).unwrap().manifest;
    assert_eq!(serde_json::to_value(&manifest).unwrap()[key], value);
    manifest
}

fn refused(key: &str, value: Value) -> Vec<String> {
    findings(&pitfalls::FORMAT, json!({ key: value }))
}

#[test]
fn conditionals_are_enforced() {
    accepted("conditional", json!("ab"));
    assert_eq!(refused("conditional", json!("a")), ["length /conditional"]);
    assert_eq!(refused("conditional", json!(1.5)), ["type /conditional"]);
}

#[test]
fn a_conditional_inside_all_of_leaves_the_type_precise() {
    assert_eq!(
        accepted("merged", json!({ "tls": true, "cert": "c" })).merged.unwrap().tls,
        Some(true)
    );
    assert_eq!(refused("merged", json!({ "tls": true })), ["required /merged"]);
}

#[test]
fn a_typed_not_ends() {
    accepted("anonymous", json!({ "name": 1 }));
    assert_eq!(refused("anonymous", json!({ "id": 1 })), ["forbidden /anonymous"]);
}

#[test]
fn at_least_one_key_is_a_struct_and_one_rule() {
    assert_eq!(accepted("locator", json!({ "path": "p" })).locator.unwrap().name, None);
    assert_eq!(refused("locator", json!({})), ["required /locator"]);
}

#[test]
fn a_union_of_strings_is_a_string() {
    assert_eq!(accepted("word", json!("aaa")).word.as_deref(), Some("aaa"));
    assert_eq!(refused("word", json!("bb")).len(), 1);
}

#[test]
fn untitled_branches_get_distinct_names() {
    assert!(matches!(accepted("target", json!("h")).target, Some(pitfalls::Target::String(_))));
    assert!(matches!(
        accepted("target", json!({ "host": "h" })).target,
        Some(pitfalls::Target::Object(_))
    ));
}

#[test]
fn clashing_and_odd_names_compile_and_stay_apart() {
    assert!(accepted("first", json!({ "inner": 1 })).first.unwrap().inner.is_some());
    let names = json!({
        "type": "a_b",
        "self": "1",
        "extra": "2",
        "new": "3",
        "a-b": "4",
        "a_b": "5",
        "\"\\": "6",
    });
    assert!(accepted("names", names).names.unwrap().extra.is_empty());
}

#[test]
fn a_map_keeps_its_keys() {
    assert_eq!(accepted("counts", json!({ "any": 2 })).counts.unwrap()["any"], 2);
    assert_eq!(refused("counts", json!({})), ["length /counts"]);
}

#[test]
fn defaults_equal_what_loading_gives() {
    let default = pitfalls::Manifest::default();
    assert_eq!(default, pitfalls::Manifest::parse("{}").unwrap().manifest);
    assert_eq!(default.headers.content_type.as_deref(), Some("*/*"));
    assert_eq!((default.retry.times, default.workers), (3, Some(1)));
    assert_eq!(accepted("workers", Value::Null).workers, None);
}

#[test]
fn integers_hold_all_that_is_valid_and_bounds_are_kept() {
    assert_eq!(accepted("offset", json!(u64::MAX)).offset, Some(u64::MAX));
    accepted("percent", json!(100));
    assert_eq!(refused("percent", json!(101)), ["range /percent"]);
}

#[test]
fn references_reach_other_files_and_anchors() {
    assert_eq!(refused("owner", json!("ab")), ["length /owner"]);
    assert_eq!(accepted("port", json!(65535)).port, Some(u16::MAX));
}

#[test]
fn patterns_mean_what_they_do_in_a_browser() {
    for (key, good, bad) in
        [("long", "aaa", "ab"), ("lenient", "1:[1-9]", "1:5"), ("paired", "aa", "xx")]
    {
        accepted(key, json!(good));
        assert_eq!(refused(key, json!(bad)), [format!("pattern /{key}")]);
    }
}

#[test]
fn nested_repeats_beside_look_around_end_on_long_text() {
    let long = "é".repeat(10_000);
    accepted("words", json!(format!("{long} 名")));
    for bad in [format!("{long}!"), format!("{long} "), format!(" {long}")] {
        assert_eq!(refused("words", json!(bad)), ["pattern /words"]);
    }
}

#[test]
fn a_union_is_judged_by_its_tag() {
    assert_eq!(refused("vehicle", json!({ "kind": "car", "doors": "4" })), ["type /vehicle/doors"]);
    let report = pitfalls::Manifest::parse(r#"{"vehicle":{"kind":"van"}}"#).unwrap_err();
    assert_eq!(
        report.to_string(),
        "1:20: error[enum]: `kind` must be `car`, `boat` or `bike`, found `van`"
    );
}

#[test]
fn editors_get_plain_local_references() {
    assert_eq!(refused("tree", json!({ "child": { "child": 1 } })), ["type /tree/child/child"]);
    let schema = pitfalls::FORMAT.editor_schema();
    assert!(
        schema.contains("draft-07")
            && !schema.contains("$dynamic")
            && !schema.contains("shared.json")
    );
}

#[test]
fn draft_07_keeps_its_own_meanings() {
    let check = |manifest| findings(&legacy::FORMAT, manifest);
    assert_eq!(check(json!({ "pair": ["a", 1], "name": "long", "rest": { "a": 1 } })), [""; 0]);
    assert_eq!(check(json!({ "pair": ["a", "b"] })), ["required ", "type /pair/1"]);
}

#[test]
fn unevaluated_keys_may_stand_inside_a_recursion() {
    accepted("chain", json!({ "next": { "next": {} } }));
}
