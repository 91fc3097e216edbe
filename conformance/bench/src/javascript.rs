//! The npm package beside Ajv, on the formats and files of the section `real`.

use std::fs;
use std::process::Stdio;

use anyhow::Result;
use serde_json::{Value, json};

use crate::programs::{command, succeed, target};
use crate::{contenders, root, store};

pub fn run() -> Result<()> {
    let folder = root().join("conformance/interop");
    succeed(command("cargo", "xtask library", root()))?;
    succeed(command("npm", "ci --no-audit --no-fund", &folder))?;

    let shipped = contenders::all().into_iter().map(|(format, _)| {
        let plugins =
            store::sorted_entries(&store::outside().join(format!("corpus/{}/valid", format.id())));
        let files = Vec::from_iter(plugins.iter().map(|plugin| plugin.join(format.file_name())));
        let schema = root().join(format!("generated/src/{}/schema.json", format.id()));
        json!({ "name": format.id(), "isShipped": true, "schema": schema, "files": files })
    });
    let of_store = store::pick(20, 0).into_iter().map(|name| {
        let files = store::valid_paths(&name);
        json!({ "name": name, "schema": store::schema_path(&name), "files": files })
    });
    let formats = Value::from_iter(shipped.chain(of_store).filter(|one| one["files"] != json!([])));
    let list = target().join("dist-stage/formats.json");
    fs::write(&list, formats.to_string())?;

    let mut script = command("node", "library/bench.js", &folder);
    script.arg(list).env("PLUGSPEC_LIBRARY", target().join("dist-stage/npm-library"));
    script.stdout(Stdio::inherit());
    succeed(script)
}
