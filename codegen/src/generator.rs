//! From a schema's file to each thing that can be made of it.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use bumpalo::Bump;
use foldhash::HashSet;
use plugspec_runtime::internal::{Inspection, Node, SharedFiles};
use plugspec_runtime::support::Engine;
use plugspec_runtime::{Files, Format, FormatHandle};

use crate::compat::{self, Comparison};
use crate::edition::Edition;
use crate::error::{Error, FileProblems, Problem, merge};
#[cfg(feature = "rust")]
use crate::generated::Generated;
use crate::guide::{self, Draft};
use crate::load::{META_SCHEMA, Omissions, Shelf, Sources, persevere, with_every_error};
use crate::loaded::LoadedSchema;
use crate::model::{Model, OwnedModel};
use crate::opened::Opened;
use crate::options::{Dialect, Options, StringFormats};
use crate::{audit, names};

/// What to generate, and from which schema.
#[derive(Clone, Debug)]
#[must_use]
pub struct Generator {
    schema: PathBuf,
    options: Options,
    editor_files: Option<PathBuf>,
    docs: Option<PathBuf>,
}

impl Generator {
    /// Starts from a root schema. The files that it refers to are found beside it.
    pub fn new(schema: impl AsRef<Path>) -> Self {
        let (options, editor_files, docs) = Default::default();
        Self { schema: schema.as_ref().to_owned(), options, editor_files, docs }
    }

    /// Reads the schema, and all that it refers to, from `files` instead of the file system.
    pub fn files(mut self, files: impl Files + 'static) -> Self {
        self.options.files = SharedFiles::new(files);
        self
    }

    /// The dialect of a schema without `$schema`.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.options.dialect = dialect;
        self
    }

    /// The edition of a schema without `x-format.edition`. By default, the first.
    pub fn edition(mut self, edition: Edition) -> Self {
        self.options.edition = edition;
        self
    }

    /// Lets `folder` stand for the URLs that start with `prefix`. Nothing is ever downloaded.
    pub fn ref_map(mut self, prefix: impl Into<String>, folder: impl AsRef<Path>) -> Self {
        self.options.ref_maps.push((prefix.into(), folder.as_ref().to_owned()));
        self
    }

    /// What the `format` keyword does. By default, it is asserted from edition 2 on.
    pub fn string_formats(mut self, string_formats: StringFormats) -> Self {
        self.options.string_formats = Some(string_formats);
        self
    }

    /// The id of a schema without `x-format`. By default, its file name up to the first dot.
    pub fn id(mut self, id: &str) -> Self {
        self.options.id = Some(id.to_owned());
        self
    }

    /// Has [`Self::build`] also write the editor schema and the declarations into a folder.
    #[cfg(feature = "rust")]
    pub fn editor_files(self, folder: impl AsRef<Path>) -> Self {
        Self { editor_files: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Has [`Self::build`] also write the reference page, `ID.md`, into a folder.
    #[cfg(feature = "rust")]
    pub fn docs(self, folder: impl AsRef<Path>) -> Self {
        Self { docs: Some(folder.as_ref().to_owned()), ..self }
    }

    /// Generates everything in memory.
    ///
    /// # Errors
    ///
    /// As [`Self::compile`].
    #[cfg(feature = "rust")]
    pub fn generate(&self) -> Result<Generated, Error> {
        Generated::of(&self.read(None)?)
    }

    /// The schema as a format that works at once, with the reports of generated code.
    ///
    /// Dropping the last clone of the handle frees the schema.
    ///
    /// ```
    /// use plugspec_codegen::{Edition, Generator, MemoryFiles};
    ///
    /// let files = MemoryFiles::new().with("theme.schema.json", r#"{ "required": ["name"] }"#);
    /// let format = Generator::new("theme.schema.json").files(files).edition(Edition::Two).compile()?;
    /// assert_eq!(format.check(b"{}").diagnostics()[0].rule.id(), "required");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a file cannot be read, or the schema is wrong or cannot be honoured.
    pub fn compile(&self) -> Result<FormatHandle, Error> {
        Ok(self.open(None)?.format)
    }

    /// As [`Self::compile`], but the schema is never freed: like a generated format, it lives as long
    /// as the program. So load each schema once.
    ///
    /// # Errors
    ///
    /// As [`Self::compile`].
    pub fn load(&self) -> Result<&'static Format, Error> {
        Ok(Box::leak(Box::new(self.compile()?)))
    }

    /// As [`Self::compile`], with `text` in place of the root schema's file if there is any.
    #[doc(hidden)]
    pub fn open(&self, text: Option<&str>) -> Result<Opened, Error> {
        self.read(text).map(Opened::new)
    }

    /// All errors and warnings of the schema, with `text` in place of its file if there is any.
    #[doc(hidden)]
    pub fn review(&self, text: Option<&str>) -> Vec<FileProblems> {
        let (rest, error) = persevere(|omissions| self.planned(text, omissions));
        let mut files = error.map_or(Vec::new(), |error| error.files().to_vec());
        merge(&mut files, rest.map_or(Vec::new(), |rest| Opened::new(rest).warnings()));
        files
    }

    /// What can be read of the schema, with `text` in place of its file. `None` unless `string`, of
    /// that text, is a selector.
    #[doc(hidden)]
    pub fn draft_around(&self, string: Node, text: &str) -> Option<Draft> {
        audit::is_selector(string).then_some(())?;
        let lowered = |omissions: &_| {
            OwnedModel::build(|shelf, arena| self.lower((shelf, arena), Some(text), omissions))
        };
        persevere(lowered).0.map(Draft)
    }

    /// The format of schemas, as far as our own keywords go.
    #[doc(hidden)]
    pub fn of_schemas() -> Opened {
        Self::new("").id("schema").open(Some(&guide::keywords_schema())).expect("a test reads it")
    }

    /// Generates from a build script: writes the files, and tells Cargo what was read.
    ///
    /// # Errors
    ///
    /// As [`Self::compile`]; also if `OUT_DIR` is not set or a file cannot be written.
    #[cfg(feature = "rust")]
    pub fn build(&self) -> Result<(), Error> {
        let out = std::env::var_os("OUT_DIR").ok_or_else(|| {
            Error::other("`OUT_DIR` is not set: call `build` from a build script")
        })?;
        let generated = self.generate()?;
        for path in generated.inputs() {
            println!("cargo::rerun-if-changed={}", path.display());
        }
        for line in generated.warnings().iter().flat_map(|warning| warning.trim_end().lines()) {
            println!("cargo::warning={line}");
        }
        write_file(&Path::new(&out).join(format!("{}.rs", generated.id())), &generated.rust())?;
        if let Some(folder) = &self.editor_files {
            for (name, text) in generated.editor_files() {
                write_file(&folder.join(name), text)?;
            }
        }
        self.docs.iter().try_for_each(|folder| {
            write_file(&folder.join(format!("{}.md", generated.id())), generated.reference())
        })
    }

    /// Sorts the differences between an `older` schema and this one by what they do to users.
    ///
    /// The work is bounded in steps, so every machine gives the same answer.
    ///
    /// # Errors
    ///
    /// If either schema cannot be read or is wrong.
    pub fn compare_with(&self, older: &Self) -> Result<Comparison, Error> {
        let model = |one: &Self| with_every_error(|omissions| one.model(None, omissions));
        let [old, new] = [model(older)?, model(self)?].map(LoadedSchema::new);
        Ok(compat::compare(&old, &new))
    }

    /// The model of a schema whose keywords are well formed, and whose references lead somewhere.
    fn lower<'s>(
        &self,
        (shelf, arena): (&'s Shelf, &'s Bump),
        text: Option<&str>,
        omissions: &Omissions,
    ) -> Result<Model<'s>, Error> {
        let file_name = self.schema.file_name().unwrap_or_default().to_string_lossy();
        let id =
            self.options.id.as_deref().unwrap_or(file_name.split('.').next().unwrap_or_default());
        let mut sources = Sources::new(shelf, &self.schema, text, &self.options, omissions)?;
        check_sources(&mut sources)?;
        let mut model = Model::lower(sources, &names::snake(id).replace('_', "-"), arena)?;
        // Lowering has read the other files.
        check_sources(&mut model.sources).map(|()| model)
    }

    fn model(&self, text: Option<&str>, omissions: &Omissions) -> Result<OwnedModel, Error> {
        OwnedModel::build(|shelf, arena| {
            let mut model = self.lower((shelf, arena), text, omissions)?;
            let errors = audit::admit(&mut model);
            model.sources.refuse(&errors).map(|()| model)
        })
    }

    fn planned(&self, text: Option<&str>, omissions: &Omissions) -> Result<LoadedSchema, Error> {
        let schema = LoadedSchema::new(self.model(text, omissions)?);
        let sources = &schema.model().sources;
        // Only the `x-` keywords add rules, or can be wrong in a way that planning shows.
        if sources.has_extensions {
            sources.refuse(&schema.plan().complete())?;
        }
        Ok(schema)
    }

    fn read(&self, text: Option<&str>) -> Result<LoadedSchema, Error> {
        with_every_error(|omissions| self.planned(text, omissions))
    }
}

/// Fails if the files read so far are wrong, in standard keywords or in ours.
fn check_sources(sources: &mut Sources) -> Result<(), Error> {
    static META: LazyLock<LoadedSchema> = LazyLock::new(|| {
        let model = OwnedModel::build(|shelf, arena| {
            let (options, omissions) = Default::default();
            let sources =
                Sources::new(shelf, Path::new(""), Some(META_SCHEMA), &options, &omissions);
            Model::lower(sources?, "meta", arena)
        });
        LoadedSchema::new(model.expect("the meta-schema is sound"))
    });
    let scanned = HashSet::from_iter(sources.errors.iter().map(|one| (one.file, one.node)));
    for at in std::mem::take(&mut sources.extended) {
        let (reading, reader) = (sources.files[at.file].reading, &META.facts().reader);
        let validate = |judge: &mut _| META.validate(judge, at.node);
        let inspection = Inspection::new(reading, reader, Default::default(), validate);
        // The scan, too, complains of a subschema that is none.
        let mut errors = inspection.into_errors();
        errors.retain(|(node, ..)| !scanned.contains(&(at.file, node.index())));
        for (node, message, help, fix) in errors {
            let problem = at.with(node).problem(message, help);
            sources.errors.push(Problem { fix: fix.map(Box::new), ..problem });
        }
    }
    sources.refuse(&sources.errors)
}

/// Replaces a file in one step, and leaves it alone if it is already right.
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

#[test]
fn a_plan_prints_what_has_been_planned() {
    let schema = r##"{
        "required": ["name"],
        "properties": { "name": { "maxLength": 8 }, "next": { "$ref": "#" } }
    }"##;
    let loaded = Generator::new("").read(Some(schema)).unwrap();
    assert_eq!(
        format!("{:?}", loaded.plan()),
        "Plan { routines: {}, predicates: {}, markers: {}, .. }"
    );
    loaded.plan().complete();
    assert_eq!(format!("{:#?}\n", loaded.plan()), include_str!("plan/small.snap"));
    assert!(format!("{:?}", loaded.model()).contains("at: 0#/properties/name"));
}
