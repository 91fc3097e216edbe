//! A registry whose customers bring their own schemas. Nothing here touches the file system.

use std::error::Error;

use plugspec_codegen::{Generator, MemoryFiles};
use plugspec_host::Checker;

const SCHEMA: &str = r#"{
    "x-format": { "id": "widget", "fileName": "widget.json", "edition": 2 },
    "type": "object",
    "required": ["name", "main"],
    "properties": {
        "name": { "$ref": "name.json" },
        "main": { "type": "string", "x-path": {} }
    }
}"#;

/// What is wrong with an upload, one line for each mistake.
fn review(upload: MemoryFiles) -> Result<Vec<String>, Box<dyn Error>> {
    let schemas = MemoryFiles::new()
        .with("widget.schema.json", SCHEMA)
        .with("name.json", r#"{ "type": "string", "minLength": 3 }"#);
    let format = Generator::new("widget.schema.json").files(schemas).compile()?;

    let mut lines = Vec::new();
    for file in Checker::only(&format).files(upload).check(".")? {
        lines.extend(file.report.diagnostics().iter().map(ToString::to_string));
    }
    // The checker and its reports are gone, so this frees the schema.
    drop(format);
    Ok(lines)
}

fn upload(manifest: &str) -> MemoryFiles {
    MemoryFiles::new().with("widget.json", manifest).with("clock.js", "")
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in review(upload(r#"{ "name": "C", "main": "watch.js" }"#))? {
        println!("widget.json:{line}");
    }
    Ok(())
}

#[test]
fn an_upload_is_checked_with_its_files() {
    let review = |manifest| review(upload(manifest)).unwrap();
    assert_eq!(review(r#"{ "name": "Clock", "main": "clock.js" }"#), [""; 0]);
    let lines = review(r#"{ "name": "C", "main": "watch.js" }"#);
    assert!(lines[0].starts_with("1:11: error[length]"), "{lines:?}");
    assert!(lines[1].starts_with("1:24: error[missing-file]"), "{lines:?}");
}
