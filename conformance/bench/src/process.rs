//! Whole programs, from start to exit.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use anyhow::Result;
use plugspec::{Syntax, lyrico, simplewebserver};
use serde_json::Value;

use crate::programs::{self, RELEASED, Run, command, compare, succeed};
use crate::timing::{mean_ratio, shown};
use crate::{callgrind, fixtures, header, store};

const MANY: usize = 10_000;

/// Runs the three checkers on `path`, against `schema.json`.
fn against_schema(path: &str, then: impl FnOnce(&[Run]) -> Result<()>) -> Result<()> {
    let (ours, [sourcemeta, lintel]) = (programs::ours()?, programs::peers()?);
    let words = [
        "check --schema schema.json",
        "validate --fast schema.json",
        "validate --no-catalog --force-validation --cache-dir cache",
    ];
    let words = words.map(|words| format!("{words} {path}"));
    then(&[
        Run::new("`plugspec check --schema`", &ours, &words[0]),
        Run::new("Sourcemeta `validate --fast`", &sourcemeta, &words[1]),
        Run::new("Lintel", &lintel, &words[2]),
    ])
}

fn home_with_schema(schema: &[u8]) -> Result<tempfile::TempDir> {
    let home = tempfile::tempdir()?;
    fs::create_dir(home.path().join("files"))?;
    fs::write(home.path().join("schema.json"), schema)?;
    fs::write(home.path().join("lintel.toml"), "[schemas]\n\"**/files/*\" = \"//schema.json\"\n")?;
    Ok(home)
}

pub fn one_file() -> Result<()> {
    against_schema("files/a.json", |runs| {
        header(&["Schema", "Size", "plugspec", "Sourcemeta", "Lintel", "Ratio"]);
        let mut ratios = Vec::new();
        for name in store::pick(10, 20_000) {
            let schema = fs::read(store::schema_path(&name))?;
            let home = home_with_schema(&schema)?;
            let mut file: Value = serde_json::from_slice(&store::valid_files(&name)[0])?;
            // Lintel would download what it names.
            file.as_object_mut().map(|members| members.remove("$schema"));
            fs::write(home.path().join("files/a.json"), format!("{file:#}"))?;
            if let Some(run) = runs.iter().find(|run| !run.ends_well(home.path())) {
                println!("| {name} | refused by {} | | | | |", run.name);
                continue;
            }
            let times = programs::times(41, home.path(), runs);
            let (cells, ratio) =
                ([0, 1, 2].map(|run| shown(times[run])), times[1].min(times[2]) / times[0]);
            println!(
                "| {name} | {} KB | {} | {ratio:.1}× |",
                schema.len() / 1000,
                cells.join(" | ")
            );
            ratios.push(ratio);
        }
        println!("| Geometric mean | | | | | **{:.1}×** |", mean_ratio(&ratios));
        Ok(())
    })
}

/// The instructions of a check of one file, beside those of the last release.
pub fn against_release() -> Result<()> {
    let programs = [programs::ours()?, programs::released()?];
    header(&["One file of", "Instructions", RELEASED, "Ratio"]);
    let row = |name: &str, home: &Path, arguments: &str| {
        let count = |program| callgrind::count_program(&Run::new(name, program, arguments), home);
        let (today, released) = (count(&programs[0])?, count(&programs[1])?);
        println!("| {name} | {today} | {released} | {:.3}× |", today / released);
        anyhow::Ok(())
    };
    let home = home_with_schema(lyrico::FORMAT.schema().as_bytes())?;
    fs::write(home.path().join("manifest.json"), fixtures::text(&lyrico::FORMAT, 2_000))?;
    row("lyrico", home.path(), "check manifest.json")?;
    row("lyrico, with `--schema`", home.path(), "check --schema schema.json manifest.json")?;
    for name in store::pick(10, 20_000) {
        let home = home_with_schema(&fs::read(store::schema_path(&name))?)?;
        fs::write(home.path().join("a.json"), &store::valid_files(&name)[0])?;
        row(&name, home.path(), "check --schema schema.json a.json")?;
    }
    Ok(())
}

pub fn many_files() -> Result<()> {
    let text = fixtures::text(&lyrico::FORMAT, 2_000);
    let yaml = Syntax::Yaml.write(&serde_json::from_str(&text)?).map_err(anyhow::Error::msg)?;
    let home = home_with_schema(lyrico::FORMAT.editor_schema().as_bytes())?;
    let (home, ours) = (home.path(), programs::ours()?);
    let script =
        "function searchSongs(request) {\n  return [];\n}\n".to_owned() + &fixtures::script(4_000);
    let mut paths = String::new();
    for index in 0..MANY {
        fs::write(home.join(format!("files/{index}.yaml")), &yaml)?;
        fs::create_dir_all(home.join(format!("plugins/{index}")))?;
        let manifest = text.replacen("\"id\": \"", &format!("\"id\": \"n{index}."), 1);
        for (name, text) in [("manifest.json", &manifest), ("source.js", &script)] {
            fs::write(home.join(format!("plugins/{index}/{name}")), text)?;
            paths += &format!("plugins/{index}/{name}\n");
        }
    }
    against_schema("files", |runs| compare("10,000 YAML files of 2 KB", 5, home, runs))?;
    fs::write(home.join("paths"), paths)?;
    // With a warning in each plugin, this would measure printing.
    succeed(command(&ours, "check --strict plugins/0", home))?;
    let (released, of_release) = (programs::released()?, format!("`plugspec check` of {RELEASED}"));
    let runs = [
        Run::new("`cat` on the same files", Path::new("xargs"), "-a paths cat"),
        Run::new("`plugspec check`", &ours, "check plugins"),
        Run::new(&of_release, &released, "check plugins"),
        Run::new("`plugspec check --manifest-only`", &ours, "check --manifest-only plugins"),
    ];
    compare("10,000 plugins, each with a script of 4 KB", 9, home, &runs)
}

pub fn large_files() -> Result<()> {
    let ours = programs::ours()?;
    mistakes_in_json(&ours)?;
    mistakes_in_other_syntaxes(&ours)?;
    large_package(&ours)
}

/// 4 MB of `item`, between `start` and `end`.
fn filled(start: &str, item: &str, end: &str) -> String {
    [start, &item.repeat(4_000_000 / item.len()), end].concat()
}

fn mistakes_in_json(ours: &Path) -> Result<()> {
    let home = tempfile::tempdir()?;
    let home = home.path();
    let valid = fixtures::manifest(&simplewebserver::FORMAT, 28_000).to_string();
    let misspelt = valid.replace("\"name\"", "\"nmae\"").replace("\"default\"", "\"defualt\"");
    let options = |item| filled("{\"options\":[", item, "]}");
    let files = [
        ("Valid", valid),
        ("Two keys of each option misspelt", misspelt),
        ("1.3 million empty options", options("{},")),
        ("2 million numbers without commas", options("1 ")),
        ("2 million words without quotes", options("a,")),
        ("1.3 million strings in single quotes", options("'',")),
        ("800,000 trailing commas", options("[1,],")),
        ("One key 670,000 times", filled("{", "\"k\":1,", "}")),
        ("TOML under its name", filled("id = 'a'\n", "[[options]]\nid = 1\n", "")),
        ("No syntax at all, though it starts as YAML", filled("options: [", "1,", "@")),
    ];
    let words = Vec::from_iter(
        (0..files.len()).map(|file| format!("check --format simplewebserver {file}")),
    );
    let mut runs = Vec::new();
    for (file, (name, text)) in files.iter().enumerate() {
        fs::write(home.join(file.to_string()), text)?;
        runs.push(Run { exit_code: i32::from(file > 0), ..Run::new(name, ours, &words[file]) });
    }
    compare("A JSON manifest of 4 MB", 21, home, &runs)
}

fn mistakes_in_other_syntaxes(ours: &Path) -> Result<()> {
    let format = &simplewebserver::FORMAT;
    let home = home_with_schema(format.editor_schema().as_bytes())?;
    let numbers = |start, end| ("2 million options that are numbers", filled(start, "1,", end));
    let yaml = vec![
        numbers("options: [", "]"),
        ("The same, with an anchor and a tag", filled("options: &all !!seq [", "1,", "]")),
        ("The same, with a syntax error at the end", filled("options: [", "1,", "@")),
        ("570,000 aliases", ["options: [&a '',", &"*a,".repeat(570_000), "]"].concat()),
        ("400,000 anchors", filled("options: [", "&a {a: 1},", "]")),
        ("500,000 tags that do not fit", filled("options: [", "!!int a,", "]")),
    ];
    for (syntax, wrong) in [
        (Syntax::Lua, vec![numbers("return {options={", "}}")]),
        (Syntax::Yaml, yaml),
        (Syntax::Toml, vec![numbers("options=[", "]")]),
    ] {
        let entries = 4_000_000 * 1_000 / fixtures::written(syntax, format, 1_000).len();
        let files = [vec![("Valid", fixtures::written(syntax, format, entries))], wrong].concat();
        let name = |file: usize| format!("{file}.{}", syntax.id());
        let words =
            (0..files.len()).map(|file| format!("check --schema schema.json {}", name(file)));
        let (words, mut runs) = (Vec::from_iter(words), Vec::new());
        for (file, (row, text)) in files.iter().enumerate() {
            fs::write(home.path().join(name(file)), text)?;
            runs.push(Run { exit_code: i32::from(file > 0), ..Run::new(row, ours, &words[file]) });
        }
        compare(&format!("A {syntax} manifest of 4 MB"), 11, home.path(), &runs)?;
    }
    Ok(())
}

fn large_package(ours: &Path) -> Result<()> {
    let home = tempfile::tempdir()?;
    let home = home.path();
    succeed(command(ours, "init simplewebserver large", home))?;
    // Noise, so that the archive is as large as its content.
    let mut noise = fs::File::open("/dev/urandom")?.take(500 << 20);
    io::copy(&mut noise, &mut fs::File::create(home.join("large/data"))?)?;
    let runs = [
        Run::new("`plugspec pack`", ours, "pack large --out large.zip"),
        Run::new("`plugspec check`", ours, "check large.zip"),
        Run::new("`plugspec install`", ours, "install large.zip --into plugins"),
        Run::new("Python's `zipfile -t`", Path::new("python3"), "-m zipfile -t large.zip"),
    ];
    compare("A package of 500 MiB", 1, home, &runs)
}
