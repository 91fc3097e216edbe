//! What each crate must not know, as `docs/architecture.md` states it.

use std::fs;
use std::path::Path;
use std::process::Command;

use walkdir::WalkDir;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn dependencies(package: &str) -> Vec<String> {
    let mut command = Command::new(env!("CARGO"));
    command.args([
        "tree",
        "--locked",
        "--edges=normal,build",
        "--prefix=none",
        "--package",
        package,
    ]);
    let output = command.current_dir(root()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8(output.stdout).unwrap();
    lines.lines().filter_map(|line| Some(line.split_once(' ')?.0.to_owned())).collect()
}

#[test]
fn no_crate_depends_on_what_it_must_not() {
    for (package, barred) in [
        ("plugspec", &["typify", "jsonschema", "mlua", "plugspec-codegen", "clap"][..]),
        ("plugspec-host", &["typify", "jsonschema", "mlua", "clap", "indicatif", "lsp-server"]),
        ("plugspec-codegen", &["plugspec"]),
        ("xtask", &["plugspec"]),
    ] {
        let mut found = dependencies(package);
        assert!(found.iter().any(|name| name == "plugspec-runtime"), "{package}: {found:?}");
        found.retain(|name| barred.contains(&name.as_str()));
        assert_eq!(found, [""; 0], "in the dependencies of {package}");
    }
}

#[test]
fn the_generator_and_the_runtime_name_no_format() {
    let shipped = ["haloforge", "lyrico", "mydaw", "simplewebserver", "stellatune"];
    let entries = ["codegen/src", "runtime/src"].map(|folder| WalkDir::new(root().join(folder)));
    let paths = entries.into_iter().flatten().map(|entry| entry.unwrap().into_path());
    for path in paths.filter(|path| path.is_file()) {
        let text = fs::read_to_string(&path).unwrap().to_lowercase();
        assert_eq!(shipped.iter().find(|id| text.contains(*id)), None, "in {}", path.display());
    }
}
