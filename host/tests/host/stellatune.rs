use std::cell::RefCell;
use std::fs;

use plugspec::stellatune::{AbilityKind, Manifest};
use plugspec_host::stellatune::*;
use serde_json::{Value, json};

use crate::fixtures::{files, store, write};

pub fn manifest(id: &str, abilities: Value) -> Value {
    let world = format!("{}-plugin", abilities[0]["kind"].as_str().unwrap());
    let component =
        json!({ "id": "main", "path": "a.wasm", "world": world, "abilities": abilities });
    json!({
        "schema_version": 1,
        "id": id,
        "name": "A",
        "version": "1.0",
        "api_version": 1,
        "components": [component],
    })
}

#[test]
fn routes_and_decoder_ranking() {
    let decoder = |id: &str, ext: &str, score: u16, wildcard: u16| {
        let rules =
            json!({ "ext_scores": [{ "ext": ext, "score": score }], "wildcard_score": wildcard });
        json!({ "kind": "decoder", "type_id": id, "decoder": rules })
    };
    let plugins: [Manifest; 2] = [
        manifest(
            "a",
            json!([decoder("anything", "mp3", 0, 10), decoder("lossless", ".FLAC", 100, 0)]),
        ),
        manifest("b", json!([decoder("weak", "flac", 5, 50)])),
    ]
    .map(|manifest| serde_json::from_value(manifest).unwrap());
    let routes = Routes::new(&plugins);
    assert_eq!(routes.iter().count(), 3);
    assert_eq!(routes.get("b", AbilityKind::Decoder, "weak").unwrap().component.id, "main");
    assert!(
        routes
            .get("b", AbilityKind::Dsp, "weak")
            .or(routes.get("a", AbilityKind::Decoder, "weak"))
            .is_none()
    );
    let ranking = |extension| -> Vec<_> {
        routes
            .decoders(extension)
            .into_iter()
            .map(|(score, route)| (score, route.ability.type_id.as_str()))
            .collect()
    };
    assert_eq!(ranking("Flac"), [(100, "lossless"), (10, "anything"), (5, "weak")]);
    assert_eq!(ranking(".mp3"), [(50, "weak")]);
}

struct Recorder<'a> {
    log: &'a RefCell<Vec<&'static str>>,
    fails_at: &'static str,
}

impl Recorder<'_> {
    fn record(&self, event: &'static str) -> Result<(), ()> {
        self.log.borrow_mut().push(event);
        if event == self.fails_at { Err(()) } else { Ok(()) }
    }
}

impl Instance for Recorder<'_> {
    type Error = ();
    type HotPath = ();

    fn on_enable(&mut self) -> Result<(), ()> {
        self.record("enable")
    }

    fn on_disable(&mut self, reason: DisableReason) -> Result<(), ()> {
        self.record(reason.as_str())
    }

    fn describe_hot_path(&mut self) -> Result<Option<()>, ()> {
        self.record("describe").map(Some)
    }

    fn stop_sidecars(&mut self) {
        self.record("sidecars").unwrap();
    }
}

fn lifecycle(
    kind: AbilityKind,
    fails_at: &'static str,
    end: impl FnOnce(Enabled<Recorder>),
) -> String {
    let log = RefCell::default();
    if let Ok(mut enabled) = Enabled::new(Recorder { log: &log, fails_at }, kind) {
        enabled
            .call(|instance, path| {
                instance.record(if path == CallPath::Component { "call" } else { "hot" })
            })
            .unwrap();
        end(enabled);
    }
    log.take().join(" ")
}

#[test]
fn hooks_run_in_order_even_when_one_fails() {
    use AbilityKind::*;
    assert_eq!(lifecycle(Decoder, "", |_| {}), "enable call host-disable sidecars");
    let unloaded = lifecycle(Dsp, "", |one| one.disable(DisableReason::Unload).unwrap());
    assert_eq!(unloaded, "enable describe hot unload sidecars");
    let failed =
        lifecycle(OutputSink, "shutdown", |one| one.disable(DisableReason::Shutdown).unwrap_err());
    assert_eq!(failed, "enable describe hot shutdown sidecars");
    let reloaded = lifecycle(Source, "", |one| drop(one.reload()));
    assert_eq!(reloaded, "enable call reload sidecars enable host-disable sidecars");
    assert_eq!(lifecycle(Lyrics, "enable", |_| {}), "enable sidecars");
    assert_eq!(lifecycle(Dsp, "describe", |_| {}), "enable describe host-disable sidecars");
}

/// This text is what users have on disk, so every later release must read it.
const RECEIPT: &str = r#"{"manifest":{"schema_version":1,"id":"a","name":"A","version":"1.0","api_version":1,
"components":[{"id":"main","path":"a.wasm","world":"output-sink-plugin","abilities":[{"kind":"output_sink",
"type_id":"usb","display_name":null,"config_schema_json":null,"default_config_json":null,"decoder":null}]}],
"ui":null},"manifest_rel_path":"plugin.json"}"#;

#[test]
fn the_receipt_has_the_hosts_shape_and_shows_changes() {
    let home = tempfile::tempdir().unwrap();
    let mut manifest =
        manifest("a", json!([{ "kind": "output-sink", "type_id": "usb", "note": 1 }]));
    let source =
        write(home.path().join("source"), &files([("plugin.json", &manifest.to_string())]));
    fs::write(source.join("a.wasm"), "").unwrap();
    assert_eq!(status(&source), Status::NoReceipt);

    let folder = store(&home).install(source).unwrap().installed.remove(0).folder;
    let receipt = fs::read_to_string(folder.join(".install.json")).unwrap();
    assert_eq!(receipt.replace([' ', '\n'], ""), RECEIPT.replace('\n', ""));
    for (key, expected) in [("unknown", Status::Unchanged), ("version", Status::Changed)] {
        manifest[key] = json!("2.0");
        fs::write(folder.join("plugin.json"), format!("{manifest:#}")).unwrap();
        assert_eq!(status(&folder), expected);
    }
    assert_eq!(store(&home).list().unwrap().plugins[0].remarks.len(), 1);
}
