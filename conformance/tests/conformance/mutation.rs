//! Small, plausible changes to a manifest.

use fastrand::Rng;
use plugspec_conformance::pointers;
use serde_json::{Value, json};

/// Characters at the edges of what the patterns allow.
const CHARACTERS: &str =
    "aZ09._-+/\\:@* \t\n\0\u{1c}\u{7f}\u{85}\u{a0}\u{2028}\u{3000}\u{feff}é名😀";

pub struct Mutator {
    rng: Rng,
    /// What the schema and the cases hold: each key with a value seen under it.
    members: Vec<(String, Value)>,
    values: Vec<Value>,
}

impl Mutator {
    pub fn new(seed: u64, schema: &Value, cases: &[Value]) -> Self {
        let plain = json!([
            null,
            true,
            false,
            "",
            " ",
            [],
            {},
            0,
            -1,
            1.0,
            0.5,
            1e30,
            u64::MAX,
            "..",
            "NUL"
        ]);
        let values = plain.as_array().unwrap().clone();
        let mut mutator = Self { rng: Rng::with_seed(seed), members: Vec::new(), values };
        cases.iter().for_each(|case| mutator.learn_members(case));
        mutator.learn_boundaries(schema);
        mutator
    }

    fn learn_members(&mut self, value: &Value) {
        value.as_array().into_iter().flatten().for_each(|item| self.learn_members(item));
        for (key, member) in value.as_object().into_iter().flatten() {
            self.members.push((key.clone(), member.clone()));
            self.learn_members(member);
        }
    }

    fn learn_boundaries(&mut self, schema: &Value) {
        schema.as_array().into_iter().flatten().for_each(|item| self.learn_boundaries(item));
        for (keyword, value) in schema.as_object().into_iter().flatten() {
            let around = value.as_i64().into_iter().flat_map(|limit| limit - 1..=limit + 1);
            match keyword.as_str() {
                "minimum" | "maximum" => self.values.extend(around.map(Value::from)),
                "maxLength" => {
                    self.values.extend(around.map(|length| json!("é".repeat(length as usize))))
                }
                "const" => self.values.push(value.clone()),
                _ => self.learn_boundaries(value),
            }
        }
    }

    pub fn mutate(&mut self, original: &Value) -> Value {
        let mut manifest = original.clone();
        for _ in 0..self.rng.choice([1, 1, 1, 2, 3]).unwrap() {
            let place = self.rng.choice(pointers(&manifest)).unwrap();
            self.change(manifest.pointer_mut(&place).unwrap(), place.rsplit('/').next().unwrap());
        }
        manifest
    }

    fn change(&mut self, value: &mut Value, key: &str) {
        let rng = &mut self.rng;
        match (rng.u8(..6), &mut *value) {
            (0, _) => *value = rng.choice(&self.values).unwrap().clone(),
            (1..=3, Value::Object(members)) => {
                let (key, member) = rng.choice(&self.members).unwrap().clone();
                members.insert(key, member);
            }
            (_, Value::Object(members)) => {
                rng.choice(members.keys().cloned()).and_then(|key| members.shift_remove(&key));
            }
            (1 | 2, Value::Array(items)) => items.extend(rng.choice(items.clone())),
            (3, Value::Array(items)) if !items.is_empty() => {
                drop(items.remove(rng.usize(..items.len())))
            }
            (1..=3, Value::String(text)) => {
                let at = text.floor_char_boundary(rng.usize(..=text.len()));
                let end = text.ceil_char_boundary(at + rng.usize(..2));
                let inserted =
                    rng.choice(Vec::from_iter(CHARACTERS.chars())).filter(|_| rng.u8(..4) > 0);
                text.replace_range(at..end, &String::from_iter(inserted));
            }
            _ => {
                let peers: Vec<_> = self
                    .members
                    .iter()
                    .filter(|(name, _)| name == key)
                    .map(|(_, peer)| peer)
                    .collect();
                *value = rng.choice(peers).or_else(|| rng.choice(&self.values)).unwrap().clone();
            }
        }
    }
}
