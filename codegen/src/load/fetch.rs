//! Finds the file that a URL stands for. Nothing is ever downloaded.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use plugspec_runtime::internal::{Node, SharedFiles, quoted};
use url::Url;

use super::{Location, Sources, file_url, parse, read, standard};
use crate::error::Problem;

const EXTENSIONS: [&str; 4] = ["json", "jsonc", "yaml", "yml"];

/// The file that `relative`, a part of a URL, names in `folder`. Its extension may be left out.
fn file_in(files: &SharedFiles, folder: &Path, relative: &str) -> Option<PathBuf> {
    let name = percent_decode_str(relative).decode_utf8_lossy();
    let extended = EXTENSIONS.iter().map(|extension| format!("{name}.{extension}"));
    let mut paths = [name.to_string()].into_iter().chain(extended).map(|name| folder.join(name));
    paths.find(|path| files.is_file(path))
}

fn has_id(files: &SharedFiles, path: &Path, url: &Url) -> bool {
    let Ok(bytes) = read(&**files, path) else { return false };
    let reading = parse(path, bytes);
    let id = reading.root().get("$id").or(reading.root().get("id")).and_then(Node::as_str);
    id.and_then(|id| Url::parse(id.trim_end_matches('#')).ok()).as_ref() == Some(url)
}

/// The file in `folder` whose `$id` is `url`.
fn identified(files: &SharedFiles, folder: &Path, url: &Url) -> Option<PathBuf> {
    let last_segment = url.path().rsplit('/').next().unwrap_or_default();
    if let Some(namesake) =
        file_in(files, folder, last_segment).filter(|path| has_id(files, path, url))
    {
        return Some(namesake);
    }
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let entries = files.list(listed).ok()?.into_iter();
    let mut paths: Vec<_> = entries.map(|(name, _)| folder.join(name)).collect();
    paths.retain(|path| EXTENSIONS.iter().any(|known| path.extension() == Some(known.as_ref())));
    paths.sort();
    paths.into_iter().find(|path| files.is_file(path) && has_id(files, path, url))
}

impl<'s> Sources<'s> {
    /// The resource at `url`, which the reference at `at`, within `from`, names.
    pub(super) fn fetch(
        &mut self,
        url: Url,
        at: Location<'s>,
        from: usize,
    ) -> Result<usize, Problem> {
        if let Some(known) = self.by_url.get(&url) {
            return Ok(*known);
        }
        let inherited = self.resources[from].vocabulary;
        let added = if let Some(text) = standard::text(&url) {
            let name = PathBuf::from(url.path().trim_start_matches('/').replace('/', "-"));
            self.add(&name, false, text.into(), url.clone(), inherited)
        } else {
            let path = self.mapped(&url).or_else(|| self.beside(&url, at.file));
            let path = path.ok_or_else(|| self.absent(&url, at))?;
            self.add_file(&path, Some(url.clone()), inherited)
        };
        let resource =
            added.map_err(|error| at.problem("this file cannot be used", error.to_string()))?;
        self.by_url.insert(url, resource);
        Ok(resource)
    }

    /// The folder of the longest prefix that `url` starts with, and the rest of the URL.
    fn map_of<'u>(&self, url: &'u Url) -> Option<(&Path, &'u str)> {
        let maps = self.options.ref_maps.iter().filter_map(|(prefix, folder)| {
            Some((folder.as_path(), url.as_str().strip_prefix(prefix)?.trim_start_matches('/')))
        });
        maps.min_by_key(|(_, rest)| rest.len())
    }

    fn mapped(&self, url: &Url) -> Option<PathBuf> {
        match self.map_of(url)? {
            (file, "") => self.options.files.is_file(file).then(|| file.to_owned()),
            (folder, rest) => file_in(&self.options.files, folder, rest),
        }
    }

    /// A file that lies to the referring one as its URL does, or that has the URL for its `$id`.
    fn beside(&self, url: &Url, referring: usize) -> Option<PathBuf> {
        let file = Some(&self.files[referring]).filter(|file| file.is_input)?;
        let (files, folder) = (&self.options.files, file.path.parent()?);
        let relative = self.resources[file.resources[0]].url.make_relative(url);
        let by_place = relative.and_then(|relative| file_in(files, folder, &relative));
        match url.scheme() {
            "file" => {
                by_place.or_else(|| file_url::path_of(url).filter(|path| files.is_file(path)))
            }
            _ => by_place.or_else(|| identified(files, folder, url)),
        }
    }

    fn absent(&self, url: &Url, at: Location<'s>) -> Problem {
        let reference = quoted(at.node.name());
        if url.scheme() == "file" {
            return at
                .problem(format!("the file of {reference} does not exist"), "correct the path");
        }
        if let Some((folder, rest)) = self.map_of(url) {
            let message = format!("`{url}` is mapped to a file that does not exist");
            let help = format!("save that schema as `{}`", folder.join(rest).display());
            return at.problem(message, help);
        }
        let prefix = url.join(".").unwrap_or_else(|_| url.clone());
        at.unsupported(
            format!("remote references are never downloaded, and `{url}` is not mapped"),
            format!(
                "save that schema in a folder and pass `--ref-map {prefix}=DIR`, or save it \
                 beside this one with that URL as its `$id`"
            ),
        )
    }
}
