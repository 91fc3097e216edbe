//! Builds the folder or archive that a `.package` case describes.

use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use serde_json::Value;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::{components, libraries};

/// Returns the package's path, relative to `home`.
pub fn build(text: &[u8], home: &Path) -> PathBuf {
    let recipe: Value = serde_json::from_slice(text).unwrap();
    let Some(name) = recipe["archive"].as_str() else {
        for (name, content) in files(text) {
            let path = home.join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        return recipe["check"].as_str().unwrap_or("plugin").into();
    };
    let mut archive = archive(&entries(&recipe));
    let directory = archive.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    match recipe["damage"].as_str() {
        Some("cut") => archive.truncate(directory),
        Some("encrypted") => archive[directory + 8] |= 1,
        Some("size-after-data") => archive[6] |= 8,
        Some("bytes-before") => drop(archive.splice(0..0, *b"#!/bin/sh\n")),
        Some("checksum") => archive[directory + 16] ^= 1,
        Some("understated-size") => archive[directory + 24..][..4].copy_from_slice(&[1, 0, 0, 0]),
        Some("huge-size") => archive[directory + 24..][..4].copy_from_slice(&[1, 0, 0, 0x80]),
        other => assert_eq!(other, None, "unknown damage"),
    }
    fs::write(home.join(name), archive).unwrap();
    name.into()
}

/// The files of a recipe for a folder, which is called `plugin`.
pub fn files(recipe: &[u8]) -> Vec<(PathBuf, Vec<u8>)> {
    let recipe: Value = serde_json::from_slice(recipe).unwrap();
    let file = |(name, content)| (Path::new("plugin").join(name), bytes(content));
    entries(&recipe).into_iter().map(file).collect()
}

fn entries(recipe: &Value) -> Vec<(String, &Value)> {
    let mut entries = Vec::new();
    for (name, content) in recipe["entries"].as_object().unwrap() {
        let copies = 0..content["copies"].as_u64().unwrap_or(1);
        entries.extend(copies.map(|copy| (name.replace("{n}", &copy.to_string()), content)));
    }
    entries
}

fn archive(entries: &[(String, &Value)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_level(Some(1));
    for (name, content) in entries {
        if let Some(target) = content["link"].as_str() {
            zip.add_symlink(name, target, options).unwrap();
        } else {
            let bytes = bytes(content);
            let stored =
                SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
            zip.start_file(name, if bytes.is_empty() { stored } else { options }).unwrap();
            zip.write_all(&bytes).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

fn names(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|name| name.as_str().unwrap()).collect()
}

fn bytes(content: &Value) -> Vec<u8> {
    let mut bytes = match (content.as_str(), content.get("json"), content["wat"].as_str()) {
        (Some(text), ..) => text.into(),
        (_, Some(json), _) => format!("{json:#}\n").into(),
        (.., Some(wat)) => wat::parse_str(wat).unwrap(),
        _ if content["entries"].is_object() => archive(&entries(content)),
        _ if content["component"].is_array() => {
            let extra = content["with"].as_str().unwrap_or_default();
            let text =
                components::text(&names(&content["component"]), &names(&content["without"]), extra);
            wat::parse_str(text).unwrap()
        }
        _ => match content["library"].as_str() {
            Some(target) => libraries::build(target, &names(&content["exports"])),
            None => Vec::new(),
        },
    };

    let levels = content["nestedLists"].as_u64().unwrap_or_default() as usize;
    bytes.extend(["[", "]"].map(|bracket| bracket.repeat(levels)).concat().bytes());
    bytes.resize(content["padTo"].as_u64().map_or(bytes.len(), |size| size as usize), b' ');
    bytes
}
