//! `cargo xtask bench`. Prints Markdown tables; each ratio comes from one interleaved run.

mod build_cost;
mod callgrind;
mod contenders;
mod editor;
mod fixtures;
mod javascript;
mod library;
mod packing;
mod preview;
mod process;
mod programs;
mod real;
mod registry;
mod routes;
mod scaling;
mod store;
mod timing;

use std::hint::black_box;

use anyhow::{Context, Result, bail, ensure};

type Section = fn() -> Result<()>;

const SECTIONS: [(&str, Section); 16] = [
    ("real", real::run),
    ("javascript", javascript::run),
    ("library", library::times),
    ("instructions", library::instructions),
    ("lua", library::lua),
    ("routes", routes::run),
    ("scaling", scaling::run),
    ("editor", editor::run),
    ("one-file", process::one_file),
    ("release", process::against_release),
    ("many-files", process::many_files),
    ("registry", registry::run),
    ("packing", packing::run),
    ("preview", preview::run),
    ("large-files", process::large_files),
    ("build", build_cost::run),
];

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, job @ ..] = &wanted[..]
        && flag == callgrind::FLAG
    {
        return counted_job(job);
    }
    let known = SECTIONS.map(|(name, _)| name);
    for name in &wanted {
        ensure!(known.contains(&&**name), "there is no section `{name}`; use {}", known.join(", "));
    }
    for (name, run) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|one| one == name) {
            println!("\n## {name}");
            run()?;
        }
    }
    Ok(())
}

/// What runs under callgrind: a row of `scaling`, or a format's contender by its number.
fn counted_job(job: &[String]) -> Result<()> {
    let text = std::fs::read_to_string("fixture")?;
    let run: &dyn Fn() = match job {
        [row] => &|| scaling::run_row(row, black_box(&text)),
        [id, number] => {
            let own = contenders::all().into_iter().find(|(format, _)| format.id() == id);
            let accepts =
                own.context("the format has no contenders")?.1[number.parse::<usize>()?];
            &move || assert!(accepts(black_box(text.as_bytes())))
        }
        _ => bail!("there is no such job"),
    };
    callgrind::measure(run);
    Ok(())
}

fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn root() -> &'static std::path::Path {
    concat!(env!("CARGO_MANIFEST_DIR"), "/../..").as_ref()
}
