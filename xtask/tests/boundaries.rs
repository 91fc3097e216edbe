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

/// A crate's top-level modules, in the order in which its `lib.rs` declares them.
fn layers(source: &Path) -> Vec<String> {
    let text = fs::read_to_string(source.join("lib.rs")).unwrap();
    let declared = text.lines().filter_map(|line| {
        line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';').map(str::to_owned)
    });
    declared.collect()
}

/// The first segment of each path that starts at `crate::`, outside comments and macros' bodies.
fn imports(code: &str) -> Vec<&str> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let mut found = Vec::new();
    for line in lines {
        let starts = line.match_indices("crate::").filter(|(at, _)| !line[..*at].ends_with('$'));
        for (at, prefix) in starts {
            let rest = &line[at + prefix.len()..];
            let names =
                rest.strip_prefix('{').map_or(vec![rest], |group| group.split(", ").collect());
            found.extend(
                names.iter().filter_map(|name| {
                    name.split(|c: char| !c.is_alphanumeric() && c != '_').next()
                }),
            );
        }
    }
    found
}

#[test]
fn no_import_runs_upward_between_layers() {
    for source in
        ["runtime/src", "codegen/src", "host/src", "cli/src"].map(|folder| root().join(folder))
    {
        let layers = layers(&source);
        let files = WalkDir::new(&source).into_iter().map(|entry| entry.unwrap().into_path());
        for path in files.filter(|path| path.extension().is_some_and(|found| found == "rs")) {
            let top = path.strip_prefix(&source).unwrap().iter().next().unwrap();
            let layer = top.to_str().unwrap().trim_end_matches(".rs");
            // These only pass names on.
            if ["lib", "main", "internal", "support"].contains(&layer) {
                continue;
            }
            let height = layers.iter().position(|known| known == layer).unwrap();
            for import in imports(&fs::read_to_string(&path).unwrap()) {
                let is_below = layers[..=height].iter().any(|known| known == import);
                assert!(is_below, "{} imports `crate::{import}`", path.display());
            }
        }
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
