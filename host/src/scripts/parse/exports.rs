//! What a module exports and imports.

use oxc_ast::AstKind;
use oxc_ast::ast::{Expression, ObjectPropertyKind};
use oxc_semantic::Scoping;
use oxc_syntax::module_record::{
    ExportExportName, ExportImportName, ImportImportName, ModuleRecord,
};

use super::context::Trail;
use crate::scripts::outline::{Import, Outline};

/// Adds what one node of a CommonJS module may export.
#[inline]
pub(super) fn note(trail: Trail, scoping: &Scoping, exports: &mut Option<Vec<String>>) {
    let added = match trail.kind() {
        AstKind::ThisExpression(_) if !trail.context().is_enclosed => None,
        AstKind::IdentifierReference(identifier) => match identifier.name.as_str() {
            "eval" => None,
            // A bundle has inner modules with variables of these names.
            name @ ("module" | "exports") => {
                let symbol = scoping.get_reference(identifier.reference_id()).symbol_id();
                exported(trail, name).filter(|_| symbol.is_none())
            }
            _ => return,
        },
        _ => return,
    };
    match (exports.as_mut(), added) {
        (Some(known), Some(added)) => known.extend(added),
        _ => *exports = None,
    }
}

/// The names that one use of `module` or `exports` may export. `None` if it may export any.
fn exported(reference: Trail, name: &str) -> Option<Vec<String>> {
    let exports = match name {
        "module" if reference.member()? != "exports" => return Some(Vec::new()),
        "module" => reference.parent(),
        _ => reference,
    };
    if let Some(name) = exports.member() {
        return (name != "__proto__").then(|| vec![name.to_owned()]);
    }
    if is_marked_as_module(exports) {
        return Some(vec!["__esModule".to_owned()]);
    }
    let Expression::ObjectExpression(object) = exports.assigned_value()? else { return None };
    // The value of the assignment may be kept and added to.
    if !matches!(exports.parent().parent().kind(), AstKind::ExpressionStatement(_)) {
        return None;
    }
    let key = |property: &ObjectPropertyKind| {
        Some(property.as_property()?.key.static_name()?.into_owned())
            .filter(|key| key != "__proto__")
    };
    let keys: Vec<_> = object.properties.iter().map(key).collect::<Option<_>>()?;
    // Assigning to the variable `exports` exports nothing.
    Some(if name == "module" { keys } else { Vec::new() })
}

/// Whether this is the `Object.defineProperty(exports, "__esModule", …)` that compilers write.
fn is_marked_as_module(exports: Trail) -> bool {
    let AstKind::CallExpression(call) = exports.parent().kind() else { return false };
    let key = call.arguments.get(1).and_then(|argument| argument.as_expression());
    call.callee.is_specific_member_access("Object", "defineProperty")
        && key.is_some_and(|key| key.is_specific_string_literal("__esModule"))
}

pub(super) fn of_module(record: &ModuleRecord, outline: &mut Outline) {
    let entries = record.local_export_entries.iter().chain(&record.indirect_export_entries);
    let names = entries.filter_map(|entry| match &entry.export_name {
        ExportExportName::Name(name) => Some(name.name.to_string()),
        ExportExportName::Default(_) => Some("default".to_owned()),
        ExportExportName::Null => None,
    });
    // Exporting in the way of CommonJS is a mistake that has its own finding.
    let is_plain = outline.exports.as_ref().is_some_and(Vec::is_empty);
    outline.exports = (is_plain && record.star_export_entries.is_empty()).then(|| names.collect());

    for (specifier, requests) in &record.requested_modules {
        let import = |span: oxc_span::Span| Import {
            specifier: specifier.to_string(),
            span: span.into(),
            names: Vec::new(),
        };
        outline.imports.extend(requests.iter().map(|request| import(request.span)));
    }
    outline.imports.sort_by_key(|import| import.span.start);
    let imported = record.import_entries.iter().filter_map(|entry| match &entry.import_name {
        ImportImportName::Name(name) => {
            Some((entry.module_request.span, name.name.as_str(), name.span))
        }
        ImportImportName::Default(span) => Some((entry.module_request.span, "default", *span)),
        ImportImportName::NamespaceObject => None,
    });
    let passed_on = record.indirect_export_entries.iter().filter_map(|entry| {
        let ExportImportName::Name(name) = &entry.import_name else { return None };
        let request = entry.module_request.as_ref()?.span;
        // Only `export … from` names an export of its own. Others repeat an import.
        entry.statement_span.contains_inclusive(entry.span).then_some((
            request,
            name.name.as_str(),
            name.span,
        ))
    });
    for (request, name, span) in imported.chain(passed_on) {
        if let Ok(at) =
            outline.imports.binary_search_by_key(&request.start, |import| import.span.start)
        {
            outline.imports[at].names.push((name.to_owned(), span.into()));
        }
    }
}
