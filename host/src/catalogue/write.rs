//! From archives to their catalogue.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Reading, compare_versions, quoted};
use serde_json::Value;

use super::entry::tell_the_same;
use super::signature::{PrivateKey, lacks_signatures};
use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::extension::{Artifact, Catalogue, Contents, Failure};
use crate::files::{Purpose, size_and_sha256};
use crate::package::{Package, identity, reread};
use crate::report::FileReport;
use crate::staging::{Destination, Staging};

const SEGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// How archives are published.
pub struct Publication {
    /// The address of the folder that they are in.
    pub base_url: String,
    /// Strings that each entry gets, each under its keys with `/` between them.
    pub values: Vec<(String, String)>,
    /// What signs each entry.
    pub signer: Option<Signer>,
}

/// A private key, and the name by which the host knows it.
pub struct Signer {
    /// The name.
    pub id: String,
    /// The key.
    pub key: PrivateKey,
}

/// One archive's entry.
#[derive(Debug)]
pub struct Listed {
    /// The reports on the archive, which may hold warnings.
    pub reports: Vec<FileReport>,
    archive: PathBuf,
    format: FormatHandle,
    id: Option<String>,
    version: String,
    entry: Value,
}

fn catalogue<'c>(checker: &'c Checker, format: &FormatHandle) -> &'c dyn Catalogue {
    checker.catalogue_of(format).expect("with this feature, there is always the plain index")
}

impl Publication {
    /// Checks an archive, and makes its entry.
    pub fn list(&self, checker: &Checker, archive: &Path) -> Result<Listed, Error> {
        let refusal = |cause: Failure| {
            Error::Refused(format!("`{}` cannot be listed: {cause}", archive.display()))
        };
        let name = archive
            .file_name()
            .and_then(|name| name.to_str())
            .ok_or_else(|| refusal("its name is not UTF-8".into()))?;
        let package = Package::open(checker, archive, Purpose::Ship.into())?;
        let reports =
            package.overall.iter().chain(package.plugins.iter().map(|plugin| &plugin.report));
        let is_valid = reports.into_iter().all(FileReport::is_valid);
        let first = package.plugins.first().filter(|_| is_valid);
        let Some((plugin, (format, files))) =
            first.and_then(|one| Some((one, one.report.handle().zip(one.files.as_deref())?)))
        else {
            return Err(Error::Invalid(package.into_reports()));
        };
        if package.plugins.len() > 1 {
            return Err(refusal(
                "it holds several plugins; `pack --each` writes an archive for each".into(),
            ));
        }

        let (size, sha256) =
            checker.files.open(archive).and_then(size_and_sha256).doing("read", archive)?;
        let (id, version) = identity(&plugin.report, &plugin.bytes);
        let artifact = Artifact {
            format: format.id(),
            id: id.as_deref(),
            version: version.as_deref(),
            manifest: &reread(format, &plugin.report, &plugin.bytes).root().to_value(),
            package: Contents { files, entries: &plugin.contents },
            url: &format!(
                "{}/{}",
                self.base_url.trim_end_matches('/'),
                utf8_percent_encode(name, SEGMENT)
            ),
            size,
            sha256: &sha256,
            key_id: self.signer.as_ref().map(|signer| signer.id.as_str()),
        };
        let catalogue = catalogue(checker, format);
        let entry =
            self.finish(&catalogue.format(), catalogue.entry(&artifact).map_err(refusal)?)?;
        let (archive, format, version) =
            (archive.to_owned(), format.clone(), version.unwrap_or_default());
        Ok(Listed { reports: package.into_reports(), archive, format, id, version, entry })
    }

    /// Gives an entry the further values, and then its signature.
    fn finish(&self, catalogue: &FormatHandle, mut entry: Value) -> Result<Value, Error> {
        let archives = catalogue.facts().archives;
        for (keys, text) in &self.values {
            let before = entry.clone();
            set(&mut entry, keys, text)?;
            let (before, after) = (Reading::of_value(&before), Reading::of_value(&entry));
            if archives
                .is_some_and(|archives| !tell_the_same(&archives, before.root(), after.root()))
            {
                return Err(Error::Refused(format!(
                    "{} comes from the archive, and cannot be set",
                    quoted(keys)
                )));
            }
        }
        if let Some(Signer { key, .. }) = &self.signer {
            let signing = archives.and_then(|archives| archives.signature);
            let signing = signing.ok_or_else(|| lacks_signatures(catalogue))?;
            let signature = key.sign(&signing, Reading::of_value(&entry).root());
            set(&mut entry, signing.value, &signature)?;
        }
        Ok(entry)
    }

    /// Writes the catalogue of at least one archive, unless its schema has any finding on it.
    pub fn write(
        &self,
        checker: &Checker,
        mut listed: Vec<Listed>,
        out: &Destination,
    ) -> Result<PathBuf, Error> {
        listed
            .sort_by(|a, b| (&a.id, &a.archive.file_name()).cmp(&(&b.id, &b.archive.file_name())));
        sort_versions(&mut listed);
        let first = listed
            .first()
            .ok_or_else(|| Error::Refused("there is no archive to list".to_owned()))?;
        let catalogue = catalogue(checker, &first.format);
        let format = catalogue.format();
        vet_company(checker, &listed, &format)?;
        let whole = catalogue.assemble(listed.into_iter().map(|one| one.entry).collect());
        let whole = whole.map_err(|cause| Error::Refused(cause.to_string()))?;
        let (path, text) =
            (out.path(format.file_name()), format.syntax().write(&whole).map_err(Error::Refused)?);

        let report = checker.for_format(&format).for_any_release().check_bytes(
            Path::new(format.file_name()),
            text.as_bytes(),
            false,
        );
        if let Some(mut report) = report.filter(|file| !file.report.diagnostics().is_empty()) {
            report.path = path;
            return Err(Error::Invalid(vec![report]));
        }
        let staging = Staging::new(&out.folder)?;
        let staged = staging.write(&path, &text)?;
        staging.conclude(|| staged.publish()).map(|()| path)
    }
}

/// Within each id, where all of its versions can be ordered.
fn sort_versions(listed: &mut [Listed]) {
    for own in listed.chunk_by_mut(|a, b| a.id == b.id) {
        if own.iter().all(|one| compare_versions(&one.version, &one.version).is_some()) {
            own.sort_by(|a, b| {
                compare_versions(&a.version, &b.version).unwrap_or(std::cmp::Ordering::Equal)
            });
        }
    }
}

/// Fails unless all belong in one catalogue, each at an address of its own.
fn vet_company(checker: &Checker, listed: &[Listed], format: &FormatHandle) -> Result<(), Error> {
    let mut by_name = HashMap::new();
    for one in listed {
        let (other, complaint) = match by_name.insert(one.archive.file_name(), one) {
            Some(twin) => (twin, "have one name, and so would have one address"),
            None if catalogue(checker, &one.format).format() != *format => {
                (&listed[0], "are for hosts with different catalogues")
            }
            None => continue,
        };
        return Err(Error::Refused(format!(
            "`{}` and `{}` {complaint}",
            other.archive.display(),
            one.archive.display()
        )));
    }
    Ok(())
}

fn set(entry: &mut Value, keys: &str, text: &str) -> Result<(), Error> {
    let mut place = entry;
    for key in keys.split('/') {
        if !place.is_object() && !place.is_null() {
            return Err(Error::Refused(format!(
                "{} leads into a value that has no keys",
                quoted(keys)
            )));
        }
        place = &mut place[key];
    }
    *place = text.into();
    Ok(())
}
