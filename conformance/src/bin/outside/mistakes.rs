//! One seeded mistake in a valid file must give one error, at its place, that is true.

use std::path::Path;

use anyhow::{Result, ensure};
use fastrand::Rng;
use jsonschema::Validator;
use plugspec_codegen::write_file;
use plugspec_runtime::{Diagnostic, Severity, Syntax};
use serde_json::{Value, json};

use crate::peer::store_peer;
use crate::subject::Subject;

const TRIES_PER_FILE: usize = 12;
const LEAST_PERCENT: f64 = 95.0;

pub fn run(store: &Path, subjects: &[Subject]) -> Result<()> {
    let mut rng = Rng::with_seed(1);
    let (mut total, mut ours, mut theirs, mut untrue) = (0_u32, 0, 0, 0);
    let mut listing = String::new();
    for subject in subjects {
        let (format, peer) = (subject.generator.load()?, store_peer(store, &subject.name)?);
        for instance in subject.instances.iter().filter(|instance| instance.is_valid) {
            let original = instance.value();
            let tries = (0..TRIES_PER_FILE).filter_map(|_| Mistake::seed(&original, &mut rng));
            for mistake in tries.filter(|mistake| !peer.is_valid(&mistake.manifest)) {
                let report = format.check_as(Syntax::Json, mistake.manifest.to_string().as_bytes());
                let errors =
                    report.diagnostics().iter().filter(|one| one.severity == Severity::Error);
                let errors = Vec::from_iter(errors);
                let is_exact = mistake.is_pinned(errors.iter().map(|one| one.pointer.clone()));
                let is_false = errors.iter().any(|one| mistake.is_false(one, &original, &peer));
                let peer_errors = peer.iter_errors(&mistake.manifest);
                theirs += u32::from(
                    mistake.is_pinned(peer_errors.map(|one| one.instance_path().to_string())),
                );
                (total, ours, untrue) =
                    (total + 1, ours + u32::from(is_exact), untrue + u32::from(is_false));

                let mark = if is_false {
                    "false"
                } else if is_exact {
                    "exact"
                } else {
                    "loose"
                };
                listing += &format!(
                    "{mark}\t{}/{}\t{} {}",
                    subject.name, instance.name, mistake.kind, mistake.place
                );
                for error in errors {
                    listing += &format!("\t{}: {} ({})", error.pointer, error.message, error.help);
                }
                listing.push('\n');
            }
        }
    }
    let path = crate::scratch("mistakes.tsv");
    write_file(&path, &listing)?;
    let percent = |count| 100.0 * f64::from(count) / f64::from(total);
    println!("{total} seeded mistakes, listed in `{}`", path.display());
    println!(
        "one error at its place: plugspec {:.1}%, jsonschema {:.1}%",
        percent(ours),
        percent(theirs)
    );
    ensure!(untrue == 0, "{untrue} mistakes get a false message");
    ensure!(percent(ours) >= LEAST_PERCENT, "that is under {LEAST_PERCENT}%");
    Ok(())
}

struct Mistake {
    kind: &'static str,
    /// The pointer of the changed value, in the original.
    place: String,
    manifest: Value,
}

impl Mistake {
    fn seed(original: &Value, rng: &mut Rng) -> Option<Self> {
        let place = rng.choice(plugspec_conformance::pointers(original))?;
        let (parent, last) = place.rsplit_once('/')?;
        let key = last.replace("~1", "/").replace("~0", "~");
        let mut manifest = original.clone();
        let kind = rng.choice(["retyped", "misspelt value", "misspelt key", "removed"])?;
        match kind {
            "retyped" => {
                let value = manifest.pointer_mut(&place)?;
                *value = if value.is_string() {
                    rng.choice([json!(7), json!(true)])?
                } else {
                    json!("text")
                };
            }
            "misspelt value" => {
                let value = manifest.pointer_mut(&place)?;
                *value = misspelt(value.as_str()?, rng)?.into();
            }
            _ => {
                let members = manifest.pointer_mut(parent)?.as_object_mut()?;
                let value = members.shift_remove(&key)?;
                if kind == "misspelt key" {
                    members.insert(misspelt(&key, rng)?, value);
                }
            }
        }
        Some(Self { kind, place, manifest })
    }

    /// Whether there is one error, at the changed value, its parent or a sibling.
    fn is_pinned(&self, pointers: impl Iterator<Item = String>) -> bool {
        let [pointer] = &Vec::from_iter(pointers)[..] else { return false };
        pointer == parent(&self.place) || parent(pointer) == parent(&self.place)
    }

    /// Whether an error forbids a type or a value that the peer accepts in that place.
    fn is_false(&self, error: &Diagnostic, original: &Value, peer: &Validator) -> bool {
        let Some(found) = self.manifest.pointer(&error.pointer).filter(|_| !error.at_key) else {
            return false;
        };
        let is_accepted_with = |value: Value| {
            let mut probe = self.manifest.clone();
            probe.pointer_mut(&error.pointer).map(|slot| *slot = value).is_some()
                && peer.is_valid(&probe)
        };
        let before = original.pointer(&error.pointer).cloned();
        match error.rule.id() {
            "type" => {
                let probes =
                    [json!(""), json!("1"), json!(0), json!(1), json!(false), json!([]), json!({})];
                let has_its_type =
                    |probe: &Value| std::mem::discriminant(probe) == std::mem::discriminant(found);
                probes.into_iter().chain(before).filter(has_its_type).any(is_accepted_with)
            }
            "enum" => before.is_some_and(|before| {
                let text = format!("{} {}", error.message, error.help);
                let is_cut_short = text.contains(" more") || text.contains(" others");
                let is_left_out = before.as_str().is_some_and(|value| !text.contains(value));
                is_left_out
                    && !is_cut_short
                    && lists_only_values(&error.message)
                    && is_accepted_with(before)
            }),
            _ => false,
        }
    }
}

/// Whether what a message allows is nothing but quoted values.
fn lists_only_values(message: &str) -> bool {
    let allowed = message.split(" must be ").nth(1).and_then(|rest| rest.split(", found").next());
    let between_quotes = allowed.unwrap_or("?").split('`').step_by(2);
    between_quotes
        .flat_map(|text| text.split([' ', ',']))
        .all(|word| word.is_empty() || word == "or")
}

fn parent(pointer: &str) -> &str {
    pointer.rsplit_once('/').map_or("", |(parent, _)| parent)
}

/// `word` with one letter doubled.
fn misspelt(word: &str, rng: &mut Rng) -> Option<String> {
    let (at, letter) = rng.choice(Vec::from_iter(word.char_indices()))?;
    Some(format!("{}{letter}{}", &word[..at], &word[at..]))
}
