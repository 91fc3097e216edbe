//! Work inside one process.

use std::hint::black_box;

use anyhow::Result;
use plugspec::{Syntax, mydaw};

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
    let measure = |format: &'static plugspec::Format, size, contenders: &[Contender]| {
        let text = fixtures::text(format, size);
        (0..contenders.len())
            .map(|index| callgrind::count(&[format.id(), &index.to_string()], &text))
            .collect()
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
        let text = fixtures::written(Syntax::Lua, &mydaw::FORMAT, entries);
        let evaluate = |lua: &mlua::Lua| drop(lua.load(&text).call::<mlua::Table>(()).unwrap());
        let ours = || assert!(mydaw::FORMAT.check(text.as_bytes()).is_valid());
        let times = race(61, &[&ours, &|| evaluate(&mlua::Lua::new()), &|| evaluate(&reused)]);
        let peers =
            [1, 2].map(|peer| format!("{} ({:.1}×)", shown(times[peer]), times[peer] / times[0]));
        println!("| {} bytes | {} | {} |", text.len(), shown(times[0]), peers.join(" | "));
    }
    Ok(())
}
