//! Reads schema files and resolves references between them, without a network.
//!
//! A file is read once and put on a [`Shelf`], from which the model borrows for `'s`.

mod fetch;
mod file_url;
mod location;
mod omissions;
mod resolve;
mod scan;
mod standard;
pub(crate) mod vocabulary;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use foldhash::{HashMap, HashSet};
use plugspec_runtime::internal::{Kind, Node, Reading, schema_syntax};
use plugspec_runtime::{Files, Severity, Syntax, limits};
use url::Url;

pub(crate) use location::Location;
pub(crate) use omissions::{Omissions, persevere, with_every_error};
pub(crate) use scan::fits_draft_7;
pub(crate) use vocabulary::Vocabulary;

use crate::error::{Culprit, Error, FileProblems, Problem};
use crate::options::Options;

pub(crate) const META_SCHEMA: &str = include_str!("../meta.schema.json");
const SCHEMA_BYTES: usize = 64 << 20;

/// The root of the meta-schema of the `x-` keywords.
pub(crate) fn meta_schema() -> Node<'static> {
    static READING: LazyLock<Reading> =
        LazyLock::new(|| Reading::new(META_SCHEMA.as_bytes(), Syntax::Json));
    READING.root()
}

/// Holds the files of a schema. Adding one moves none.
pub(crate) type Shelf = boxcar::Vec<Box<Reading<'static>>>;

pub(crate) struct File<'s> {
    pub path: PathBuf,
    /// Whether it is a file, rather than built in.
    pub is_input: bool,
    pub reading: &'s Reading<'s>,
    /// The resource at its root, and then those embedded in it.
    pub resources: Vec<usize>,
}

/// A subschema with a URL of its own.
pub(crate) struct Resource<'s> {
    pub url: Url,
    pub root: Location<'s>,
    pub vocabulary: Vocabulary,
    /// `$recursiveAnchor` is one with the empty name.
    pub dynamic_anchors: Vec<(&'s str, Location<'s>)>,
}

/// The root schema, which is file 0, and every file that it reaches.
pub(crate) struct Sources<'s> {
    shelf: &'s Shelf,
    pub options: Options,
    pub omissions: Omissions,
    pub files: Vec<File<'s>>,
    pub resources: Vec<Resource<'s>>,
    pub errors: Vec<Problem>,
    /// The annotations whose values have the wrong type.
    pub warnings: Vec<Problem>,
    /// The subschemas whose `x-` keywords have yet to be held against their meta-schema.
    pub extended: Vec<Location<'s>>,
    /// Whether any subschema has one of them.
    pub has_extensions: bool,
    /// The values of `format` that would be asserted if they were standard.
    pub unchecked_formats: Vec<Location<'s>>,
    /// Where each keyword stands that its dialect does not have.
    pub unknown_keywords: HashMap<&'s str, Vec<Location<'s>>>,
    by_url: HashMap<Url, usize>,
    by_root: HashMap<Location<'s>, usize>,
    by_real_path: HashMap<PathBuf, usize>,
    anchors: HashMap<(usize, String), Location<'s>>,
    /// The definitions that the scan has found well-formed, as opposed to passed over.
    scanned: HashSet<Location<'s>>,
    /// The members of large objects that pointers lead through.
    indexes: HashMap<Location<'s>, HashMap<&'s str, Node<'s>>>,
}

fn read(files: &dyn Files, path: &Path) -> std::io::Result<Vec<u8>> {
    let file = files.open(path)?;
    let expected = files.metadata(path)?.size.min(SCHEMA_BYTES as u64);
    let mut bytes = Vec::with_capacity(expected as usize + 1);
    file.take(SCHEMA_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

fn parse(path: &Path, bytes: Vec<u8>) -> Reading<'static> {
    Reading::owning(SCHEMA_BYTES, bytes, schema_syntax(path))
}

impl<'s> Sources<'s> {
    /// Starts from the schema at `path`, or from `text` in its place.
    pub fn new(
        shelf: &'s Shelf,
        path: &Path,
        text: Option<&str>,
        options: &Options,
        omissions: &Omissions,
    ) -> Result<Self, Error> {
        let mut sources = Self {
            shelf,
            options: options.clone(),
            omissions: omissions.clone(),
            files: Vec::new(),
            resources: Vec::new(),
            errors: Vec::new(),
            warnings: Vec::new(),
            extended: Vec::new(),
            has_extensions: false,
            unchecked_formats: Vec::new(),
            unknown_keywords: HashMap::default(),
            by_url: HashMap::default(),
            by_root: HashMap::default(),
            by_real_path: HashMap::default(),
            anchors: HashMap::default(),
            scanned: HashSet::default(),
            indexes: HashMap::default(),
        };
        let vocabulary = Vocabulary::of(options.dialect);
        match text {
            Some(text) => {
                let of_file =
                    options.files.real_path(path).ok().map(|real| file_url::url_of(&real));
                let is_input = of_file.is_some();
                let url =
                    of_file.unwrap_or_else(|| Url::parse("plugspec:/schema").expect("it is a URL"));
                sources.add(path, is_input, text.into(), url, vocabulary)?
            }
            None => sources.add_file(path, None, vocabulary)?,
        };
        Ok(sources)
    }

    pub fn root(&self) -> Location<'s> {
        Location { file: 0, node: self.files[0].reading.root() }
    }

    /// The resource that starts at a subschema, if one does.
    pub fn resource_at(&self, at: Location<'s>) -> Option<usize> {
        let has_embedded = self.files[at.file].resources.len() > 1;
        has_embedded.then(|| self.by_root.get(&at).copied()).flatten()
    }

    /// The innermost resource around a place.
    pub fn resource_around(&self, at: Location<'s>) -> usize {
        let resources = &self.files[at.file].resources;
        let around = resources.iter().filter(|index| self.resources[**index].root.contains(at));
        *around.max_by_key(|index| self.resources[**index].root.node.index()).unwrap_or(&0)
    }

    /// The problems of each file, in order of first mention.
    pub fn group(&self, problems: &[Problem], severity: Severity) -> Vec<FileProblems> {
        let files = self.files.iter().enumerate().filter_map(|(index, file)| {
            let is_new = |problem: &&Problem| {
                !self.omissions.explain(&file.path, file.reading.node(problem.node))
            };
            let own = problems.iter().filter(|problem| problem.file == index);
            let own = Vec::from_iter(own.filter(is_new));
            (!own.is_empty()).then(|| FileProblems::new(&file.path, file.reading, &own, severity))
        });
        files.collect()
    }

    /// Fails if there are `problems`.
    pub fn refuse(&self, problems: &[Problem]) -> Result<(), Error> {
        if problems.is_empty() {
            return Ok(());
        }
        let culprit = |problem: &Problem| {
            let file = &self.files[problem.file];
            let node = file.reading.node(problem.node);
            let (is_key, is_object) = (node.kind() == Kind::Key, node.is_object());
            Culprit { path: file.path.clone(), pointer: node.pointer(), is_key, is_object }
        };
        // Past what a report can show, there is no use in looking for more.
        let is_flood = problems.len() > limits::DIAGNOSTICS;
        let culprits = if is_flood { Vec::new() } else { problems.iter().map(culprit).collect() };
        Err(Error::of(self.group(problems, Severity::Error), problems, culprits))
    }

    /// Adds a file that was found under `url`, or else under its own path.
    fn add_file(
        &mut self,
        path: &Path,
        url: Option<Url>,
        inherited: Vocabulary,
    ) -> Result<usize, Error> {
        let unreadable = |error| Error::other(format!("cannot read `{}`: {error}", path.display()));
        let bytes = read(&*self.options.files, path).map_err(unreadable)?;
        // A pipe has no real path.
        let real = self.options.files.real_path(path).or_else(|_| std::path::absolute(path));
        let real = real.map_err(unreadable)?;
        if let Some(known) = self.by_real_path.get(&real) {
            return Ok(*known);
        }
        let url = url.unwrap_or_else(|| file_url::url_of(&real));
        self.by_real_path.insert(real, self.resources.len());
        self.add(path, true, bytes, url, inherited)
    }

    /// Gives the resource at the file's root. What is wrong inside a readable file goes to `errors`.
    fn add(
        &mut self,
        path: &Path,
        is_input: bool,
        bytes: Vec<u8>,
        url: Url,
        inherited: Vocabulary,
    ) -> Result<usize, Error> {
        let reading = parse(path, bytes);
        let report = reading.damage();
        if !report.is_valid() {
            let damage =
                FileProblems { path: path.to_owned(), text: reading.text().to_owned(), report };
            return Err(Error::of(vec![damage], &[], Vec::new()));
        }
        let reading = &*self.shelf[self.shelf.push(self.omissions.apply(path, reading).into())];
        let root = Location { file: self.files.len(), node: reading.root() };
        self.files.push(File { path: path.to_owned(), is_input, reading, resources: Vec::new() });
        let resource = self.add_resource(url, root, inherited);
        self.scan_file(resource);
        Ok(resource)
    }

    fn add_resource(&mut self, url: Url, root: Location<'s>, vocabulary: Vocabulary) -> usize {
        let index = self.resources.len();
        self.by_url.insert(url.clone(), index);
        self.by_root.insert(root, index);
        self.files[root.file].resources.push(index);
        self.resources.push(Resource { url, root, vocabulary, dynamic_anchors: Vec::new() });
        index
    }
}

impl<'s> Location<'s> {
    pub fn problem(self, message: impl Into<String>, help: impl Into<String>) -> Problem {
        let (message, help) = (message.into(), help.into());
        Problem {
            file: self.file,
            node: self.node.index(),
            message,
            help,
            unsupported: false,
            fix: None,
        }
    }

    /// The schema may be right, but it needs something that plugspec does not do.
    pub fn unsupported(self, message: impl Into<String>, help: impl Into<String>) -> Problem {
        Problem { unsupported: true, ..self.problem(message, help) }
    }
}
