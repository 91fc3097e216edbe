//! Writes the cases and seeded mutations of them as plain files, for the tests of the npm package.

use std::fs;
use std::path::PathBuf;

use serde_json::json;

use crate::mutation::Mutator;
use crate::{case, recipe};

/// For each format. Those that a syntax cannot hold are left out.
const MUTATIONS: usize = 1000;

/// Each gets a folder, and a line of `index.json`.
#[test]
#[ignore = "`cargo xtask interop library` runs it"]
fn inputs_of_the_library() {
    let home = PathBuf::from(std::env::var_os("PLUGSPEC_INPUTS").expect("a folder is named"));
    let (cases, mut index) = (case::all(), Vec::new());
    for (seed, format) in (100..).zip(case::formats()) {
        let (id, own) = (format.id(), || cases.iter().filter(|case| case.format == format));
        fs::create_dir_all(home.join(id)).unwrap();
        fs::write(home.join(format!("{id}/{id}.schema.json")), format.schema()).unwrap();
        for case in own() {
            let (kind, path) = match case.is_package() {
                true => {
                    let folder = home.join(case.name());
                    fs::create_dir_all(&folder).unwrap();
                    ("package", folder.join(recipe::build(&case.bytes(), &folder)))
                }
                false => ("case", case.path.clone()),
            };
            index.push(
                json!({ "kind": kind, "format": id, "path": path, "release": case.release() }),
            );
        }

        let all =
            Vec::from_iter(own().filter(|case| !case.is_slow()).filter_map(|case| case.value()));
        let valid =
            Vec::from_iter(own().filter(|case| case.is_valid).filter_map(|case| case.value()));
        let mut mutator = Mutator::new(seed, &serde_json::from_str(format.schema()).unwrap(), &all);
        let names = format.file_names().iter().cycle();
        for ((number, original), name) in (0..MUTATIONS).zip(valid.iter().cycle()).zip(names) {
            let Ok(text) = format.syntax_of(name).write(&mutator.mutate(original)) else {
                continue;
            };
            let path = home.join(format!("{id}/{number}-{name}"));
            fs::write(&path, text).unwrap();
            index.push(json!({ "kind": "mutation", "format": id, "path": path, "release": null }));
        }
    }
    assert!(index.len() > cases.len() + 10_000, "only {} inputs", index.len());
    fs::write(home.join("index.json"), json!(index).to_string()).unwrap();
}
