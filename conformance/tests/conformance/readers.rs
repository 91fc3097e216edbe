//! Our readers against `serde_json` and real Lua, on generated text.

use fastrand::Rng;
use plugspec::Syntax;
use plugspec_conformance::{assert_json_agrees, same};
use plugspec_runtime::internal::Reading;
use serde_json::{Value, json};

struct Grammar {
    scalars: &'static [&'static str],
    pieces: &'static [&'static str],
    spaces: &'static [&'static str],
    is_lua: bool,
}

const JSON: Grammar = Grammar {
    scalars: &[
        "true",
        "false",
        "null",
        "0",
        "-0",
        "17",
        "-1.5e-3",
        "1E+2",
        "18446744073709551616",
        "1e308",
    ],
    pieces: &[
        "a",
        "eight by",
        "名",
        "😀",
        r"\n",
        r"\\",
        r#"\""#,
        r"\/",
        r"\u0061",
        r"\ud83d\ude00",
        "\u{7f}",
    ],
    spaces: &["", "", " ", "\t", "\r\n", "\n           "],
    is_lua: false,
};

const LUA: Grammar = Grammar {
    scalars: &[
        "true",
        "false",
        "0",
        "- 3",
        "0x1F",
        "1e2",
        ".5",
        "5.",
        "-2.5E-3",
        "007",
        "'it\\'s'",
        "[[\nlong]]",
        "[==[a]]\r\nb]==]",
    ],
    pieces: &["a", "--", "名", "😀", r"\n", r"\\", r#"\""#, r"\065", r"\0 ", r"\a\v", "\\\n", "'"],
    spaces: &[" ", " ", "\t", "\r\n", " -- note\n", " --[=[ ]] ]=] "],
    is_lua: true,
};

impl Grammar {
    fn string(&self, rng: &mut Rng) -> String {
        format!(
            "\"{}\"",
            (0..rng.u8(..4)).map(|_| *rng.choice(self.pieces).unwrap()).collect::<String>()
        )
    }

    fn value(&self, rng: &mut Rng, depth: u8) -> String {
        let kind = rng.u8(if depth == 0 { 2 } else { 0 }..if depth < 4 { 4 } else { 2 });
        let entry = |_| {
            let key = match (kind, self.is_lua) {
                (2, _) => String::new(),
                (_, false) => format!("{}:", self.string(rng)),
                _ if rng.bool() => format!("key_{} =", rng.u8(..4)),
                _ => format!("[{}]=", self.string(rng)),
            };
            let [before, after] = [(); 2].map(|()| *rng.choice(self.spaces).unwrap());
            format!("{before}{key}{}{after}", self.value(rng, depth + 1))
        };
        let entries: Vec<_> = (0..if kind < 2 { 0 } else { [3, 2, 4, 0, 1][usize::from(depth)] })
            .map(entry)
            .collect();
        match (kind, self.is_lua) {
            (0, _) => (*rng.choice(self.scalars).unwrap()).to_owned(),
            (1, _) => self.string(rng),
            (2, false) => format!("[{}]", entries.join(",")),
            _ => format!("{{{}}}", entries.join(if self.is_lua && rng.bool() { ";" } else { "," })),
        }
    }
}

#[test]
fn json_is_read_as_serde_json_reads_it() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..3_000 {
        let mut bytes = JSON.value(&mut rng, 0).into_bytes();
        assert!(serde_json::from_slice::<Value>(&bytes).is_ok());
        assert_json_agrees(&bytes);
        let at = rng.usize(..bytes.len());
        match rng.u8(..3) {
            0 => bytes.truncate(at),
            1 => drop(bytes.remove(at)),
            _ => bytes.insert(at, *rng.choice(b"\"\\,:{}[]0-.e \n\0\xff").unwrap()),
        }
        assert_json_agrees(&bytes);
    }
}

fn to_json(value: mlua::Value) -> Value {
    match value {
        mlua::Value::Boolean(flag) => flag.into(),
        mlua::Value::Integer(integer) => integer.into(),
        mlua::Value::Number(number) => number.into(),
        mlua::Value::String(text) => json!(&*text.to_str().unwrap()),
        mlua::Value::Table(table) if table.raw_len() > 0 => {
            table.sequence_values().flatten().map(to_json).collect()
        }
        mlua::Value::Table(table) => {
            table.pairs::<String, _>().flatten().map(|(key, value)| (key, to_json(value))).collect()
        }
        other => panic!("{other:?} is no data"),
    }
}

#[test]
fn literal_lua_is_read_and_written_as_lua_evaluates_it() {
    let (mut rng, lua) = (Rng::with_seed(2), mlua::Lua::new());
    let evaluate = |text: &str| to_json(lua.load(text).eval().unwrap());
    for _ in 0..2_000 {
        let text = format!("return {}", LUA.value(&mut rng, 0));
        let (document, expected) = (Reading::new(text.as_bytes(), Syntax::Lua), evaluate(&text));
        assert!(!document.is_computed() && !document.is_broken(), "{text}");
        let read = document.root().to_value();
        assert!(same(&read, &expected), "{text}\nread {read}\nnot {expected}");
        assert!(
            same(&evaluate(&Syntax::Lua.write(&read).unwrap_or_default()), &expected),
            "{text}"
        );
    }
}

#[test]
fn repeats_inside_repeats_keep_the_last_of_each() {
    let json = r#"{ "a": { "x": 1, "x": 2 }, "b": [{ "y": 1, "y": 2 }], "a": { "z": 1, "z": 3 } }"#;
    let lua = "return { a = { x = 1, x = 2 }, b = { { y = 1, y = 2 } }, a = { z = 1, z = 3 } }";
    // A tag keeps YAML from its fast route.
    let tagged = format!("!!map {json}");
    for (syntax, text) in
        [(Syntax::Json, json), (Syntax::Yaml, json), (Syntax::Yaml, &tagged), (Syntax::Lua, lua)]
    {
        let reading = Reading::new(text.as_bytes(), syntax);
        let kept = serde_json::json!({ "b": [{ "y": 2 }], "a": { "z": 3 } });
        assert_eq!(reading.root().to_value(), kept, "{text}");
        let damage = reading.damage();
        let messages = Vec::from_iter(damage.diagnostics().iter().map(|one| &one.message));
        let expected = ["y", "a", "z"].map(|key| format!("the key `{key}` is repeated"));
        assert_eq!(messages, expected.each_ref(), "{text}");
    }
}

#[test]
fn what_a_lua_table_ignores_takes_its_repeats_with_it() {
    let (dropped, kept) = ("{ x = 1, x = 2 }", "{ y = 1, y = 2 }");
    let y = json!({ "y": 2 });
    for (entries, expected) in [
        (format!("a = {dropped}, {kept}, 1"), json!([y, 1])),
        (format!("a = nil, {kept}, nil, {dropped}"), json!([y])),
        (format!("{dropped}, a = nil, b = {kept}"), json!({ "b": y })),
        (format!("a = {dropped}, b = {kept}, a = nil"), json!({ "b": y })),
    ] {
        let text = format!("return {{ {entries} }}");
        let reading = Reading::new(text.as_bytes(), Syntax::Lua);
        assert_eq!(reading.root().to_value(), expected, "{text}");
        let damage = reading.damage();
        let repeats = damage.diagnostics().iter().filter(|one| one.rule.id() == "repeated-key");
        let messages = Vec::from_iter(repeats.map(|one| &one.message));
        assert_eq!(messages, ["the key `y` is repeated"], "{text}");
    }
}

#[test]
fn each_repeat_of_a_key_points_to_its_first_use() {
    let damage = Reading::new(br#"{"b":0,"a":1,"a":2,"b":0,"a":3}"#, Syntax::Json).damage();
    let places =
        damage.diagnostics().iter().map(|one| (one.labels[0].span.clone(), one.span.clone()));
    assert_eq!(
        Vec::from_iter(places),
        [(7..10, Some(13..16)), (1..4, Some(19..22)), (7..10, Some(25..28))]
    );
}

#[test]
fn a_yaml_key_that_is_left_out_is_empty_on_both_routes() {
    for text in [": 1", ": !!int 1"] {
        let reading = Reading::new(text.as_bytes(), Syntax::Yaml);
        assert_eq!(reading.root().to_value(), serde_json::json!({ "": 1 }), "{text}");
    }
}

#[test]
fn a_yaml_block_ends_after_the_bracket_of_its_last_value() {
    // An escape needs the parser, and a tag the full reader.
    for first in ["a: 1", "k: 1", r#"a: "\n""#, "a: !!int 1"] {
        for last in ["k: [1]", "k:\n  - {b: 1 }"] {
            let text = format!("{first}\n{last}");
            let reading = Reading::new(text.as_bytes(), Syntax::Yaml);
            assert_eq!(reading.root().span(), 0..text.len(), "{text}");
        }
    }
}
