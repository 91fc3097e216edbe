//! What each crate must not know, as `docs/architecture.md` states it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use walkdir::WalkDir;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// `package` may be followed by options of `cargo tree`.
fn dependencies(package: &str) -> Vec<String> {
    let mut command = Command::new(env!("CARGO"));
    command.args(["tree", "--locked", "--edges=normal,build", "--prefix=none", "--package"]);
    command.args(package.split(' '));
    let output = command.current_dir(root()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8(output.stdout).unwrap();
    lines.lines().filter_map(|line| Some(line.split_once(' ')?.0.to_owned())).collect()
}

#[test]
fn no_crate_depends_on_what_it_must_not() {
    for (package, barred) in [
        (
            "plugspec",
            &["typify", "jsonschema", "mlua", "plugspec-codegen", "clap", "toml_edit"][..],
        ),
        ("plugspec-host", &["typify", "jsonschema", "mlua", "clap", "indicatif", "lsp-server"]),
        ("plugspec-codegen", &["plugspec", "jsonschema"]),
        ("plugspec-codegen --no-default-features", &["typify", "prettyplease"]),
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
    for folder in ["runtime/src", "codegen/src", "host/src", "cli/src", "packaging/npm/engine/src"]
    {
        let source = root().join(folder);
        let layers = layers(&source);
        for (path, text) in sources(folder) {
            let top = path.strip_prefix(&source).unwrap().iter().next().unwrap();
            let layer = top.to_str().unwrap().trim_end_matches(".rs");
            // These only pass names on.
            if ["lib", "main", "internal", "support"].contains(&layer) {
                continue;
            }
            let height = layers.iter().position(|known| known == layer).unwrap();
            for import in imports(&text) {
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

/// The Rust files below a folder, each with its text.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let paths = WalkDir::new(root().join(folder)).into_iter().map(|one| one.unwrap().into_path());
    let paths = paths.filter(|path| path.extension().is_some_and(|found| found == "rs"));
    let sources =
        Vec::from_iter(paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())));
    assert!(!sources.is_empty(), "there is no Rust in {folder}");
    sources
}

#[test]
fn an_engine_sees_the_plan_and_not_the_model() {
    for (path, text) in ["codegen/src/engine", "codegen/src/emit/validator"].map(sources).concat() {
        let barred =
            imports(&text).into_iter().find(|name| ["model", "load", "shape"].contains(name));
        assert_eq!(barred, None, "in {}", path.display());
    }
}

#[test]
fn one_file_tells_the_editions_apart() {
    for (path, text) in sources("codegen/src") {
        let mut code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        let names_one =
            code.any(|line| line.contains("Edition::One") || line.contains("Edition::Two"));
        assert!(!names_one, "{} names an edition", path.display());
    }
}

#[test]
fn no_two_files_of_a_folder_import_each_other() {
    let folders = ["runtime/src", "codegen/src", "host/src", "cli/src", "conformance/bench/src"];
    let files = folders.map(sources).concat();
    let imports_from = |(path, text): &(PathBuf, String), other: &Path| {
        let name = other.file_stem().unwrap().to_str().unwrap();
        let is_top = path.parent().unwrap().ends_with("src");
        if is_top {
            imports(text).contains(&name)
        } else {
            text.contains(&format!("use super::{name}::"))
        }
    };
    for (position, one) in files.iter().enumerate() {
        for other in files[..position].iter().filter(|other| other.0.parent() == one.0.parent()) {
            let is_circle = imports_from(one, &other.0) && imports_from(other, &one.0);
            assert!(!is_circle, "{} and {}", one.0.display(), other.0.display());
        }
    }
}
