//! The TypeScript compiler must accept the declarations and each valid file as their type, and refuse
//! nearly every file in which one value has a wrong type.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use plugspec_codegen::write_file;
use serde_json::{Value, json};

use crate::peer::store_peer;
use crate::subject::Subject;
use crate::{scratch, workspace};

const TRIES_PER_FILE: usize = 6;
const LEAST_PERCENT: f64 = 95.0;

/// Seeded schemas, of which only the valid values are tried.
pub fn run_random(subjects: &[Subject]) -> Result<()> {
    let mut project = Project::new("random-declarations");
    for (seed, subject) in subjects.iter().enumerate() {
        project.add(&format!("seed{seed}"), subject, &[])?;
    }
    project.compile().map(drop)
}

pub fn run_store(store: &Path, subjects: &[Subject]) -> Result<()> {
    let mut project = Project::new("declarations");
    // Each wrong file's place in the sources, and what is wrong with it.
    let (mut seeded, mut rng) = (Vec::new(), Rng::with_seed(1));
    for subject in subjects {
        let (name, peer, valid) =
            (&subject.name, store_peer(store, &subject.name)?, valid_values(subject));
        let tries = valid.iter().flat_map(|value| std::iter::repeat_n(value, TRIES_PER_FILE));
        let retyped = tries.filter_map(|value| retyped(value, &mut rng));
        let (mistakes, wrong): (Vec<_>, Vec<_>) =
            retyped.filter(|(_, value)| !peer.is_valid(value)).unzip();
        seeded.extend(
            (2..).zip(mistakes).map(|(line, mistake)| (format!("{name}-wrong.ts({line}"), mistake)),
        );
        project.add(name, subject, &wrong)?;
    }
    let (expected, folder) = (project.compile()?, &project.folder);
    let refused =
        BTreeSet::from_iter(expected.iter().filter_map(|line| Some(line.split_once(',')?.0)));
    let taken =
        Vec::from_iter(seeded.iter().filter(|(place, _)| !refused.contains(place.as_str())));
    let listing = folder.join("taken.tsv");
    write_file(
        &listing,
        &String::from_iter(taken.iter().map(|(place, mistake)| format!("{place})\t{mistake}\n"))),
    )?;
    let percent = 100.0 - 100.0 * taken.len() as f64 / seeded.len() as f64;
    println!(
        "tsc refuses {percent:.1}% of {} wrong types; the rest are in `{}`",
        seeded.len(),
        listing.display()
    );
    ensure!(percent >= LEAST_PERCENT, "that is under {LEAST_PERCENT}%");
    Ok(())
}

/// A copy in which one value has another JSON type, and which that is.
fn retyped(original: &Value, rng: &mut Rng) -> Option<(String, Value)> {
    let (place, mut copy) =
        (rng.choice(plugspec_conformance::pointers(original))?, original.clone());
    let value = copy.pointer_mut(&place)?;
    let mut others = vec![json!("text"), json!(7), json!(true), json!([]), json!({}), json!(null)];
    others.retain(|other| std::mem::discriminant(other) != std::mem::discriminant(value));
    *value = rng.choice(others)?;
    Some((format!("{place} = {value}"), copy))
}

fn valid_values(subject: &Subject) -> Vec<Value> {
    subject.instances.iter().filter(|one| one.is_valid).map(|one| one.value()).collect()
}

struct Project {
    folder: PathBuf,
    files: Vec<String>,
}

impl Project {
    fn new(name: &str) -> Self {
        Self { folder: scratch(name), files: Vec::new() }
    }

    /// Each value gets a line of its own, from the second on.
    fn add(&mut self, name: &str, subject: &Subject, wrong: &[Value]) -> Result<()> {
        let format = subject.generator.compile()?;
        write_file(
            &self.folder.join(format!("{name}-types.d.ts")),
            format.engine().declarations(),
        )?;
        for (kind, values) in [("valid", &valid_values(subject)[..]), ("wrong", wrong)] {
            let mut source = format!("import type {{ Manifest }} from \"./{name}-types\";\n");
            for (index, value) in values.iter().enumerate() {
                // TypeScript counts these as line ends.
                let value =
                    value.to_string().replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029");
                source += &format!("export const file{index}: Manifest = {value};\n");
            }
            self.files.push(format!("{name}-{kind}.ts"));
            write_file(&self.folder.join(format!("{name}-{kind}.ts")), &source)?;
        }
        Ok(())
    }

    /// The first line of each error in a wrong file. Any other error fails.
    fn compile(&self) -> Result<Vec<String>> {
        let options =
            json!({ "strict": true, "noEmit": true, "lib": ["es5"], "types": [], "pretty": false });
        let project = json!({ "compilerOptions": options, "files": self.files });
        write_file(&self.folder.join("tsconfig.json"), &project.to_string())?;
        let compiler = workspace().join("conformance/interop/node_modules/typescript/bin/tsc");
        ensure!(compiler.exists(), "run `npm ci --prefix conformance/interop` first");
        let output = Command::new("node")
            .arg(compiler)
            .current_dir(&self.folder)
            .output()
            .context("cannot start `node`")?;
        ensure!(
            output.stderr.is_empty(),
            "tsc failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        let text = String::from_utf8_lossy(&output.stdout);
        let errors = text.lines().filter(|line| !line.starts_with(' ')).map(str::to_owned);
        let (expected, others): (Vec<_>, Vec<_>) =
            errors.partition(|line| line.contains("-wrong.ts("));
        ensure!(
            others.is_empty(),
            "tsc refuses declarations or valid files:\n{}",
            others.join("\n")
        );
        println!(
            "tsc accepts the declarations and valid files of {} schemas",
            self.files.len() / 2
        );
        Ok(expected)
    }
}
