//! Formats that are made from Rust types.

use std::collections::BTreeMap;

use plugspec_codegen::{Generator, TypedFormat};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(extend("x-format" = {
    "id": "kit", "fileName": "kit.json", "migrations": [{ "rename": "title", "to": "name" }]
}))]
struct Kit {
    name: String,
    #[schemars(extend("x-path" = {}))]
    main: Option<String>,
    size: Option<u32>,
    source: Option<Source>,
    #[serde(default)]
    steps: Vec<Step>,
    #[serde(default)]
    codes: BTreeMap<u8, (i16, bool)>,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Source {
    Git { url: String },
    Local,
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Step {
    Clean,
    Wait(Even),
    Copy { to: String },
}

#[derive(Debug, PartialEq, Deserialize, JsonSchema)]
#[serde(try_from = "u8")]
struct Even(u8);

impl TryFrom<u8> for Even {
    type Error = &'static str;

    fn try_from(number: u8) -> Result<Self, Self::Error> {
        if number.is_multiple_of(2) { Ok(Self(number)) } else { Err("it is odd\n\u{1b}[31m") }
    }
}

fn findings(file_name: &str, text: &str) -> Vec<String> {
    let report = TypedFormat::<Kit>::new().unwrap().parse_named(file_name, text).unwrap_err();
    report.diagnostics().iter().map(ToString::to_string).collect()
}

#[test]
fn every_syntax_gives_what_serde_json_does() {
    let json = r#"{ "name": "a", "main": null, "size": 2, "source": { "kind": "git", "url": "u" },
        "steps": ["clean", { "wait": 4 }, { "copy": { "to": "b" } }], "codes": { "7": [-1, true] } }"#;
    let yaml = "$schema: kit.schema.json\nname: a\nsize: 2.0\nsource: { kind: git, url: u }\n\
        steps: [clean, wait: 4, copy: { to: b }]\ncodes: { 7: [-1, true] }";
    let toml = "name = 'a'\nsize = 2\nsteps = ['clean', { wait = 4 }, { copy.to = 'b' }]\n\
        codes.7 = [-1, true]\n[source]\nkind = 'git'\nurl = 'u'";
    let lua = "return { name = 'a', size = 2, source = { kind = 'git', url = 'u' },\
        steps = { 'clean', { wait = 4 }, { copy = { to = 'b' } } }, codes = { ['7'] = { -1, true } } }";
    let (format, expected) =
        (TypedFormat::<Kit>::new().unwrap(), serde_json::from_str::<Kit>(json).unwrap());
    for (name, text) in [("kit.json", json), ("a.yaml", yaml), ("a.toml", toml), ("a.lua", lua)] {
        assert_eq!(format.parse_named(name, text).unwrap().manifest, expected, "{name}");
    }
    assert_eq!(
        format
            .parse_named("a.lua", "return { name = 'a', steps = {}, codes = {} }")
            .unwrap()
            .manifest
            .steps,
        []
    );
}

#[test]
fn an_option_is_judged_as_its_content() {
    assert_eq!(
        findings("a.yaml", "name: a\nsize: big\nmain: ../x\nsource: 1"),
        [
            "2:7: error[type]: `size` must be an integer, found the string `big`",
            "3:7: error[unsafe-path]: the path `../x` leaves the package",
            "4:9: error[type]: `source` must be a mapping, found the number `1`",
        ]
    );
    assert_eq!(
        findings("a.yaml", "name: a\nsource: { kind: git }"),
        ["2:9: error[required]: `source` lacks the required key `url`"]
    );
}

#[test]
fn what_only_the_type_refuses_has_its_place() {
    assert_eq!(
        findings("a.toml", "name = 'a'\nsteps = ['clean', { wait = 3 }]"),
        [r"2:28: error[shape]: `wait` cannot be loaded: it is odd \u{1b}[31m"]
    );
    let [finding] = &findings("a.yaml", "name: a\ncodes:\n  300: [1, true]")[..] else { panic!() };
    assert!(finding.starts_with("3:3: error[shape]: the key `300` cannot be loaded"), "{finding}");
}

#[test]
fn each_integer_has_its_width() {
    fn edges<T: JsonSchema + DeserializeOwned>(lowest: i128, highest: i128) {
        let format = TypedFormat::<T>::new().unwrap();
        for (number, fits) in
            [(lowest - 1, false), (lowest, true), (highest, true), (highest + 1, false)]
        {
            let text = number.to_string();
            assert_eq!(format.handle().check(text.as_bytes()).is_valid(), fits, "{text}");
            assert_eq!(format.parse(&text).is_ok(), fits, "{text}");
        }
    }
    macro_rules! each {
        ($($integer:ty)*) => {$(edges::<$integer>(<$integer>::MIN.into(), <$integer>::MAX.into());)*};
    }
    each!(u8 u16 u32 u64 i8 i16 i32 i64);
    edges::<std::num::NonZeroU32>(1, u32::MAX.into());
}

#[test]
fn an_older_manifest_loads_with_a_warning() {
    let loaded = TypedFormat::<Kit>::new().unwrap().parse_migrating("a.yaml", "title: a").unwrap();
    assert_eq!(loaded.manifest.name, "a");
    assert_eq!(loaded.warnings.diagnostics()[0].rule.id(), "old-manifest");
}

#[test]
fn the_written_schema_is_the_same_format() {
    let text = TypedFormat::<Kit>::new().unwrap().handle().schema().to_owned();
    let schema: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(schema["properties"]["size"]["maximum"], json!(u32::MAX));
    let files = plugspec_codegen::MemoryFiles::new().with("kit.json", text);
    let written = Generator::new("kit.json").files(files).edition(plugspec_codegen::Edition::Two);
    assert_eq!(Generator::of_type::<Kit>().compare_with(&written).unwrap().changes, []);
}
