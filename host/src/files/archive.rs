//! A package that is a ZIP file, read in place.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::io::{self, BufReader, Read, Seek};
use std::rc::Rc;

use plugspec_runtime::internal::{Finding, Packaging, builtin, quoted, size};
use plugspec_runtime::{OpenFile, Rule, Severity, limits};
use zip::{CompressionMethod, ZipArchive};

use super::names::{self, examples};
use super::{Children, EntryKind, PackageFiles, join, split};

/// Deeper names could not be unpacked on common systems, and would make listing quadratic.
const MAX_DEPTH: u64 = 128;
const MAX_NAME_BYTES: usize = 1024;

pub(crate) struct Archive {
    zip: RefCell<ZipArchive<BufReader<Box<dyn OpenFile>>>>,
    folders: HashMap<String, Children>,
    /// The index of each file whose name is safe. No other is ever looked up or installed.
    files: HashMap<String, usize>,
    /// Those names in the order of the archive, and macOS's metadata too.
    pub listed: Vec<String>,
    flaws: Vec<Finding>,
    backslashed: Vec<String>,
    /// The file again, for what the directory does not tell.
    raw: RefCell<Box<dyn OpenFile>>,
    depth: u64,
}

fn damaged(cause: impl std::fmt::Display) -> Finding {
    Finding::unplaced(&builtin::BAD_ARCHIVE, cause.to_string())
}

fn over(limit: impl std::fmt::Display) -> Finding {
    Finding::unplaced(&builtin::PACKAGE_LIMIT, format!("the archive exceeds the limit of {limit}"))
}

pub(crate) fn is_metadata(path: &str) -> bool {
    path.split('/').any(|segment| segment == "__MACOSX")
}

impl Archive {
    /// `file` and `raw` are the same file, opened twice.
    pub fn open(mut file: Box<dyn OpenFile>, raw: Box<dyn OpenFile>) -> Result<Self, Finding> {
        let mut magic = Vec::new();
        (&mut file).take(4).read_to_end(&mut magic).and_then(|_| file.rewind()).map_err(damaged)?;
        let zip = ZipArchive::new(BufReader::new(file)).map_err(|error| match &magic[..] {
            [] => damaged("the archive is an empty file"),
            [b'P', b'K', ..] => {
                damaged(format_args!("the archive is cut short or damaged ({error})"))
            }
            [0x1f, 0x8b, ..] => damaged("this is a gzip file, not a ZIP archive"),
            b"Rar!" => damaged("this is a RAR archive, not a ZIP archive"),
            [b'7', b'z', ..] => damaged("this is a 7z archive, not a ZIP archive"),
            _ => damaged("this is not a ZIP archive"),
        })?;
        if zip.len() as u64 > limits::ARCHIVE_ENTRIES {
            return Err(over(format_args!("{} entries", limits::ARCHIVE_ENTRIES)));
        }
        let repeated = zip.has_duplicate_names().then(|| {
            Finding::unplaced(&builtin::NAME_COLLISION, "two entries have exactly the same name")
        });
        let (folders, files, listed, backslashed) = Default::default();
        let mut archive = Self {
            zip: zip.into(),
            folders,
            files,
            listed,
            flaws: repeated.into_iter().collect(),
            backslashed,
            raw: raw.into(),
            depth: 0,
        };
        for index in 0..archive.zip.get_mut().len() {
            let entry = archive.zip.get_mut().by_index_data(index).map_err(damaged)?;
            let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
            if entry.encrypted() {
                return Err(damaged(format_args!("the entry {} is encrypted", quoted(&name))));
            }
            if !matches!(
                entry.compression(),
                CompressionMethod::Stored | CompressionMethod::Deflated
            ) {
                return Err(damaged(format_args!(
                    "the entry {} is compressed by a method other than deflate",
                    quoted(&name)
                )));
            }
            let kind = match entry.unix_mode().unwrap_or(0) & 0o170_000 {
                0o120_000 => EntryKind::Link,
                _ if name.ends_with(['/', '\\']) => EntryKind::Folder,
                0 | 0o100_000 => EntryKind::File,
                0o040_000 => EntryKind::Folder,
                _ => EntryKind::Special,
            };
            archive.add(index, &name, kind);
            if archive.folders.len() as u64 > limits::ARCHIVE_ENTRIES {
                return Err(over(format_args!(
                    "{} entries, counting the folders that names imply",
                    limits::ARCHIVE_ENTRIES
                )));
            }
        }
        Ok(archive)
    }

    fn add(&mut self, index: usize, name: &str, kind: EntryKind) {
        let segments: Vec<_> =
            name.split(['/', '\\']).filter(|segment| !matches!(*segment, "" | ".")).collect();
        self.depth = self.depth.max(segments.len() as u64);
        let flaw = match name.as_bytes() {
            [b'/' | b'\\', ..] => Some("is an absolute path"),
            [letter, b':', ..] if letter.is_ascii_alphabetic() => {
                Some("starts with a drive letter")
            }
            _ if segments.is_empty() && kind != EntryKind::Folder => names::flaw(""),
            _ if name.len() > MAX_NAME_BYTES => Some("has a name longer than 1,024 bytes"),
            _ => segments.iter().find_map(|segment| names::flaw(segment)),
        };
        let mut complain = |rule: &'static Rule, words: &str| {
            self.flaws.push(Finding::unplaced(rule, format!("the entry {} {words}", quoted(name))))
        };
        match (flaw, kind) {
            (Some(flaw), _) => return complain(&builtin::ENTRY_NAME, flaw),
            _ if segments.len() as u64 > MAX_DEPTH => return,
            (_, EntryKind::Link) => complain(&builtin::LINK, "is a link"),
            (_, EntryKind::Special) => complain(&builtin::LINK, "is a device, socket or pipe"),
            _ => {}
        }
        self.backslashed.extend(name.contains('\\').then(|| name.to_owned()));
        self.listed.extend((kind == EntryKind::File).then(|| segments.join("/")));
        if segments.contains(&"__MACOSX") {
            return;
        }
        let mut path = String::new();
        for (position, segment) in segments.iter().enumerate() {
            let kind = if position + 1 == segments.len() { kind } else { EntryKind::Folder };
            let before = Rc::make_mut(self.folders.entry(path.clone()).or_default())
                .insert((*segment).to_owned(), kind);
            path = join(&path, segment);
            if before.is_some_and(|before| before != EntryKind::Folder || kind != EntryKind::Folder)
            {
                complain(
                    &builtin::NAME_COLLISION,
                    &format!("lands on {}, as another entry does", quoted(&path)),
                );
            }
        }
        self.files.extend((kind == EntryKind::File).then_some((path, index)));
    }

    fn declared_bytes(&self) -> u64 {
        let zip = self.zip.borrow();
        (0..zip.len())
            .filter_map(|index| zip.by_index_data(index).ok())
            .fold(0, |sum: u64, entry| sum.saturating_add(entry.size()))
    }

    /// The first of a format's limits, or of everyone's, that the listing alone exceeds.
    pub fn exceeded_limit(&self, package: Option<&Packaging>) -> Option<Finding> {
        let entries = package.map_or(limits::ARCHIVE_ENTRIES, |package| package.max_entries);
        let bytes = package.map_or(limits::ARCHIVE_BYTES, |package| package.max_bytes);
        let depth =
            package.and_then(|package| package.max_depth).unwrap_or(MAX_DEPTH).min(MAX_DEPTH);
        let limits = [
            (self.zip.borrow().len() as u64 > entries, format!("{entries} entries")),
            (self.declared_bytes() > bytes, format!("{} unpacked", size(bytes))),
            (self.depth > depth, format!("{depth} segments in an entry's name")),
        ];
        limits.into_iter().find(|(is_over, _)| *is_over).map(|(_, limit)| over(limit))
    }

    /// What is wrong with the names.
    pub fn survey(&self, package: Option<&Packaging>) -> Vec<Finding> {
        let mut findings = self.flaws.clone();
        let entries = self.walk("", &|_, _| true).unwrap_or_default();
        findings.extend(names::collisions(entries.iter().map(|(path, _)| path.as_str())));
        if package.is_some_and(|package| package.reads_in_sequence) {
            findings.extend(self.out_of_sequence());
        }
        if !self.backslashed.is_empty() {
            let finding = Finding::unplaced(
                &builtin::ENTRY_BACKSLASH,
                format!("entry names have backslashes: {}", examples(&self.backslashed)),
            );
            let is_repaired = package.is_some_and(|package| package.repairs_backslashes);
            findings.push(if is_repaired {
                finding.with_severity(Severity::Warning)
            } else {
                finding
            });
        }
        if self.listed.iter().any(|path| is_metadata(path)) {
            let finding = Finding::unplaced(
                &builtin::STRAY_ENTRY,
                "the archive holds a `__MACOSX` folder of metadata",
            );
            findings.push(
                finding.with_help("zip with `zip -r -X`, not from the Finder; it is not installed"),
            );
        }
        findings
    }

    /// What stops a reader that goes from header to header.
    fn out_of_sequence(&self) -> Option<Finding> {
        const SIZE_FOLLOWS: u8 = 8;
        let zip = self.zip.borrow();
        let entries = || (0..zip.len()).filter_map(|index| zip.by_index_data(index).ok());
        let has_late_size = |start| {
            let (mut raw, mut header) = (self.raw.borrow_mut(), [0; 8]);
            let read =
                raw.seek(io::SeekFrom::Start(start)).and_then(|_| raw.read_exact(&mut header));
            read.is_ok() && header[6] & SIZE_FOLLOWS != 0
        };
        let streamed = entries().find(|entry| {
            entry.compression() == CompressionMethod::Stored && has_late_size(entry.header_start())
        });
        let cause = match streamed {
            _ if entries().map(|entry| entry.header_start()).min()? > 0 => {
                "other bytes stand before the first".to_owned()
            }
            Some(entry) => format!(
                "{} is stored with its size after its data",
                quoted(&String::from_utf8_lossy(entry.name_raw()))
            ),
            None => return None,
        };
        Some(damaged(format_args!("the host reads entries in sequence, but {cause}")).with_help("make the archive with `plugspec pack`, or with a program that writes to a file, not a stream"))
    }

    /// Unpacks every entry to nowhere, which checks sizes and checksums.
    pub fn verify(&self, progress: &dyn Fn(u64, u64)) -> Option<Finding> {
        let (total, mut done, mut buffer) = (self.declared_bytes(), 0, vec![0; 64 << 10]);
        let count = self.zip.borrow().len();
        (0..count).find_map(|index| {
            let outcome = self.read_entry(index, &mut |source| {
                while let read @ 1.. = source.read(&mut buffer)? {
                    done += read as u64;
                    progress(done, total);
                }
                Ok(())
            });
            let name = || {
                self.zip
                    .borrow()
                    .by_index_data(index)
                    .map(|entry| String::from_utf8_lossy(entry.name_raw()).into_owned())
            };
            outcome.err().map(|error| {
                damaged(format_args!(
                    "the entry {} is damaged: {error}",
                    quoted(&name().unwrap_or_default())
                ))
            })
        })
    }

    fn read_entry(
        &self,
        index: usize,
        consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut zip = self.zip.borrow_mut();
        let entry = zip.by_index(index)?;
        consume(&mut Exact { left: entry.size(), source: entry })
    }
}

/// Holds an entry to its declared size, so that the limits hold for what is really read.
struct Exact<R> {
    source: R,
    left: u64,
}

impl<R: Read> Read for Exact<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.source.read(buffer)?;
        let is_short = read == 0 && self.left > 0 && !buffer.is_empty();
        let left = self.left.checked_sub(read as u64).filter(|_| !is_short);
        self.left = left
            .ok_or_else(|| io::Error::other("it does not unpack to the size that it declares"))?;
        Ok(read)
    }
}

impl PackageFiles for Archive {
    fn is_archive(&self) -> bool {
        true
    }

    fn children(&self, folder: &str) -> io::Result<Children> {
        Ok(self.folders.get(folder).cloned().unwrap_or_else(|| BTreeMap::new().into()))
    }

    fn follow(&self, _: &str) -> Option<EntryKind> {
        Some(EntryKind::Special)
    }

    fn stays_inside(&self, _: &str) -> bool {
        false
    }

    fn size(&self, file: &str) -> u64 {
        self.files
            .get(file)
            .and_then(|index| Some(self.zip.borrow().by_index_data(*index).ok()?.size()))
            .unwrap_or(0)
    }

    fn is_executable(&self, file: &str) -> bool {
        let mode = self
            .files
            .get(file)
            .and_then(|index| self.zip.borrow().by_index_data(*index).ok()?.unix_mode());
        mode.is_some_and(|mode| mode & 0o100 != 0)
    }

    fn read(
        &self,
        file: &str,
        consume: &mut dyn FnMut(&mut dyn Read) -> io::Result<()>,
    ) -> io::Result<()> {
        let missing = || {
            io::Error::new(io::ErrorKind::NotFound, format!("no entry {}", quoted(split(file).1)))
        };
        self.read_entry(*self.files.get(file).ok_or_else(missing)?, consume)
    }
}
