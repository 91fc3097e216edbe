//! Globs in git's syntax, from the schema, the manifest or an ignore file.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};
use plugspec_runtime::Severity;
use plugspec_runtime::internal::{
    Finding, Globs, Node, Step, builtin, printable, quoted, resolve_path, select, text_of,
};
use plugspec_runtime::limits;

use super::{EntryKind, Place, join, within};

/// How many matchers are kept, and the most bytes of globs in each.
const KEPT: usize = 256;
const KEPT_BYTES: usize = 4 << 10;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Line {
    text: String,
    ignores_case: bool,
}

/// Building a matcher costs more than a small plugin's whole check, and most serve every plugin.
#[derive(Default)]
pub(crate) struct Matchers(Mutex<HashMap<Vec<Line>, Arc<Matcher>>>);

struct Matcher {
    rules: Gitignore,
    /// The lines that are no globs, by position, with the reason.
    refused: Vec<(usize, String)>,
}

impl Matchers {
    fn of(&self, lines: &[Line]) -> Result<Arc<Matcher>, ignore::Error> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = kept().get(lines) {
            return Ok(known.clone());
        }
        let (mut builder, mut refused) = (GitignoreBuilder::new("."), Vec::new());
        builder.allow_unclosed_class(false);
        for (position, line) in lines.iter().enumerate() {
            // A match tells which file its glob is from, which here is the glob's position.
            let from = Some(position.to_string().into());
            match builder.case_insensitive(line.ignores_case)?.add_line(from, &line.text) {
                Err(ignore::Error::Glob { err, .. }) => refused.push((position, err)),
                outcome => drop(outcome?),
            }
        }
        let matcher = Arc::new(Matcher { rules: builder.build()?, refused });
        if lines.iter().map(|line| line.text.len()).sum::<usize>() <= KEPT_BYTES {
            let mut kept = kept();
            if kept.len() == KEPT {
                kept.clear();
            }
            kept.insert(lines.to_vec(), matcher.clone());
        }
        Ok(matcher)
    }
}

/// One glob, as messages need it.
pub(crate) struct Glob<'d> {
    /// As its author wrote it.
    pub written: String,
    /// The value of the manifest that it comes from.
    pub node: Option<Node<'d>>,
    /// The ignore file that it comes from.
    pub file: Option<String>,
    /// Whether the plugin's author wrote it, rather than the format's owner.
    pub is_authors: bool,
}

impl<'d> Glob<'d> {
    fn new(written: &str, node: Option<Node<'d>>) -> Self {
        Self { written: written.to_owned(), node, file: None, is_authors: false }
    }

    /// The glob and where it stands, for a message.
    pub fn described(&self) -> String {
        let home = self.file.as_deref().map_or("the manifest".to_owned(), quoted);
        if self.is_authors {
            format!("{} in {home}", quoted(&self.written))
        } else {
            quoted(&self.written)
        }
    }

    /// Whether it was written as a path of Windows is.
    fn has_separating_backslash(&self) -> bool {
        let mut after_backslashes = self.written.split('\\').skip(1);
        self.file.is_some()
            && after_backslashes
                .any(|rest| rest.starts_with(char::is_alphanumeric) || rest.starts_with('.'))
    }
}

/// Globs in order, of which the last that matches counts.
pub(crate) struct GlobList<'d> {
    pub globs: Vec<Glob<'d>>,
    lines: Vec<Line>,
    matcher: Arc<Matcher>,
}

/// What globs are read from.
#[derive(Clone, Copy)]
pub(crate) struct GlobSource<'a> {
    pub place: Place<'a>,
    pub is_sound: &'a dyn Fn(Node) -> bool,
    pub matchers: &'a Matchers,
}

impl GlobSource<'_> {
    /// `None` if the list would lack a part. Unless that is reported already, the cause goes to `findings`.
    pub fn list<'d>(
        self,
        owner: Node<'d>,
        stated: &[Globs],
        findings: &mut Vec<Finding>,
    ) -> Option<GlobList<'d>> {
        let (mut globs, mut lines) = (Vec::new(), Vec::new());
        for one in stated {
            for (text, glob) in self.expand(owner, one, findings)? {
                lines.push(Line { text, ignores_case: one.ignore_case });
                globs.push(glob);
            }
        }
        let is_long = |line: &Line| line.text.len() > limits::GLOB_BYTES;
        let is_within_limits = lines.len() <= limits::GLOBS && !lines.iter().any(is_long);
        let Some(Ok(matcher)) = is_within_limits.then(|| self.matchers.of(&lines)) else {
            let message = format!(
                "the plugin's globs are too intricate, or exceed the limit of {} in a list or {} bytes in one",
                limits::GLOBS,
                limits::GLOB_BYTES
            );
            findings.push(
                Finding::unplaced(&builtin::PACKAGE_LIMIT, message)
                    .with_help("use fewer and wider ones"),
            );
            return None;
        };
        let slips = globs.iter().filter(|glob| glob.has_separating_backslash());
        let slips = slips.map(|glob| {
            (glob, "has a backslash, which separates no folders", "write `/` on every system")
        });
        let refused = matcher.refused.iter().map(|(position, reason)| {
            (&globs[*position], "is not a glob, and matches nothing", reason.as_str())
        });
        for (glob, complaint, help) in refused.chain(slips) {
            let subject =
                if glob.node.is_some() { quoted(&glob.written) } else { glob.described() };
            let finding = Finding::about(&builtin::STRING_FORMAT, glob.node, &subject, complaint);
            findings.push(finding.with_severity(Severity::Warning).with_help(printable(help)));
        }
        Some(GlobList { globs, lines, matcher })
    }

    /// Each line of git's syntax that one entry of the schema stands for.
    fn expand<'d>(
        self,
        owner: Node<'d>,
        stated: &Globs,
        findings: &mut Vec<Finding>,
    ) -> Option<Vec<(String, Glob<'d>)>> {
        let as_it_is = |text: &str, node| {
            let (file, is_authors) =
                (stated.file.map(str::to_owned), stated.from.is_some() || stated.file.is_some());
            (text.to_owned(), Glob { file, is_authors, ..Glob::new(text, node) })
        };
        let of_path = |path: &str, node| {
            let (template, path) = (stated.glob.unwrap_or("/{path}"), resolve_path(path).join("/"));
            (filled(template, &escaped(&path)), Glob::new(&filled(template, &path), node))
        };
        let strings = |selector| {
            let nodes = select(owner, selector);
            let is_usable = nodes.iter().all(|node| (self.is_sound)(*node));
            is_usable.then(|| nodes.into_iter().filter(|node| node.is_string()))
        };
        Some(match *stated {
            Globs { path: Some([Step::Folder(ups)]), .. } => {
                let name =
                    self.place.files.folder_names().and_then(|folders| folders.name(*ups))?;
                vec![of_path(&name, None)]
            }
            Globs { path: Some(paths), .. } => {
                strings(paths)?.map(|node| of_path(node.name(), Some(node))).collect()
            }
            Globs { from: Some(globs), .. } => {
                strings(globs)?.map(|node| as_it_is(node.name(), Some(node))).collect()
            }
            Globs { file: Some(name), .. } => {
                let text = self.ignore_file(name).map_err(|finding| findings.push(finding)).ok()?;
                let lines = glob_lines(&text);
                lines.take(limits::GLOBS + 1).map(|line| as_it_is(line, None)).collect()
            }
            Globs { glob, .. } => Vec::from_iter(glob.map(|text| as_it_is(text, None))),
        })
    }

    /// Empty if there is none. As in git, a link is not followed.
    fn ignore_file(self, name: &str) -> Result<String, Finding> {
        let (files, path) = (self.place.files, join(self.place.root, name));
        let unread = |cause: &str| {
            let message = format!("{} cannot be read: {cause}", quoted(name));
            Finding::unplaced(&builtin::PACKAGE_LAYOUT, message)
                .with_help("make it a small text file in UTF-8, with a glob on each line")
        };
        let bytes = match files.kind(&path) {
            None => Vec::new(),
            Some(EntryKind::File) => {
                files.read_small(&path).map_err(|error| unread(&error.to_string()))?
            }
            Some(_) => return Err(unread("it is not a plain file")),
        };
        if bytes.len() > limits::MANIFEST_BYTES {
            return Err(unread("it is too large"));
        }
        // UTF-16 has zeros. A guess at any other encoding could let a file slip through.
        let text = match bytes.contains(&0) {
            true => text_of(&bytes),
            false => {
                String::from_utf8_lossy(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes))
            }
        };
        if glob_lines(&text).any(|line| line.contains([char::REPLACEMENT_CHARACTER, '\0'])) {
            return Err(unread("it is not UTF-8"));
        }
        Ok(text.into_owned())
    }
}

/// The lines of an ignore file that are neither empty nor comments.
pub(crate) fn glob_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\r', '\n']).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// An empty path is the plugin's own folder.
fn filled(template: &str, path: &str) -> String {
    match path {
        "" => template.replace("{path}/", "").replace("{path}", "*"),
        _ => template.replace("{path}", path),
    }
}

fn escaped(path: &str) -> String {
    let mut text = String::new();
    for c in path.chars() {
        text.extend("*?[]{},!# ".contains(c).then_some('\\'));
        text.push(c);
    }
    text
}

impl<'d> GlobList<'d> {
    /// The position of the glob that matches an entry itself, whatever holds for its folder.
    pub fn own_match(&self, name: &str, kind: EntryKind) -> Option<usize> {
        match self.matcher.rules.matched(name, kind == EntryKind::Folder) {
            Match::Ignore(glob) => glob.from()?.to_str()?.parse().ok(),
            Match::Whitelist(_) | Match::None => None,
        }
    }

    /// As in git, what matches a folder matches all that is in it, whatever a later `!` says.
    pub fn file_match(&self, name: &str) -> Option<usize> {
        self.entry_match(name, EntryKind::File)
    }

    fn entry_match(&self, name: &str, kind: EntryKind) -> Option<usize> {
        let mut folders = name.match_indices('/').map(|(end, _)| &name[..end]);
        let of_folder = folders.find_map(|folder| self.own_match(folder, EntryKind::Folder));
        of_folder.or_else(|| self.own_match(name, kind))
    }

    /// The glob by which the plugin's author leaves out the entry at a path of the package.
    pub fn authors_match(&self, place: Place, path: &str, kind: EntryKind) -> Option<&Glob<'d>> {
        let is_inside = |name: &&str| !matches!(name.split('/').next(), Some("" | ".."));
        let name = within(place.root, path).filter(is_inside)?;
        Some(&self.globs[self.entry_match(name, kind)?]).filter(|glob| glob.is_authors)
    }

    /// One glob by itself. `None` if it can match nothing, as one with `!`.
    pub fn alone(&self, position: usize, matchers: &Matchers) -> Option<GlobList<'d>> {
        let lines = vec![self.lines[position].clone()];
        let matcher = matchers.of(&lines).ok().filter(|one| one.rules.num_ignores() > 0)?;
        Some(GlobList { globs: Vec::new(), lines, matcher })
    }
}
