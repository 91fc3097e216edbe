//! `x-component`: a file is a WebAssembly component that the host can link for its world.

mod read;

use std::collections::HashMap;
use std::io::{self, BufReader};

use plugspec_runtime::internal::{Claim, Component, Finding, Normalize, first, listing, quoted};

use super::Evidence;
use crate::files::names::examples;
use read::Surface;

/// What each file that has been read imports and exports, or what is wrong with it.
pub(super) type Binaries = HashMap<String, Result<Surface, String>>;

pub(super) fn check(
    evidence: &Evidence,
    claim: &Claim,
    keyword: &Component,
    binaries: &mut Binaries,
) -> Vec<Finding> {
    let Some(node) = first(claim.node, keyword.path) else { return Vec::new() };
    let Some(file) = evidence.file(node) else { return Vec::new() };
    let surface = binaries.entry(file).or_insert_with_key(|file| {
        let mut surface = Surface::default();
        let outcome = evidence.place.files.read(file, &mut |source| {
            read::surface(&mut BufReader::new(source), keyword.features).map(|read| surface = read)
        });
        outcome.map(|()| surface).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData => error.to_string(),
            io::ErrorKind::UnexpectedEof => "is cut short".to_owned(),
            _ => format!("cannot be read: {error}"),
        })
    });
    let world = first(claim.node, keyword.world).and_then(|world| world.as_str());
    let world = Normalize::apply(&[Normalize::WitName], world.unwrap_or_default());
    let complaints = match surface {
        Err(complaint) => vec![complaint.clone()],
        Ok(surface) => {
            let mut complaints = lacking_exports(keyword, &world, surface);
            complaints.extend(unmet_imports(keyword, &world, surface));
            complaints
        }
    };
    let finding = |complaint: &String| {
        Finding::worded(claim.rule, node, complaint, String::new).independent()
    };
    complaints.iter().map(finding).collect()
}

fn listed<'k>(table: &'k [(&str, &'k [&'k str])], name: &str) -> Option<&'k [&'k str]> {
    table.iter().find(|(known, _)| *known == name).map(|(_, names)| *names)
}

/// An interface of the keyword's package, as a component names it.
fn full_name(keyword: &Component, interface: &str) -> String {
    let (package, version) = keyword.package.split_once('@').unwrap_or((keyword.package, ""));
    format!("{package}/{interface}@{version}")
}

fn lacking_exports(keyword: &Component, world: &str, surface: &Surface) -> Vec<String> {
    let (mut absent, mut complaints) = (Vec::new(), Vec::new());
    for interface in listed(keyword.exports, world).unwrap_or_default() {
        let name = full_name(keyword, interface);
        let exact = surface.exports.iter().find(|(own, _)| *own == name);
        let fitting = || surface.exports.iter().find(|(own, _)| are_compatible(own, &name));
        let Some((_, functions)) = exact.or_else(fitting) else {
            absent.push(quoted(&name));
            continue;
        };
        let needed = listed(keyword.functions, interface).unwrap_or_default().iter();
        let missing = Vec::from_iter(needed.filter(|function| !functions.contains(**function)));
        if !missing.is_empty() {
            complaints.push(format!("exports {} without {}", quoted(&name), examples(&missing)));
        }
    }
    if !absent.is_empty() {
        complaints.push(format!(
            "does not export {}, which the world {} needs",
            listing(absent, "and"),
            quoted(world)
        ));
    }
    complaints
}

fn unmet_imports(keyword: &Component, world: &str, surface: &Surface) -> Option<String> {
    let own =
        listed(keyword.imports?, world)?.iter().map(|interface| full_name(keyword, interface));
    let offered =
        Vec::from_iter(own.chain(keyword.shared_imports.iter().map(|name| (*name).to_owned())));
    let is_unmet = |import: &&String| !offered.iter().any(|name| are_compatible(import, name));
    let unmet = Vec::from_iter(surface.imports.iter().filter(is_unmet));
    (!unmet.is_empty()).then(|| {
        format!("imports {}, which the world {} does not offer", examples(&unmet), quoted(world))
    })
}

/// Whether two names mean one interface, in versions that stand in for each other.
fn are_compatible(one: &str, other: &str) -> bool {
    let versioned = one.split_once('@').zip(other.split_once('@'));
    one == other
        || versioned.is_some_and(|((name, version), (other_name, other_version))| {
            let are_releases = !version.contains('-') && !other_version.contains('-');
            name == other_name && are_releases && track(version) == track(other_version)
        })
}

/// The part of a version that compatible releases share.
fn track(version: &str) -> Vec<&str> {
    let significant =
        version.split('.').position(|part| part != "0").map_or(3, |position| position + 1);
    version.split('.').take(significant).collect()
}
