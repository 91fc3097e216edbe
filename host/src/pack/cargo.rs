//! Where Cargo has put a back end's library. Cargo itself is not run, since it may run the plugin's code.

use std::path::Path;

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Node, Reading, SharedFiles};

use super::target::Target;
use crate::files::{join, read_from};

/// A file that Cargo may have built.
pub(super) struct Build {
    /// From the plugin's folder, unless it is absolute.
    pub path: String,
    pub is_release: bool,
    /// Whether its folder is that of builds for whichever machine Cargo ran on.
    pub is_for_any_target: bool,
}

/// The places of the library of the project in `project`, a path from the plugin's `folder`.
pub(super) fn builds(
    files: &SharedFiles,
    folder: &Path,
    project: &str,
    target: &Target,
) -> Result<Vec<Build>, &'static str> {
    let text = |project: &str| read_from(files, &folder.join(project).join("Cargo.toml")).ok();
    let own = text(project).ok_or("cannot be read")?;
    let own = Reading::new(&own, Syntax::Toml);
    let name_in = |table| own.root().get(table)?.get("name").and_then(Node::as_str);
    let name = name_in("lib").or_else(|| name_in("package")).ok_or("names no package")?;

    let depth = files.real_path(&folder.join(project)).map_or(0, |path| path.ancestors().count());
    let is_workspace = |project: &String| {
        text(project).is_some_and(|text| Reading::new(&text, Syntax::Toml).root().has("workspace"))
    };
    let workspace = std::iter::successors(Some(project.to_owned()), |inner| Some(parent(inner)))
        .take(depth)
        .find(is_workspace);
    let named =
        std::env::var_os("CARGO_TARGET_DIR").and_then(|path| std::path::absolute(path).ok());
    let mut outputs = Vec::from_iter(named.map(|path| path.to_string_lossy().into_owned()));
    outputs.extend(
        workspace.iter().map(String::as_str).chain([project]).map(|home| join(home, "target")),
    );
    outputs.dedup();

    let mut builds = Vec::new();
    for profile in ["release", "debug"] {
        for output in &outputs {
            for inner in [join(&target.triple, profile), profile.to_owned()] {
                let path = format!("{output}/{inner}/{}", target.library_file(name));
                builds.push(Build {
                    path,
                    is_release: profile == "release",
                    is_for_any_target: inner == profile,
                });
            }
        }
    }
    Ok(builds)
}

fn parent(folder: &str) -> String {
    match crate::files::split(folder) {
        (_, "" | "..") => join(folder, ".."),
        (parent, _) => parent.to_owned(),
    }
}
