//! What the interpreter's shortcuts must not change.

use plugspec_codegen::Generator;
use serde_json::{Value, json};

/// A pass has a bit for each of its first keys only, and looks the others up.
#[test]
fn a_required_key_is_missed_wherever_it_stands_in_a_long_list() {
    let names = Vec::from_iter((100..200).map(|number| format!("k{number}")));
    let object = |value: Value| Value::from_iter(names.iter().map(|name| (name, value.clone())));
    let schema = json!({ "properties": object(json!({ "type": "integer" })), "required": names });
    let format = Generator::new("").open(Some(&schema.to_string())).unwrap().format;
    assert!(format.check(object(json!(1)).to_string().as_bytes()).is_valid());
    for name in &names {
        let mut manifest = object(json!(1));
        manifest.as_object_mut().unwrap().remove(name);
        let expected =
            format!("1:1: error[required]: the manifest lacks the required key `{name}`");
        assert_eq!(format.check(manifest.to_string().as_bytes()).to_string(), expected);
    }
}
