//! Valid manifests of any size: a format's example, grown in the list that real ones grow in.

use plugspec::Format;
use serde_json::{Value, json};

/// Each with the bytes that it grows to.
pub const SIZES: [(&str, usize); 3] = [("small", 0), ("2 KB", 2_000), ("100 KB", 100_000)];

pub fn text(format: &Format, bytes: usize) -> String {
    let written = |entries| format!("{:#}\n", manifest(format, entries));
    let counts: Vec<usize> = (0..=bytes / 50).collect();
    written(counts.partition_point(|count| written(*count).len() < bytes))
}

pub fn written(syntax: plugspec::Syntax, format: &Format, entries: usize) -> String {
    syntax.write(&manifest(format, entries)).expect("every syntax can hold the fixtures")
}

pub fn manifest(format: &Format, entries: usize) -> Value {
    let mut manifest =
        serde_json::from_str::<Value>(format.schema()).unwrap()["examples"][0].take();
    if entries == 0 {
        return manifest;
    }
    let list = |entry: fn(usize) -> Value, count| (0..count).map(entry).collect::<Value>();
    match format.id() {
        "haloforge" => {
            manifest["compatibility"]["min_host_api_version"] = json!("0.2.13");
            manifest["host_capabilities"] = json!(["navigation", "theme_read"]);
            manifest["permissions"] = json!([
                { "type": "host_navigation" }, { "type": "host_theme_read" }, { "type": "network_http_domain", "value": "example.com" }
            ]);
            manifest["commands"] = list(command, entries);
            manifest["window"] = json!({
                "default_open_mode": "smart",
                "document_handlers": list(handler, entries.div_ceil(8)),
            });
        }
        "lyrico" => manifest["configFields"] = list(field, entries),
        "mydaw" => manifest["parameters"] = list(parameter, entries),
        "simplewebserver" => manifest["options"] = list(option, entries),
        _ => manifest["components"] = list(component, entries),
    }
    manifest
}

fn command(n: usize) -> Value {
    json!({ "id": format!("export_page_{n}"), "description": "Writes the current page to a file." })
}

fn handler(n: usize) -> Value {
    json!({
        "id": format!("page_{n}"),
        "label": "Page",
        "extensions": [".md", ".markdown"],
        "route": "/page",
    })
}

fn field(n: usize) -> Value {
    let mut field = match n % 3 {
        0 => json!({ "type": "switch", "defaultValue": "true" }),
        1 => {
            json!({
                "type": "text",
                "required": true,
                "dependency": { "match": { "key": format!("setting_{}", n - 1), "value": "true" } },
            })
        }
        _ => {
            json!({
                "type": "dropdown",
                "defaultValue": "500",
                "options": [
                    { "value": "500", "label": "500 × 500" },
                    { "value": "1000", "label": "1000 × 1000" },
                ],
            })
        }
    };
    for (key, text) in [
        ("key", &*format!("setting_{n}")),
        ("title", "封面尺寸"),
        ("summary", "搜索结果中优先使用的图片大小"),
        ("group", "封面"),
    ] {
        field[key] = json!(text);
    }
    field
}

fn parameter(n: usize) -> Value {
    json!({
        "id": n,
        "name": format!("Band {n}"),
        "min": -24,
        "max": 24,
        "default": 0.5,
        "type": "Float",
    })
}

fn option(n: usize) -> Value {
    let (id, name, description) =
        (format!("option_{n}"), "Cache control", "How long browsers may keep a file.");
    match n % 3 {
        0 => {
            json!({
                "id": id,
                "name": name,
                "description": description,
                "type": "bool",
                "default": true,
            })
        }
        1 => {
            json!({
                "id": id,
                "name": name,
                "description": description,
                "type": "number",
                "default": 60,
                "min": 0,
                "max": 3600,
            })
        }
        _ => {
            json!({
                "id": id,
                "name": name,
                "type": "select",
                "default": "day",
                "choices": [{ "id": "hour", "name": "An hour" }, { "id": "day", "name": "A day" }],
            })
        }
    }
}

fn component(n: usize) -> Value {
    let (kind, mut ability) = match n % 2 {
        0 => (
            "decoder",
            json!({
                "decoder": {
                    "ext_scores": [{ "ext": "flac", "score": 100 }, { "ext": "ape", "score": 80 }],
                },
            }),
        ),
        _ => (
            "source",
            json!({
                "config_schema_json": r#"{"type":"object","properties":{"server":{"type":"string"},"timeout":{"type":"integer"}}}"#,
                "default_config_json": r#"{"timeout":30}"#,
            }),
        ),
    };
    (ability["kind"], ability["type_id"], ability["display_name"]) =
        (json!(kind), json!(format!("{kind}_{n}")), json!("Lossless audio"));
    json!({
        "id": format!("part_{n}"),
        "path": "wasm/part.wasm",
        "world": format!("stellatune:plugin/{kind}-plugin@0.1.0"),
        "abilities": [ability],
    })
}

/// Plain JavaScript of about `bytes` bytes.
pub fn script(bytes: usize) -> String {
    let function = |n| {
        format!(
            "\n// Turns one page of results into songs.\nfunction songsOfPage{n}(page, limit) {{\n  \
             const rows = page.results.filter((row) => row.title && row.duration > 0);\n  \
             return rows.slice(0, limit).map((row) => ({{ id: String(row.id), title: row.title }}));\n}}\n"
        )
    };
    (0..bytes / function(0).len()).map(function).collect()
}
