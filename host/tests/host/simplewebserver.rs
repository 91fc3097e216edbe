use plugspec_host::simplewebserver::settings;
use serde_json::{Value, json};

#[test]
fn stored_values_count_only_if_they_fit() {
    let choices = json!([{ "id": "gzip", "name": "G" }, { "id": "br", "name": "B" }]);
    let manifest =
        serde_json::from_value(json!({ "id": "a", "name": "A", "script": "a.js", "options": [
        { "id": "log", "name": "L", "type": "bool", "default": true },
        { "id": "prefix", "name": "P", "type": "string", "default": "/" },
        { "id": "level", "name": "N", "type": "number", "default": 6, "max": 9 },
        { "id": "codec", "name": "C", "type": "select", "default": "gzip", "choices": choices },
    ] }))
        .unwrap();
    let apply = |stored: Value| {
        let settings = settings(&manifest, &stored);
        json!([settings.enabled, settings.values, settings.rejected])
    };
    let defaults = json!({ "log": true, "prefix": "/", "level": 6, "codec": "gzip" });
    assert_eq!(apply(Value::Null), json!([false, defaults, []]));
    let fitting = json!({ "log": false, "prefix": "", "level": 11, "codec": "br" });
    assert_eq!(apply(fitting.clone()), json!([false, fitting, []]));
    let unfit = json!({
        "enabled": true,
        "log": "no",
        "prefix": 1,
        "level": "1",
        "codec": "zstd",
        "gone": 1,
    });
    assert_eq!(apply(unfit), json!([true, defaults, ["log", "prefix", "level", "codec"]]));
}
