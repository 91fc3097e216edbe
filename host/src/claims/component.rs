//! `x-component`: a file is a WebAssembly component with the exports of its world.

use std::collections::HashMap;
use std::io::{self, BufReader, Read};

use plugspec_runtime::internal::{
    Claim, Component, Finding, Normalize, first, listing, printable, quoted,
};
use wasmparser::{
    BinaryReader, ComponentExportSectionReader, ComponentExternalKind, Parser, Validator,
    WasmFeatures,
};

use super::Evidence;

const CUSTOM_SECTION: u8 = 0;
const EXPORT_SECTION: u8 = 11;

/// The exported instances of each file that has been read, or what is wrong with it.
pub(super) type Binaries = HashMap<String, Result<Vec<String>, String>>;

pub(super) fn check(
    evidence: &Evidence,
    claim: &Claim,
    keyword: &Component,
    binaries: &mut Binaries,
) -> Option<Finding> {
    let node = first(claim.node, keyword.path)?;
    let exports = binaries.entry(evidence.file(node)?).or_insert_with_key(|file| {
        let mut names = Vec::new();
        let outcome = evidence
            .place
            .files
            .read(file, &mut |source| exported_instances(&mut BufReader::new(source), &mut names));
        outcome.map(|()| names).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData => error.to_string(),
            io::ErrorKind::UnexpectedEof => "is cut short".to_owned(),
            _ => format!("cannot be read: {error}"),
        })
    });
    let complaint = match exports {
        Err(complaint) => complaint.clone(),
        Ok(exports) => {
            let world = Normalize::apply(
                &[Normalize::WitName],
                first(claim.node, keyword.world)?.as_str()?,
            );
            let (_, needed) = keyword.exports.iter().find(|(name, _)| *name == world)?;
            let (package, version) =
                keyword.package.split_once('@').unwrap_or((keyword.package, ""));
            let is_exported = |interface: &str| {
                let rests = exports.iter().filter_map(|export| {
                    export
                        .strip_prefix(package)?
                        .strip_prefix('/')?
                        .strip_prefix(interface)?
                        .strip_prefix('@')
                });
                rests.into_iter().any(|own| {
                    own == version || (!own.contains('-') && track(own) == track(version))
                })
            };
            let missing: Vec<_> = needed
                .iter()
                .filter(|interface| !is_exported(interface))
                .map(|interface| quoted(&format!("{package}/{interface}@{version}")))
                .collect();
            missing.first()?;
            format!(
                "does not export {}, which the world {} needs",
                listing(missing, "and"),
                quoted(&world)
            )
        }
    };
    Some(Finding::worded(claim.rule, node, &complaint, String::new))
}

/// The part of a version that compatible releases share.
fn track(version: &str) -> Vec<&str> {
    let significant =
        version.split('.').position(|part| part != "0").map_or(3, |position| position + 1);
    version.split('.').take(significant).collect()
}

/// Validates a component. Its own custom sections, which may be very large, are streamed past.
fn exported_instances(source: &mut impl Read, names: &mut Vec<String>) -> io::Result<()> {
    let invalid = |complaint: String| io::Error::new(io::ErrorKind::InvalidData, complaint);
    let damaged =
        |error: wasmparser::BinaryReaderError| invalid(format!("is damaged: {}", error.message()));
    let header = take(source, 8)?;
    if !Parser::is_component(&header) {
        let what = if Parser::is_core_wasm(&header) {
            "is a core module, not a component"
        } else {
            "is not WebAssembly"
        };
        return Err(invalid(what.to_owned()));
    }
    let mut binary = header;
    while let [section] = take(source, 1)?[..] {
        let mut length = Vec::new();
        while length.len() < 5 && length.last().is_none_or(|byte| byte & 0x80 != 0) {
            length.push(*take(source, 1)?.first().ok_or(io::ErrorKind::UnexpectedEof)?);
        }
        let size = u64::from(BinaryReader::new(&length, 0).read_var_u32().map_err(damaged)?);
        let (mut content, start) = (source.take(size), binary.len() + 1 + length.len());
        if section == CUSTOM_SECTION {
            io::copy(&mut content, &mut io::sink())?;
        } else {
            binary.extend([section].into_iter().chain(length));
            content.read_to_end(&mut binary)?;
        }
        if content.limit() > 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        if section == EXPORT_SECTION {
            for export in ComponentExportSectionReader::new(BinaryReader::new(&binary[start..], 0))
                .map_err(damaged)?
            {
                let export = export.map_err(damaged)?;
                if export.kind == ComponentExternalKind::Instance && names.len() < 4096 {
                    names.push(export.name.name.to_owned());
                }
            }
        }
    }
    let outcome = Validator::new_with_features(WasmFeatures::all()).validate_all(&binary);
    outcome.map(drop).map_err(|error| {
        invalid(format!(
            "is not a valid component: {}",
            printable(error.message().split(" - ").next().unwrap_or_default())
        ))
    })
}

fn take(source: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(count).read_to_end(&mut bytes).map(|_| bytes)
}
