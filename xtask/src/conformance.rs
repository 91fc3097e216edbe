//! `cargo xtask conformance`: a front for the tests of the `conformance` crate.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::Command;
use std::{fs, path};

use anyhow::Result;
use clap::Args;
use walkdir::WalkDir;

use crate::{cargo, regenerate, root};

#[derive(Args)]
pub struct Options {
    /// Run only the cases whose `ID/valid/NAME` contains this
    filter: Option<String>,
    /// Show each new or changed snapshot, and ask whether to keep it
    #[arg(long)]
    review: bool,
    /// How many mutated manifests the oracle judges
    #[arg(long, value_name = "COUNT")]
    mutations: Option<usize>,
    /// Instead, check manifests laid out as `ID/{valid,invalid}/NAME/FILE`
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Instead, run a JSON-Schema-Test-Suite folder such as `draft4`, or `yaml.json` or `toml.json`
    #[arg(long, value_name = "PATH")]
    suite: Option<PathBuf>,
    /// Instead, run schemas laid out as `NAME/{schema.json,valid/,invalid/}`
    #[arg(long, value_name = "DIR")]
    foreign: Option<PathBuf>,
    /// Instead, run schemas laid out as `schemas/NAME.json` with `{valid,invalid}/NAME/`
    #[arg(long, value_name = "DIR")]
    schemastore: Option<PathBuf>,
    /// Instead, seed mistakes in the valid files of such a folder, and judge the messages
    #[arg(long, value_name = "DIR")]
    mistakes: Option<PathBuf>,
    /// Instead, have `tsc` judge the valid files of such a folder, and seeded wrong types in them
    #[arg(long, value_name = "DIR")]
    declarations: Option<PathBuf>,
    /// Instead, run so many seeded random schemas
    #[arg(long, value_name = "COUNT")]
    random: Option<u64>,
    /// Instead, hold `compat` to so many seeded edits of random schemas
    #[arg(long, value_name = "COUNT")]
    edits: Option<u64>,
    /// Instead, hold `compat` to seeded edits of the schemas in a folder like that of `--schemastore`
    #[arg(long, value_name = "DIR")]
    store_edits: Option<PathBuf>,
    /// Compile the Rust of one schema in so many, or of none for 0
    #[arg(long, value_name = "COUNT", default_value_t = 1)]
    compile_every: usize,
}

pub fn run(options: &Options) -> Result<()> {
    let outside = [
        ("corpus", &options.corpus),
        ("suite", &options.suite),
        ("foreign", &options.foreign),
        ("schemastore", &options.schemastore),
        ("mistakes", &options.mistakes),
        ("declarations", &options.declarations),
        ("store-edits", &options.store_edits),
    ];
    let seeded = [("random", options.random), ("edits", options.edits)].into_iter();
    let mut runs =
        Vec::from_iter(seeded.filter_map(|(kind, count)| Some((kind, count?.to_string().into()))));
    for (kind, path) in outside {
        runs.extend(path.as_ref().map(path::absolute).transpose()?.map(|path| (kind, path)));
    }
    for (kind, input) in &runs {
        let mut command = cargo();
        command.args(["run", "--quiet", "--package", "plugspec-conformance", "--", kind]);
        crate::run(command.arg(input).arg(options.compile_every.to_string()))?;
    }
    if !runs.is_empty() {
        return Ok(());
    }
    // Otherwise the cases would judge an earlier schema.
    regenerate::run(root(), true)?;
    let outcome = test(options);
    if options.review && outcome.is_err() && review()? { test(options) } else { outcome }
}

fn test(options: &Options) -> Result<()> {
    let mut command = cargo();
    command.args(["test", "--quiet", "--package", "plugspec-conformance", "--test", "conformance"]);
    command.args(["--", "--no-capture"]);
    if let Some(filter) = &options.filter {
        command.env("PLUGSPEC_CASES", filter).arg("cases::each_");
    }
    if options.review {
        command.envs([("INSTA_UPDATE", "new"), ("INSTA_OUTPUT", "none")]);
    }
    crate::run(
        command.envs(options.mutations.map(|count| ("PLUGSPEC_MUTATIONS", count.to_string()))),
    )
}

/// Returns whether any snapshot was kept.
fn review() -> Result<bool> {
    let mut is_changed = false;
    for entry in WalkDir::new(root().join("conformance/cases")).sort_by_file_name() {
        let new = entry?.into_path();
        if !new.to_string_lossy().ends_with(".snap.new") {
            continue;
        }
        let (old, text) = (new.with_extension(""), fs::read_to_string(&new)?);
        if old.exists() {
            Command::new("git")
                .args(["--no-pager", "diff", "--no-index"])
                .args([&old, &new])
                .status()?;
        } else {
            println!("{text}");
        }
        print!("keep {}? [y/N] ", old.strip_prefix(root())?.display());
        io::stdout().flush()?;
        if io::stdin().lines().next().transpose()?.is_some_and(|answer| answer.trim() == "y") {
            let kept =
                text.split_inclusive('\n').filter(|line| !line.starts_with("assertion_line:"));
            fs::write(old, kept.collect::<String>())?;
            is_changed = true;
        }
        fs::remove_file(new)?;
    }
    Ok(is_changed)
}
