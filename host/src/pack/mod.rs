//! Writes the archive that a format's host takes.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipWriter};

use crate::checker::Checker;
use crate::error::{Doing, Error};
use crate::files::names::flaw;
use crate::files::{EntryKind, Purpose, empty_folders, join};
use crate::package::{Opening, Package, Packaged, identity};
use crate::report::FileReport;

/// What came of packing a folder.
#[derive(Debug)]
#[non_exhaustive]
pub struct Packed {
    /// The archive. Its checksum is in a file beside it, with `.sha256` added to the name.
    pub path: PathBuf,
    /// The archive's SHA-256, in hexadecimal.
    pub sha256: String,
    /// The reports on the folder, which may hold warnings.
    pub reports: Vec<FileReport>,
}

/// A file that is removed unless it has been given its real name.
struct Staged(PathBuf);

impl Staged {
    /// It keeps the extension, which the host's rules look at.
    fn beside(path: &Path) -> Self {
        Self(path.with_file_name(format!(
            ".{}.{}",
            std::process::id(),
            path.file_name().unwrap_or_default().display()
        )))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

impl Checker {
    /// Checks a plugin's folder, or a folder of several, and writes the archive that its host takes.
    ///
    /// By default that is `ID-VERSION.EXTENSION` in the current folder. The same files always give
    /// the same bytes.
    ///
    /// # Errors
    ///
    /// [`Error::Invalid`] if the folder or the archive has errors. After any error, no file is left.
    pub fn pack(&self, folder: impl AsRef<Path>, out: Option<&Path>) -> Result<Packed, Error> {
        let (folder, checker) = (folder.as_ref(), self.clone().manifest_only(false));
        checker.files.list(folder).doing("read the folder", folder)?;
        let package = Package::open(
            &checker,
            folder,
            Opening { outputs: out.as_slice(), ..Purpose::Ship.into() },
        )?;
        let is_valid = package.plugins.iter().all(|plugin| plugin.report.is_valid());
        let Some(format) = package.plugins[0].report.handle() else {
            return Err(Error::Invalid(package.into_reports()));
        };
        let Some(extension) = format.facts().package.extensions.first() else {
            return Err(Error::Refused(format!(
                "{} takes no archives; a plugin is a folder",
                format.host()
            )));
        };
        if !is_valid {
            return Err(Error::Invalid(package.into_reports()));
        }
        if package.plugins.iter().any(|plugin| plugin.report.handle() != Some(format)) {
            return Err(Error::Refused(format!(
                "`{}` holds plugins of several formats",
                folder.display()
            )));
        }
        let path = out.map_or_else(
            || format!("{}.{extension}", stem(&checker, folder, &package.plugins)).into(),
            Path::to_owned,
        );
        let mut checksum = path.clone().into_os_string();
        checksum.push(".sha256");
        let checksum = PathBuf::from(checksum);
        if let Some(taken) = [&path, &checksum].into_iter().find(|path| path.is_dir()) {
            return Err(Error::Refused(format!("`{}` is a folder; name a file", taken.display())));
        }

        let (archive, side_file) = (Staged::beside(&path), Staged::beside(&checksum));
        write(&checker, &package.plugins, &archive.0).doing("write", &path)?;
        let on_disk = for_archive(checker.for_format(format), folder, &archive.0);
        let mut reports = Package::open(&on_disk, &archive.0, Purpose::Ship.into())?.into_reports();
        if !reports.iter().all(FileReport::is_valid) {
            for report in &mut reports {
                report.path =
                    path.join(report.path.strip_prefix(&archive.0).unwrap_or(&report.path));
            }
            return Err(Error::Invalid(reports));
        }
        let sha256 = digest(&archive.0).doing("read", &path)?;
        fs::write(
            &side_file.0,
            format!("{sha256}  {}\n", path.file_name().unwrap_or_default().display()),
        )
        .doing("write", &checksum)?;
        fs::rename(&archive.0, &path).doing("write", &path)?;
        fs::rename(&side_file.0, &checksum).doing("write", &checksum)?;
        Ok(Packed { path, sha256, reports: package.into_reports() })
    }
}

/// Checks `archive` on disk, and allows in each entry what is allowed in its file in `folder`.
fn for_archive(checker: Checker, folder: &Path, archive: &Path) -> Checker {
    let (of_folder, folder, archive) = (checker.clone(), folder.to_owned(), archive.to_owned());
    Checker { files: Default::default(), ..checker }.allow_by_path(move |entry| {
        let source = folder.join(entry.strip_prefix(&archive).unwrap_or(entry));
        of_folder.allowed_in(&source).into_owned()
    })
}

/// `ID-VERSION` for one plugin, and otherwise the folder's name.
fn stem(checker: &Checker, folder: &Path, plugins: &[Packaged]) -> String {
    let (id, version) =
        if let [only] = plugins { identity(&only.report, &only.bytes) } else { (None, None) };
    let versioned = id.as_ref().zip(version).map(|(id, version)| format!("{id}-{version}"));
    let own = checker
        .files
        .real_path(folder)
        .ok()
        .and_then(|folder| Some(folder.file_name()?.to_string_lossy().into_owned()));
    [versioned, id, own]
        .into_iter()
        .flatten()
        .find(|name| flaw(name).is_none())
        .unwrap_or("plugin".to_owned())
}

fn write(checker: &Checker, plugins: &[Packaged], path: &Path) -> io::Result<()> {
    let options =
        SimpleFileOptions::default().last_modified_time(DateTime::DEFAULT).system(System::Unix);
    let mut zip = ZipWriter::new(BufWriter::new(File::create_new(path)?));
    let with_files = || plugins.iter().filter_map(|plugin| Some((plugin, plugin.files.as_ref()?)));
    let sizes = with_files().flat_map(|(plugin, files)| {
        plugin
            .contents
            .iter()
            .filter(|entry| entry.kind == EntryKind::File)
            .map(|entry| files.size(&entry.source))
    });
    let (total, mut done, mut buffer) = (sizes.sum(), 0, Vec::new());
    for (plugin, files) in with_files() {
        let name = |name: &str| join(if plugins.len() > 1 { &plugin.folder } else { "" }, name);
        let mut entries: Vec<_> =
            plugin.contents.iter().filter(|entry| entry.kind == EntryKind::File).collect();
        // Some hosts take the first entry that is named like a manifest.
        entries.sort_by_key(|entry| plugin.report.path.file_name() != Some(entry.name.as_ref()));
        for entry in entries {
            let mode = if files.is_executable(&entry.source) { 0o755 } else { 0o644 };
            zip.start_file(name(&entry.name), options.unix_permissions(mode))?;
            let copied = files.read(&entry.source, &mut |source| {
                // Whole blocks, so that the compressed bytes do not depend on how reads are cut.
                while let read @ 1.. = source.take(256 << 10).read_to_end(&mut buffer)? {
                    zip.write_all(&buffer)?;
                    buffer.clear();
                    done += read as u64;
                    checker.advance(done, total);
                }
                Ok(())
            });
            copied.map_err(|error| {
                io::Error::new(error.kind(), format!("`{}`: {error}", entry.source))
            })?;
        }
        for entry in empty_folders(&plugin.contents) {
            zip.add_directory(name(&entry.name), options.unix_permissions(0o755))?;
        }
    }
    zip.finish()?.into_inner()?.sync_all()
}

fn digest(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 256 << 10]);
    while let read @ 1.. = file.read(&mut buffer)? {
        hasher.update(&buffer[..read]);
    }
    Ok(hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect())
}
