//! Selectors such as `components/*[type=wasm]/id`, and whether a schema has what they name.

use plugspec_runtime::internal::nearest;
use serde::Deserialize;

use super::{Id, Model, ROOT};

#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Selector(pub Vec<Step>);

#[derive(Clone, PartialEq)]
pub(crate) enum Step {
    Root,
    Key(String),
    Each,
    EachKey,
    Where { key: String, text: String, equal: bool },
}

impl TryFrom<String> for Selector {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let malformed = || format!("`{text}` is not a selector such as `items/*[type=link]/id`");
        let mut steps = Vec::from_iter(text.starts_with('/').then_some(Step::Root));
        for segment in text.strip_prefix('/').unwrap_or(&text).split('/') {
            let (name, filter) =
                segment.split_once('[').map_or((segment, None), |(name, rest)| (name, Some(rest)));
            match name {
                "" if filter.is_none() => return Err(malformed()),
                "" | "." => {}
                "*" => steps.push(Step::Each),
                "@key" => steps.push(Step::EachKey),
                _ => steps.push(Step::Key(name.to_owned())),
            }
            if let Some(filter) = filter {
                let (key, text) = filter
                    .strip_suffix(']')
                    .and_then(|filter| filter.split_once('='))
                    .ok_or_else(malformed)?;
                let equal = !key.ends_with('!');
                steps.push(Step::Where {
                    key: key.trim_end_matches('!').to_owned(),
                    text: text.to_owned(),
                    equal,
                });
            }
        }
        Ok(Self(steps))
    }
}

impl Selector {
    /// A key that the selector names and that looks like a misspelling, with the likely one.
    pub fn misspelling(&self, model: &Model, start: &[Id]) -> Option<(String, String)> {
        let mut current = start.to_vec();
        for step in &self.0 {
            let schemas: Vec<_> =
                current.iter().flat_map(|id| model.family(*id)).map(|id| &model[id]).collect();
            current = match step {
                Step::Root => vec![ROOT],
                Step::Where { .. } => continue,
                Step::EachKey => return None,
                Step::Each => schemas.iter().flat_map(|schema| schema.children()).collect(),
                Step::Key(name) => {
                    let found: Vec<_> =
                        schemas.iter().filter_map(|schema| schema.property(name)).collect();
                    if found.is_empty() {
                        let known = schemas
                            .iter()
                            .flat_map(|schema| &schema.properties)
                            .map(|(key, _)| key.as_str());
                        return nearest(name, known).map(|meant| (name.clone(), meant.to_owned()));
                    }
                    found
                }
            };
        }
        None
    }
}
