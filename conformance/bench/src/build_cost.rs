//! What SchemaStore's formats cost a host to build: ours, and typify with the jsonschema macro.
//! Formats that typify gives up on are left out, so that both hosts get types for the same ones.

use std::fs;
use std::path::Path;
use std::time::Instant;

use anyhow::Result;

use crate::programs::{command, succeed, target};
use crate::timing::shown;
use crate::{header, root, store};

pub fn run() -> Result<()> {
    let names = store::pick(20, 0);
    let generated = |name: String| fs::read_to_string(Path::new(env!("OUT_DIR")).join(name));
    let (mut ours, mut theirs) = (Host::default(), Host::default());
    for (index, name) in names.iter().enumerate() {
        let (types, schema) = (generated(format!("store{index}.rs"))?, store::schema_path(name));
        if types == store::UNTYPED {
            continue;
        }
        ours.add(&generated(format!("store{index}-ours.rs"))?, "format::Manifest::parse(bytes)");
        let validator = format!(
            "#[jsonschema::validator(path = {schema:?}, validate_formats = true)] pub struct Compiled;"
        );
        let valid = "serde_json::from_slice(bytes).ok().filter(Compiled::is_valid)";
        theirs.add(
            &(types + &validator),
            &format!("{valid}.map(serde_json::from_value::<Manifest>)"),
        );
    }
    let runtime = root().join("runtime");
    let of_ours =
        format!("plugspec-runtime = {{ path = {runtime:?}, features = [\"string-formats\"] }}");
    let of_theirs = "serde = { version = \"1\", features = [\"derive\"] }\nserde_json = \"1\"\n\
        jsonschema = { version = \"0.63.2\", default-features = false, features = [\"macros\"] }";
    let title = format!("A host of {} formats", ours.modules.len());
    header(&[
        &title,
        "Lines for each",
        "Profile",
        "Clean build",
        "Without dependencies",
        "Stripped program",
    ]);
    ours.measure("plugspec", &of_ours)?;
    theirs.measure("typify and the jsonschema macro", of_theirs)
}

/// A program that loads a file as each format.
#[derive(Default)]
struct Host {
    modules: Vec<String>,
}

impl Host {
    fn add(&mut self, code: &str, load: &str) {
        let function = format!("pub fn load(bytes: &[u8]) {{ std::hint::black_box({load}); }}");
        self.modules.push(format!("mod m{} {{\n{code}\n{function}\n}}\n", self.modules.len()));
    }

    fn measure(&self, name: &str, dependencies: &str) -> Result<()> {
        fs::create_dir_all(target())?;
        let home = tempfile::tempdir_in(target())?;
        let (home, count) = (home.path(), self.modules.len());
        let calls = String::from_iter((0..count).map(|index| format!("m{index}::load(&bytes);")));
        let main = format!("fn main() {{ let bytes = std::fs::read(\"a\").unwrap(); {calls} }}");
        let manifest = format!(
            "[package]\nname = \"host\"\nedition = \"2024\"\n[[bin]]\nname = \"host\"\npath = \"main.rs\"\n\
             [workspace]\n[profile.dev]\ndebug = false\nincremental = false\nstrip = true\n\
             [profile.release]\nstrip = true\n[dependencies]\n{dependencies}"
        );
        fs::write(home.join("Cargo.toml"), manifest)?;
        fs::write(
            home.join("main.rs"),
            format!("#![allow(warnings)]\n{}{main}", self.modules.concat()),
        )?;
        // One style for both, so that their lines can be compared.
        succeed(command("rustfmt", "--edition 2024 main.rs", home))?;
        let lines = fs::read_to_string(home.join("main.rs"))?.lines().count() / count.max(1);
        succeed(command("cargo", "fetch", home))?;
        for (profile, folder) in [("dev", "debug"), ("release", "release")] {
            let timed = |action: &str| -> Result<String> {
                let start = Instant::now();
                succeed(command(
                    "cargo",
                    &format!("{action} --profile {profile} --target-dir target"),
                    home,
                ))?;
                Ok(shown(start.elapsed().as_secs_f64()))
            };
            let clean = timed("build")?;
            timed("clean --package host")?;
            let own = timed("build")?;
            let megabytes =
                fs::metadata(home.join("target").join(folder).join("host"))?.len() as f64 / 1e6;
            println!("| {name} | {lines} | {profile} | {clean} | {own} | {megabytes:.1} MB |");
        }
        Ok(())
    }
}
