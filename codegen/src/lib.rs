//! Compiles a JSON Schema into Rust types, a validator, editor files and a reference page.
//!
//! In a build script's `main`:
//!
//! ```no_run
//! plugspec_codegen::Generator::new("manifest.schema.json").build()?;
//! # Ok::<(), plugspec_codegen::Error>(())
//! ```
//!
//! That writes `ID.rs` into `OUT_DIR`. It holds one module, named after the format's id, which
//! needs the `plugspec-runtime` crate:
//!
//! ```text
//! include!(concat!(env!("OUT_DIR"), "/ID.rs"));
//! ```

mod audit;
mod compat;
mod emit;
mod generated;
mod load;
mod model;
mod names;
mod problem;
mod shape;

use std::path::{Path, PathBuf};

pub use compat::{Change, Comparison, Impact};
pub use generated::Generated;
pub use problem::Error;

use load::Sources;
use model::Model;

/// A version of JSON Schema.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Draft 2020-12.
    #[default]
    Draft2020_12,
    /// Draft-07.
    Draft7,
}

/// What to generate, and from which schema.
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    schema: PathBuf,
    dialect: Dialect,
    id: Option<String>,
    editor_files: Option<PathBuf>,
    docs: Option<PathBuf>,
}

impl Generator {
    /// Starts from a root schema. The files that it refers to are found beside it.
    pub fn new(schema: impl AsRef<Path>) -> Self {
        Self {
            schema: schema.as_ref().to_owned(),
            dialect: Dialect::default(),
            id: None,
            editor_files: None,
            docs: None,
        }
    }

    /// The dialect of a schema without `$schema`.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect, ..self }
    }

    /// The id of a schema without `x-format`. By default, its file name up to the first dot.
    pub fn id(self, id: &str) -> Self {
        Self { id: Some(id.to_owned()), ..self }
    }

    /// Has [`Self::build`] also write the editor schema and the declarations into a folder.
    pub fn editor_files(self, folder: impl AsRef<Path>) -> Self {
        Self { editor_files: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Has [`Self::build`] also write the reference page, `ID.md`, into a folder.
    pub fn docs(self, folder: impl AsRef<Path>) -> Self {
        Self { docs: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Generates everything in memory.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or the schema is wrong or cannot be honoured.
    pub fn generate(&self) -> Result<Generated, Error> {
        Generated::from_model(&self.model()?)
    }

    /// Generates from a build script: writes the files, and tells Cargo what was read.
    ///
    /// # Errors
    ///
    /// As [`Self::generate`]; also if `OUT_DIR` is not set or a file cannot be written.
    pub fn build(&self) -> Result<(), Error> {
        let out = std::env::var_os("OUT_DIR").ok_or_else(|| {
            Error::other("`OUT_DIR` is not set: call `build` from a build script")
        })?;
        let generated = self.generate()?;
        generated
            .inputs()
            .iter()
            .for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
        generated
            .warnings()
            .iter()
            .flat_map(|warning| warning.trim_end().lines())
            .for_each(|line| println!("cargo::warning={line}"));
        write_file(&Path::new(&out).join(format!("{}.rs", generated.id())), &generated.rust())?;
        if let Some(folder) = &self.editor_files {
            generated
                .editor_files()
                .iter()
                .try_for_each(|(name, text)| write_file(&folder.join(name), text))?;
        }
        self.docs.iter().try_for_each(|folder| {
            write_file(&folder.join(format!("{}.md", generated.id())), generated.reference())
        })
    }

    /// Sorts the differences between an `older` schema and this one by what they do to users.
    ///
    /// # Errors
    ///
    /// If either schema cannot be read or is wrong.
    pub fn compare_with(&self, older: &Self) -> Result<Comparison, Error> {
        Ok(compat::compare(&older.model()?, &self.model()?))
    }

    fn model(&self) -> Result<Model, Error> {
        let sound = |sources: &Sources| {
            if sources.errors.is_empty() {
                Ok(())
            } else {
                Err(Error::of(&sources.errors, sources))
            }
        };
        let mut sources = Sources::default();
        sources.add(&self.schema, self.dialect)?;
        sound(&sources)?;
        let file_name = self.schema.file_name().unwrap_or_default().to_string_lossy();
        let id = self.id.as_deref().unwrap_or(file_name.split('.').next().unwrap_or_default());
        let mut model = Model::lower(sources, &names::snake(id).replace('_', "-"));
        sound(&model.sources)?;
        let (errors, warnings) = audit::audit(&model);
        model.sources.errors = errors;
        model.sources.warnings.extend(warnings);
        sound(&model.sources).map(|()| model)
    }
}

/// Replaces a file in one step, and leaves it alone if it is already right.
#[doc(hidden)]
pub fn write_file(path: &Path, text: &str) -> Result<(), Error> {
    if std::fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let staged = path.with_extension(format!("{}.tmp", std::process::id()));
    let written = std::fs::create_dir_all(path.parent().unwrap_or(Path::new(".")))
        .and_then(|()| std::fs::write(&staged, text))
        .and_then(|()| std::fs::rename(&staged, path));
    written.map_err(|error| {
        let _ = std::fs::remove_file(&staged);
        Error::other(format!("cannot write `{}`: {error}", path.display()))
    })
}

/// Pages about plugspec itself, for its own workspace. Not a stable interface.
#[doc(hidden)]
pub mod pages {
    pub const META_SCHEMA: &str = crate::load::META_SCHEMA;

    pub fn shared_rules() -> String {
        crate::emit::reference::shared_rules()
    }

    pub fn keywords() -> String {
        crate::emit::reference::keywords()
    }
}
