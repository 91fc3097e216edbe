//! What `compat` says of seeded edits, against values that the jsonschema crate judges on both sides.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use fastrand::Rng;
use jsonschema::Validator;
use jsonschema::canonical::Satisfiability;
use plugspec_codegen::{
    Breaks, Comparison, Edition, Generator, Impact, MemoryFiles, StringFormats, write_file,
};
use plugspec_conformance::pointers;
use serde_json::{Value, json};

use crate::peer::{STORE_URLS, peer};
use crate::random::Random;
use crate::subject::Subject;

const MOST_UNDECIDED_PERCENT: f64 = 5.0;
const RANDOM_VALUES: usize = 150;
/// How many altered copies of the values that a schema takes are tried.
const ALTERED_VALUES: usize = 100;
/// One rewrite is made for so many edits.
const EDITS_PER_REWRITE: usize = 5;

/// A schema to edit.
struct Original<'a> {
    name: String,
    schema: Value,
    /// The folder of the schemas that it may refer to.
    neighbours: Option<&'a Path>,
    values: Vec<Value>,
}

#[derive(Default)]
struct Tally {
    counts: BTreeMap<&'static str, usize>,
    faults: Vec<String>,
    slowest: (Duration, String),
}

/// `edits` edits of random schemas.
pub fn run_random(edits: usize) -> Result<()> {
    let mut tally = Tally::default();
    for seed in 0.. {
        if tally["edits"] >= edits {
            break;
        }
        let mut random = Random(Rng::with_seed(seed));
        let schema = random.root_schema();
        let values = Vec::from_iter((0..RANDOM_VALUES).map(|_| random.value(3)));
        // No edit can break a schema that takes nothing.
        let oracle = jsonschema::validator_for(&schema)?;
        if !values.iter().any(|value| oracle.is_valid(value)) {
            continue;
        }
        tally.try_out(
            &Original { name: format!("seed {seed}"), schema, neighbours: None, values },
            2,
            &mut random,
        )?;
    }
    tally.conclude()
}

/// So many edits of each of SchemaStore's schemas.
pub fn run_store(store: &Path, subjects: &[Subject], edits_each: usize) -> Result<()> {
    let (mut tally, folder) = (Tally::default(), store.join("schemas"));
    let restore = |name: &std::ffi::OsStr| -> Result<()> {
        Ok(write_file(&copy_of_store().join(name), &std::fs::read_to_string(folder.join(name))?)?)
    };
    for entry in std::fs::read_dir(&folder)? {
        restore(&entry?.file_name())?;
    }
    for (seed, subject) in subjects.iter().enumerate() {
        let schema =
            serde_json::from_slice(&std::fs::read(folder.join(format!("{}.json", subject.name)))?)?;
        let values = subject.instances.iter().map(|instance| instance.value()).collect();
        let original =
            Original { name: subject.name.clone(), schema, neighbours: Some(&folder), values };
        tally.try_out(&original, edits_each, &mut Random(Rng::with_seed(seed as u64)))?;
        restore(format!("{}.json", subject.name).as_ref())?;
    }
    tally.conclude()
}

fn copy_of_store() -> PathBuf {
    crate::scratch("compat").join("schemas")
}

impl Original<'_> {
    fn generator(&self, schema: &Value) -> Result<Generator> {
        let Some(neighbours) = self.neighbours else {
            let files = MemoryFiles::new().with("a.json", schema.to_string());
            return Ok(Generator::new("a.json").files(files).edition(Edition::Two));
        };
        // An edited schema takes its original's place in a copy of the folder.
        let folder = if *schema == self.schema { neighbours.to_owned() } else { copy_of_store() };
        let path = folder.join(format!("{}.json", self.name));
        if *schema != self.schema {
            write_file(&path, &schema.to_string())?;
        }
        // Edition 1 gives `$schema` no pass, and so has the verdicts of the standard.
        let generator = Generator::new(path).string_formats(StringFormats::Assert);
        Ok(STORE_URLS.iter().fold(generator, |so_far, url| so_far.ref_map(*url, &folder)))
    }

    fn oracle(&self, schema: &Value) -> Option<Validator> {
        peer(self.neighbours.unwrap_or(Path::new("")), &self.name.replace(' ', "-"), schema).ok()
    }
}

impl std::ops::Index<&str> for Tally {
    type Output = usize;

    fn index(&self, name: &str) -> &usize {
        self.counts.get(name).unwrap_or(&0)
    }
}

/// The worst that a comparison says of manifests.
fn verdict(comparison: &Comparison) -> Impact {
    let of_manifests =
        comparison.changes.iter().filter(|change| change.breaks != Some(Breaks::Programs));
    of_manifests.map(|change| change.impact).max().unwrap_or(Impact::Additive)
}

/// The standard gives such a schema no meaning.
fn has_endless_loop(generator: &Generator) -> bool {
    let warnings = generator.open(None).map(|opened| opened.warnings()).unwrap_or_default();
    warnings.iter().any(|file| file.to_string().contains("a reference leads back here"))
}

fn examples(comparison: &Comparison) -> Vec<Value> {
    let texts = comparison.changes.iter().filter_map(|change| change.example.as_ref());
    texts.map(|text| serde_json::from_str(text).expect("an example is JSON")).collect()
}

impl Tally {
    fn count(&mut self, name: &'static str, is_so: bool) {
        *self.counts.entry(name).or_default() += usize::from(is_so);
    }

    fn try_out(&mut self, original: &Original, edits: usize, random: &mut Random) -> Result<()> {
        let (old, Some(old_oracle)) =
            (original.generator(&original.schema)?, original.oracle(&original.schema))
        else {
            self.count("schemas that the jsonschema crate refuses", true);
            return Ok(());
        };
        let goal = self["edits"] + edits;
        for _ in 0..edits * 4 {
            let is_rewrite =
                self["rewrites"] * EDITS_PER_REWRITE < self["edits"] && random.0.bool();
            let edited = if is_rewrite {
                random.rewritten(&original.schema)
            } else {
                random.edited(&original.schema)
            };
            let Some(edited) = edited.filter(|_| self["edits"] < goal) else { continue };
            let (new, started) = (original.generator(&edited)?, Instant::now());
            let (comparison, time) = (new.compare_with(&old), started.elapsed());
            let (Ok(comparison), Some(new_oracle)) = (comparison, original.oracle(&edited)) else {
                self.count("edits left out, since they give a wrong schema", true);
                continue;
            };
            self.slowest = std::mem::take(&mut self.slowest).max((time, original.name.clone()));
            let trial = Trial { oracles: [&old_oracle, &new_oracle], comparison: &comparison };
            let fault = self.judge(original, &edited, &trial, is_rewrite, random);
            let is_excused = fault.is_some() && has_endless_loop(&new);
            self.count("edits that disagree because they make an endless loop", is_excused);
            if let Some(fault) = fault.filter(|_| !is_excused) {
                let folder = crate::scratch("compat").join(format!("fault-{}", self.faults.len()));
                write_file(&folder.join("old.json"), &format!("{:#}", original.schema))?;
                write_file(&folder.join("new.json"), &format!("{edited:#}"))?;
                self.faults.push(format!("{}: {fault}; see {}", original.name, folder.display()));
            }
        }
        Ok(())
    }

    /// What is wrong with a comparison, if anything is.
    fn judge(
        &mut self,
        original: &Original,
        edited: &Value,
        trial: &Trial,
        is_rewrite: bool,
        random: &mut Random,
    ) -> Option<String> {
        let (verdict, shown) = (verdict(trial.comparison), examples(trial.comparison));
        // Edition 2 spares this key, which no other validator can confirm.
        let needs_spared_key =
            |example: &Value| original.neighbours.is_none() && example.get("$schema").is_some();
        self.count(
            "edits with an example that needs a spared `$schema`",
            shown.iter().any(needs_spared_key),
        );
        if let Some(example) = shown.iter().find(|one| !trial.breaks(one) && !needs_spared_key(one))
        {
            return Some(format!("the example {example} is no break"));
        }
        if is_rewrite {
            self.count("rewrites", true);
            self.count("rewrites proven to keep every manifest", verdict == Impact::Additive);
            self.count(
                "rewrites that also keep every Rust item",
                trial.comparison.is_allowed_strictly(),
            );
            return (verdict == Impact::Breaking)
                .then(|| "a rewrite is called breaking".to_owned());
        }
        let taken =
            Vec::from_iter(original.values.iter().filter(|value| trial.oracles[0].is_valid(value)));
        let altered = Vec::from_iter((0..ALTERED_VALUES).filter_map(|_| random.altered(&taken)));
        let mut lost =
            Vec::from_iter(taken.into_iter().chain(&altered).filter(|value| trial.breaks(value)));
        let has_lost_any = !lost.is_empty();
        lost.retain(|value| !trial.only_uses_new_keys(value));
        let is_break = !lost.is_empty() || !shown.is_empty();
        self.count("edits", true);
        self.count("edits called additive", verdict == Impact::Additive);
        self.count(
            "edits called additive by the policy on new keys",
            verdict == Impact::Additive && has_lost_any,
        );
        self.count("edits called undecided", verdict == Impact::Undecided);
        self.count("real breaks", is_break);
        self.count("real breaks that the tried values show", !lost.is_empty());
        self.count("real breaks called undecided", is_break && verdict == Impact::Undecided);
        if let (Impact::Additive, Some(value)) = (verdict, lost.first()) {
            return Some(format!("it is called additive, but breaks {value}"));
        }
        // It has no limit on time, which real schemas would need.
        if original.neighbours.is_none() {
            let second_opinion = canonical_difference(&original.schema, edited);
            self.count(
                "edits that the crate's `canonical` leaves open",
                second_opinion == Satisfiability::Unknown,
            );
            if second_opinion == Satisfiability::Yes
                && verdict == Impact::Additive
                && trial.new_keys().is_empty()
            {
                return Some(
                    "it is called additive, but `canonical` finds a difference".to_owned(),
                );
            }
        }
        None
    }

    fn conclude(self) -> Result<()> {
        self.counts.iter().for_each(|(name, count)| println!("{count:6} {name}"));
        println!("the slowest comparison took {:.2?}, on {}", self.slowest.0, self.slowest.1);
        ensure!(self.faults.is_empty(), "{}", self.faults.join("\n"));
        let undecided =
            100.0 * self["real breaks called undecided"] as f64 / self["real breaks"] as f64;
        ensure!(
            undecided <= MOST_UNDECIDED_PERCENT,
            "{undecided:.1}% of the real breaks are undecided"
        );
        Ok(())
    }
}

fn canonical_difference(old: &Value, new: &Value) -> Satisfiability {
    let difference = || jsonschema::canonicalize(old)?.subtract(&jsonschema::canonicalize(new)?);
    difference().map_or(Satisfiability::Unknown, |difference| difference.satisfiability())
}

struct Trial<'a> {
    oracles: [&'a Validator; 2],
    comparison: &'a Comparison,
}

impl Trial<'_> {
    fn breaks(&self, value: &Value) -> bool {
        self.oracles[0].is_valid(value) && !self.oracles[1].is_valid(value)
    }

    /// The last segments of the pointers that are reported as new keys.
    fn new_keys(&self) -> Vec<&str> {
        let new = self
            .comparison
            .changes
            .iter()
            .filter(|change| change.description.ends_with("` is new"));
        let places = new.filter_map(|change| change.pointer.rsplit_once('/'));
        places.filter(|(owner, _)| owner.ends_with("/properties")).map(|(_, key)| key).collect()
    }

    /// Whether a value breaks only by what it has under new keys, where the old schema took anything.
    fn only_uses_new_keys(&self, value: &Value) -> bool {
        let (mut without, new_keys) = (value.clone(), self.new_keys());
        for place in pointers(value) {
            let Some((owner, key)) =
                place.rsplit_once('/').filter(|(_, key)| new_keys.contains(key))
            else {
                continue;
            };
            let is_taken = |probe: Value| {
                let mut tried = value.clone();
                tried.pointer_mut(&place).map(|slot| *slot = probe).is_some()
                    && self.oracles[0].is_valid(&tried)
            };
            if [json!(null), json!(1.5), json!("?"), json!([0]), json!({ "?": 0 })]
                .into_iter()
                .all(is_taken)
            {
                without
                    .pointer_mut(owner)
                    .and_then(Value::as_object_mut)
                    .map(|members| members.shift_remove(key));
            }
        }
        without != *value && !self.breaks(&without)
    }
}

impl Random {
    /// One of some values, with one part changed, added or taken away.
    fn altered(&mut self, values: &[&Value]) -> Option<Value> {
        let mut value = (*self.0.choice(values)?).clone();
        let place = self.0.choice(pointers(&value))?;
        let part = value.pointer_mut(&place)?;
        match (self.0.u8(..3), &mut *part) {
            (0, Value::Object(members)) => {
                drop(members.insert(self.key().to_owned(), self.value(1)))
            }
            (1, Value::Object(members)) => {
                drop(members.shift_remove(&self.0.choice(Vec::from_iter(members.keys().cloned()))?))
            }
            (0, Value::Array(items)) => {
                items.push(self.0.choice(items.clone()).unwrap_or(self.value(1)))
            }
            (1, Value::Array(items)) => drop(items.pop()),
            _ => *part = self.value(1),
        }
        Some(value)
    }
}

#[test]
fn a_sample_of_edits_is_judged_truly() {
    run_random(300).unwrap();
}
