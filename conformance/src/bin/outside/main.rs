//! Runs other people's manifests, schemas and test suites. `cargo xtask conformance` starts it.

mod compat;
mod compiled;
mod corpus;
mod declarations;
mod edits;
mod layouts;
mod mistakes;
mod peer;
mod random;
mod readers;
mod shortfalls;
mod subject;
mod verdicts;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

/// How many constrained parts of SchemaStore's schemas may be typed as a JSON value.
const MOST_UNTYPED_PARTS: usize = 60;
const EDITS_PER_STORE_SCHEMA: usize = 10;

fn main() -> Result<()> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let [kind, input, compile_every] = &arguments[..] else {
        bail!("usage: outside KIND INPUT COMPILE_EVERY");
    };
    let (path, compile_every) = (Path::new(input), compile_every.parse()?);
    match kind.as_str() {
        "corpus" => corpus::run(path),
        "suite" if path.is_file() => readers::run(path),
        "suite" => {
            let name = layouts::name_of(path);
            verdicts::run(&name, &layouts::suite(path)?, compile_every).map(drop)
        }
        "random" => {
            let subjects = random::subjects(input.parse()?)?;
            declarations::run_random(&subjects)?;
            verdicts::run("random", &subjects, compile_every).map(drop)
        }
        "foreign" => verdicts::run("foreign", &layouts::foreign(path)?, compile_every).map(drop),
        "schemastore" => schemastore(path, compile_every),
        "edits" => compat::run_random(input.parse()?),
        "store-edits" => {
            compat::run_store(path, &layouts::schemastore(path)?, EDITS_PER_STORE_SCHEMA)
        }
        "declarations" => declarations::run_store(path, &layouts::schemastore(path)?),
        "mistakes" => mistakes::run(path, &layouts::schemastore(path)?),
        _ => bail!("`{kind}` is no kind of run"),
    }
}

fn schemastore(folder: &Path, compile_every: usize) -> Result<()> {
    let subjects = layouts::schemastore(folder)?;
    let generated = verdicts::run("schemastore", &subjects, compile_every)?;
    let mut untyped = 0;
    for (subject, generated) in &generated {
        for warning in generated.warnings().iter().filter(|text| text.contains("as a JSON value")) {
            println!("{}: {}", subject.name, warning.lines().next().unwrap_or_default());
            untyped += 1;
        }
    }
    println!("{untyped} constrained parts are typed as a JSON value");
    ensure!(untyped <= MOST_UNTYPED_PARTS, "that is more than {MOST_UNTYPED_PARTS}");
    Ok(())
}

fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is in the workspace")
}

/// Where a run may write.
fn scratch(name: &str) -> PathBuf {
    let target = std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into());
    workspace().join(target).join("scratch").join(name)
}
