//! The `x-` keywords as data. The meta-schema has checked their shape and describes each field.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::selector::Selector;

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(crate) struct Extensions {
    #[serde(rename = "x-rule")]
    pub rule: Option<Rule>,
    #[serde(rename = "x-retired")]
    pub retired: Option<String>,
    #[serde(rename = "x-default-from")]
    pub default_from: Option<String>,
    #[serde(rename = "x-alias-of")]
    pub alias_of: Option<String>,
    #[serde(rename = "x-facts")]
    pub facts: Map<String, Value>,
    #[serde(rename = "x-max-utf16-length")]
    pub max_utf16_length: Option<usize>,
    #[serde(rename = "x-json")]
    pub json: Option<Json>,
    #[serde(rename = "x-path")]
    pub path: Option<Path>,
    #[serde(rename = "x-unique")]
    pub unique: Option<Unique>,
    #[serde(rename = "x-reference")]
    pub reference: Option<Reference>,
    #[serde(rename = "x-compare")]
    pub compare: Option<Compare>,
    #[serde(rename = "x-mentions")]
    pub mentions: Option<Mentions>,
    #[serde(rename = "x-component")]
    pub component: Option<Component>,
    #[serde(rename = "x-same-as")]
    pub same_as: Option<SameAs>,
    #[serde(rename = "x-catalog")]
    pub catalog: Option<Catalog>,
}

/// The keywords that assert something, which therefore cannot stand where nothing is reported.
pub(crate) const ASSERTIONS: [&str; 12] = [
    "x-warn",
    "x-retired",
    "x-max-utf16-length",
    "x-json",
    "x-path",
    "x-unique",
    "x-reference",
    "x-compare",
    "x-mentions",
    "x-component",
    "x-same-as",
    "x-catalog",
];

#[derive(Clone, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Rule {
    pub id: String,
    pub message: String,
    pub help: String,
    pub origin: String,
    #[serde(default)]
    pub error_in_package: bool,
    pub fix: Option<Fix>,
}

#[derive(Clone, PartialEq, Deserialize)]
pub(crate) struct Fix {
    pub normalize: Vec<String>,
    pub safe: bool,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Json {
    pub max_depth: Option<usize>,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Path {
    pub kind: Option<String>,
    pub parent: Option<String>,
    pub presence: Option<String>,
    pub max_bytes: Option<u64>,
    #[serde(default)]
    pub suffixes: Vec<String>,
}

#[derive(Clone, Deserialize)]
pub(crate) struct Unique {
    pub each: Selector,
    pub by: Option<Vec<Column>>,
}

#[derive(Clone, Deserialize)]
#[serde(untagged)]
pub(crate) enum Column {
    Key(String),
    Full {
        key: Option<String>,
        fallback: Option<String>,
        #[serde(default)]
        normalize: Vec<String>,
    },
}

#[derive(Clone, Deserialize)]
pub(crate) struct Reference {
    pub from: Selector,
    pub within: Option<Within>,
    pub to: Option<Selector>,
    #[serde(default)]
    pub values: Vec<String>,
    #[serde(default)]
    pub map: Map<String, Value>,
    #[serde(default)]
    pub normalize: Vec<String>,
}

#[derive(Clone, Deserialize)]
pub(crate) struct Within {
    pub among: Selector,
    pub by: String,
    pub named: Selector,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Compare {
    pub value: Selector,
    pub at_least: Option<Operand>,
    pub at_most: Option<Operand>,
    #[serde(rename = "as")]
    pub order: Option<String>,
}

#[derive(Clone, Deserialize)]
#[serde(untagged)]
pub(crate) enum Operand {
    Field(Selector),
    Constant { r#const: Value },
}

#[derive(Clone, Deserialize)]
pub(crate) struct Mentions {
    pub values: Selector,
    pub implied: Option<String>,
    pub scripts: Vec<Script>,
    pub extensions: Vec<String>,
    pub names: Map<String, Value>,
    #[serde(default)]
    pub undeclared: bool,
}

#[derive(Clone, Deserialize)]
pub(crate) struct Script {
    pub path: Option<Selector>,
    pub default: Option<String>,
}

#[derive(Clone, Deserialize)]
pub(crate) struct Component {
    pub path: Selector,
    pub world: Selector,
    pub package: String,
    pub exports: Map<String, Value>,
}

#[derive(Clone, Deserialize)]
pub(crate) struct SameAs {
    pub file: String,
    pub value: Selector,
}

#[derive(Clone, Deserialize)]
pub(crate) struct Catalog {
    pub files: Selector,
    pub default: Selector,
    pub references: Vec<Selector>,
    pub prefix: String,
}

/// `x-format`, with the meta-schema's defaults filled in.
#[derive(Clone, Default)]
pub(crate) struct Facts(Value);

impl Facts {
    /// A schema without `x-format` is a format named `fallback_id` that warns of nothing.
    pub fn new(stated: Option<&Value>, fallback_id: &str) -> Self {
        let plain = || {
            serde_json::json!({
                "id": fallback_id,
                "fileName": "manifest.json",
                "unknownKeys": "ignore",
            })
        };
        let mut facts = stated.cloned().unwrap_or_else(plain);
        let meta: Value = serde_json::from_str(crate::load::META_SCHEMA).unwrap_or_default();
        fill_defaults(&mut facts, &meta["properties"]["x-format"]);
        Self(facts)
    }

    pub fn get(&self, pointer: &str) -> &Value {
        self.0.pointer(pointer).unwrap_or(&Value::Null)
    }

    pub fn text(&self, pointer: &str) -> &str {
        self.get(pointer).as_str().unwrap_or_default()
    }

    pub fn flag(&self, pointer: &str) -> bool {
        self.get(pointer) == true
    }

    pub fn id(&self) -> &str {
        self.text("/id")
    }

    pub fn host(&self) -> &str {
        self.get("/host").as_str().unwrap_or(self.id())
    }

    pub fn is_lua(&self) -> bool {
        self.text("/syntax") == "lua"
    }
}

fn fill_defaults(value: &mut Value, schema: &Value) {
    for (key, property) in schema["properties"].as_object().into_iter().flatten() {
        if property.get("properties").is_some() {
            fill_defaults(&mut value[key], property);
        } else if let (None, Some(default)) = (value.get(key), property.get("default")) {
            value[key] = default.clone();
        }
    }
}
