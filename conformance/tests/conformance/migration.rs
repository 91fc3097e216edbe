//! Seeded migrations of seeded files: the text, the loaded value and `compat` against a plain model.

use fastrand::Rng;
use plugspec_codegen::{Breaks, Edition, Generator, Impact, MemoryFiles};
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Reading, rewrite};
use serde_json::{Map, Value, json};

const KEYS: [&str; 4] = ["a", "b", "c", "d-e"];
pub const SYNTAXES: [Syntax; 4] = [Syntax::Jsonc, Syntax::Yaml, Syntax::Toml, Syntax::Lua];

pub struct Random(pub Rng);

impl Random {
    fn key(&mut self) -> &'static str {
        KEYS[self.0.usize(..KEYS.len())]
    }

    fn path(&mut self) -> String {
        Vec::from_iter((0..self.0.u8(1..3)).map(|_| self.key())).join("/")
    }

    fn scalar(&mut self) -> Value {
        self.0.choice([json!(1), json!(2), json!("x"), json!("two\nlines"), json!(true)]).unwrap()
    }

    pub fn object(&mut self, depth: u8) -> Value {
        let count = self.0.usize(1..4);
        self.0
            .choose_multiple(KEYS, count)
            .into_iter()
            .map(|key| (key, self.value(depth)))
            .collect()
    }

    fn value(&mut self, depth: u8) -> Value {
        match self.0.u8(..if depth == 0 { 1 } else { 5 }) {
            0 | 1 => self.scalar(),
            2 => (0..self.0.u8(1..3)).map(|_| self.object(depth - 1)).collect(),
            _ => self.object(depth - 1),
        }
    }

    fn migration(&mut self) -> Value {
        let mut migration = match self.0.u8(..5) {
            0 => json!({ "rename": self.key(), "to": self.key() }),
            1 => json!({ "move": self.path(), "to": self.path() }),
            2 => json!({ "remove": self.path() }),
            3 => json!({ "set": self.path(), "value": self.value(1) }),
            _ if self.0.bool() => json!({ "replace": self.key(), "value": self.value(1) }),
            _ => json!({ "replace": self.key(), "from": self.scalar(), "value": self.scalar() }),
        };
        match self.0.u8(..4) {
            0 => migration["in"] = self.key().into(),
            1 => migration["in"] = format!("{}/*", self.key()).into(),
            _ => {}
        }
        if let Some(keyword) =
            self.0.choice([Some("if"), Some("unless"), None, None, None]).flatten()
        {
            migration[keyword] =
                json!({ self.key(): if self.0.bool() { self.scalar() } else { Value::Null } });
        }
        migration
    }

    /// A file with a numbered comment on many of its lines, and those comments.
    pub fn file(&mut self, value: &Value, syntax: Syntax) -> String {
        let mark = match syntax {
            Syntax::Jsonc => "//",
            Syntax::Lua => "--",
            _ => "#",
        };
        let text = match syntax {
            Syntax::Jsonc | Syntax::Yaml if self.0.u8(..4) == 0 => {
                value.to_string().replace(',', ", ").replace(':', ": ")
            }
            Syntax::Toml if self.0.bool() => inline_toml(value),
            _ => syntax.write(value).unwrap(),
        };
        let lines = text.lines().enumerate().map(|(number, line)| match self.0.u8(..4) {
            _ if text.contains("\"\"\"") || line.is_empty() => format!("{line}\n"),
            0 => format!("{line} {mark} note {number}.\n"),
            1 => format!(
                "{}{mark} note {number}.\n{line}\n",
                &line[..line.len() - line.trim_start().len()]
            ),
            _ => format!("{line}\n"),
        });
        let text = String::from_iter(lines);
        if self.0.bool() { text.replace('\n', "\r\n") } else { text }
    }

    fn schema(&mut self, depth: u8) -> Value {
        let mut schema = match self.0.u8(..if depth == 0 { 3 } else { 9 }) {
            0 => return json!({}),
            1 => return json!({ "type": self.0.choice(["integer", "string"]) }),
            2 => return json!({ "const": self.scalar() }),
            3 => return json!({ "type": "array", "items": self.schema(depth - 1) }),
            _ => {
                json!({ "type": "object", "properties": { self.key(): self.schema(depth - 1), self.key(): self.schema(depth - 1) } })
            }
        };
        match self.0.u8(..6) {
            0 => schema["required"] = json!([self.key()]),
            1 => schema["additionalProperties"] = false.into(),
            2 => schema["maxProperties"] = 2.into(),
            _ => {}
        }
        schema
    }
}

fn inline_toml(root: &Value) -> String {
    fn inline(value: &Value) -> String {
        match value {
            Value::Array(items) => {
                format!("[{}]", Vec::from_iter(items.iter().map(inline)).join(", "))
            }
            Value::Object(members) => format!("{{ {} }}", entries(members).join(", ")),
            scalar => scalar.to_string(),
        }
    }
    fn entries(members: &Map<String, Value>) -> Vec<String> {
        let entry = |(key, value): (&String, &Value)| match value {
            Value::Object(inner) if key == "a" => {
                entries(inner).iter().map(|entry| format!("a.{entry}")).collect()
            }
            _ => vec![format!("{key} = {}", inline(value))],
        };
        members.iter().flat_map(entry).collect()
    }
    entries(root.as_object().unwrap()).join("\n")
}

/// What the manual says that a migration does, on serde_json's values. `None` on a conflict.
fn model(migration: &Value, mut manifest: Value) -> Option<Value> {
    let within = migration["in"].as_str().unwrap_or_default();
    let objects: Vec<&mut Value> = match within.strip_suffix("/*") {
        Some(key) => match manifest.get_mut(key) {
            Some(Value::Array(items)) => items.iter_mut().collect(),
            Some(Value::Object(members)) => members.values_mut().collect(),
            _ => Vec::new(),
        },
        None if within.is_empty() => vec![&mut manifest],
        None => Vec::from_iter(manifest.get_mut(within)),
    };
    for object in objects.into_iter().filter(|object| object.is_object()) {
        let holds = |keyword: &str| {
            Some(migration[keyword].as_object()?.iter().all(|(key, value)| object[key] == *value))
        };
        if holds("if") != Some(false) && holds("unless") != Some(true) {
            act(migration, object)?;
        }
    }
    Some(manifest)
}

fn act(migration: &Value, object: &mut Value) -> Option<()> {
    let take = |object: &mut Value, path: &str| {
        let (owner, key) =
            format!("/{path}").rsplit_once('/').map(|(a, b)| (a.to_owned(), b.to_owned()))?;
        object.pointer_mut(&owner)?.as_object_mut()?.shift_remove(&key)
    };
    let put = |object: &mut Value, path: &str, value: Value| {
        let keys = Vec::from_iter(path.split('/'));
        let (last, outer) = keys.split_last()?;
        let owner = outer.iter().try_fold(object, |owner, key| {
            Some(owner.as_object_mut()?.entry(*key).or_insert(json!({})))
        })?;
        owner.as_object_mut()?.insert((*last).to_owned(), value).is_none().then_some(())
    };
    let (action, path) = migration.as_object()?.iter().next()?;
    let (path, value) = (path.as_str()?, migration["value"].clone());
    match action.as_str() {
        "remove" => drop(take(object, path)),
        "set" if object.pointer(&format!("/{path}")).is_none() => put(object, path, value)?,
        "set" => {}
        "replace" => {
            let old = object
                .get_mut(path)
                .filter(|old| !old.is_null())
                .filter(|old| migration.get("from").is_none_or(|from| *old == from));
            old.into_iter().for_each(|old| *old = value.clone());
        }
        _ => {
            if let Some(moved) = take(object, path) {
                put(object, migration["to"].as_str()?, moved)?;
            }
        }
    }
    Some(())
}

fn generator(mut schema: Value, migrations: &[Value]) -> Generator {
    schema["x-format"] = json!({ "id": "demo", "fileName": "a.json", "unknownKeys": "ignore", "migrations": migrations });
    Generator::new("a")
        .files(MemoryFiles::new().with("a", schema.to_string()))
        .edition(Edition::Two)
}

fn migrated(migrations: &[Value], manifest: &Value) -> Option<Value> {
    migrations.iter().try_fold(manifest.clone(), |manifest, migration| model(migration, manifest))
}

/// What a manifest satisfies after a migration, if that has no condition.
fn demand_met_by(migration: &Value) -> Value {
    let (action, path) = migration.as_object().unwrap().iter().next().unwrap();
    let within = migration["in"].as_str().into_iter().flat_map(|selector| selector.split('/'));
    let mut keys = Vec::from_iter(within.chain(path.as_str().unwrap().split('/')));
    let last = keys.pop().unwrap();
    let demand = match (action.as_str(), migration.get("from")) {
        ("set", _) => json!({ "required": [last] }),
        ("replace", Some(from)) => json!({ "properties": { last: { "not": { "const": from } } } }),
        ("replace", None) => {
            json!({ "properties": { last: { "enum": [null, migration["value"]] } } })
        }
        _ => json!({ "properties": { last: false } }),
    };
    keys.iter().rfold(demand, |inner, key| match *key {
        "*" => json!({ "items": inner, "additionalProperties": inner }),
        key => json!({ "properties": { key: inner } }),
    })
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("PLUGSPEC_MUTATIONS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn a_rewritten_file_has_the_migrated_value_and_its_comments() {
    let mut rewritten = 0;
    for seed in seeds(500) {
        let mut random = Random(Rng::with_seed(seed));
        let migrations = Vec::from_iter((0..random.0.u8(1..4)).map(|_| random.migration()));
        let (format, old) =
            (generator(json!({}), &migrations).compile().unwrap(), random.object(2));
        let expected = migrated(&migrations, &old);
        let settled =
            expected.as_ref().filter(|new| migrated(&migrations, new).as_ref() == Some(new));
        for syntax in SYNTAXES {
            let text = random.file(&old, syntax);
            let story = format!("seed {seed}: {}\n{text}", json!(migrations));
            let loaded = format.load_migrating(syntax, text.as_bytes());
            assert_eq!(loaded.ok().map(|loaded| loaded.manifest), expected, "{story}");
            let new = match rewrite(format.engine(), text.as_bytes(), syntax, &[]) {
                Ok(Some(new)) => new.text,
                Ok(None) => text.clone(),
                Err(report) if settled.is_none() => {
                    assert_eq!(report.diagnostics()[0].rule.id(), "migration", "{story}");
                    continue;
                }
                Err(report) => panic!("{story}\n{report}"),
            };
            let story = format!("{story}\n{new}");
            assert_eq!(
                Some(&Reading::new(new.as_bytes(), syntax).root().to_value()),
                settled,
                "{story}"
            );
            assert!(
                !text.contains('\r') || new.matches('\n').count() == new.matches("\r\n").count(),
                "{story}"
            );
            // Only a comment inside a value that goes may go with it.
            let drops_values =
                migrations.iter().any(|one| one.get("remove").or(one.get("replace")).is_some());
            let mut comments = text
                .match_indices("note ")
                .filter_map(|(at, _)| text[at..].split_inclusive('.').next());
            let is_flat = old
                .as_object()
                .unwrap()
                .values()
                .all(|value| !value.is_array() && !value.is_object());
            assert!(
                (drops_values && !is_flat)
                    || comments.all(|comment| new.matches(comment).count() == 1),
                "{story}"
            );
            rewritten += usize::from(new != text);
        }
    }
    assert!(rewritten > 300, "only {rewritten} files were rewritten");
}

#[test]
fn what_compat_calls_migrated_arrives_valid() {
    let (mut covered, mut shown) = (0, 0);
    for seed in seeds(500) {
        let mut random = Random(Rng::with_seed(seed));
        // Each key is known, so that the policy on new keys excuses nothing.
        let mut old = random.schema(2);
        let known = Value::from_iter(KEYS.map(|key| (key, json!({ "$ref": "#/$defs/known" }))));
        old["$defs"] =
            json!({ "known": { "properties": known, "items": { "$ref": "#/$defs/known" } } });
        old["$ref"] = "#/$defs/known".into();
        let migrations = Vec::from_iter((0..random.0.u8(..4).max(1)).map(|_| random.migration()));
        let mut new = if random.0.u8(..4) == 0 { random.schema(1) } else { json!({}) };
        // In half of the trials no name is taken, so that more migrations succeed.
        if random.0.bool() {
            let first =
                migrations[0].as_object().unwrap().values().next().unwrap().as_str().unwrap();
            let (kept, value) = (first.split('/').next().unwrap(), random.schema(1));
            old["allOf"] = json!([{ "properties": { kept: value }, "additionalProperties": false, "type": "object" }]);
            new["additionalProperties"] = if random.0.bool() { value } else { random.schema(1) };
        }
        new["allOf"] = json!([demand_met_by(&migrations[0])]);
        let comparison =
            generator(new.clone(), &migrations).compare_with(&generator(old.clone(), &[])).unwrap();
        let story = format!("seed {seed}: {old}\n{new}\n{}\n{comparison:?}", json!(migrations));
        let [was_valid, is_valid] =
            [&old, &new].map(|schema| jsonschema::validator_for(schema).unwrap());
        let is_lost = |manifest: &Value| {
            was_valid.is_valid(manifest)
                && !migrated(&migrations, manifest).is_some_and(|new| is_valid.is_valid(&new))
        };
        let of_manifests = comparison
            .changes
            .iter()
            .filter(|one| one.impact != Impact::Additive && one.breaks != Some(Breaks::Programs));
        let (gone, left): (Vec<_>, Vec<_>) = of_manifests.partition(|change| change.is_migrated);
        for example in left.iter().filter_map(|change| change.example.as_ref()) {
            assert!(is_lost(&serde_json::from_str(example).unwrap()), "{example} arrives\n{story}");
            shown += 1;
        }
        if left.is_empty() && !gone.is_empty() {
            let lost = (0..300).map(|_| random.object(2)).find(is_lost);
            assert_eq!(lost, None, "{story}");
            covered += 1;
        }
    }
    assert!(covered > 20 && shown > 20, "{covered} were covered, and {shown} shown to break");
}
