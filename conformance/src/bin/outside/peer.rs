//! The jsonschema crate's validator for a schema that may refer to SchemaStore's.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use jsonschema::{Retrieve, Uri, Validator};
use serde_json::Value;

/// The addresses that SchemaStore's `schemas/` stands for.
pub const STORE_URLS: [&str; 2] = ["https://json.schemastore.org/", "https://www.schemastore.org/"];

/// `schema` stands for the one called `name` in the folder `schemas`.
pub fn peer(schemas: &Path, name: &str, schema: &Value) -> Result<Validator> {
    let options = jsonschema::options().with_base_uri(format!("{}{name}.json", STORE_URLS[0]));
    let options = options.with_retriever(Schemas(schemas.to_owned())).should_validate_formats(true);
    options.build(schema).map_err(|error| anyhow!("jsonschema refuses `{name}`: {error}"))
}

pub fn store_peer(store: &Path, name: &str) -> Result<Validator> {
    let schemas = store.join("schemas");
    peer(&schemas, name, &serde_json::from_slice(&fs::read(schemas.join(format!("{name}.json")))?)?)
}

struct Schemas(PathBuf);

impl Retrieve for Schemas {
    fn retrieve(&self, url: &Uri<String>) -> Result<Value, Box<dyn Error + Send + Sync>> {
        let name = STORE_URLS.iter().find_map(|prefix| url.as_str().strip_prefix(prefix));
        let path = self.0.join(name.ok_or("it is not in the store")?);
        let bytes = fs::read(&path).or_else(|_| fs::read(path.with_added_extension("json")))?;
        Ok(serde_json::from_slice(&bytes)?)
    }
}
