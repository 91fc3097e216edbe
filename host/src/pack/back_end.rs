//! `x-format.package.backEnd`: an archive has its back end's library, and for a target only that one.

use plugspec_runtime::internal::{
    BackEnd, Finding, Inspection, Keyword, Library, Node, Reading, Step, builtin, migrate,
    printable, quoted, resolve_path,
};
use plugspec_runtime::support::{JsonText, Migration};
use plugspec_runtime::{Rule, Severity, Syntax};
use serde_json::{Value, json};

use super::cargo::{self, Build};
use super::target::Target;
use crate::checker::Checker;
use crate::claims::{is_for_another_processor, libraries_in, library_complaint};
use crate::files::{Entry, EntryKind, PackageFiles, join, within};
use crate::package::Packaged;

/// A plugin's native side.
struct Native<'n> {
    checker: &'n Checker,
    back_end: BackEnd<'n>,
    document: &'n Reading<'n>,
    files: &'n dyn PackageFiles,
    /// The folder of its Cargo project.
    project: Option<&'n str>,
    /// Each key with its path.
    declared: Vec<(&'n str, String)>,
}

/// Narrows a plugin to `target`, and returns the name of its library's entry.
pub(super) fn provide(
    checker: &Checker,
    plugin: &mut Packaged,
    document: &Reading,
    target: Option<&Target>,
    findings: &mut Vec<Finding>,
) -> Option<String> {
    let (format, files) = (plugin.report.handle()?.clone(), plugin.files.clone()?);
    let back_end = format.facts().package.back_end?;
    let mut projects =
        back_end.projects.iter().map(|folder| if *folder == "." { "" } else { *folder });
    let project = projects.find(|folder| files.kind(&join(folder, "Cargo.toml")).is_some());
    let members = libraries_in(&back_end, document.root()).into_iter().flat_map(Node::members);
    let declared = members
        .filter_map(|(key, path)| Some((key.name(), resolve_path(path.as_str()?).join("/"))));
    let native = Native {
        checker,
        back_end,
        document,
        files: &*files,
        project,
        declared: declared.collect(),
    };
    if project.is_none() && native.declared.is_empty() {
        return None;
    }
    let Some(target) = target else {
        findings.extend(native.lack_of_any_library());
        return None;
    };
    native.narrow(plugin, target, findings).map_err(|finding| findings.push(finding)).ok()
}

impl Native<'_> {
    /// The manifest's libraries, or the nearest value around their place.
    fn place(&self) -> Node<'_> {
        let keys = self.back_end.libraries.split('/');
        keys.fold(self.document.root(), |node, key| node.get(key).unwrap_or(node))
    }

    fn missing(&self, message: String) -> Finding {
        Finding::at(&builtin::MISSING_BUILD_OUTPUT, self.place(), message)
            .with_severity(Severity::Error)
    }

    fn project_file(&self) -> String {
        quoted(&join(self.project.unwrap_or_default(), "Cargo.toml"))
    }

    fn lack_of_any_library(&self) -> Option<Finding> {
        self.declared.is_empty().then(|| {
            self.missing(format!(
                "{} is a back end, but the archive would have no library",
                self.project_file()
            ))
            .with_help("build it with `cargo build --release`, and pack with `--target TRIPLE`")
        })
    }

    fn narrow(
        &self,
        plugin: &mut Packaged,
        target: &Target,
        findings: &mut Vec<Finding>,
    ) -> Result<String, Finding> {
        let format = plugin.report.handle().cloned();
        let inspection =
            format.as_ref().map(|format| self.checker.inspect(format, self.document, None));
        let wanted = inspection.as_ref().and_then(|inspection| wanted_for(inspection, target));
        let (key, keyword, rule) = wanted.ok_or_else(|| {
            self.missing(format!("the format has no key for a library for `{}`", target.triple))
                .with_help("name another target")
        })?;
        let folder = self.back_end.folder;
        let name = format!("{folder}/{}{}", target.triple, target.system.suffix);
        let prebuilt =
            self.declared.iter().filter(|(own, _)| *own == key).map(|(_, path)| path.clone());
        let Build { path: source, is_release, .. } =
            self.find(plugin, target, prebuilt.chain([name.clone()]))?;
        if let Some((complaint, _)) = library_complaint(self.files, keyword, Some(key), &source) {
            let shown = format!("`{}`", printable(&source));
            findings.push(Finding::about(rule, Some(self.place()), &shown, &complaint));
        }
        if !is_release {
            let message = format!("the library `{}` is a debug build", printable(&source));
            findings.push(Finding::unplaced(&builtin::DEBUG_BUILD, message));
        }
        let manifest = self.manifest_for(target, key, &name);
        plugin.bytes = manifest
            .ok_or_else(|| {
                self.missing("the library cannot be entered in the manifest".to_owned())
            })?
            .into();

        // Without a project, the folder may also hold what the library needs.
        let is_replaced = |entry: &Entry| {
            let is_library =
                entry.name == name || self.declared.iter().any(|(_, path)| *path == entry.name);
            let is_built_here = self.project.is_some() && within(folder, &entry.name).is_some();
            is_library
                || entry.name == folder
                || (is_built_here && !is_needed(&plugin.needed, entry))
        };
        plugin.contents.retain(|entry| !is_replaced(entry));
        plugin.contents.extend([
            Entry { name: folder.to_owned(), source: folder.to_owned(), kind: EntryKind::Folder },
            Entry { name: name.clone(), source: source.clone(), kind: EntryKind::File },
        ]);
        plugin.contents.sort_by(|a, b| a.name.cmp(&b.name));
        plugin.needed.push(source);
        Ok(name)
    }

    /// A release build comes first, then what is `prebuilt`, and a debug build last.
    fn find(
        &self,
        plugin: &Packaged,
        target: &Target,
        prebuilt: impl Iterator<Item = String>,
    ) -> Result<Build, Finding> {
        let folder = plugin.report.path.with_file_name(".");
        let built = self
            .project
            .map(|project| cargo::builds(&self.checker.files, &folder, project, target));
        let (mut candidates, flaw) = match built {
            Some(Err(flaw)) => (Vec::new(), Some(flaw)),
            Some(Ok(builds)) => (builds, None),
            None => (Vec::new(), None),
        };
        let stays_inside = |path: &String| self.files.stays_inside(path);
        let usual = candidates.first().map(|build| build.path.clone());
        let prebuilt = Vec::from_iter(prebuilt);
        let usual = usual.unwrap_or_else(|| prebuilt[0].clone());
        let prebuilt = prebuilt.into_iter().filter(stays_inside);
        candidates.extend(prebuilt.map(|path| Build {
            path,
            is_release: true,
            is_for_any_target: false,
        }));
        candidates.sort_by_key(|build| !build.is_release);
        let fits = |Build { path, is_for_any_target, .. }: &Build| {
            self.files.follow(path) == Some(EntryKind::File)
                && !(*is_for_any_target
                    && is_for_another_processor(self.files, path, target.processor))
        };
        candidates.into_iter().find(fits).ok_or_else(|| {
            let message = format!(
                "there is no library for `{}`, such as `{}`",
                target.triple,
                printable(&usual)
            );
            self.missing(message).with_help(match (self.project, flaw) {
                (Some(_), Some(flaw)) => {
                    format!("{} {flaw}, so its builds cannot be found", self.project_file())
                }
                (Some(_), None) => format!(
                    "build {} with `cargo build --release --target {}`",
                    self.project_file(),
                    target.triple
                ),
                (None, _) => "put the library there, or name another target".to_owned(),
            })
        })
    }

    /// The manifest's text with one library, and one system.
    fn manifest_for(&self, target: &Target, key: &str, library: &str) -> Option<String> {
        let values = [
            (Some(self.back_end.libraries), json!({ key: library })),
            (self.back_end.systems, json!([target.system.id])),
        ];
        with_values(
            self.document,
            values.into_iter().filter_map(|(keys, value)| Some((keys?, value))),
        )
    }
}

/// The key under which a manifest names the library for `target`, and what is asked of that library.
fn wanted_for<'i>(
    inspection: &'i Inspection,
    target: &Target,
) -> Option<(&'i str, &'i Library<'i>, &'static Rule)> {
    let wanted = format!("{}/{}", target.system.id, target.processor);
    inspection.claims().iter().find_map(|claim| {
        let Keyword::Library(library) = claim.keyword else { return None };
        let (key, _) = library.targets.iter().find(|(_, own)| *own == wanted)?;
        Some((*key, library, claim.rule))
    })
}

fn is_needed(needed: &[String], entry: &Entry) -> bool {
    needed.iter().any(|path| {
        *path == entry.source
            || within(path, &entry.source).or(within(&entry.source, path)).is_some()
    })
}

/// The text of a document in which each list of keys leads to a new value. The order of keys stays.
fn with_values<'k>(
    document: &Reading,
    values: impl Iterator<Item = (&'k str, Value)>,
) -> Option<String> {
    let values = Vec::from_iter(values.map(|(keys, value)| {
        (keys, Vec::from_iter(keys.split('/').map(Step::Key)), value.to_string())
    }));
    let migrations = values.iter().flat_map(|(keys, selector, value)| {
        let value = Some(JsonText(value));
        let (remove, set, replace) = (None, None, &selector[..]);
        let (rename, moved, from) = (None, None, None);
        let replacing = Migration {
            rename,
            moved,
            remove,
            set,
            replace,
            to: "",
            from,
            value,
            within: &[],
            when: &[],
            unless: &[],
        };
        // A selector does not reach a null, so that is removed and set anew.
        let is_null =
            keys.split('/').try_fold(document.root(), Node::get).is_some_and(Node::is_null);
        [
            Migration { remove: is_null.then_some(*keys), ..replacing },
            Migration { set: Some(keys), ..replacing },
        ]
    });
    let migrated = migrate(&Vec::from_iter(migrations), document).ok()?;
    let root = migrated.as_ref().map_or(document.root(), |one| one.reading.root());
    match document.syntax() {
        Syntax::Json => Some(serde_json::to_string_pretty(&root).ok()? + "\n"),
        syntax => syntax.write(&root.to_value()).ok(),
    }
}
