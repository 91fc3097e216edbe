//! Holds both engines to the known verdicts, and to each other.

use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, ensure};
use plugspec_codegen::Generated;
use plugspec_conformance::{assert_round_trip, same};
use plugspec_runtime::Format;
use serde_json::{Value, json};

use crate::subject::{Instance, Subject};
use crate::{compiled, shortfalls};

/// Generates every subject and runs it in the interpreter. One in `compile_every` also runs as
/// compiled Rust, or none for 0. Returns what was generated.
pub fn run<'s>(
    run: &str,
    subjects: &'s [Subject],
    compile_every: usize,
) -> Result<Vec<(&'s Subject, Generated)>> {
    let (mut faults, mut passed) = (Vec::new(), 0);
    let (mut generated, mut formats) = (Vec::new(), Vec::new());
    for subject in subjects {
        let generator = subject.generator.clone().id("format");
        match catch_unwind(|| {
            generator.load().and_then(|format| Ok((format, generator.generate()?)))
        }) {
            Ok(Ok((format, code))) => {
                for instance in &subject.instances {
                    match fault(format, instance) {
                        Some(why) => {
                            faults.push((format!("{}: {}", subject.name, instance.name), why))
                        }
                        None => passed += 1,
                    }
                }
                formats.push(format);
                generated.push((subject, code));
            }
            Ok(Err(error)) => faults.push((subject.name.clone(), format!("refused: {error}"))),
            Err(_) => faults.push((subject.name.clone(), "the generator panicked".to_owned())),
        }
    }
    let total: usize = subjects.iter().map(|subject| subject.instances.len()).sum();
    println!(
        "{run}: {} of {} schemas generated; {passed} of {total} files pass",
        generated.len(),
        subjects.len()
    );
    ensure!(passed > 0, "found nothing to run");
    let comparison = shortfalls::compare(run, &faults, |_| true);
    if compile_every > 0 {
        let sample = generated.iter().zip(formats).step_by(compile_every);
        let sample =
            Vec::from_iter(sample.map(|((subject, code), format)| (*subject, code, format)));
        engines_agree(run, &sample)?;
    }
    comparison.map(|()| generated)
}

fn fault(format: &'static Format, instance: &Instance) -> Option<String> {
    let Instance { syntax, bytes, is_valid, .. } = instance;
    let report = format.check_as(*syntax, bytes);
    if report.is_valid() != *is_valid {
        return Some(format!("wrong verdict\n{report}"));
    }
    let round_trip = AssertUnwindSafe(|| assert_round_trip(format, *syntax, bytes));
    (*is_valid && catch_unwind(round_trip).is_err()).then(|| "no round trip".to_owned())
}

fn engines_agree(run: &str, sample: &[(&Subject, &Generated, &'static Format)]) -> Result<()> {
    let modules = Vec::from_iter(sample.iter().map(|(subject, code, _)| (*subject, *code)));
    let mut outcomes = compiled::outcomes(run, &modules)?.into_iter();
    let mut differences = 0;
    for (subject, _, format) in sample {
        for instance in &subject.instances {
            let (compiled, interpreted) =
                (outcomes.next().unwrap_or_default(), outcome(format, instance));
            if !same(&compiled, &interpreted) {
                println!(
                    "differ: {}: {}\n  {compiled}\n  {interpreted}",
                    subject.name, instance.name
                );
                differences += 1;
            }
        }
    }
    println!("{run}: {} schemas compiled; {differences} outcomes differ", sample.len());
    ensure!(differences == 0, "the engines disagree");
    Ok(())
}

/// What the program of [`compiled`] prints for an instance.
fn outcome(format: &'static Format, instance: &Instance) -> Value {
    match format.load_as(instance.syntax, &instance.bytes) {
        Ok(loaded) => json!([loaded.warnings.to_string(), loaded.manifest]),
        Err(report) => json!([report.to_string()]),
    }
}
