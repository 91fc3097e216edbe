//! Follows each `require` and `import` through the package.

use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};
use plugspec_runtime::internal::{Finding, builtin, nearest, quoted};

use super::graph::{Modules, Obstacle};
use super::resolver::{Resolved, Resolver};
use super::run::{Occurrence, Run};
use super::standard;
use crate::claims::sources::Source;
use crate::files::EntryKind;
use crate::scripts::{Certainty, Dialect, Role, Root, Span};

/// One specifier of a module, where it is surest to be loaded.
struct Request<'r> {
    specifier: &'r str,
    span: Span,
    certainty: Certainty,
    is_import: bool,
    /// The exports that are asked of it, and how surely the lack of each is fatal.
    names: Vec<(&'r str, Span, Certainty)>,
}

pub(super) fn follow(modules: &mut Modules) {
    let evidence = modules.loading.evidence;
    let provided = modules.loading.keyword.engine.map_or(&[][..], |engine| engine.modules);
    let resolver = LazyCell::new(|| Resolver::new(evidence));
    // A module is visited again if it turns out to be surer, and then its findings are replaced.
    let mut findings = HashMap::default();
    while let Some(position) = modules.pending.pop() {
        let (source, mut own) = (modules.sources[position].clone(), Vec::new());
        for request in requests(&source, modules.states[position].loaded) {
            let Request { specifier, span, certainty, is_import, .. } = request;
            let package = specifier.split('/').next().unwrap_or_default();
            if provided.contains(&package) || (is_import && specifier.starts_with("data:")) {
                continue;
            }
            let refusal = |rule, words: &str, help| {
                let message = format!("{} {words}", quoted(specifier));
                (None, Some(Obstacle { rule, message, help, is_partial: false }))
            };
            let (target, obstacle) = match resolver.resolve(&source.name, specifier, is_import) {
                Resolved::Builtin => continue,
                Resolved::Nothing(words, help) => refusal(&builtin::SCRIPT_IMPORT, &words, help),
                Resolved::File(file) => {
                    evidence.loaded.borrow_mut().push(file.clone());
                    match evidence.leaving_out(&file, EntryKind::File) {
                        Some(words) => refusal(&builtin::LEFT_OUT, &words, None),
                        None if is_linked(modules, &file) => continue,
                        None => modules.load(&file, source.node, certainty, is_import),
                    }
                }
            };
            own.extend(obstacle.map(|one| {
                one.finding(certainty, |rule, message| {
                    Finding::at_span(rule, span.range(), message)
                })
            }));
            own.extend(target.into_iter().flat_map(|target| unexported(modules, target, &request)));
        }
        findings.insert(position, own);
    }
    for (position, own) in findings {
        let source = &modules.sources[position];
        own.into_iter().for_each(|finding| evidence.scripts.report(source, finding));
    }
}

/// Node resolves from where a link leads. A linked folder has a finding of its own.
fn is_linked(modules: &Modules, file: &str) -> bool {
    let folders = file.match_indices('/').map(|(end, _)| &file[..end]);
    folders
        .into_iter()
        .any(|folder| modules.loading.evidence.place.files.kind(folder) == Some(EntryKind::Link))
}

/// Of a dependency, only what is sure to be loaded: the rest is often optional.
fn requests<'r>(source: &'r Source, loaded: Certainty) -> Vec<Request<'r>> {
    let (run, mut all) = (Run::new(std::slice::from_ref(source), loaded), Vec::<Request>::new());
    let (mut positions, mut added) = (HashMap::default(), HashSet::default());
    for Occurrence { script, used, certainty, .. } in
        run.occurrences().filter(|_| !run.declares("require"))
    {
        let name = script.slice(used.path.name);
        match (&used.role, used.path.root, &used.path.members[..]) {
            (Role::Call(Some((specifier, span))), Root::Outer, []) if name == "require" => {
                let request = Request {
                    specifier,
                    span: *span,
                    certainty,
                    is_import: false,
                    names: Vec::new(),
                };
                match positions
                    .get(specifier.as_str())
                    .and_then(|known: &usize| all.get_mut(*known))
                {
                    Some(known) if certainty < known.certainty => {
                        (known.span, known.certainty) = (*span, certainty)
                    }
                    Some(_) => {}
                    None => {
                        positions.insert(specifier.as_str(), all.len());
                        all.push(request);
                    }
                }
            }
            (role, Root::Required, [member, further @ ..])
                if used.path.inherited < 2 && certainty < Certainty::Guarded =>
            {
                let export = (name, script.slice(*member));
                if further.is_empty() && matches!(role, Role::Write { .. }) {
                    added.insert(export);
                }
                let is_optional = added.contains(&export) || (further.is_empty() && role.is_test());
                if let Some(known) = positions.get(name).filter(|_| !is_optional) {
                    all[*known].names.push((script.slice(*member), *member, Certainty::Maybe));
                }
            }
            _ => {}
        }
    }
    all.extend(source.script.outline.imports.iter().map(|import| Request {
        specifier: &import.specifier,
        span: import.span,
        certainty: loaded,
        is_import: true,
        names: import.names.iter().map(|(name, span)| (name.as_str(), *span, loaded)).collect(),
    }));
    let least = if source.is_dependency() { Certainty::Sure } else { Certainty::Maybe };
    all.retain(|request| request.certainty <= least);
    all
}

/// An import of what is not exported is an error. With `require`, it is only undefined.
fn unexported(modules: &Modules, target: usize, request: &Request) -> Vec<Finding> {
    let (source, is_es_module) =
        (&modules.sources[target], modules.states[target].dialect == Dialect::Module);
    let Some(exports) = &source.script.outline.exports else { return Vec::new() };
    let is_exported = |name: &str| exports.binary_search_by(|own| own.as_str().cmp(name)).is_ok();
    let is_implied = |name: &str| match request.is_import {
        true => !is_es_module && name == "default",
        false => standard::is_inherited(name) || name == "__esModule",
    };
    let mut missing = Vec::from_iter(
        request.names.iter().filter(|(name, ..)| !is_exported(name) && !is_implied(name)),
    );
    missing.sort_by_key(|(name, ..)| *name);
    missing.dedup_by_key(|(name, ..)| *name);
    let finding = |(count, (name, span, certainty)): (usize, &(&str, Span, Certainty))| {
        let candidates = exports.iter().map(String::as_str).take(if count < 16 { 512 } else { 0 });
        let help = nearest(name, candidates)
            .map_or("export it, or correct the name".to_owned(), |meant| {
                format!("did you mean {}?", quoted(meant))
            });
        let message = format!("{} does not export {}", quoted(&source.name), quoted(name));
        Some(
            Finding::at_span(&builtin::SCRIPT_IMPORT, span.range(), message)
                .with_severity(certainty.severity()?)
                .with_help(help),
        )
    };
    missing.into_iter().enumerate().filter_map(finding).collect()
}
