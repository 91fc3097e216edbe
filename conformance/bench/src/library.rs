//! Work inside one process.

use std::hint::black_box;

use anyhow::Result;
use plugspec::{Syntax, mydaw, simplewebserver};
use plugspec_codegen::Generator;
use serde_json::{Value, json};

use crate::contenders::{self, Contender, NAMES};
use crate::fixtures::{self, SIZES};
use crate::timing::{race, shown};
use crate::{callgrind, header};

fn tables(
    measure: impl Fn(&'static plugspec::Format, usize, &[Contender]) -> Result<Vec<f64>>,
    show: fn(f64) -> String,
) -> Result<()> {
    header(&["Manifest", NAMES[0], NAMES[1], NAMES[2], "Ratio", NAMES[3], NAMES[4], "Ratio"]);
    let mut readers = Vec::new();
    for (format, contenders) in contenders::all() {
        for (label, size) in SIZES {
            let is_typical = size == SIZES[1].1;
            let costs =
                measure(format, size, &contenders[..if is_typical { NAMES.len() } else { 5 }])?;
            let (name, cells) = (
                format!("{}, {label}", format.id()),
                Vec::from_iter(costs.iter().copied().map(show)),
            );
            let (verdict, typed) = (costs[1].min(costs[2]) / costs[0], costs[4] / costs[3]);
            println!(
                "| {name} | {} | {verdict:.2}× | {} | {typed:.2}× |",
                cells[..3].join(" | "),
                cells[3..5].join(" | ")
            );
            readers.extend(is_typical.then(|| format!("| {name} | {} |", cells[5..].join(" | "))));
        }
    }
    header(&[&["Reading alone"], &NAMES[5..]].concat());
    println!("{}", readers.join("\n"));
    Ok(())
}

pub fn times() -> Result<()> {
    let measure = |format: &'static _, size, contenders: &[Contender]| {
        let text = &fixtures::text(format, size);
        let jobs: Vec<_> =
            contenders.iter().map(|run| move || assert!(run(black_box(text.as_bytes())))).collect();
        Ok(race(61, &jobs.iter().map(|job| job as &dyn Fn()).collect::<Vec<_>>()))
    };
    tables(measure, shown)
}

pub fn instructions() -> Result<()> {
    let measure = |format: &'static _, size, contenders: &[Contender]| {
        let text = fixtures::text(format, size);
        (0..contenders.len()).map(|index| callgrind::count(format, index, &text)).collect()
    };
    tables(measure, |count| format!("{:.1}k", count / 1e3))
}

pub fn lua() -> Result<()> {
    header(&[
        "MyDAW manifest",
        "`check`",
        "mlua evaluating, new state",
        "mlua evaluating, reused state",
    ]);
    let reused = mlua::Lua::new();
    for entries in [0, 15, 800] {
        let text = written(Syntax::Lua, &fixtures::manifest(&mydaw::FORMAT, entries));
        let evaluate = |lua: &mlua::Lua| drop(lua.load(&text).call::<mlua::Table>(()).unwrap());
        let ours = || assert!(mydaw::FORMAT.check(text.as_bytes()).is_valid());
        let times = race(61, &[&ours, &|| evaluate(&mlua::Lua::new()), &|| evaluate(&reused)]);
        let peers =
            [1, 2].map(|peer| format!("{} ({:.1}×)", shown(times[peer]), times[peer] / times[0]));
        println!("| {} bytes | {} | {} |", text.len(), shown(times[0]), peers.join(" | "));
    }
    Ok(())
}

fn written(syntax: Syntax, value: &Value) -> String {
    syntax.write(value).expect("every syntax can hold the fixtures")
}

pub fn scaling() -> Result<()> {
    header(&["Ten times the", "1,000 entries", "10,000 entries", "Ratio"]);
    let row = |name: &str, run: &dyn Fn(&str), texts: [String; 2]| {
        let times = race(15, &[&|| run(&texts[0]), &|| run(&texts[1])]);
        let (cells, ratio) = ([times[0], times[1]].map(shown).join(" | "), times[1] / times[0]);
        println!("| {name} | {cells} | {ratio:.1}× |");
    };
    let sizes = [1_000, 10_000];
    for syntax in [Syntax::Json, Syntax::Jsonc, Syntax::Yaml, Syntax::Toml, Syntax::Lua] {
        let format = if syntax == Syntax::Lua { &mydaw::FORMAT } else { &simplewebserver::FORMAT };
        let check = |text: &str| assert!(format.check_as(syntax, text.as_bytes()).is_valid());
        let texts = sizes.map(|entries| written(syntax, &fixtures::manifest(format, entries)));
        row(&format!("manifest, in {}", syntax.id()), &check, texts);
    }
    let schema = |entries| {
        let entry =
            |n| (format!("key{n}"), json!({ "properties": { "name": { "type": "string" } } }));
        json!({ "properties": Value::from_iter((0..entries).map(entry)) }).to_string()
    };
    let load = |text: &str| {
        assert!(Generator::new("").open(Some(text)).unwrap().format.check(b"{}").is_valid())
    };
    row("schema, read and used once", &load, sizes.map(schema));
    Ok(())
}
