//! What YAML has that JSON lacks: tags, aliases, unprintable characters and several documents.

use plugspec::Syntax;
use plugspec_runtime::internal::Reading;
use serde_json::{Value, json};

use crate::format_of;

/// The value of a text, or the rule and the text of the place of each mistake in it.
fn read(text: &str) -> Result<Value, Vec<(&'static str, &str)>> {
    let reading = Reading::new(text.as_bytes(), Syntax::Yaml);
    let damage = reading.damage();
    let mistakes = damage.diagnostics().iter();
    let mistakes = mistakes.map(|one| (one.rule.id(), &text[one.span.clone().unwrap()]));
    if damage.is_valid() { Ok(reading.root().to_value()) } else { Err(mistakes.collect()) }
}

#[test]
fn a_core_tag_must_fit_its_value() {
    let values = ["1", "1.5", "true", "null", "abc", "[1]", "{a: 1}"];
    for (tag, fitting) in [
        ("int", &["1"][..]),
        ("float", &["1", "1.5"]),
        ("bool", &["true"]),
        ("null", &["null"]),
        ("str", &["1", "1.5", "true", "null", "abc"]),
        ("seq", &["[1]"]),
        ("map", &["{a: 1}"]),
        ("binary", &values),
    ] {
        for value in values {
            let text = format!("key: !!{tag} {value}");
            assert_eq!(read(&text).is_ok(), fitting.contains(&value), "{text}");
        }
    }
    assert_eq!(read("a: !!int '0x10'\nb: !!str 1"), Ok(json!({ "a": 16, "b": "1" })));
    assert_eq!(read("!!int a: !!int b"), Err(vec![("syntax", "a"), ("syntax", "b")]));
}

#[test]
fn unprintable_characters_may_stand_in_quotes_and_nowhere_else() {
    for c in ['\x7f', '\u{80}', '\u{86}', '\u{9f}', '\u{fffe}', '\u{ffff}'] {
        let text = format!("\"k{c}\": \"é{c}q\\x71\n  名{c}\"\nb: '{c}''w'");
        let expected = json!({ format!("k{c}"): format!("é{c}qq 名{c}"), "b": format!("{c}'w") });
        assert_eq!(read(&text), Ok(expected));
        for text in ["a: x?", "a: 1 # ?", "a: |\n  ?", "a: &b? '?'", "a: 'x'\n# ?\nb: '?'"] {
            let (text, place) = (text.replace('?', &c.to_string()), c.to_string());
            assert_eq!(read(&text), Err(vec![("syntax", &*place)]), "{text:?}");
        }
    }
    assert_eq!(read("a: \"x\x01\""), Err(vec![("syntax", "\x01")]));
}

#[test]
fn a_closing_marker_is_no_second_document() {
    for end in ["---", "---\n", "--- # end\n\n", "...\n---\n", "---\n---\n"] {
        assert_eq!(read(&format!("---\na: 1\n{end}")), Ok(json!({ "a": 1 })), "{end:?}");
    }
    for second in ["null", "''", "b: 2", "&a", "!!str"] {
        assert_eq!(read(&format!("a: 1\n---\n{second}")), Err(vec![("syntax", "---")]), "{second}");
    }
}

#[test]
fn comments_alone_are_null_where_that_is_valid() {
    let text = b"# nothing yet\n";
    let nullable = format_of(&json!({ "type": ["object", "null"] }));
    assert_eq!(nullable.load_as(Syntax::Yaml, text).unwrap().manifest, Value::Null);
    let empty = "1:1: error[empty-file]: the file is empty";
    assert_eq!(nullable.check_as(Syntax::Yaml, b"\n").to_string(), empty);
    assert_eq!(
        format_of(&json!({ "type": "object" })).check_as(Syntax::Yaml, text).to_string(),
        empty
    );
}

#[test]
fn merge_keys_yield_to_own_keys_and_then_to_earlier_mappings() {
    let text = "a: &a {x: 1, y: 1}\nb: &b {<<: *a, y: 2, z: 2}\nc: {w: 3, <<: [*b, {x: 4, v: 4}], z: 3}\n\
                &k 5: *k\nd: &s name\n*s : 6";
    let expected = json!({
        "a": { "x": 1, "y": 1 },
        "b": { "x": 1, "y": 2, "z": 2 },
        "c": { "w": 3, "x": 1, "y": 2, "v": 4, "z": 3 },
        "5": 5,
        "d": "name",
        "name": 6,
    });
    assert_eq!(read(text).unwrap().to_string(), expected.to_string());
    assert_eq!(read("a: &a 1\nb: {<<: [{}, *a]}"), Err(vec![("syntax", "*a")]));
    assert_eq!(read("<<: {a: 1, a: 2}"), Err(vec![("repeated-key", "a")]));
}

#[test]
fn a_fix_never_changes_an_alias_that_is_right() {
    let text = json!({ "type": "string" });
    let format = format_of(&json!({ "properties": { "version": text, "name": text } }));
    let fixed = |text: &str| {
        format
            .fix_as(text.as_bytes(), Syntax::Yaml, &[])
            .map(|text| String::from_utf8(text).unwrap())
    };
    for untouched in [
        "version: &v 1.10\nscale: *v\n",
        "version: &v 1.10\nname: *v\nother: {list: [*v]}\n",
        "version: &v 1.10\n*v : 1\n",
        "<<: &all {version: 1.10}\ncopy: *all\n",
    ] {
        assert_eq!(fixed(untouched), None, "{untouched}");
    }
    assert_eq!(fixed("version: &v 1.10\n").unwrap(), "version: &v \"1.10\"\n");
    assert_eq!(fixed("version: &v 1.10\nname: *v\n").unwrap(), "version: &v \"1.10\"\nname: *v\n");
}

#[test]
fn a_large_file_under_the_wrong_name_is_told_by_its_opening() {
    for (entry, syntax) in [("k#:\n  - [1,\n     2]\n", "YAML"), ("k# = [\n  1,\n]\n", "TOML")] {
        let text = String::from_iter((0..9_000).map(|n| entry.replace('#', &n.to_string())));
        // Only a reader of the whole text would come upon this.
        let text = text + "@ ] }";
        let damage = Reading::new(text.as_bytes(), Syntax::Json).damage();
        assert_eq!(damage.diagnostics()[0].message, format!("the file is {syntax}, not JSON"));
    }
}
