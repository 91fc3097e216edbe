//! `cargo xtask interop`: our outputs and verdicts beside the programs that they are for.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, anyhow, ensure};
use serde_json::Value;
use walkdir::WalkDir;

use crate::{cargo, dist, root, target, tools};

#[derive(clap::Args)]
pub struct Options {
    /// Run only one part
    only: Option<Part>,
    /// How many damaged plugins each engine gets. Node and QuickJS-ng also get so many real scripts
    #[arg(long, value_name = "COUNT", default_value_t = 300)]
    plugins: usize,
    /// The schema to hold our SARIF against
    #[arg(long, value_name = "FILE")]
    sarif_schema: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// Editor files, the server, publishing and SARIF. Needs npm, Neovim, Java, Python 3, git and LuaJIT
    Outputs,
    /// Damaged plugins in the hosts' engines. Needs Node 20.19 or later, npm, Python 3 and LuaJIT
    Engines,
    /// The page of `preview`, whose screenshots go to `target/screenshots`. Needs npm and Chromium
    Preview,
    /// The library for JavaScript, in Node and Chromium. Needs what `library` needs, and Chromium
    Library,
    /// What `dist` builds, and the pre-commit hook. Needs what `dist` needs, and Chromium
    Packages,
}

pub fn run(Options { only, plugins, sarif_schema }: Options) -> Result<()> {
    let is_wanted = |part| only.is_none_or(|only| only == part);
    if is_wanted(Part::Outputs) {
        outputs(sarif_schema)?;
    }
    if is_wanted(Part::Engines) {
        engines(plugins)?;
    }
    if is_wanted(Part::Preview) {
        preview()?;
    }
    if is_wanted(Part::Library) {
        library()?;
    }
    if is_wanted(Part::Packages) {
        packages()?;
    }
    Ok(())
}

/// Builds the program, and installs what the tests in the returned folder need.
fn prepare() -> Result<(PathBuf, PathBuf)> {
    crate::run(cargo().args(["build", "--quiet", "--package", "plugspec-cli"]))?;
    let (program, folder) = (target().join("debug/plugspec"), root().join("conformance/interop"));
    tools::install_node_modules(&folder).map(|()| (program, folder))
}

fn engines(count: usize) -> Result<()> {
    let (program, folder) = prepare()?;
    let python = tools::python_programs("conformance/interop/engines")?.join("python");
    let trial = |script: &str| {
        let mut command = Command::new(&python);
        command.arg(folder.join("engines").join(script)).arg(&program).arg(count.to_string());
        command
    };
    crate::run(&mut trial("trial.py"))?;
    crate::run(trial("real_scripts.py").arg(folder.join("node_modules")))
}

fn preview() -> Result<()> {
    let (program, folder) = prepare()?;
    let mut npm = tools::npm(&folder);
    npm.args(["run", "--silent", "test:preview"]).env("PLUGSPEC", program);
    crate::run(npm.env("PLUGSPEC_SCREENSHOTS", target().join("screenshots")))
}

fn library() -> Result<()> {
    let ((program, folder), package) = (prepare()?, dist::library()?);
    let inputs = tempfile::tempdir()?;
    let mut export = cargo();
    export.args([
        "test",
        "--quiet",
        "--workspace",
        "--test=conformance",
        "--",
        "--ignored",
        "export::",
    ]);
    crate::read(export.env("PLUGSPEC_INPUTS", inputs.path()))?;
    let of_program = dist::program_for_npm(&program, inputs.path())?;

    let mut npm = tools::npm(&folder);
    npm.args(["run", "--silent", "test:library"]).env("PLUGSPEC", program);
    npm.env("PLUGSPEC_PACKAGE", package).env("PLUGSPEC_PROGRAM_PACKAGE", of_program);
    crate::run(npm.env("PLUGSPEC_INPUTS", inputs.path()))
}

fn packages() -> Result<()> {
    dist::run(dist::Options { debug: true, no_launcher: false })?;
    let mut npm = tools::npm(&root().join("packaging"));
    crate::run(npm.args(["test", "--silent"]).env("PLUGSPEC_TARGET", target()))
}

fn outputs(sarif_schema: Option<PathBuf>) -> Result<()> {
    let (program, folder) = prepare()?;
    let python = tools::python_programs("conformance/interop/engines")?.join("python");
    let mut npm = tools::npm(&folder);
    crate::run(npm.args(["test", "--silent"]).env("PLUGSPEC", &program).env("PYTHON", python))?;
    let mut neovim = Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "-S", "neovim.lua"]);
    crate::run(neovim.current_dir(&folder).env("PLUGSPEC", &program))?;
    let beside = root().join("../shared/suites/sarif-2.1.0.schema.json");
    match sarif_schema.or(beside.exists().then_some(beside)) {
        Some(schema) => sarif(&program, &schema),
        None => {
            println!("SARIF: not checked; name its schema with `--sarif-schema`");
            Ok(())
        }
    }
}

fn sarif(program: &Path, schema: &Path) -> Result<()> {
    let validator = jsonschema::options()
        .should_validate_formats(true)
        .build(&serde_json::from_slice(&fs::read(schema)?)?)
        .map_err(|error| anyhow!("`{}` is no schema: {error}", schema.display()))?;
    let logged = |command: &mut Command| -> Result<Value> {
        let log = serde_json::from_slice(&command.output()?.stdout)?;
        validator
            .validate(&log)
            .map_err(|error| anyhow!("SARIF {}: {error}", error.instance_path()))?;
        Ok(log)
    };
    let mut results = 0;
    for schema in crate::regenerate::format_schemas(&root().join("schemas"))? {
        let id = schema.file_prefix().unwrap_or_default();
        let cases = WalkDir::new(root().join("conformance/cases").join(id)).into_iter().flatten();
        let cases = cases.map(|entry| entry.into_path()).filter(|path| {
            path.extension().is_some_and(|extension| extension == "json" || extension == "lua")
        });
        let mut command = Command::new(program);
        let log =
            logged(command.args(["check", "--output", "sarif", "--format"]).arg(id).args(cases))?;
        results += log["runs"][0]["results"].as_array().map_or(0, Vec::len);
    }
    // A run that fails before it begins, and one that fails on its way.
    for arguments in [&["--format", "nothing"][..], &["nowhere"]] {
        logged(Command::new(program).args(["check", "--output", "sarif"]).args(arguments))?;
    }
    ensure!(results > 0, "the SARIF logs are empty");
    println!("SARIF: {results} results pass the schema");
    Ok(())
}
