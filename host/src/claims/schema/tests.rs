//! The second route against the interpreter, on seeded schemas of which many are nearly simple.

use fastrand::Rng;
use plugspec_runtime::internal::Reading;
use serde_json::json;

use super::*;

const VALUES: [&str; 22] = [
    "null",
    "true",
    "false",
    "0",
    "-0",
    "1",
    "1.0",
    "2",
    "-1",
    "0.5",
    "1e2",
    "9007199254740993",
    "1.0000000000000001",
    r#""""#,
    r#""a""#,
    r#""é😀""#,
    "[]",
    r#"["a"]"#,
    r#"[1, 1]"#,
    "{}",
    r#"{"a": 1}"#,
    r#"{"b": "a", "$schema": 1}"#,
];
const TYPES: [&str; 11] = [
    r#""string""#,
    r#""integer""#,
    r#""number""#,
    r#""boolean""#,
    r#""array""#,
    r#""object""#,
    r#""text""#,
    r#"["string", "null"]"#,
    r#"["integer", "object"]"#,
    r#"["null", "null"]"#,
    "[]",
];
const DRAFTS: [&str; 3] = [
    "https://json-schema.org/draft/2020-12/schema",
    "http://json-schema.org/draft-07/schema#",
    "http://json-schema.org/draft-04/schema#",
];

fn value(rng: &mut Rng) -> String {
    rng.choice(VALUES).unwrap().to_owned()
}

/// As text, so that numbers keep their spelling and keys may be repeated.
fn schema(rng: &mut Rng, depth: usize) -> String {
    let member = |rng: &mut Rng| {
        let (keyword, argument) = match rng.u8(..if depth == 0 { 13 } else { 18 }) {
            0..=2 => ("type", rng.choice(TYPES).unwrap().to_owned()),
            3..=5 => ("default", value(rng)),
            6 => ("enum", format!("[{}, {}]", value(rng), value(rng))),
            7 | 8 => (rng.choice(["minimum", "maximum"]).unwrap(), value(rng)),
            9 => (rng.choice(["minLength", "maxLength"]).unwrap(), value(rng)),
            10 => (rng.choice(["required", "title", "const", "items"]).unwrap(), value(rng)),
            11 => ("additionalProperties", rng.bool().to_string()),
            12 => ("$schema", json!(rng.choice(DRAFTS)).to_string()),
            13 => ("items", schema(rng, depth - 1)),
            _ => {
                let [a, b] = [(); 2].map(|()| schema(rng, depth - 1));
                ("properties", format!(r#"{{"a": {a}, "b": {b}}}"#))
            }
        };
        format!(r#""{keyword}": {argument}"#)
    };
    let members = Vec::from_iter((0..rng.u8(..4)).map(|_| member(rng)));
    format!("{{{}}}", members.join(", "))
}

#[test]
fn what_is_plainly_sound_has_no_finding() {
    let (mut rng, mut vouched, mut refused) = (Rng::with_seed(1), 0, 0);
    for as_text in [false, true] {
        let owner = json!({
            "x-embedded-schema": { "schema": "schema", "defaults": "defaults", "asText": as_text },
            "x-rule": { "id": "settings", "origin": "host", "message": "{other}", "help": "mend it" },
            "properties": { "schema": {}, "defaults": {} },
        });
        let format = compile(&owner, &owner.to_string()).unwrap();
        let held = |text: String| if as_text { json!(text).to_string() } else { text };
        for _ in 0..10_000 {
            let schema = held(schema(&mut rng, 2));
            let defaults =
                rng.bool().then(|| format!(r#", "defaults": {}"#, held(value(&mut rng))));
            let text = format!(r#"{{"schema": {schema}{}}}"#, defaults.unwrap_or_default());
            let document = Reading::new(text.as_bytes(), format.syntax());
            let inspection = format.engine().inspect(Default::default(), &document);
            let [claim @ Claim { keyword: Keyword::Schema(keyword), .. }] = inspection.claims()
            else {
                panic!("{text} has no claim")
            };
            let is_refused = check(claim, keyword, &mut Compiled::new()).is_some();
            let is_vouched = keyword.is_plainly_sound(claim.node);
            assert!(!(is_vouched && is_refused), "{text}");
            vouched += usize::from(is_vouched && schema.len() > 20);
            refused += usize::from(is_refused);
        }
    }
    assert!(vouched > 1000 && refused > 1000, "{vouched} and {refused}");
}
