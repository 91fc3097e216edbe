//! One mistake, made more often than a report has room for.

use plugspec::{Syntax, limits, simplewebserver};
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::Reading;

const COPIES: usize = 12_000;

fn format() -> FormatHandle {
    let schema = r#"{ "properties": {
        "distinct": { "uniqueItems": true },
        "numbers": { "items": { "type": "number" } },
        "empty": { "items": false },
        "either": { "items": { "oneOf": [{ "minimum": 0 }, { "maximum": 2 }] } }
    } }"#;
    crate::format_of(&schema)
}

#[test]
fn each_copy_is_counted_once() {
    let format = format();
    for (start, mistake, end, rule) in [
        (r#"{"a":["#, "word,", "1]}", "syntax"),
        (r#"{"a":["#, "True,", "1]}", "syntax"),
        (r#"{"a":["#, ",", "1]}", "syntax"),
        (r#"{"a":["#, "1e999,", "1]}", "number-range"),
        (r#"{"a":["#, "1 ", "1]}", "missing-comma"),
        (r#"{"a":["#, r#"{"a":1,"a":1},"#, "1]}", "repeated-key"),
        (r#"{"numbers":["#, "word,", "1]}", "syntax"),
        (r#"{"distinct":["#, "1,", "1]}", "duplicate"),
        (r#"{"empty":["#, "1,", "]}", "forbidden"),
        (r#"{"either":["#, "1,", "3]}", "shape"),
    ] {
        let text = [start, &mistake.repeat(COPIES), end].concat().replace(",]", "]");
        let report = format.check(text.as_bytes());
        let rules = Vec::from_iter(report.diagnostics().iter().map(|one| one.rule.id()));
        assert_eq!(rules, [rule; limits::DIAGNOSTICS], "{start}{mistake}");
        assert_eq!(report.errors() + report.warnings(), COPIES, "{start}{mistake}");
    }
}

#[test]
fn each_copy_in_lua_is_counted_once() {
    for (mistake, rule) in [
        ("1 ", "missing-comma"),
        ("1x,", "syntax"),
        ("1e999,", "number-range"),
        (r"'\200',", "encoding"),
        ("{1,a=1},", "lua-ignored"),
        ("{a=1,a=1},", "repeated-key"),
    ] {
        let text = ["return {", &mistake.repeat(COPIES), "1}"].concat();
        let report = Reading::new(text.as_bytes(), Syntax::Lua).damage();
        let rules = Vec::from_iter(report.diagnostics().iter().map(|one| one.rule.id()));
        assert_eq!(rules, [rule; limits::DIAGNOSTICS], "{mistake}");
        assert_eq!(report.errors() + report.warnings(), COPIES, "{mistake}");
    }
}

#[test]
fn habits_that_take_turns_are_all_fixed() {
    let manifest = |option: &str| {
        let options = Vec::from_iter((0..COPIES).map(|id| option.replace('#', &id.to_string())));
        format!(r#"{{"id":"a","name":"A","script":"a.js","options":[{}]}}"#, options.join(","))
    };
    let slipshod = manifest(r#"{id:'o#',"name"："名","type":"bool","default":"true",}"#);
    let fixed = simplewebserver::FORMAT.fix(slipshod.as_bytes()).unwrap();
    let clean = manifest(r#"{"id":"o#","name":"名","type":"bool","default":true}"#);
    assert!(fixed == clean.as_bytes(), "{}", simplewebserver::FORMAT.check(&fixed));
}

#[test]
fn reading_stops_in_endless_garbage_and_keeps_what_stood_before() {
    for (syntax, start) in
        [(Syntax::Json, r#"{"id":"a","b":["#), (Syntax::Lua, "return {id='a',b={")]
    {
        let text = start.to_owned() + &"@ ".repeat(10 * COPIES);
        let reading = Reading::new(text.as_bytes(), syntax);
        assert_eq!(reading.damage().errors(), 1, "{syntax}");
        assert_eq!(reading.root().get("id").and_then(|id| id.as_str()), Some("a"), "{syntax}");
        let read = reading.root().get("b").unwrap().children().count();
        assert!(read < COPIES, "{syntax} read {read} values");
    }
}
