//! Validates a component, and lists what it imports and exports.

use std::collections::HashSet;
use std::io::{self, Read};

use plugspec_runtime::internal::{printable, quoted};
use wasmparser::component_types::{ComponentAnyTypeId, ComponentEntityType};
use wasmparser::types::Types;
use wasmparser::{BinaryReader, Parser, Payload, Validator, WasmFeatures};

const CUSTOM_SECTION: u8 = 0;
/// No proposal of its own, but a host may take `threads` and still be unable to make one.
const SHARED_MEMORY: &str = "shared-memory";

#[derive(Default)]
pub(in crate::claims) struct Surface {
    /// Each exported instance, with its functions.
    pub exports: Vec<(String, HashSet<String>)>,
    /// Those that the host must define, which leaves out interfaces that have only types.
    pub imports: Vec<String>,
}

fn invalid(complaint: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, complaint)
}

/// `features` are the proposals that the host takes. Without them, it takes all.
pub(super) fn surface(source: &mut impl Read, features: Option<&[&str]>) -> io::Result<Surface> {
    let binary = without_custom_sections(source)?;
    let types = validate(&binary, features)?;
    let (mut surface, mut depth) = (Surface::default(), 0);
    let takes_shared_memory = features.is_none_or(|names| names.contains(&SHARED_MEMORY));
    for payload in Parser::new(0).parse_all(&binary).map_while(Result::ok) {
        match payload {
            Payload::Version { .. } => depth += 1,
            Payload::End(_) => depth -= 1,
            Payload::MemorySection(memories) if !takes_shared_memory => {
                let has_shared = memories.into_iter().flatten().any(|memory| memory.shared);
                if has_shared {
                    return Err(lacking(SHARED_MEMORY));
                }
            }
            Payload::ComponentImportSection(imports) if depth == 1 => {
                let names = imports.into_iter().flatten().map(|import| import.name.name);
                let is_needed = |name: &&str| {
                    types
                        .component_item_for_import(name)
                        .is_some_and(|item| needs_definition(&types, item.ty))
                };
                surface.imports.extend(names.filter(is_needed).map(str::to_owned));
            }
            Payload::ComponentExportSection(exports) if depth == 1 => {
                let names = exports.into_iter().flatten().map(|export| export.name.name);
                surface.exports.extend(
                    names.filter_map(|name| Some((name.to_owned(), functions(&types, name)?))),
                );
            }
            _ => {}
        }
    }
    Ok(surface)
}

fn lacking(feature: &str) -> io::Error {
    invalid(format!("uses the WebAssembly feature {}, which the host lacks", quoted(feature)))
}

fn validate(binary: &[u8], features: Option<&[&str]>) -> io::Result<Types> {
    let flag = |name: &&str| WasmFeatures::from_name(&name.replace('-', "_").to_uppercase());
    let base = WasmFeatures::FLOATS | WasmFeatures::COMPONENT_MODEL;
    let taken = features
        .map_or(WasmFeatures::all(), |names| base | names.iter().filter_map(flag).collect());
    let within = |features| Validator::new_with_features(features).validate_all(binary);
    within(taken).map_err(|error| {
        let cause = |error: &wasmparser::BinaryReaderError| {
            printable(error.message().split(" - ").next().unwrap_or_default()).into_owned()
        };
        if let Err(error) = within(WasmFeatures::all()) {
            return invalid(format!("is not a valid component: {}", cause(&error)));
        }
        match error.missing_wasm_feature().and_then(|missing| missing.iter_names().next()) {
            Some((name, _)) => lacking(&name.replace('_', "-").to_lowercase()),
            None => invalid(format!(
                "uses a WebAssembly feature that the host lacks: {}",
                cause(&error)
            )),
        }
    })
}

/// `None` if the export is no instance.
fn functions(types: &Types, export: &str) -> Option<HashSet<String>> {
    let ComponentEntityType::Instance(id) = types.component_item_for_export(export)?.ty else {
        return None;
    };
    let members = types[id]
        .exports
        .iter()
        .filter(|(_, item)| matches!(item.ty, ComponentEntityType::Func(_)));
    Some(members.map(|(name, _)| name.clone()).collect())
}

fn needs_definition(types: &Types, import: ComponentEntityType) -> bool {
    match import {
        ComponentEntityType::Instance(id) => {
            types[id].exports.values().any(|item| needs_definition(types, item.ty))
        }
        // A resource that another interface defines is only named again.
        ComponentEntityType::Type { referenced, created } => {
            matches!(created, ComponentAnyTypeId::Resource(_)) && referenced == created
        }
        _ => true,
    }
}

/// The component's own custom sections, which may be very large, are streamed past.
fn without_custom_sections(source: &mut impl Read) -> io::Result<Vec<u8>> {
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
        let size = u64::from(
            BinaryReader::new(&length, 0)
                .read_var_u32()
                .map_err(|error| invalid(format!("is damaged: {}", error.message())))?,
        );
        let mut content = source.take(size);
        if section == CUSTOM_SECTION {
            let start = take(&mut content, 1 << 16)?;
            let name = BinaryReader::new(&start, 0).read_unlimited_string().map(drop);
            io::copy(&mut content, &mut io::sink())?;
            if let (Err(error), 0) = (name, content.limit()) {
                return Err(invalid(format!("is damaged: {}", error.message())));
            }
        } else {
            binary.extend([section].into_iter().chain(length));
            content.read_to_end(&mut binary)?;
        }
        if content.limit() > 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    Ok(binary)
}

fn take(source: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(count).read_to_end(&mut bytes).map(|_| bytes)
}
