//! What git ignores is seldom meant to be published, unless the plugin needs it, as it does a build.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use plugspec_runtime::internal::{Finding, SharedFiles, builtin, text_of};

use crate::files::names::examples;
use crate::files::{EntryKind, glob_lines, read_from};
use crate::package::Packaged;

/// The ignore files of a plugin's repository.
struct Rules<'r> {
    files: &'r SharedFiles,
    /// The plugin's folder, from the root.
    folder: PathBuf,
    /// Those above it, the nearest first.
    outer: Vec<Gitignore>,
    /// Those in it, by folder.
    inner: HashMap<&'r str, Option<Gitignore>>,
}

/// The one warning on all of them. An ignored folder counts as needed if anything in it is.
pub(super) fn ignored_but_packed(files: &SharedFiles, plugin: &Packaged) -> Option<Finding> {
    let folder = files.real_path(&plugin.report.path.with_file_name(".")).ok()?;
    let mut rules =
        Rules { files, outer: outer_rules(files, &folder), folder, inner: HashMap::new() };
    // A plugin that is itself a build lies where everything is ignored.
    if rules.ignores(plugin.report.path.file_name()?.to_str()?, false) {
        return None;
    }
    let needed: HashSet<_> = plugin.needed.iter().flat_map(|path| route(path)).collect();
    let packed = plugin.contents.iter().filter(|entry| entry.kind == EntryKind::File);
    let mut unneeded = BTreeSet::new();
    for file in packed.map(|entry| entry.source.as_str()).filter(|file| !needed.contains(file)) {
        let ignored = route(file).find(|path| rules.ignores(path, *path != file));
        let ignored = ignored.filter(|path| !needed.contains(path));
        unneeded.extend(ignored.map(|path| if path == file { file } else { &file[..=path.len()] }));
    }
    let (verb, names) =
        (if unneeded.len() == 1 { "it is" } else { "they are" }, Vec::from_iter(unneeded));
    names.first()?;
    let message = format!("git ignores {}, but {verb} packed", examples(&names));
    Some(Finding::unplaced(&builtin::GIT_IGNORED, message))
}

/// The folders on the way to `path`, and then `path` itself.
fn route(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(end, _)| &path[..end]).chain([path])
}

/// Outside a repository there are none.
fn outer_rules(files: &SharedFiles, folder: &Path) -> Vec<Gitignore> {
    let Some(top) = folder.ancestors().find(|above| files.metadata(&above.join(".git")).is_ok())
    else {
        return Vec::new();
    };
    let above = folder.ancestors().skip(1).take_while(|above| above.starts_with(top));
    let places = above.map(|above| (above, ".gitignore")).chain([(top, ".git/info/exclude")]);
    places.filter_map(|(home, name)| read(files, home, name)).collect()
}

/// As in git, a line that is no glob matches nothing.
fn read(files: &SharedFiles, home: &Path, name: &str) -> Option<Gitignore> {
    let bytes =
        files.is_file(&home.join(name)).then(|| read_from(files, &home.join(name)))?.ok()?;
    let mut builder = GitignoreBuilder::new(home);
    glob_lines(&text_of(&bytes)).for_each(|line| drop(builder.add_line(None, line)));
    builder.build().ok()
}

impl<'r> Rules<'r> {
    /// Whether a rule matches the entry itself. The nearest file that has one decides.
    fn ignores(&mut self, path: &'r str, is_folder: bool) -> bool {
        let homes =
            Vec::from_iter([""].into_iter().chain(route(path).filter(|home| *home != path)));
        for home in &homes {
            self.inner
                .entry(home)
                .or_insert_with(|| read(self.files, &self.folder.join(home), ".gitignore"));
        }
        let inner = homes.iter().rev().filter_map(|home| self.inner[home].as_ref());
        let absolute = self.folder.join(path);
        let mut verdicts =
            inner.chain(&self.outer).map(|rules| rules.matched(&absolute, is_folder));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }
}
