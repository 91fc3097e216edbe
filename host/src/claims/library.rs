//! `x-native-library`: a file is a native library for its system, with the symbols that the host looks up.

use object::read::macho::{FatArch, MachOFatFile32, MachOFatFile64};
use object::{
    Architecture, BinaryFormat, FileKind, NameOrOrdinal, Object, ObjectKind, ObjectSegment,
    ReadCache, ReadRef,
};
use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Claim, Finding, Library, Node, printable, quoted, select};

use super::Evidence;
use crate::files::names::examples;
use crate::files::{PackageFiles, Seekable};

#[derive(Debug)]
pub(crate) struct System {
    /// As the keyword writes it.
    pub id: &'static str,
    name: &'static str,
    pub suffix: &'static str,
    format: BinaryFormat,
}

pub(crate) static SYSTEMS: [System; 3] = [
    System { id: "linux", name: "Linux", suffix: ".so", format: BinaryFormat::Elf },
    System { id: "macos", name: "macOS", suffix: ".dylib", format: BinaryFormat::MachO },
    System { id: "windows", name: "Windows", suffix: ".dll", format: BinaryFormat::Pe },
];

/// The code for one processor. A universal library of macOS has several.
struct Build<'k> {
    format: BinaryFormat,
    processor: Architecture,
    /// The symbols of the keyword that it does not export.
    missing: Vec<&'k str>,
}

pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &Library) -> Vec<Finding> {
    let mut findings = Vec::new();
    for node in select(claim.node, keyword.path) {
        for file in evidence.files_for_each_system(node) {
            let Some((complaint, severity)) =
                complaint(evidence.place.files, keyword, node.key().map(Node::name), &file)
            else {
                continue;
            };
            let name = crate::files::split(&file).1;
            let is_named = node.as_str().is_some_and(|path| path.ends_with(name));
            let complaint = if is_named {
                complaint
            } else {
                format!("stands for {}, which {complaint}", quoted(name))
            };
            let finding = Finding::worded(claim.rule, node, &complaint, String::new).independent();
            findings.push(severity.into_iter().fold(finding, Finding::with_severity));
        }
    }
    findings
}

/// What is wrong with the library under `key`, with a severity where it is milder than the rule's.
pub(crate) fn complaint(
    files: &dyn PackageFiles,
    keyword: &Library,
    key: Option<&str>,
    file: &str,
) -> Option<(String, Option<Severity>)> {
    let data = ReadCache::new(Seekable::new(files, file));
    let builds = match builds(&data, keyword.exports) {
        Ok(builds) => builds,
        Err(complaint) => {
            let failure = data.into_inner().failure;
            return Some((
                failure.map_or(complaint, |cause| format!("cannot be read: {cause}")),
                None,
            ));
        }
    };
    let own =
        SYSTEMS.iter().find(|system| builds.iter().any(|build| build.format == system.format))?;
    let target = keyword.targets.iter().find(|(known, _)| key == Some(known));
    let target = target.and_then(|(_, target)| target.split_once('/'));
    let fits = |build: &&Build| {
        target.is_none_or(|(_, processor)| processor == processor_name(build.processor))
    };
    if let Some((system, processor)) = target
        && (system != own.id || !builds.iter().any(|build| fits(&build)))
    {
        let wanted = SYSTEMS.iter().find(|known| known.id == system)?.name;
        let has = processor_name(builds[0].processor);
        return Some((
            format!("is a library for {} on {has}, not for {wanted} on {processor}", own.name),
            None,
        ));
    }
    if let Some(build) = builds.iter().filter(fits).find(|build| !build.missing.is_empty()) {
        return Some((format!("does not export {}", examples(&build.missing)), None));
    }
    // A system loads its own libraries under any name.
    let named =
        SYSTEMS.iter().find(|system| file.ends_with(system.suffix)).filter(|_| target.is_none())?;
    let complaint =
        format!("is a library for {}, but has the suffix of one for {}", own.name, named.name);
    (named.id != own.id).then_some((complaint, Some(Severity::Warning)))
}

/// Whether a file is a library, but has no code for `processor`, named as the keyword does.
pub(crate) fn is_for_another_processor(
    files: &dyn PackageFiles,
    file: &str,
    processor: &str,
) -> bool {
    let builds = builds(&ReadCache::new(Seekable::new(files, file)), &[]);
    builds.is_ok_and(|all| all.iter().all(|build| processor_name(build.processor) != processor))
}

fn processor_name(processor: Architecture) -> String {
    match processor {
        Architecture::X86_64 => "x64".to_owned(),
        Architecture::Aarch64 => "arm64".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    }
}

fn builds<'k>(data: &ReadCache<Seekable>, symbols: &[&'k str]) -> Result<Vec<Build<'k>>, String> {
    /// More than there are processors.
    const MOST_PARTS: usize = 8;
    let parts = match FileKind::parse(data) {
        Ok(FileKind::MachOFat32) => MachOFatFile32::parse(data)
            .map(|fat| fat.arches().iter().map(FatArch::file_range).collect()),
        Ok(FileKind::MachOFat64) => MachOFatFile64::parse(data)
            .map(|fat| fat.arches().iter().map(FatArch::file_range).collect()),
        Ok(_) => Ok(vec![(0, data.len().unwrap_or_default())]),
        Err(_) => Ok(Vec::new()),
    };
    let parts: Vec<_> = parts.map_err(damaged)?;
    if !(1..=MOST_PARTS).contains(&parts.len()) {
        return Err("is not a native library".to_owned());
    }
    parts.into_iter().map(|(start, size)| build(data.range(start, size), symbols)).collect()
}

fn damaged(error: object::Error) -> String {
    format!("is damaged or cut short: {}", printable(&error.to_string()))
}

fn build<'d, 'k>(data: impl ReadRef<'d>, symbols: &[&'k str]) -> Result<Build<'k>, String> {
    let file = object::File::parse(data).map_err(damaged)?;
    // A bundle of macOS is of no kind that has a name here, and loads as a library does.
    match file.kind() {
        ObjectKind::Executable => return Err("is a program, not a library".to_owned()),
        ObjectKind::Relocatable => {
            return Err("is an object file that is yet to be linked".to_owned());
        }
        _ => {}
    }
    let ends = file
        .segments()
        .map(|segment| segment.file_range())
        .map(|(start, size)| start.saturating_add(size));
    if ends.max() > data.len().ok() {
        return Err("is cut short".to_owned());
    }
    let prefix: &[u8] = if file.format() == BinaryFormat::MachO { b"_" } else { b"" };
    let mut missing = symbols.to_vec();
    for export in file.exports().map_err(damaged)? {
        if let NameOrOrdinal::Name(name) = export.map_err(damaged)?.name() {
            missing.retain(|symbol| name.strip_prefix(prefix) != Some(symbol.as_bytes()));
        }
        if missing.is_empty() {
            break;
        }
    }
    Ok(Build { format: file.format(), processor: file.architecture(), missing })
}
