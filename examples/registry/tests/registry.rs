use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;
use walkdir::WalkDir;

const JOURNAL: &str = "plugins/journal/0.3.0";
const IMPORT: &str = "local maps = require(\"@maps\")\n";

/// A copy of this example.
struct Checkout(TempDir);

impl Checkout {
    fn new() -> Self {
        let (source, copy) = (Path::new(env!("CARGO_MANIFEST_DIR")), Self(TempDir::new().unwrap()));
        let paths = WalkDir::new(source).into_iter().map(|entry| entry.unwrap().into_path());
        for file in paths.filter(|path| path.is_file()) {
            copy.write(file.strip_prefix(source).unwrap(), fs::read(&file).unwrap());
        }
        copy
    }

    fn write(&self, path: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn edit(&self, path: &str, old: &str, new: &str) {
        let text = fs::read_to_string(self.0.path().join(path)).unwrap();
        assert!(text.contains(old), "{path} lacks {old}");
        self.write(path, text.replace(old, new));
    }

    /// The exit code, and both streams.
    fn feed(&self, arguments: &str, input: &str) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lantern-check"));
        command.args(arguments.split(' ')).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), text)
    }

    #[track_caller]
    fn assert(&self, arguments: &str, code: i32, texts: &[&str]) {
        let (found, output) = self.feed(arguments, "");
        assert!(
            found == code && texts.iter().all(|text| output.contains(text)),
            "{found}: {output}"
        );
    }
}

#[test]
fn the_registry_is_clean() {
    Checkout::new().assert(
        "check --registry --strict",
        0,
        &["checked 4 files: 0 errors, 0 warnings"],
    );
}

#[test]
fn the_schema_judges_files_folders_and_dependencies() {
    let checkout = Checkout::new();
    let manifest = format!("{JOURNAL}/lantern.toml");
    checkout.edit(&manifest, "\"^2\"", "\"^3\"");
    checkout.edit(&manifest, "\"journal\"", "\"diary\"");
    checkout.edit(&manifest, "\"drafts/\"", "\"README.md\"");
    checkout.write(format!("{JOURNAL}/fast.bin"), "\x1bLuaQ");
    let rules = [
        "[dependency-version]",
        "[missing-dependency]",
        "[missing-file]",
        "[lantern/folder]",
        "[lantern/bytecode]",
        "[lantern/published-drafts]",
    ];
    checkout.assert("check --registry", 1, &rules);
}

#[test]
fn a_damaged_manifest_is_one_mistake_whoever_needs_it() {
    let checkout = Checkout::new();
    checkout.write(format!("{JOURNAL}/lantern.toml"), "```toml\n[plugin]");
    checkout.assert("check --registry", 1, &["[syntax]", "1 error, 0 warnings"]);
}

#[test]
fn the_rule_in_rust_reaches_every_output() {
    let checkout = Checkout::new();
    checkout.write(format!("{JOURNAL}/places.lua"), format!("-- require(\"@atlas\")\n{IMPORT}"));
    for (style, place) in [
        ("pretty", "places.lua:2:1"),
        ("concise", "places.lua:2:1"),
        ("json", "\"line\":2"),
        ("github", "line=2"),
        ("sarif", "\"startLine\":2"),
    ] {
        let texts = [place, "places.lua", "lantern/undeclared-import", "`maps` is imported"];
        checkout.assert(&format!("check --registry --output {style}"), 1, &texts);
    }
    checkout.assert("check --registry --allow lantern/undeclared-import", 0, &["0 errors"]);
    checkout.edit("plugspec.toml", "[allow]", "[allow]\n\"places.lua\" = [\"lantern/un*\"]");
    checkout.assert("check --registry", 0, &["0 errors"]);
    checkout.assert("explain lantern/undeclared-import", 0, &["so that Lantern loads it first"]);
}

#[test]
fn the_language_server_has_the_rule_and_the_registry() {
    let checkout = Checkout::new();
    checkout.write(format!("{JOURNAL}/places.lua"), IMPORT);
    let path = checkout.0.path().join(JOURNAL).join("lantern.toml");
    let unsaved = fs::read_to_string(&path).unwrap().replace("^2", "^3");
    let uri = format!(
        "file:///{}",
        path.display().to_string().replace('\\', "/").trim_start_matches('/')
    );
    let messages = [
        r#"{"id":1,"method":"initialize","params":{}}"#.to_owned(),
        format!(
            r#"{{"method":"textDocument/didOpen","params":{{"textDocument":{{"uri":{uri:?},"text":{unsaved:?}}}}}}}"#
        ),
        r#"{"id":2,"method":"shutdown"}"#.to_owned(),
    ];
    let frames = messages.map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()));
    let (_, said) = checkout.feed("lsp", &frames.concat());
    for text in ["dependency-version", "lantern/undeclared-import", "places.lua"] {
        assert!(said.contains(text), "{said}");
    }
}

#[test]
fn only_the_chosen_commands_are_offered() {
    let checkout = Checkout::new();
    checkout.assert("pack plugins", 2, &["unrecognized subcommand"]);
    let (_, help) = checkout.feed("--help", "");
    assert!(help.contains("  explain") && !help.contains("  install"), "{help}");
}
