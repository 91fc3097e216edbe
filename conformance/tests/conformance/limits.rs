//! Each limit at its edge and just past it.

use plugspec::{Format, Report, limits, lyrico, mydaw, simplewebserver, stellatune};
use serde_json::json;

fn errors(report: &Report) -> Vec<&str> {
    let errors =
        report.diagnostics().iter().filter(|one| one.severity == plugspec::Severity::Error);
    errors.map(|one| one.rule.id()).collect()
}

/// `manifest(edge)` is valid; one more, and far more, break `rule` and nothing else.
fn assert_edge(
    format: &'static Format,
    edge: usize,
    rule: &str,
    manifest: impl Fn(usize) -> String,
) {
    let text = manifest(edge);
    assert_eq!(errors(&format.check(text.as_bytes())), [""; 0]);
    assert!(format.load(text.as_bytes()).is_ok());
    for past in [edge + 1, edge + 5_000] {
        assert_eq!(errors(&format.check(manifest(past).as_bytes())), [rule], "at {past}");
    }
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), core.to_owned(), close.repeat(depth)].concat()
}

fn server(extra: &str) -> String {
    format!(r#"{{ "id": "a", "name": "A", "script": "a.js"{extra} }}"#)
}

fn tags(extra: &str) -> String {
    format!(
        r#"{{ "id": "a.b", "name": "A", "versionCode": 1, "versionName": "1", "apiVersion": 1{extra} }}"#
    )
}

fn effect(program: &str, extra: &str) -> String {
    format!(
        r#"{program} return {{ id = "a", name = "A", backend = {{ type = "builtin", module = "m" }}, {extra} }}"#
    )
}

#[test]
fn size() {
    let padded = |text: String, size: usize| " ".repeat(size - text.len()) + &text;
    assert_edge(&simplewebserver::FORMAT, 4 << 20, "size-limit", |size| padded(server(""), size));
    assert_edge(&mydaw::FORMAT, 4 << 20, "size-limit", |size| padded(effect("", ""), size));
    assert_edge(&lyrico::FORMAT, 128 << 10, "size-limit", |size| padded(tags(""), size));
}

#[test]
fn nesting_of_json_and_lua() {
    assert_edge(&simplewebserver::FORMAT, 128, "nesting-limit", |depth| {
        server(&format!(r#", "x": {}"#, nest("[", "", "]", depth - 1)))
    });
    for program in ["", "local unused = 1"] {
        assert_edge(&mydaw::FORMAT, 128, "nesting-limit", |depth| {
            effect(program, &format!("x = {}", nest("{", "", "}", depth - 1)))
        });
    }
    assert_edge(&mydaw::FORMAT, 128, "nesting-limit", |depth| {
        effect(&format!("local t = {{}} for _ = 3, {depth} do t = {{ t }} end"), "x = t")
    });
}

#[test]
fn nesting_of_json_inside_a_string() {
    assert_edge(&stellatune::FORMAT, 127, "nesting-limit", |depth| {
        let ability = json!({
            "kind": "dsp",
            "type_id": "a",
            "default_config_json": nest("[", "", "]", depth),
        });
        let component =
            json!({ "id": "a", "path": "a.wasm", "world": "dsp-plugin", "abilities": [ability] });
        json!({
            "schema_version": 1,
            "api_version": 1,
            "id": "a",
            "name": "A",
            "version": "1",
            "components": [component],
        })
        .to_string()
    });
}

#[test]
fn nesting_of_a_dependency() {
    // Three levels lead to the dependency, and it and each `not` take two.
    assert_edge(&lyrico::FORMAT, 61, "nesting-limit", |depth| {
        let dependency =
            nest(r#"{"not":{"condition":"#, r#"{"match":{"key":"k","value":""}}"#, "}}", depth);
        tags(&format!(
            r#", "configFields": [{{ "key": "k", "title": "K", "type": "text", "dependency": {dependency} }}]"#
        ))
    });
}

#[test]
fn diagnostics_past_the_limit_are_counted() {
    for (count, omitted) in [(200, 0), (201, 1), (50_000, 49_800)] {
        let text = server(&format!(r#", "options": [{}]"#, vec!["1"; count].join(",")));
        let report = simplewebserver::FORMAT.check(text.as_bytes());
        let counts = (report.diagnostics().len(), report.errors(), report.omitted());
        assert_eq!(counts, (limits::DIAGNOSTICS, count, omitted));
    }
}

#[test]
fn an_error_is_never_crowded_out_by_warnings() {
    let unknown: String = (0..300).map(|number| format!(r#", "extra{number}": 1"#)).collect();
    let report =
        simplewebserver::FORMAT.check(server(&format!(r#"{unknown}, "options": 1"#)).as_bytes());
    assert_eq!((errors(&report), report.warnings()), (vec!["type"], 300));
}

#[test]
fn a_flood_of_one_mistake_hides_no_other_and_is_still_fixed() {
    let unknown: String = (0..30_000).map(|number| format!(r#", "extra{number}": 1"#)).collect();
    let option =
        |number| format!(r#"{{"id":"o{number}","name":"O","type":"bool","default":"true"}}"#);
    let options: Vec<_> = (0..500).map(option).collect();
    let text = server(&format!(r#"{unknown}, "options": [{}]"#, options.join(",")));
    let format = &simplewebserver::FORMAT;
    let report = format.check(text.as_bytes());
    assert_eq!(
        (errors(&report), report.errors(), report.warnings()),
        (vec!["type"; 200], 500, 30_000)
    );
    assert!(format.check(&format.fix(text.as_bytes()).unwrap()).is_valid());
}

fn assert_refused(program: &str, rule: &str, cause: &str) {
    let report = mydaw::FORMAT.check(effect(program, "x = t").as_bytes());
    assert_eq!(errors(&report), [rule], "{program}: {report}");
    assert!(report.to_string().contains(cause), "{program}: {report}");
}

#[test]
fn lua_that_never_ends() {
    for program in [
        "while true do end",
        "while true do pcall(function() while true do end end) end",
        "xpcall(function() while true do end end, function() while true do end end)",
        "string.find(('a'):rep(60), ('a*'):rep(30) .. 'b')",
        "local s = ('a'):rep(1e6):gsub('.-b', '')",
    ] {
        assert_refused(program, "lua-limit", "time limit");
    }
}

#[test]
fn lua_memory() {
    let within = effect("local s = ('x'):rep(4 * 2^20)", "");
    assert_eq!(errors(&mydaw::FORMAT.check(within.as_bytes())), [""; 0]);
    assert_refused("local s = 'x' while true do s = s .. s end", "lua-limit", "32 MiB");
    assert_refused(
        "pcall(function() local s = ('x'):rep(2^20) while true do s = s .. s end end)",
        "lua-limit",
        "32 MiB",
    );
}

#[test]
fn lua_tables_without_end() {
    assert_refused("local t = {} t.self = t", "nesting-limit", "cyclic");
    assert_refused(
        "local t = { ('x'):rep(1e4) } for _ = 1, 60 do t = { t, t } end",
        "size-limit",
        "4 MiB",
    );
    assert_refused("local function f() return 1 + f() end f()", "lua-evaluation", "stack overflow");
}

#[test]
fn lua_has_no_way_out() {
    for name in ["io", "os", "require", "loadstring", "dofile", "debug", "package", "getfenv"] {
        assert_refused(
            &format!("local t = {name}"),
            "lua-evaluation",
            &format!("`{name}` is not available"),
        );
    }
    assert_refused("string.dump(print)", "lua-evaluation", "dump");
    assert_eq!(errors(&mydaw::FORMAT.check(b"\x1bLuaQ\0\x01\x04\x08\x04\x08\0")), ["syntax"]);
}
