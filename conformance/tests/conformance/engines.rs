//! Generated code and the interpreter give the same reports, values and texts.

use std::path::Path;

use plugspec::{Format, Syntax};
use plugspec_codegen::Generator;
use plugspec_host::Checker;
use plugspec_runtime::FormatHandle;
use serde_json::Value;

use crate::mutation::Mutator;
use crate::{case, recipe};

fn interpreted(format: &Format) -> &'static Format {
    let folder = if case::shipped().contains(&format) { "../schemas" } else { "schemas" };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    Generator::new(folder.join(format!("{}.schema.json", format.id()))).load().unwrap()
}

/// Everything that a caller can see of a check, a load and a fix.
fn outcome(format: &'static Format, syntax: Syntax, bytes: &[u8]) -> String {
    let loaded =
        format.load_as(syntax, bytes).map(|loaded| (loaded.manifest.to_string(), loaded.warnings));
    let releases = format.host_releases().map(|release| format.check_for_release(release, bytes));
    format!("{:#?}", (loaded, format.fix_as(bytes, syntax, &[]), releases.collect::<Vec<_>>()))
}

#[test]
fn both_engines_agree_on_every_case() {
    for compiled in case::formats() {
        let engines = [compiled, interpreted(compiled)];
        let [ours, theirs] = engines.map(|one| {
            (
                one.schema(),
                one.editor_schema(),
                FormatHandle::from(one).engine().declarations().to_owned(),
            )
        });
        assert!(ours == theirs, "the texts of {} differ", compiled.id());
        for case in case::all().iter().filter(|case| case.format == compiled && !case.is_slow()) {
            let home = tempfile::tempdir().unwrap();
            let package = case
                .is_package()
                .then(|| home.path().join(recipe::build(&case.bytes(), home.path())));
            let [ours, theirs] = engines.map(|format| match &package {
                Some(path) => format!("{:#?}", case.check_with(Checker::assuming(format), path)),
                None => outcome(format, case.syntax(), &case.bytes()),
            });
            assert_eq!(ours, theirs, "{}", case.name());
        }
    }
}

#[test]
fn both_engines_agree_on_mutations() {
    let wanted = std::env::var("PLUGSPEC_MUTATIONS").map_or(2_000, |count| count.parse().unwrap());
    let (cases, count) = (case::all(), usize::div_ceil(wanted, plugspec::FORMATS.len()));
    for (seed, compiled) in (100..).zip(case::formats()) {
        let own = cases.iter().filter(|case| case.format == compiled && !case.is_slow());
        let seeds: Vec<Value> = own.filter_map(|case| case.value()).collect();
        let mut mutator =
            Mutator::new(seed, &serde_json::from_str(compiled.schema()).unwrap(), &seeds);
        let engines = [compiled, interpreted(compiled)];
        for seed in seeds.iter().cycle().take(count) {
            let text = compiled.syntax().write(&mutator.mutate(seed)).unwrap_or_default();
            let [ours, theirs] =
                engines.map(|format| outcome(format, format.syntax(), text.as_bytes()));
            assert_eq!(ours, theirs, "{text}");
        }
        println!("engines {:15} agree on {count} mutations", compiled.id());
    }
}
