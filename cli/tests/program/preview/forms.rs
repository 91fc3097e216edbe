//! What the page is told of seeded forms, against what the library gives each host.

use std::collections::BTreeMap;

use fastrand::Rng;
use plugspec_host::{lyrico, mydaw, simplewebserver};
use serde_json::{Value, json};

use super::served::Served;
use crate::project::Project;

const MANIFESTS: u64 = 40;
const EDITS: usize = 12;
const TEXTS: [&str; 6] = ["", " ", "true", "false", "7", "歌"];

fn pick<'t>(rng: &mut Rng, all: &[&'t str]) -> &'t str {
    all[rng.usize(..all.len())]
}

/// Gives each seed's manifest to one program, and `judge` the state that the page would get.
fn for_each_seed(
    file_name: &str,
    manifest: impl Fn(&mut Rng) -> String,
    mut judge: impl FnMut(&mut Rng, &str, &dyn Fn(&BTreeMap<String, String>) -> Value, &Value),
) {
    let project = Project::new(&[(file_name, &manifest(&mut Rng::with_seed(MANIFESTS)))]);
    let served = Served::start(&project, ".");
    for seed in 0..MANIFESTS {
        let mut rng = Rng::with_seed(seed);
        let text = manifest(&mut rng);
        // Lengths differ, so that a coarse clock hides no edit.
        project.write(file_name, text.clone() + &" ".repeat(40_000 + seed as usize - text.len()));
        let state = served.state();
        assert_eq!(state["isStale"], false, "{:#}", state["report"]);
        judge(&mut rng, &text, &|entries| served.fill(&state, entries), &state["forms"][0]);
    }
}

fn dependency(rng: &mut Rng, depth: u8) -> Value {
    let parts =
        |rng: &mut Rng| Value::from_iter((0..rng.u8(..4)).map(|_| dependency(rng, depth - 1)));
    match rng.u8(..if depth == 0 { 1 } else { 5 }) {
        2 => json!({ "and": { "conditions": parts(rng) } }),
        3 => json!({ "or": { "conditions": parts(rng) } }),
        4 => json!({ "not": { "condition": dependency(rng, depth - 1) } }),
        _ => json!({ "match": { "key": format!("k{}", rng.u8(..9)), "value": pick(rng, &TEXTS) } }),
    }
}

fn lyrico_manifest(rng: &mut Rng) -> String {
    let field = |number| {
        let kind = pick(
            rng,
            &["text", "password", "number", "switch", "dropdown", "textarea", "markdown"],
        );
        let options = TEXTS[2..].iter().map(|text| json!({ "value": text, "label": text }));
        json!({
            "key": format!("k{number}"), "title": "T", "summary": "S", "type": kind, "required": rng.bool(),
            "group": pick(rng, &["", " ", "__basic__", "One", "Two"]), "defaultValue": pick(rng, &TEXTS),
            "options": Value::from_iter(options), "dependency": rng.bool().then(|| dependency(rng, 2)),
        })
    };
    crate::describe::lyrico(json!({ "configFields": Value::from_iter((0..8).map(field)) }))
}

/// An entry for a type of field, and the value that the host stores for it.
fn lyrico_edit(rng: &mut Rng, kind: &str) -> (String, &'static str) {
    let value = match kind {
        "switch" => pick(rng, &["true", "false"]),
        "dropdown" => pick(rng, &TEXTS[2..]),
        "number" => pick(rng, &["", "7", "７5"]),
        _ => pick(rng, &TEXTS),
    };
    let entry = match kind {
        "dropdown" => json!(value).to_string(),
        "number" => format!("-{value}.e²"),
        _ => value.to_owned(),
    };
    (entry, value)
}

#[test]
fn lyrico_shows_requires_and_stores_the_same() {
    let (mut hidden, mut missing) = (0, 0);
    for_each_seed("manifest.json", lyrico_manifest, |rng, text, fill, drawn| {
        let manifest = plugspec::lyrico::Manifest::parse(text).unwrap().manifest;
        let (mut expected, mut entries) =
            (lyrico::Form::new(&manifest, &BTreeMap::new()), BTreeMap::new());
        let groups = drawn["groups"].as_array().unwrap().iter();
        let rows = Vec::from_iter(groups.flat_map(|group| {
            let fields = group["fields"].as_array().unwrap().iter();
            fields.map(|field| (group["title"].as_str().unwrap(), field["key"].as_str().unwrap()))
        }));
        for _ in 0..EDITS {
            let filled = fill(&entries);
            assert_eq!(filled["configuration"], json!(expected.config()), "{text} {entries:?}");

            let states = rows.iter().zip(filled["fields"].as_array().unwrap());
            let shown = states.filter(|(_, state)| state["hiddenBecause"].is_null());
            let visible = expected.groups().into_iter().flat_map(|group| {
                group
                    .fields
                    .into_iter()
                    .map(move |field| (group.name.unwrap_or("Basic"), &*field.key))
            });
            let visible = Vec::from_iter(visible);
            assert_eq!(Vec::from_iter(shown.map(|(row, _)| *row)), visible, "{text} {entries:?}");

            let problems = filled["problems"].as_array().unwrap().iter();
            let mut named =
                Vec::from_iter(problems.map(|one| rows[one["field"].as_u64().unwrap() as usize].1));
            named.sort_unstable();
            assert_eq!(named, Vec::from_iter(expected.missing().iter().map(|field| &*field.key)));
            assert_eq!(filled["isSaved"], named.is_empty());
            (hidden, missing) = (hidden + rows.len() - visible.len(), missing + named.len());

            let field = &manifest.config_fields[rng.usize(..8)];
            let (entry, value) = lyrico_edit(rng, field.type_.as_str());
            expected.set(&field.key, value);
            entries.insert(field.key.clone(), entry);
        }
    });
    assert!(hidden > 100 && missing > 100, "{hidden} {missing}");
}

fn server_manifest(rng: &mut Rng) -> String {
    let option = |number| {
        let choices = json!([{ "id": "a", "name": "A" }, { "id": "b", "name": "B" }]);
        let mut option = match rng.u8(..4) {
            0 => json!({ "type": "bool", "default": rng.bool() }),
            1 => json!({ "type": "string", "default": pick(rng, &TEXTS) }),
            2 => json!({ "type": "number", "default": rng.i8(..), "min": -200, "max": 200 }),
            _ => json!({ "type": "select", "default": pick(rng, &["a", "b"]), "choices": choices }),
        };
        (option["id"], option["name"]) = (format!("k{number}").into(), "N".into());
        option
    };
    json!({ "id": "a", "name": "A", "script": "a.js", "options": Value::from_iter((0..6).map(option)) }).to_string()
}

#[test]
fn simple_web_server_gets_the_same_values() {
    for_each_seed("plugin.json", server_manifest, |rng, text, fill, _| {
        let manifest = plugspec::simplewebserver::Manifest::parse(text).unwrap().manifest;
        let (mut stored, mut entries) = (json!({ "enabled": true }), BTreeMap::new());
        for _ in 0..EDITS {
            let settings = simplewebserver::settings(&manifest, &stored);
            let mut expected = Value::from(settings.values);
            expected["enabled"] = settings.enabled.into();
            assert_eq!(fill(&entries)["configuration"], expected, "{text} {entries:?}");

            let option = &manifest.options[rng.usize(..6)];
            let (is_on, tenths) = (rng.bool(), rng.i32(-9000..9000));
            let (key, entry, value) = match (rng.u8(..6), option.as_str()) {
                (0, _) => ("enabled", is_on.to_string(), json!(is_on)),
                (_, "bool") => (option.id(), is_on.to_string(), json!(is_on)),
                (_, "string") => (option.id(), tenths.to_string(), json!(tenths.to_string())),
                (1, "number") => (option.id(), String::new(), json!(0)),
                (_, "number") => {
                    (option.id(), format!("{tenths}e-1"), json!(tenths.div_euclid(10)))
                }
                // As after an edit of the manifest, when a choice is gone.
                (1, _) => (option.id(), r#""c""#.to_owned(), json!("c")),
                _ => (option.id(), r#""b""#.to_owned(), json!("b")),
            };
            stored[key] = value;
            entries.insert(key.to_owned(), entry);
        }
    });
}

fn daw_manifest(rng: &mut Rng) -> String {
    let parameter = |_| {
        let (min, span) =
            (f64::from(rng.i16(-500..500)) / 10.0, f64::from(rng.u16(1..3000)) / 10.0);
        let default = if rng.bool() { format!("default = {min},") } else { String::new() };
        format!("{{ name = 'P', {default} min = {min}, max = {:.1} }}", min + span)
    };
    let parameters = Vec::from_iter((0..4).map(parameter)).join(", ");
    format!(
        "return {{ id = 'a', name = 'A', backend = {{ type = 'builtin', module = 'a' }}, parameters = {{ {parameters} }} }}"
    )
}

#[test]
fn mydaw_starts_at_the_same_values_and_moves_in_clean_steps() {
    for_each_seed("manifest.lua", daw_manifest, |rng, text, fill, _| {
        let manifest = plugspec::mydaw::Manifest::parse(text).unwrap().manifest;
        let at_first = fill(&BTreeMap::new());
        for mydaw::Parameter { id, min, max, default, .. } in
            mydaw::parameters(&manifest, None).unwrap()
        {
            let key = id.to_string();
            assert_eq!(at_first["configuration"][&key].as_f64(), Some(default), "{text}");
            // In thousandths, each of the 100 steps is a whole number.
            let ([low, high], step) =
                ([min, max].map(|end| (end * 10.0).round() as i64), rng.i64(-5..=105));
            let wanted = (low * 100 + (high - low) * step.clamp(0, 100)) as f64 / 1000.0;
            let nearby = min + (max - min) * (step as f64 + 0.3) / 100.0;
            let filled = fill(&[(key.clone(), nearby.to_string())].into());
            assert_eq!(filled["configuration"][&key].as_f64(), Some(wanted), "{text} {step}");
        }
    });
}
