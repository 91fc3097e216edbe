//! Seeded schemas in which keywords meet as no author would have them, with values to judge.
//!
//! The verdicts are the jsonschema crate's. Keys and constants come from small sets, so that values
//! often fit and subschemas often say the same.

use anyhow::Result;
use fastrand::Rng;
use plugspec_codegen::{Edition, Generator, MemoryFiles};
use plugspec_runtime::Syntax;
use serde_json::{Map, Value, json};

use crate::subject::{Instance, Subject};

const KEYS: [&str; 5] = ["a", "b", "type", "self", "a-b"];
const TYPES: [&str; 7] = ["object", "array", "string", "number", "integer", "boolean", "null"];
const PATTERNS: [&str; 5] = ["^a", "b$", "", "^[a-z]+$", "(?<!a)b"];
const VALUES_PER_SCHEMA: usize = 12;

/// What the seeds never make, and names, numbers and prose that a lint might take amiss.
const PROVOKING: &str = include_str!("provoking.json");

/// The schemas of the seeds below `count`. Those of odd seeds are in edition 1.
pub fn subjects(count: u64) -> Result<Vec<Subject>> {
    (0..count).map(subject).collect()
}

fn subject(seed: u64) -> Result<Subject> {
    let mut random = Random(Rng::with_seed(seed));
    let schema = match seed {
        0..4 => random.with_definitions(serde_json::from_str(PROVOKING)?),
        _ => random.root_schema(),
    };
    let oracle = jsonschema::validator_for(&schema)?;
    let instance = |_| {
        let value = random.value(2);
        Instance {
            name: value.to_string(),
            bytes: value.to_string().into_bytes(),
            syntax: Syntax::Json,
            is_valid: oracle.is_valid(&value),
        }
    };
    let edition = if seed.is_multiple_of(2) { Edition::Two } else { Edition::One };
    let files = MemoryFiles::new().with("a.json", schema.to_string());
    Ok(Subject {
        name: format!("seed {seed}, {schema}"),
        generator: Generator::new("a.json").files(files).edition(edition),
        instances: (0..VALUES_PER_SCHEMA).map(instance).collect(),
    })
}

pub struct Random(pub Rng);

impl Random {
    pub fn root_schema(&mut self) -> Value {
        let keywords = self.keywords(3, &["#/$defs/shared"]);
        self.with_definitions(keywords.into())
    }

    fn with_definitions(&mut self, mut schema: Value) -> Value {
        schema["$defs"] = json!({ "shared": self.schema(2, &[]) });
        schema
    }

    pub fn key(&mut self) -> &'static str {
        self.one(&KEYS)
    }

    pub fn type_name(&mut self) -> &'static str {
        self.one(&TYPES)
    }

    pub fn one<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.0.usize(..all.len())]
    }

    /// One to three, each once.
    fn some(&mut self, all: &[&'static str]) -> Vec<&'static str> {
        let count = self.0.usize(1..4);
        self.0.choose_multiple(all.iter().copied(), count)
    }

    pub fn value(&mut self, depth: u8) -> Value {
        match self.0.u8(..if depth == 0 { 5 } else { 10 }) {
            0 => self.one(&[Some(true), Some(false), None]).into(),
            1 => self.0.i8(-1..4).into(),
            2 => self.one(&[0.5, 2.5]).into(),
            3 | 4 => self.one(&["", "a", "b", "ab", "a-b"]).into(),
            5 | 6 => (0..self.0.u8(..4)).map(|_| self.value(depth - 1)).collect(),
            _ => self.some(&KEYS).into_iter().map(|key| (key, self.value(depth - 1))).collect(),
        }
    }

    /// `targets` are what it may refer to without making a loop.
    pub fn schema(&mut self, depth: u8, targets: &[&str]) -> Value {
        match self.0.u8(..12) {
            0 => self.0.bool().into(),
            1 => json!({}),
            2 | 3 => json!({ "type": self.one(&TYPES) }),
            _ => self.keywords(depth, targets).into(),
        }
    }

    /// The schema of a member or an item, which may refer to anything.
    fn child(&mut self, depth: u8) -> Value {
        self.schema(depth, &["#", "#/$defs/shared"])
    }

    fn keywords(&mut self, depth: u8, targets: &[&str]) -> Map<String, Value> {
        let mut keywords = Map::new();
        for _ in 0..self.0.u8(1..5) {
            let (keyword, value) = match self.0.u8(..8) {
                0 if !targets.is_empty() => ("$ref", self.one(targets).into()),
                0..5 if depth > 0 => self.applicator(depth - 1, targets),
                _ => self.assertion(),
            };
            keywords.insert(keyword.to_owned(), value);
        }
        // A default that makes its object invalid is the schema's mistake.
        if keywords.len() == 1 && keywords.get("type") == Some(&json!("integer")) {
            keywords.insert("default".to_owned(), 1.into());
        }
        keywords
    }

    pub fn assertion(&mut self) -> (&'static str, Value) {
        const COUNTS: [&str; 8] = [
            "minLength",
            "maxLength",
            "minItems",
            "maxItems",
            "minProperties",
            "maxProperties",
            "minContains",
            "maxContains",
        ];
        const BOUNDS: [&str; 5] =
            ["minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"];
        match self.0.u8(..13) {
            0..3 => ("type", self.one(&TYPES).into()),
            3 => ("type", self.some(&TYPES).into()),
            4 => ("const", self.value(1)),
            5 => ("enum", self.some(&KEYS).into()),
            6 => ("enum", json!([self.value(0), [self.value(0)], 7])),
            7 => (self.one(&COUNTS), self.0.u8(..3).into()),
            8 => (self.one(&BOUNDS), self.one(&[0.5, 1.0, 2.0]).into()),
            9 => ("pattern", self.one(&PATTERNS).into()),
            10 => ("required", self.some(&KEYS).into()),
            11 => ("dependentRequired", json!({ self.one(&KEYS): self.some(&KEYS) })),
            _ => ("uniqueItems", true.into()),
        }
    }

    pub fn applicator(&mut self, depth: u8, targets: &[&str]) -> (&'static str, Value) {
        const OF_CHILDREN: [&str; 7] = [
            "items",
            "items",
            "contains",
            "additionalProperties",
            "propertyNames",
            "unevaluatedItems",
            "unevaluatedProperties",
        ];
        let count = self.0.u8(1..4);
        match self.0.u8(..15) {
            0..3 => {
                let keys = self.some(&KEYS).into_iter();
                ("properties", keys.map(|key| (key, self.child(depth))).collect())
            }
            3 => ("patternProperties", json!({ self.one(&PATTERNS): self.child(depth) })),
            4 => ("prefixItems", (0..count).map(|_| self.child(depth)).collect()),
            5..8 => (self.one(&OF_CHILDREN), self.child(depth)),
            8..11 => {
                let keyword = self.one(&["anyOf", "oneOf", "allOf"]);
                (keyword, (0..count).map(|_| self.schema(depth, targets)).collect())
            }
            11 => {
                let branch = |tag| {
                    let properties = json!({ "type": { "const": tag }, "a": self.child(depth) });
                    json!({ "type": "object", "required": ["type"], "properties": properties })
                };
                ("oneOf", json!(["a", "b"].map(branch)))
            }
            12 => ("dependentSchemas", json!({ self.one(&KEYS): self.schema(depth, targets) })),
            13 => {
                let [test, then, otherwise] = [(); 3].map(|()| self.schema(depth, targets));
                ("allOf", json!([{ "if": test, "then": then, "else": otherwise }]))
            }
            _ => ("not", self.schema(depth, targets)),
        }
    }
}
