//! Schemas that are read when the program runs.

use std::path::Path;
use std::sync::Arc;

use plugspec_codegen::{Dialect, Edition, Error, FileProblems, Generator, Opened, StringFormats};
use plugspec_host::FileReport;

use crate::arguments::SchemaOptions;

/// What is wrong with a schema or with `plugspec.toml`. Every file that needs it gets the same.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    /// Empty if there is no place to show.
    pub files: Arc<[FileReport]>,
    pub message: String,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Fault {}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { files: reports(error.files().to_vec()).into(), message: error.to_string() }
    }
}

pub(crate) fn reports(problems: Vec<FileProblems>) -> Vec<FileReport> {
    problems.into_iter().map(|one| FileReport::new(one.path, None, one.report, one.text)).collect()
}

impl SchemaOptions {
    pub fn generator(&self, schema: &Path) -> Generator {
        let dialect = match self.dialect.as_deref() {
            Some("draft4") => Dialect::Draft4,
            Some("draft6") => Dialect::Draft6,
            Some("draft7") => Dialect::Draft7,
            Some("2019-09") => Dialect::Draft2019_09,
            _ => Dialect::Draft2020_12,
        };
        let edition = if self.edition == Some(1) { Edition::One } else { Edition::Two };
        let generator = Generator::new(schema).dialect(dialect).edition(edition);
        let generator = match self.string_formats.as_deref() {
            Some("assert") => generator.string_formats(StringFormats::Assert),
            Some(_) => generator.string_formats(StringFormats::Ignore),
            None => generator,
        };
        self.ref_map
            .iter()
            .fold(generator, |generator, (prefix, folder)| generator.ref_map(prefix, folder))
    }

    pub fn open(&self, schema: &Path) -> Result<Opened, Fault> {
        Ok(self.generator(schema).open(None)?)
    }

    /// These options, with `others` for what they leave open.
    pub fn or(self, others: Self) -> Self {
        Self {
            ref_map: [self.ref_map, others.ref_map].concat(),
            dialect: self.dialect.or(others.dialect),
            string_formats: self.string_formats.or(others.string_formats),
            edition: self.edition.or(others.edition),
        }
    }
}
