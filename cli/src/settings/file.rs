//! Reads `plugspec.toml`, which is checked as any manifest is.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use globset::{Glob, GlobBuilder, GlobSet};
use plugspec_codegen::{Edition, Generator, Opened};
use plugspec_host::FileReport;
use plugspec_host::internal::read_manifest;
use plugspec_runtime::internal::{Finding, Node, Reading, builtin};
use plugspec_runtime::{Report, Syntax};

use crate::arguments::SchemaOptions;
use crate::fault::Fault;

pub(crate) const FILE_NAME: &str = "plugspec.toml";
pub(crate) const SCHEMA: &str = include_str!("plugspec.schema.json");

/// The format of the file itself.
pub(crate) fn own_format() -> &'static Arc<Opened> {
    static OPENED: LazyLock<Arc<Opened>> = LazyLock::new(|| {
        Generator::new("")
            .id("settings")
            .edition(Edition::Two)
            .open(Some(SCHEMA))
            .expect("a test reads it")
            .into()
    });
    &OPENED
}

#[derive(Default)]
pub(super) struct File {
    /// The rules that are allowed everywhere.
    pub allow: Vec<String>,
    pub allowances: Arc<Allowances>,
    pub registry: Vec<PathBuf>,
    pub exclude: GlobSet,
    pub host_release: Option<String>,
    pub globs: GlobSet,
    /// For each of `globs`: a format's id, or a path from the file's folder.
    pub schemas: Vec<String>,
    pub options: SchemaOptions,
}

/// The rules that are allowed in some files only.
#[derive(Default)]
pub(super) struct Allowances {
    globs: GlobSet,
    /// For each of `globs`.
    pub rules: Vec<Vec<String>>,
}

impl Allowances {
    /// A glob that matches a folder holds for all in it.
    pub fn at(&self, relative: &Path) -> Vec<String> {
        let places = relative.ancestors().filter(|place| !place.as_os_str().is_empty());
        let matching = places.flat_map(|place| self.globs.matches(place));
        matching.flat_map(|position| &self.rules[position]).cloned().collect()
    }
}

/// A path in the file, which means the same with either slash.
pub(super) fn locate(folder: &Path, path: &str) -> PathBuf {
    folder.join(path.replace('\\', "/"))
}

/// As in `.gitignore`, a glob without a slash matches at any depth.
fn glob(node: Node) -> Result<Glob, Finding> {
    let written = node.name().replace('\\', "/");
    let written = written.trim_end_matches('/');
    let depth = if written.contains('/') { "" } else { "**/" };
    let pattern = format!("{depth}{}", written.trim_start_matches("./").trim_start_matches('/'));
    GlobBuilder::new(&pattern).literal_separator(true).build().map_err(|error| {
        Finding::at(&builtin::PATTERN, node, format!("this is not a glob: {}", error.kind()))
            .with_help("use `*`, `**`, `?`, `[…]` and `{a,b}`")
    })
}

fn glob_set<'d>(nodes: impl Iterator<Item = Node<'d>>) -> Result<GlobSet, Finding> {
    let globs = nodes.map(glob).collect::<Result<Vec<_>, _>>()?;
    GlobSet::new(globs).map_err(|error| Finding::unplaced(&builtin::PATTERN, error.to_string()))
}

impl File {
    pub fn read(path: &Path) -> Result<Self, Fault> {
        let bytes = read_manifest(path)
            .map_err(|error| Fault { files: [].into(), message: error.to_string() })?;
        let document = Reading::new(&bytes, Syntax::Toml);
        let fault = |report: Report| Fault {
            message: format!("`{}` is wrong: {report}", path.display()),
            files: [FileReport::new(path.to_owned(), None, report, document.text())].into(),
        };
        match own_format().format.engine().report(&document) {
            report if !report.is_valid() => Err(fault(report)),
            _ => Self::of(document.root(), path.parent().unwrap_or(path))
                .map_err(|finding| fault(Report::new(Some(&document), vec![finding]))),
        }
    }

    fn of(root: Node, folder: &Path) -> Result<Self, Finding> {
        let text = |key| root.get(key).map(|node| node.name().to_owned());
        let items = |key| root.get(key).into_iter().flat_map(Node::items);
        let members = |key| root.get(key).into_iter().flat_map(Node::members);
        let names = |list: Node| list.items().map(|item| item.name().to_owned()).collect();
        Ok(Self {
            allow: root.get("allow").map(names).unwrap_or_default(),
            allowances: Arc::new(Allowances {
                globs: glob_set(members("allow").map(|(glob, _)| glob))?,
                rules: members("allow").map(|(_, ids)| names(ids)).collect(),
            }),
            registry: items("registry").map(|path| locate(folder, path.name())).collect(),
            exclude: glob_set(items("exclude"))?,
            host_release: text("host-release"),
            globs: glob_set(members("schemas").map(|(glob, _)| glob))?,
            schemas: members("schemas").map(|(_, schema)| schema.name().to_owned()).collect(),
            options: SchemaOptions {
                ref_map: members("ref-map")
                    .map(|(prefix, path)| (prefix.name().to_owned(), locate(folder, path.name())))
                    .collect(),
                dialect: text("dialect"),
                string_formats: text("string-formats"),
                edition: root.get("edition").map(|node| node.number().as_f64() as u8),
            },
        })
    }
}
