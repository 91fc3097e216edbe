//! Reads schema files and resolves references between them, without a network.

mod location;
mod meta;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Reading, nearest, render};
use serde_json::Value;
use url::Url;

pub(crate) use location::Location;
pub(crate) use meta::META_SCHEMA;

use crate::Dialect;
use crate::problem::{Error, Problem};

pub(crate) struct File {
    pub path: PathBuf,
    pub text: String,
    pub value: Value,
    pub dialect: Dialect,
}

/// The root schema, which is file 0, and every file that it reaches.
#[derive(Default)]
pub(crate) struct Sources {
    pub files: Vec<File>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// Resources and anchors, by absolute URL.
    named: BTreeMap<Url, Location>,
    bases: BTreeMap<Location, Url>,
    pub dynamic_anchors: Vec<(String, Location)>,
}

impl Sources {
    pub fn value(&self, at: &Location) -> &Value {
        self.files[at.file].value.pointer(&at.pointer).unwrap_or(&Value::Null)
    }

    /// Adds a file. What is wrong inside a readable one goes to `errors`.
    pub fn add(&mut self, path: &Path, default: Dialect) -> Result<Location, Error> {
        let unreadable = |error| Error::other(format!("cannot read `{}`: {error}", path.display()));
        let absolute = std::fs::canonicalize(path).map_err(unreadable)?;
        let url = Url::from_file_path(&absolute)
            .map_err(|()| unreadable(std::io::ErrorKind::InvalidInput.into()))?;
        if let Some(known) = self.named.get(&url) {
            return Ok(known.clone());
        }
        let bytes = std::fs::read(path).map_err(unreadable)?;
        let document =
            Reading::new(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes), Syntax::Json);
        let damage = document.damage();
        if !damage.diagnostics().is_empty() {
            return Err(Error::other(render(
                &damage,
                &path.display().to_string(),
                document.text(),
                false,
            )));
        }
        let root = Location { file: self.files.len(), pointer: String::new() };
        let value = document.root().to_value();
        let dialect = meta::dialect(&value, &root).unwrap_or_else(|problem| {
            self.errors.push(problem);
            None
        });
        let dialect = dialect.unwrap_or(default);
        self.files.push(File {
            path: path.to_owned(),
            text: document.text().to_owned(),
            value: value.clone(),
            dialect,
        });
        self.named.insert(url.clone(), root.clone());
        self.bases.insert(root.clone(), url.clone());
        if self.errors.is_empty() {
            self.errors = meta::check_standard(&value, &root, dialect);
            self.scan(&value, &root, &url);
        }
        Ok(root)
    }

    /// Registers the names in a subschema and checks its `x-` keywords.
    fn scan(&mut self, schema: &Value, at: &Location, base: &Url) {
        meta::check_extensions(schema, at, &mut self.errors, &mut self.warnings);
        let dialect = self.files[at.file].dialect;
        if meta::dialect(schema, at).is_ok_and(|inner| inner.is_some_and(|inner| inner != dialect))
        {
            let message = "a subschema cannot change the dialect";
            self.errors.push(Problem::unsupported(
                at.child("$schema"),
                message,
                "move it to a file of its own",
            ));
        }
        let mut base = base.clone();
        // Draft-07 ignores everything beside `$ref`.
        let id = schema["$id"]
            .as_str()
            .filter(|_| dialect != Dialect::Draft7 || schema.get("$ref").is_none());
        match id.map(|id| base.join(id)) {
            Some(Ok(mut url)) => {
                if url.fragment().is_none_or(str::is_empty) {
                    url.set_fragment(None);
                    base = url.clone();
                    self.bases.insert(at.clone(), url.clone());
                }
                self.named.insert(url, at.clone());
            }
            Some(Err(error)) => {
                self.errors.push(Problem::new(
                    at.child("$id"),
                    format!("this is no URI: {error}"),
                    "correct it",
                ));
            }
            None => {}
        }
        for keyword in ["$anchor", "$dynamicAnchor"] {
            let Some(name) = schema[keyword].as_str() else { continue };
            self.named.extend(base.join(&format!("#{name}")).map(|url| (url, at.clone())));
            if keyword == "$dynamicAnchor" {
                self.dynamic_anchors.push((name.to_owned(), at.clone()));
            }
        }
        for (place, subschema) in subschemas(schema, at) {
            self.scan(subschema, &place, &base);
        }
    }

    fn base(&self, at: &Location) -> &Url {
        let enclosing = self.bases.iter().filter(|(place, _)| place.contains(at));
        enclosing.map(|(_, url)| url).next_back().expect("every file has a base")
    }

    /// What the reference written at `at` names.
    pub fn resolve(&mut self, reference: &str, at: &Location) -> Result<Location, Problem> {
        let broken = |help: String| {
            Problem::new(at.clone(), format!("the reference `{reference}` leads nowhere"), help)
        };
        let mut url = self.base(at).join(reference).map_err(|error| broken(error.to_string()))?;
        let fragment =
            percent_decode_str(url.fragment().unwrap_or_default()).decode_utf8_lossy().into_owned();
        url.set_fragment(None);
        let resource = match self.named.get(&url) {
            Some(resource) => resource.clone(),
            None => self.fetch(&url, reference, at)?,
        };
        if !fragment.is_empty() && !fragment.starts_with('/') {
            let anchor = self.base(&resource).join(&format!("#{fragment}")).ok();
            let found = anchor.and_then(|anchor| self.named.get(&anchor).cloned());
            return found
                .ok_or_else(|| broken(format!("no subschema has the anchor `{fragment}`")));
        }
        let target = Location { file: resource.file, pointer: resource.pointer + &fragment };
        if matches!(self.value(&target), Value::Object(_) | Value::Bool(_)) {
            return Ok(target);
        }
        let (parent, name) = target.pointer.rsplit_once('/').unwrap_or_default();
        let siblings = self.files[target.file].value.pointer(parent).and_then(Value::as_object);
        Err(broken(
            match nearest(name, siblings.into_iter().flat_map(|map| map.keys().map(String::as_str)))
            {
                Some(meant) if meant != name => format!("did you mean `{meant}`?"),
                _ => "point it at a subschema".to_owned(),
            },
        ))
    }

    /// Finds a URL's file by where it lies relative to the referring file's own name.
    fn fetch(&mut self, url: &Url, reference: &str, at: &Location) -> Result<Location, Problem> {
        let file = &self.files[at.file];
        let own = &self.bases[&Location { file: at.file, pointer: String::new() }];
        let relative = own
            .make_relative(url)
            .map(|path| percent_decode_str(&path).decode_utf8_lossy().into_owned());
        let folder = file.path.parent().unwrap_or(Path::new(""));
        let named = |name: &str| [folder.join(name), folder.join(format!("{name}.json"))];
        let Some(path) = relative.iter().flat_map(|name| named(name)).find(|path| path.is_file())
        else {
            return Err(match url.scheme() {
                "file" => Problem::new(
                    at.clone(),
                    format!("the file of `{reference}` does not exist"),
                    "correct the path",
                ),
                _ => Problem::unsupported(
                    at.clone(),
                    format!("remote references are not supported: `{url}`"),
                    "save that schema beside this one, and refer to it by a relative path",
                ),
            });
        };
        let root = self.add(&path, file.dialect);
        let root = root.map_err(|error| {
            Problem::new(at.clone(), "this file cannot be used", error.to_string())
        })?;
        self.named.insert(url.clone(), root.clone());
        Ok(root)
    }
}

/// The subschemas directly inside `schema`.
fn subschemas<'v>(schema: &'v Value, at: &Location) -> Vec<(Location, &'v Value)> {
    let mut found = Vec::new();
    for (keyword, value) in schema.as_object().into_iter().flatten() {
        let place = at.child(keyword);
        match (keyword.as_str(), value) {
            (
                "$defs" | "definitions" | "properties" | "patternProperties" | "dependentSchemas"
                | "dependencies",
                Value::Object(map),
            ) => found.extend(map.iter().map(|(name, value)| (place.child(name), value))),
            (
                "allOf" | "anyOf" | "oneOf" | "prefixItems" | "items" | "x-warn",
                Value::Array(list),
            ) => {
                found.extend(
                    list.iter()
                        .enumerate()
                        .map(|(index, value)| (place.child(&index.to_string()), value)),
                );
            }
            (
                "items"
                | "additionalItems"
                | "unevaluatedItems"
                | "contains"
                | "additionalProperties"
                | "unevaluatedProperties"
                | "propertyNames"
                | "not"
                | "if"
                | "then"
                | "else",
                _,
            ) => found.push((place, value)),
            _ => {}
        }
    }
    found.retain(|(_, value)| value.is_object());
    found
}
