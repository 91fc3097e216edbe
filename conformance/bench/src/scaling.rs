//! What ten times the input costs: a manifest in each syntax, and a schema.

use anyhow::Result;
use plugspec::{Format, Syntax, mydaw, simplewebserver};
use plugspec_codegen::Generator;
use serde_json::{Value, json};

use crate::timing::{race, shown};
use crate::{callgrind, fixtures, header};

const ENTRIES: [usize; 2] = [1_000, 10_000];

fn format_for(syntax: Syntax) -> &'static Format {
    if syntax == Syntax::Lua { &mydaw::FORMAT } else { &simplewebserver::FORMAT }
}

fn schema(entries: usize) -> String {
    let entry = |n| (format!("key{n}"), json!({ "properties": { "name": { "type": "string" } } }));
    json!({ "properties": Value::from_iter((0..entries).map(entry)) }).to_string()
}

/// Checks a manifest in the syntax that `row` names, or else reads a schema and uses it once.
pub fn run_row(row: &str, text: &str) {
    let report = match Syntax::ALL.into_iter().find(|syntax| syntax.id() == row) {
        Some(syntax) => format_for(syntax).check_as(syntax, text.as_bytes()),
        None => Generator::new("").open(Some(text)).unwrap().format.check(b"{}"),
    };
    assert!(report.is_valid());
}

pub fn run() -> Result<()> {
    header(&["Ten times the", "1,000 entries", "10,000 entries", "In time", "In instructions"]);
    let manifests = Syntax::ALL.map(|syntax| {
        (syntax.id(), ENTRIES.map(|entries| fixtures::written(syntax, format_for(syntax), entries)))
    });
    for (row, [small, large]) in manifests.into_iter().chain([("schema", ENTRIES.map(schema))]) {
        let times = race(15, &[&|| run_row(row, &small), &|| run_row(row, &large)]);
        let instructions = callgrind::count(&[row], &large)? / callgrind::count(&[row], &small)?;
        let (cells, ratio) = ([times[0], times[1]].map(shown).join(" | "), times[1] / times[0]);
        println!("| {row} | {cells} | {ratio:.1}× | {instructions:.1}× |");
    }
    Ok(())
}
