use plugspec::lyrico::{Capability, Manifest};
use plugspec_host::lyrico::*;
use serde_json::{Value, json};

use crate::fixtures::{files, lyrico_manifest, write};

fn plugin(changes: Value) -> Manifest {
    serde_json::from_value(lyrico_manifest(changes)).unwrap()
}

#[test]
fn compatibility_and_the_implied_capability() {
    let plugin = plugin(json!({ "apiVersion": 4, "minHostApiVersion": 3 }));
    assert_eq!(incompatibilities(&plugin, 1..=4, 3), []);
    assert_eq!(
        incompatibilities(&plugin, 1..=3, 2),
        [Incompatibility::Protocol(4), Incompatibility::HostApi(3)]
    );
    assert_eq!(capabilities(&plugin), [Capability::SearchSongs]);
}

#[test]
fn includes_load_in_order_before_the_entry() {
    let home = tempfile::tempdir().unwrap();
    let names =
        ["z/last.js", "lib/b.js", "lib/B2.js", "lib/a/deep.js", "lib/notes.txt", "source.js"];
    let folder = write(home.path().to_owned(), &files(names.map(|name| (name, ""))));
    let order = script_order(&plugin(json!({ "includeDirs": ["z", "lib"] })), &folder).unwrap();
    assert_eq!(
        order,
        ["z/last.js", "lib/B2.js", "lib/a/deep.js", "lib/b.js", "source.js"]
            .map(|name| folder.join(name))
    );
}

#[test]
fn the_form_follows_its_values() {
    let is = |key: &str, value: &str| json!({ "match": { "key": key, "value": value } });
    let elsewhere = json!({
        "or": {
            "conditions": [is("region", "jp"), { "not": { "condition": is("region", "cn") } }],
        },
    });
    let plugin = plugin(json!({ "configFields": [
        { "key": "url", "title": "U", "type": "text", "required": true, "group": "Network",
          "dependency": { "and": { "conditions": [is("proxy", "true"), elsewhere] } } },
        { "key": "help", "title": "H", "type": "markdown", "defaultValue": "# Help" },
        { "key": "proxy", "title": "P", "type": "switch", "defaultValue": "false" },
        { "key": "region", "title": "R", "type": "text", "defaultValue": "cn" },
    ] }));
    let layout = |form: &Form| -> Value {
        let keys =
            |group: &Group| group.fields.iter().map(|field| field.key.clone()).collect::<Value>();
        form.groups().iter().map(|group| json!([group.name, keys(group)])).collect()
    };
    let mut form = Form::new(&plugin, &files([("proxy", "true"), ("stale", "x"), ("help", "x")]));
    assert_eq!(layout(&form), json!([[null, ["help", "proxy", "region"]]]));
    assert!(form.missing().is_empty());
    assert_eq!(*form.config(), files([("proxy", "true"), ("region", "cn"), ("url", "")]));

    assert!(form.set("region", "kr") && form.set("url", " ") && !form.set("help", "x"));
    assert_eq!(layout(&form), json!([["Network", ["url"]], [null, ["help", "proxy", "region"]]]));
    assert_eq!(form.missing()[0].key, "url");
}
