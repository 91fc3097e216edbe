//! Real files: published manifests, and those of SchemaStore's formats.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use jsonschema::json::JsonText;
use plugspec_codegen::{Edition, Generator};
use serde_json::Value;

use crate::contenders::{self, Contender};
use crate::timing::{mean_ratio, race, shown};
use crate::{header, root, store};

type Accepts<'a> = &'a dyn Fn(&[u8]) -> bool;

/// A format with its valid files and its compiled contenders.
struct Subject {
    name: &'static str,
    schema: PathBuf,
    files: Vec<Vec<u8>>,
    check: Contender,
    parse: Contender,
    peer_check: Contender,
    peer_parse: Contender,
}

macro_rules! store_formats {
    ($($module:ident $name:tt $schema:tt)*) => {
        $(#[allow(warnings, clippy::all)]
        mod $module {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($module), "-ours.rs"));

            #[jsonschema::validator(path = $schema, validate_formats = true)]
            pub struct Compiled;

            pub mod typed {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($module), ".rs"));
            }
        })*

        fn of_store() -> Vec<Subject> {
            vec![$({
                fn validated(bytes: &[u8]) -> Option<Value> {
                    serde_json::from_slice(bytes).ok().filter($module::Compiled::is_valid)
                }
                Subject {
                    name: $name,
                    schema: $schema.into(),
                    files: store::valid_files($name),
                    check: |bytes| $module::format::FORMAT.check(bytes).is_valid(),
                    parse: |bytes| black_box($module::format::Manifest::parse(bytes)).is_ok(),
                    peer_check: |bytes| validated(bytes).is_some(),
                    peer_parse: |bytes| {
                        let typed = validated(bytes).map(serde_json::from_value::<$module::typed::Manifest>);
                        black_box(typed).is_some()
                    },
                }
            }),*]
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/store.rs"));

fn of_corpus() -> impl Iterator<Item = Subject> {
    contenders::all().into_iter().map(|(format, contenders)| {
        let folders =
            store::sorted_entries(&store::outside().join("corpus").join(format.id()).join("valid"));
        Subject {
            name: format.id(),
            schema: root().join(format!("generated/src/{}/schema.json", format.id())),
            files: folders
                .iter()
                .flat_map(|folder| fs::read(folder.join(format.file_name())))
                .collect(),
            check: contenders[0],
            parse: contenders[3],
            peer_check: contenders[1],
            peer_parse: contenders[4],
        }
    })
}

pub fn run() -> Result<()> {
    let subjects = of_corpus().chain(of_store()).filter(|subject| !subject.files.is_empty());
    header(&["Format", "Files", "`check`", "To a verdict", "To a typed value", "At run time"]);
    let mut columns = [const { Vec::new() }; 3];
    for subject in subjects {
        let (time, ratios) = measure(&subject)?;
        let cells = ratios.map(|ratio| format!("{ratio:.2}×")).join(" | ");
        println!("| {} | {} | {} | {cells} |", subject.name, subject.files.len(), shown(time));
        columns.iter_mut().zip(ratios).for_each(|(column, ratio)| column.push(ratio));
    }
    let means = columns.map(|column| format!("**{:.2}×**", mean_ratio(&column)));
    println!("| Geometric mean | | | {} |", means.join(" | "));
    Ok(())
}

/// Our time to a verdict on all of the files, and the three ratios.
fn measure(subject: &Subject) -> Result<(f64, [f64; 3])> {
    let loaded = Generator::new(&subject.schema).edition(Edition::Two).load()?;
    let (on_values, on_text) = run_time_peers(&subject.schema)?;
    let contenders: [Accepts; 7] = [
        &subject.check,
        &subject.peer_check,
        &subject.parse,
        &subject.peer_parse,
        &|bytes| loaded.check(bytes).is_valid(),
        &|bytes| serde_json::from_slice(bytes).is_ok_and(|value| on_values.is_valid(&value)),
        &|bytes| JsonText::parse(bytes).is_ok_and(|text| on_text.is_valid(text.root())),
    ];
    let jobs = contenders.map(|accepts| {
        move || {
            assert!(subject.files.iter().all(|file| accepts(black_box(file))), "{}", subject.name)
        }
    });
    let times = race(31, &Vec::from_iter(jobs.iter().map(|job| job as &dyn Fn())));
    let [check, peer_check, parse, peer_parse, loaded, on_values, on_text] = times[..] else {
        unreachable!("there is a time for each contender");
    };
    let at_run_time = on_values.min(on_text);
    Ok((check, [peer_check.min(at_run_time) / check, peer_parse / parse, at_run_time / loaded]))
}

fn run_time_peers(path: &Path) -> Result<(jsonschema::Validator, jsonschema::Validator<JsonText>)> {
    let schema: Value = serde_json::from_slice(&fs::read(path)?)?;
    let on_values = jsonschema::options().should_validate_formats(true).build(&schema);
    let on_text =
        jsonschema::options_for::<JsonText>().should_validate_formats(true).build(&schema);
    Ok((
        on_values.map_err(|error| anyhow!("{error}"))?,
        on_text.map_err(|error| anyhow!("{error}"))?,
    ))
}
