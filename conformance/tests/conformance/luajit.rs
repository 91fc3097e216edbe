//! Computed Lua where Lua 5.1 and LuaJIT part. Each value is what LuaJIT 2.1 gives.

use plugspec::{Severity, mydaw};

fn manifest(expression: &str) -> String {
    let start = r#"id = "a", name = "A", backend = { type = "clap" }"#;
    format!("local text = tostring(({expression}))\nreturn {{ {start}, description = text }}")
}

#[test]
fn the_sandbox_gives_luajits_value() {
    for (expression, expected) in [
        ("('a'):rep(3, '-')", "a-a-a"),
        ("math.log(8, 2)", "3"),
        ("select(2, xpcall(function(x) return x end, print, 'v'))", "v"),
        ("('a b'):match('%g+')", "a"),
        ("('a b'):gsub('[%G]', '_')", "a_b"),
        ("[[a [[ b]] --[[ c [[ d ]]", "a [[ b"),
        ("tonumber('0b101') + '0b11'", "8"),
        ("('%s %.0f %q'):format(nil, 2.5, '\\r')", "nil 3 \"\\13\""),
        ("0 .. ' ' .. -0", "0 -0"),
        ("0/0", "nan"),
        ("1e15 - 255", "9.9999999999975e+14"),
        ("math.random(1000)", "795"),
        ("table.concat(table.move({ 1, 2, 3 }, 1, 2, 2))", "112"),
        ("(function(...) return arg end)(1)", "nil"),
        ("setmetatable(_G, { __index = error }) and #'ab'", "2"),
        ("next({ a = 1, b = 2 }) ~= nil", "true"),
    ] {
        let loaded = mydaw::FORMAT.load(manifest(expression).as_bytes());
        let loaded = loaded.unwrap_or_else(|report| panic!("{expression}: {report}"));
        assert_eq!(loaded.manifest["description"], expected, "{expression}");
        assert_eq!(loaded.warnings.to_string(), "", "{expression}");
    }
}

/// An installed plugin must still load, so outside a package these only warn.
#[test]
fn what_luajit_may_answer_otherwise_is_named() {
    for (expression, cause) in [
        ("#{ 1, nil, 3 }", "a list with a gap"),
        ("{}", "the address of a table"),
        ("next({ a = 1, b = 2 })", "the order"),
        (
            "(function(s) for k in pairs({ a = 1, b = 2 }) do s = s .. k end return s end)('')",
            "the order",
        ),
        ("pairs(_G) and 1", "what a library has"),
        ("jit.status", "`jit.status`"),
        ("'' .. -(0/0) .. 0/0", "what is not a number"),
    ] {
        let report = mydaw::FORMAT.check(manifest(expression).as_bytes());
        let [finding] = report.diagnostics() else { panic!("{expression}: {report}") };
        assert_eq!((finding.rule.id(), finding.severity), ("lua-dialect", Severity::Warning));
        assert!(finding.message.contains(cause), "{expression}: {report}");
    }
}

#[test]
fn a_function_that_answers_for_missing_keys_is_named() {
    let text =
        manifest("1").replace("return {", "return setmetatable({") + ", { __index = print })";
    let report = mydaw::FORMAT.check(text.as_bytes()).to_string();
    assert!(report.contains("a function as `__index`"), "{report}");
}

#[test]
fn messages_have_the_authors_own_tokens() {
    for (expression, token) in [("1 + 1 0", "near '0'"), ("1 + 1 #'a'", "near '#'")] {
        let report = mydaw::FORMAT.check(manifest(expression).as_bytes()).to_string();
        assert!(report.contains(token), "{report}");
    }
}
