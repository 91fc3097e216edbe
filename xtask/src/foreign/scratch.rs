//! A throwaway crate with one generated module for each schema, compiled with warnings denied.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Stdio;

use anyhow::{Result, ensure};
use plugspec_codegen::{Generator, write_file};
use serde_json::{Value, json};

use crate::{cargo, root, target};

pub struct Instance {
    pub name: String,
    pub bytes: Vec<u8>,
    pub is_valid: bool,
}

pub struct Scratch {
    pub folder: PathBuf,
    name: &'static str,
    /// Whether a valid instance must also load into its type.
    must_load: bool,
    modules: Vec<String>,
    /// Each with the index of its module.
    instances: Vec<(usize, Instance)>,
    /// For each reason, the schemas refused and how many instances each has.
    refused: BTreeMap<String, Vec<(String, usize)>>,
    wrong: Vec<String>,
}

/// Prints one outcome for each line of `instances.json`.
const RUNNER: &str = r#"
fn main() {
    let text = std::fs::read("instances.json").unwrap();
    let instances: Vec<(usize, Vec<u8>)> = plugspec_runtime::support::serde_json::from_slice(&text).unwrap();
    for (index, bytes) in instances {
        let outcome = std::panic::catch_unwind(|| match FORMATS[index].check(&bytes) {
            report if !report.is_valid() => format!("invalid {}", report.diagnostics()[0]),
            _ => match FORMATS[index].load(&bytes) {
                Ok(_) => "valid".to_owned(),
                Err(report) => format!("unloadable {}", report.diagnostics()[0]),
            },
        });
        println!("{}", outcome.unwrap_or("panic".to_owned()));
    }
}
"#;

impl Scratch {
    pub fn new(name: &'static str, must_load: bool) -> Result<Self> {
        let folder = target().join("scratch").join(name);
        fs::create_dir_all(&folder)?;
        let (modules, instances, refused, wrong) = Default::default();
        Ok(Self { folder, name, must_load, modules, instances, refused, wrong })
    }

    pub fn add(
        &mut self,
        name: &str,
        generator: Generator,
        instances: Vec<Instance>,
    ) -> Result<()> {
        let index = self.modules.len();
        match std::panic::catch_unwind(|| generator.id("format").generate()) {
            Ok(Ok(generated)) => {
                write_file(&self.folder.join(format!("src/schema{index}.rs")), &generated.rust())?;
                self.modules.push(generated.module());
                let named =
                    |one: Instance| Instance { name: format!("{name}: {}", one.name), ..one };
                self.instances.extend(instances.into_iter().map(|one| (index, named(one))));
            }
            Ok(Err(error)) => match error.unsupported() {
                Some(reason) => {
                    let kind = reason.split(": ").next().unwrap_or(reason).to_owned();
                    self.refused.entry(kind).or_default().push((name.to_owned(), instances.len()));
                }
                None => self.wrong.push(format!("{name}: a sound schema was rejected\n{error}")),
            },
            Err(_) => self.wrong.push(format!("{name}: the generator panicked")),
        }
        Ok(())
    }

    pub fn run(mut self) -> Result<()> {
        let (outcomes, mut passed) = (self.outcomes()?, 0);
        ensure!(outcomes.lines().count() == self.instances.len(), "the runner skipped instances");
        for ((_, instance), outcome) in self.instances.iter().zip(outcomes.lines()) {
            let is_right = match outcome.split(' ').next() {
                Some("valid") => instance.is_valid,
                Some("invalid") => !instance.is_valid,
                Some("unloadable") => instance.is_valid && !self.must_load,
                _ => false,
            };
            if is_right {
                passed += 1
            } else {
                self.wrong.push(format!("{}: {outcome}", instance.name))
            }
        }
        for (reason, schemas) in &self.refused {
            println!("refused: {reason}");
            schemas.iter().for_each(|(name, count)| println!("  {count:3}  {name}"));
        }
        self.wrong.iter().for_each(|what| println!("wrong: {what}"));
        let refused: usize = self.refused.values().flatten().map(|(_, count)| count).sum();
        let (name, schemas, wrong) = (self.name, self.modules.len(), self.wrong.len());
        println!(
            "{name}: {schemas} schemas compiled; {passed} passed, {wrong} wrong, {refused} refused"
        );
        ensure!(wrong == 0, "there are wrong verdicts");
        ensure!(passed + refused > 0, "found nothing to run");
        Ok(())
    }

    fn outcomes(&self) -> Result<String> {
        let (mut modules, mut formats) = (String::new(), String::new());
        for (index, module) in self.modules.iter().enumerate() {
            modules += &format!("pub mod schema{index};\n");
            formats += &format!("&schema{index}::{module}::FORMAT, ");
        }
        let main = format!(
            "#![deny(warnings)]\n{modules}static FORMATS: &[&plugspec_runtime::Format] = &[{formats}];{RUNNER}"
        );
        let manifest = format!(
            "[package]\nname = \"scratch-{}\"\nedition = \"2024\"\n[dependencies]\n\
             plugspec-runtime = {{ path = {} }}\n[profile.dev]\ndebug = false\n[workspace]\n",
            self.name,
            json!(root().join("runtime")),
        );
        let instances: Value =
            self.instances.iter().map(|(index, one)| json!([index, one.bytes])).collect();
        for (path, text) in [
            ("src/main.rs", main),
            ("Cargo.toml", manifest),
            ("instances.json", instances.to_string()),
        ] {
            write_file(&self.folder.join(path), &text)?;
        }
        fs::copy(root().join("Cargo.lock"), self.folder.join("Cargo.lock"))?;
        let mut command = cargo();
        command.args(["run", "--quiet", "--target-dir"]).arg(target().join("scratch/target"));
        let output = crate::read(command.current_dir(&self.folder).stderr(Stdio::inherit()))?;
        Ok(String::from_utf8(output)?)
    }
}
