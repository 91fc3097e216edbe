//! What stays allocated after schemas come and go. It has a program of its own, to count in peace.

use std::fs;
use std::io::{self, BufReader, Read};
use std::sync::{Mutex, PoisonError};

use peak_alloc::PeakAlloc;
use plugspec_codegen::{Generator, MemoryFiles};
use plugspec_host::Checker;
use serde_json::{Value, json};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;
static TURN: Mutex<()> = Mutex::new(());

/// What the test harness may allocate meanwhile. One schema takes a hundred times as much.
const SLACK: usize = 16 << 10;
/// The rounds in which tables reach their size and names are interned.
const WARM_UP: usize = 3;
/// Rounds are numbered from here in the texts, so that all have the same length.
const FIRST_NUMBER: usize = 1_000;

/// `.ci/run` asks for the full number.
fn rounds(full: usize) -> usize {
    if std::env::var_os("PLUGSPEC_ALL_ROUNDS").is_some() { full } else { 10 }
}

/// About 250 KB, different in each round, with recursion, patterns, unions and `x-` keywords.
fn schema(round: usize) -> String {
    let round = FIRST_NUMBER + round;
    let part = |n: usize| {
        let properties = json!({
            format!("name{round}"): { "type": "string", "pattern": format!("^(?!x{round})[a-z]+$") },
            "size": { "anyOf": [{ "minimum": round }, { "enum": ["a", [round]] }], "default": "a" },
            "next": { "$ref": format!("#/$defs/part{}", (n + 1) % 200) },
        });
        let description = format!("Part {n} in round {round}. ").repeat(50);
        let part =
            json!({ "type": "object", "description": description, "properties": properties });
        (format!("part{n}"), part)
    };
    let schema = json!({
        "x-format": { "id": "kit", "fileName": "kit.json", "edition": 2, "idKey": "id" },
        "type": "object",
        "properties": {
            "id": { "const": format!("round{round}") },
            "main": { "x-path": { "suffixes": [format!(".{round}")] } },
            "part": { "$ref": "#/$defs/part0" },
        },
        "x-warn": [{ "required": ["main"], "x-rule": { "id": "main", "origin": "advice", "message": "a", "help": "b" } }],
        "$defs": Value::from_iter((0..200).map(part)),
    });
    Some(schema.to_string()).filter(|text| text.len() >= 250_000).expect("it is large enough")
}

fn manifest(round: usize) -> String {
    let round = FIRST_NUMBER + round;
    let part = json!({ format!("name{round}"): "a", "size": "a", "next": { "next": {} } });
    json!({ "id": format!("round{round}"), "part": part }).to_string()
}

fn assert_steady(allocated: &[usize]) {
    let growth = allocated[allocated.len() - 1].saturating_sub(allocated[WARM_UP]);
    println!("{} rounds left {growth} more bytes allocated", allocated.len() - 1 - WARM_UP);
    assert!(growth < SLACK, "{allocated:?}");
}

#[test]
fn dropping_a_schema_frees_it() {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let rounds = WARM_UP + rounds(1_000);
    let mut allocated = Vec::with_capacity(rounds + 1);
    for round in 0..=rounds {
        let files = MemoryFiles::new()
            .with("kit.schema.json", schema(round))
            .with("kit/kit.json", manifest(round));
        let format = Generator::new("kit.schema.json").files(files.clone()).compile().unwrap();
        assert_eq!(format.check(br#"{"part":{"size":-1,"nxet":1}}"#).errors(), 1);
        // These take longer than all the rest, so most rounds do without.
        if round < 10 {
            assert!(format.load(manifest(round).as_bytes()).is_ok());
            assert!(format.schema().len() + format.editor_schema().len() > 500_000);
        }
        let reports = Checker::only(format).files(files).check("kit").unwrap();
        assert_eq!((reports[0].report.errors(), reports[0].report.warnings()), (0, 1));
        drop(reports);
        allocated.push(HEAP.current_usage());
    }
    assert_steady(&allocated);
}

/// A client that makes each message only when the server asks for it.
struct Client<F> {
    next: F,
    pending: io::Cursor<String>,
}

impl<F: FnMut() -> Option<Value>> Read for Client<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.position() == self.pending.get_ref().len() as u64 {
            let Some(body) = (self.next)().map(|message| message.to_string()) else { return Ok(0) };
            self.pending = io::Cursor::new(format!("Content-Length: {}\r\n\r\n{body}", body.len()));
        }
        self.pending.read(buffer)
    }
}

/// Runs the server on a folder, and gives what it says.
fn serve(next: impl FnMut() -> Option<Value>) -> String {
    let (client, mut output) =
        (Client { next, pending: io::Cursor::default() }, Vec::with_capacity(1 << 20));
    plugspec_cli::serve(&[], &mut BufReader::new(client), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

fn about(method: &str, path: &std::path::Path, text: &str) -> Value {
    let document = json!({ "uri": url::Url::from_file_path(path).unwrap().as_str(), "text": text });
    json!({ "jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": { "textDocument": document } })
}

#[test]
fn the_server_frees_each_schema_that_it_reloads() {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let (home, rounds) = (tempfile::tempdir().unwrap(), WARM_UP + rounds(300));
    let path = |name: &str| home.path().join(name);
    fs::write(path("plugspec.toml"), "[schemas]\n'kit.json' = 'kit.schema.json'").unwrap();
    let mut allocated = Vec::with_capacity(rounds + 1);
    let said = serve(|| {
        let round = allocated.len();
        allocated.push(HEAP.current_usage());
        fs::write(path("kit.schema.json"), schema(round)).unwrap();
        match round {
            0 => Some(about("didOpen", &path("kit.json"), r#"{"id":"a"}"#)),
            _ => (round < rounds).then(|| about("didSave", &path("kit.schema.json"), "")),
        }
    });
    assert!(
        (0..rounds).all(|round| said.contains(&format!("must be `round{}`", FIRST_NUMBER + round))),
        "{said}"
    );
    assert_steady(&allocated);
}

#[test]
fn the_server_reloads_only_what_has_changed() {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let home = tempfile::tempdir().unwrap();
    let path = |name: &str| home.path().join(name);
    let write = |name: &str, text: &str| fs::write(path(name), text).unwrap();
    write("plugspec.toml", "[schemas]\n'a.json' = 'a.schema.json'\n'b.json' = 'b.schema.json'");
    write("a.schema.json", r#"{"$ref":"part.json"}"#);
    let mut messages = [
        about("didOpen", &path("a.json"), "1"),
        about("didOpen", &path("b.json"), "1"),
        about("didSave", &path("part.json"), ""),
        about("didSave", &path("plugspec.toml"), ""),
        about("didSave", &path("b.schema.json"), ""),
    ]
    .into_iter()
    .enumerate();
    let said = serve(|| {
        // Both schemas differ at each step, so what is said shows when each was read.
        let (step, message) = messages.next()?;
        write("part.json", &json!({ "const": format!("a{step}") }).to_string());
        write("b.schema.json", &json!({ "const": format!("b{step}") }).to_string());
        Some(message)
    });
    let demanded = Vec::from_iter(said.split("must be `").skip(1).map(|rest| &rest[..2]));
    assert_eq!(demanded, ["a0", "b1", "a2", "b1", "a2", "b1", "a2", "b4"]);
}
