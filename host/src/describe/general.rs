//! What the schema of any format tells of a plugin.

use std::collections::HashSet;

use plugspec_runtime::internal::{
    Inspection, Keyword, Node, Occasion, first, quoted, resolve_path,
};
use plugspec_runtime::{Diagnostic, FormatHandle, Report, Severity};
use serde_json::json;

use super::schema_form;
use crate::claims::{dependencies, embedded_value};
use crate::extension::form::Form;
use crate::extension::{Attention, Contents, Description, Statement, Subject};
use crate::files::join;
use crate::files::names::examples;
use crate::report::FileReport;

/// What extensions start from.
pub(super) fn outline(
    format: &FormatHandle,
    subject: &Subject,
    inspection: &Inspection,
) -> Description {
    let root = subject.document.root();
    let text = |node: Option<Node>| {
        node?.as_str().filter(|text| !text.trim().is_empty()).map(str::to_owned)
    };
    Description {
        name: text(format.facts().name_in(root)),
        summary: text(root.get("description")),
        forms: embedded_forms(inspection),
        ..Description::default()
    }
}

fn embedded_forms(inspection: &Inspection) -> Vec<Form> {
    let mut found = Vec::new();
    for claim in inspection.claims() {
        let Keyword::Schema(keyword) = claim.keyword else { continue };
        let Some(node) = first(claim.node, keyword.schema) else { continue };
        let Some(schema) = embedded_value(node, keyword).filter(|one| one.is_object()) else {
            continue;
        };
        let defaults = keyword.defaults.and_then(|selector| first(claim.node, selector));
        found.push((node, schema, defaults.and_then(|node| embedded_value(node, keyword))));
    }
    let is_alone = found.len() == 1;
    let form = |(node, schema, defaults): (Node, _, Option<_>)| {
        let (id, title) = match is_alone {
            true => ("settings".to_owned(), "Settings".to_owned()),
            false => {
                let place = place_of(node);
                (format!("settings/{place}"), format!("Settings of {}", quoted(&place)))
            }
        };
        schema_form::usual_form(&id, &title, &schema, defaults.as_ref())
    };
    found.into_iter().map(form).collect()
}

/// A value's JSON Pointer without its first slash.
fn place_of(node: Node) -> String {
    node.pointer().trim_start_matches('/').to_owned()
}

pub(super) fn add_errors(description: &mut Description, format: &FormatHandle, file: &FileReport) {
    let text = format!(
        "It has errors, so {} may refuse the plugin, and this description may lack parts.",
        format.host()
    );
    let statement = Statement::new("manifest", text)
        .with_attention(Attention::Warning)
        .with_data(json!({ "errors": file.report.errors() }));
    description.add_section("errors", "Errors", (!file.report.is_valid()).then_some(statement));
}

/// The paths that the manifest names, and then the rest of the package.
pub(super) fn add_files(description: &mut Description, subject: &Subject, inspection: &Inspection) {
    let mut declared = Vec::from_iter(inspection.claims().iter().filter_map(|claim| {
        let Keyword::Path(keyword) = claim.keyword else { return None };
        let written = keyword.default.or(claim.node.as_str())?;
        let path = resolve_path(&join(inspection.base_of(claim.node, keyword)?, written)).join("/");
        Some((claim.node, path, keyword.default.is_some()))
    }));
    declared.sort_by_key(|(node, ..)| node.index());
    let mut listed = HashSet::new();
    declared.retain(|(_, path, _)| listed.insert(path.clone()));

    let package = subject.package();
    let of_declared = declared.into_iter().map(|(node, path, is_default)| {
        let place = (!is_default).then(|| place_of(node));
        let origin = match &place {
            Some(place) => format!("Named by {}", quoted(place)),
            None => "Named by default".to_owned(),
        };
        let bytes = package.and_then(|package| package.size(&path));
        let size = bytes.map(|bytes| format!("; {}", rough_size(bytes))).unwrap_or_default();
        Statement::new(&path, format!("{origin}{size}."))
            .with_data(json!({ "path": path, "named_by": place, "bytes": bytes }))
    });
    listed.extend(subject.path().file_name().map(|name| name.to_string_lossy().into_owned()));
    let others = package.and_then(|package| other_files(package, &listed));
    description.add_section("files", "Files", of_declared.chain(others));
}

fn other_files(package: &Contents, listed: &HashSet<String>) -> Option<Statement> {
    let names = Vec::from_iter(package.names().filter(|name| !listed.contains(*name)));
    names.first()?;
    let bytes = names.iter().filter_map(|name| package.size(name)).fold(0, u64::saturating_add);
    let text = format!("{}; {}.", examples(&names), rough_size(bytes));
    Some(Statement::new("other files", text).with_data(json!({ "paths": names, "bytes": bytes })))
}

fn rough_size(bytes: u64) -> String {
    match bytes {
        1 => "1 byte".to_owned(),
        ..1024 => format!("{bytes} bytes"),
        1024..0x10_0000 => format!("{:.1} KiB", bytes as f64 / 1024.0),
        _ => format!("{:.1} MiB", bytes as f64 / 1024.0 / 1024.0),
    }
}

pub(super) fn add_dependencies(description: &mut Description, inspection: &Inspection) {
    let statements = dependencies(inspection).into_iter().map(|one| {
        let (id, range, is_optional) =
            (one.id.name(), one.range.map(Node::name), one.keyword.is_optional);
        let need = if is_optional { "Optional" } else { "Needed" };
        let versions = range.map_or("any version".to_owned(), quoted);
        Statement::new(id, format!("{need}, at {versions}."))
            .with_data(json!({ "id": id, "range": range, "optional": is_optional }))
    });
    description.add_section("dependencies", "Dependencies", statements);
}

/// Nothing is said if every release takes the manifest as it is.
pub(super) fn add_releases(
    description: &mut Description,
    format: &FormatHandle,
    subject: &Subject,
) {
    let report_for = |release| {
        let occasion = Occasion { release, ..Occasion::default() };
        format.engine().inspect(occasion, subject.document).into_report(&[])
    };
    if format.host_releases().next().is_none() || !subject.is_valid() {
        return;
    }
    let of_any = report_for(None);
    let objections = format
        .host_releases()
        .map(|release| (release, gravest_addition(&report_for(Some(release)), &of_any)));
    let objections = Vec::from_iter(objections);
    if objections.iter().all(|(_, objection)| objection.is_none()) {
        return;
    }
    let statements = objections.into_iter().map(|(release, objection)| {
        let is_refused = objection.as_ref().is_some_and(|one| one.severity == Severity::Error);
        let text = match objection {
            Some(one) if is_refused => format!("Refuses the manifest: {}.", one.message),
            Some(one) => format!("Takes the manifest, with a warning: {}.", one.message),
            None => "Takes the manifest.".to_owned(),
        };
        Statement::new(release, text)
            .with_data(json!({ "release": release, "refuses": is_refused }))
    });
    description.add_section("releases", format!("Releases of {}", format.host()), statements);
}

fn gravest_addition(report: &Report, before: &Report) -> Option<Diagnostic> {
    let identity = |one: &Diagnostic| (one.rule.id(), one.span.clone());
    let known: HashSet<_> = before.diagnostics().iter().map(identity).collect();
    let added = report.diagnostics().iter().filter(|one| !known.contains(&identity(one)));
    added.min_by_key(|one| one.severity != Severity::Error).cloned()
}
