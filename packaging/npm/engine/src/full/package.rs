//! A folder, an archive or a manifest among the caller's files.

use std::path::Path;

use plugspec_host::{Checker, Error, FileReport};
use plugspec_runtime::internal::{Finding, builtin, listing, quoted};
use plugspec_runtime::{FormatHandle, Report};
use serde::Deserialize;
use wasm_bindgen::prelude::*;

use super::caller::{Caller, CallersFiles, Listing};
use super::checking;
use super::rules::{CallersRule, StatedRule};
use crate::state::format_at;
use crate::verdict::Choices;

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Archive,
    Folder,
    Manifest,
}

#[derive(Deserialize)]
pub struct Package {
    kind: Kind,
    /// What the caller calls it. An archive or a manifest is the one file, whose path is empty.
    name: Option<String>,
    files: Listing,
    choices: Choices,
    rules: Vec<StatedRule>,
}

impl Package {
    /// What checks it, and the path to give that.
    pub fn open(self, format: &FormatHandle) -> Result<(Checker, String), JsError> {
        let extensions = || format.facts().package.extensions.iter().copied().chain(["zip"]);
        let name = self.name.unwrap_or_else(|| match self.kind {
            Kind::Archive => format!("plugin.{}", extensions().next().unwrap_or_default()),
            Kind::Folder => ".".to_owned(),
            Kind::Manifest => format.file_name().to_owned(),
        });
        let files = match self.kind {
            Kind::Folder => CallersFiles::new(&name, &self.files),
            Kind::Archive | Kind::Manifest => {
                let (folder, file) = name.rsplit_once('/').unwrap_or((".", &name));
                let only = self.files.iter().map(|(_, length)| (file.to_owned(), *length));
                CallersFiles::new(if folder.is_empty() { "/" } else { folder }, &only.collect())
            }
        };
        let mut checker = checking::checker(format, &self.choices)?.files(files);
        if self.kind == Kind::Archive && !checker.is_package(Path::new(&name)) {
            let extensions = Vec::from_iter(extensions().map(|one| quoted(&format!(".{one}"))));
            let extensions = listing(std::collections::BTreeSet::from_iter(extensions), "or");
            return Err(JsError::new(&format!("the name of an archive must end in {extensions}")));
        }
        for extension in plugspec_host::shipped_extensions() {
            checker = checker.extension(extension);
        }
        for (position, stated) in self.rules.iter().enumerate() {
            checker = checker.extension(CallersRule::new(format, position, stated)?);
        }
        Ok((checker, name))
    }
}

/// A list of verdicts: one for each manifest, and for each other file with findings.
#[wasm_bindgen]
pub fn check_package(format: u32, package: &str, caller: Caller) -> Result<String, JsError> {
    let format = format_at(format);
    let (checker, name) = serde_json::from_str::<Package>(package)?.open(&format)?;
    let reports = caller.during(|| checker.check(&name));
    Ok(verdicts(&format, reports.or_else(|error| as_reports(&format, error))?))
}

/// What is wrong with the package is a finding, also where the program could not do its job.
pub fn as_reports(format: &FormatHandle, error: Error) -> Result<Vec<FileReport>, Error> {
    let (path, finding) = match error {
        Error::Invalid(reports) => return Ok(reports),
        Error::Unrecognized(path) => {
            let names = listing(format.file_names().iter().map(|name| quoted(name)), "or");
            let finding =
                Finding::unplaced(&builtin::PACKAGE_LAYOUT, format!("there is no {names}"));
            (path, finding.with_help("put the manifest at the top of the plugin's folder"))
        }
        other => return Err(other),
    };
    Ok(vec![FileReport::new(path, Some(format), Report::new(None, vec![finding]), "")])
}

pub fn verdicts(format: &FormatHandle, reports: Vec<FileReport>) -> String {
    let each = reports.into_iter().map(|file| checking::verdict(format, file).json(true));
    format!("[{}]", Vec::from_iter(each).join(","))
}
