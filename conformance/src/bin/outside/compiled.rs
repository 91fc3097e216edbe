//! A throwaway crate with one generated module for each schema, compiled with Clippy's warnings
//! and rustc's denied.

use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use plugspec_codegen::{Generated, write_file};
use serde_json::{Value, json};

use crate::subject::Subject;
use crate::{scratch, workspace};

/// Several programs compile side by side, each in bounded memory.
const MODULES_PER_PROGRAM: usize = 25;

/// Prints one line for each instance: its report, and its typed value if it has one.
const MAIN: &str = r#"
fn main() {
    use plugspec_runtime::support::serde_json::{from_str, json};
    let instances: Vec<(usize, String, Vec<u8>)> = from_str(include_str!("instances.json")).unwrap();
    for (index, name, bytes) in instances {
        let syntax = plugspec_runtime::Syntax::of_file(&name).unwrap();
        match FORMATS[index].load_as(syntax, &bytes) {
            Ok(loaded) => println!("{}", json!([loaded.warnings.to_string(), loaded.manifest])),
            Err(report) => println!("{}", json!([report.to_string()])),
        }
    }
}
"#;

/// The outcome of every instance, in order.
pub fn outcomes(run: &str, modules: &[(&Subject, &Generated)]) -> Result<Vec<Value>> {
    let folder = scratch(run);
    let mut manifest = format!(
        "[package]\nname = \"scratch\"\nedition = \"2024\"\nautobins = false\n[workspace]\n\
         [profile.dev]\ndebug = false\nincremental = false\n[dependencies.plugspec-runtime]\n\
         path = {}\nfeatures = [\"string-formats\", \"toml\", \"yaml\"]\n",
        json!(workspace().join("runtime")),
    );
    let mut programs = Vec::new();
    for modules in modules.chunks(MODULES_PER_PROGRAM) {
        let program = format!("{run}-{}", programs.len());
        for (name, text) in sources(modules) {
            write_file(&folder.join(&program).join(name), &text)?;
        }
        manifest += &format!("[[bin]]\nname = \"{program}\"\npath = \"{program}/main.rs\"\n");
        programs.push(program);
    }
    write_file(&folder.join("Cargo.toml"), &manifest)?;
    fs::copy(workspace().join("Cargo.lock"), folder.join("Cargo.lock"))?;

    let target = scratch("target");
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--quiet", "--keep-going", "--target-dir"]).arg(&target);
    // As `cargo clippy` does, but this also links, so the code is compiled only once.
    cargo.env("RUSTC_WORKSPACE_WRAPPER", "clippy-driver");
    ensure!(cargo.current_dir(&folder).status()?.success(), "the generated code does not compile");
    let mut outcomes = Vec::new();
    for program in programs {
        let path = target.join("debug").join(&program);
        let output = Command::new(path).stderr(Stdio::inherit()).output()?;
        ensure!(output.status.success(), "`{program}` ended with {}", output.status);
        for line in String::from_utf8(output.stdout)?.lines() {
            outcomes.push(serde_json::from_str(line)?);
        }
    }
    Ok(outcomes)
}

/// The files of one program.
fn sources(modules: &[(&Subject, &Generated)]) -> Vec<(String, String)> {
    let (mut declared, mut formats) = (String::new(), String::new());
    let (mut files, mut instances) = (Vec::new(), Vec::new());
    for (index, (subject, generated)) in modules.iter().enumerate() {
        // Some lints look only at what a crate exports, and others only at what it does not.
        let visibility = if index % 4 < 2 { "pub " } else { "" };
        declared += &format!("{visibility}mod schema{index}; // {:?}\n", subject.name);
        formats += &format!("&schema{index}::{}::FORMAT, ", generated.module());
        files.push((format!("schema{index}.rs"), generated.rust()));
        for instance in &subject.instances {
            instances.push(json!([index, format!("a.{}", instance.syntax.id()), instance.bytes]));
        }
    }
    let formats = format!("static FORMATS: &[&plugspec_runtime::Format] = &[{formats}];");
    files.push(("main.rs".to_owned(), format!("#![deny(warnings)]\n{declared}{formats}{MAIN}")));
    files.push(("instances.json".to_owned(), Value::from(instances).to_string()));
    files
}
