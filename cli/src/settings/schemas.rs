//! Schemas that are read when the program runs.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use plugspec_codegen::{Dialect, Edition, Generator, Opened, StringFormats};

use crate::arguments::SchemaOptions;
use crate::fault::Fault;

/// The schemas that have been read, which outlast the settings that name them.
#[derive(Default)]
pub(super) struct Schemas(Mutex<Vec<Known>>);

struct Known {
    path: PathBuf,
    options: SchemaOptions,
    opened: Arc<Opened>,
}

impl Schemas {
    pub fn open(&self, path: &Path, options: &SchemaOptions) -> Result<Arc<Opened>, Fault> {
        let is_wanted = |known: &&Known| known.path == path && known.options == *options;
        if let Some(known) = self.known().iter().find(is_wanted) {
            return Ok(known.opened.clone());
        }
        let opened = Arc::new(options.generator(path).open(None)?);
        let (path, options) = (path.to_owned(), options.clone());
        self.known().push(Known { path, options, opened: opened.clone() });
        Ok(opened)
    }

    /// Drops those that pass `is_stale`, and those that nothing else uses any more.
    pub fn forget(&self, is_stale: impl Fn(&Opened) -> bool) {
        self.known()
            .retain(|known| Arc::strong_count(&known.opened) > 1 && !is_stale(&known.opened));
    }

    fn known(&self) -> MutexGuard<'_, Vec<Known>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl SchemaOptions {
    pub fn generator(&self, schema: &Path) -> Generator {
        let dialect = self.dialect.as_deref().and_then(Dialect::of_flag).unwrap_or_default();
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
