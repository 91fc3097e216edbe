//! A folder that is one plugin, or that holds several as an archive would.

use std::collections::VecDeque;
use std::path::Path;
use std::rc::Rc;

use super::{Candidate, Opening, Package, settle};
use crate::checker::{Checker, Verdict};
use crate::error::{Doing, Error};
use crate::files::names::examples;
use crate::files::{EntryKind, Folder, PackageFiles, Purpose, is_authored, join, read_from};

pub(super) fn open(checker: &Checker, path: &Path, opening: Opening) -> Result<Package, Error> {
    let (mut judged, mut pending) =
        (Vec::<(Candidate, Verdict)>::new(), VecDeque::from([String::new()]));
    let names = checker.file_names();
    while let Some(folder) = pending.pop_front() {
        let place = if folder.is_empty() { path.to_owned() } else { path.join(&folder) };
        let files: Rc<dyn PackageFiles> = Rc::new(
            Folder::new(&checker.files, &place).placed_in(opening.store).without(opening.outputs),
        );
        let (children, before) = (files.children("").doing("read", &place)?, judged.len());
        for name in names.iter().filter(|name| {
            children.contains_key(**name) && checker.files.is_file(&place.join(name))
        }) {
            let (path, bytes) = (place.join(name), read_from(&checker.files, &place.join(name))?);
            let candidate = Candidate {
                path,
                folder: folder.clone(),
                files: files.clone(),
                root: String::new(),
                bytes,
                findings: Vec::new(),
            };
            judged.extend(
                candidate.judge(checker, opening.purpose, None).map(|verdict| (candidate, verdict)),
            );
        }
        // A check looks for no other plugins: a search does that, in bounded memory.
        if !opening.with_nested || (opening.purpose == Purpose::Check && judged.is_empty()) {
            break;
        }
        let inner: Vec<_> = match &judged[before..] {
            [] => children
                .iter()
                .filter(|(name, kind)| **kind == EntryKind::Folder && is_authored(name, **kind))
                .map(|(name, _)| name)
                .collect(),
            own => own.iter().flat_map(|(_, verdict)| &verdict.nested).collect(),
        };
        let inner: Vec<_> = inner
            .into_iter()
            .map(|name| join(&folder, name))
            .filter(|name| !pending.contains(name))
            .collect();
        pending.extend(inner);
    }
    let takes_one =
        judged.iter().filter_map(|(_, verdict)| verdict.report.handle()).find(|format| {
            let package = &format.facts().package;
            package.max_plugins == 1 && !package.extensions.is_empty()
        });
    let mut folders: Vec<_> = judged.iter().map(|(candidate, _)| &candidate.folder).collect();
    folders.dedup();
    match (takes_one, &folders[..]) {
        (_, []) => Err(Error::Unrecognized(path.to_owned())),
        (Some(format), [_, _, ..]) => Err(Error::Refused(format!(
            "{} takes one plugin at a time, but this holds {}; name one",
            format.host(),
            examples(&folders)
        ))),
        _ => Ok(Package { overall: None, plugins: settle(checker, opening.purpose, judged) }),
    }
}
