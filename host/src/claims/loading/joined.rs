//! Scripts that the host joins into one, with one global scope.

use foldhash::{HashMap, HashSet};
use plugspec_runtime::Severity;
use plugspec_runtime::internal::{Finding, builtin, nearest, quoted};

use super::names::Names;
use super::run::{Complaints, Occurrence, Run};
use super::{Loading, order, settings};
use crate::claims::sources::Source;
use crate::scripts::{Binding, Certainty, Declaration, Dialect, Flaw, Role, Root};

pub(super) fn check(loading: Loading, sources: &[Source]) -> Vec<Finding> {
    let is_whole_sound = is_only_sound_as_a_whole(loading, sources);
    let (mut findings, mut loaded, mut declared) =
        (Vec::new(), HashSet::default(), HashMap::default());
    let mut distinct = Vec::new();
    for source in sources {
        if !loaded.insert(&source.name) {
            findings.push(loaded_again(source));
            continue;
        }
        if !is_whole_sound {
            loading.check_syntax(source, Dialect::Joined, None);
        }
        loading.check_synchronous(source);
        for again in source.script.outline.declarations.iter().filter(|_| sources.len() > 1) {
            let earlier = declared.insert(&again.name, (source, again));
            if let Some(finding) = earlier.and_then(|first| redeclared(first, again)) {
                loading.evidence.scripts.report(source, finding);
            }
        }
        distinct.push(source.clone());
    }
    // A script that could not be read may declare anything.
    if sources.iter().all(|source| source.script.flaw.is_none()) {
        check_run(loading, &distinct, sources);
    }
    findings
}

/// One script may open what a later one closes.
fn is_only_sound_as_a_whole(loading: Loading, sources: &[Source]) -> bool {
    let broken =
        sources.iter().filter(|source| matches!(source.script.flaw, Some(Flaw::Syntax { .. })));
    broken.count() > 1 && {
        let whole =
            Vec::from_iter(sources.iter().map(|source| source.script.text.as_str())).join("\n");
        loading.evidence.scripts.reader.read(whole.into_bytes(), "", Dialect::Joined).flaw.is_none()
    }
}

fn check_run(loading: Loading, distinct: &[Source], all: &[Source]) {
    let (run, mut complaints) = (Run::new(distinct, Certainty::Sure), Complaints::default());
    let keyword = loading.keyword;
    if let Some(engine) = keyword.engine {
        Names::new(loading, engine, distinct).check(
            &run,
            keyword.include.as_slice(),
            &mut complaints,
        );
        order::check(&run, &mut complaints);
    }
    if let Some(include) = keyword.include.filter(|include| !run.declares(include)) {
        check_includes(include, all, &run, &mut complaints);
    }
    if let Some(settings) = &keyword.settings {
        settings::check(loading, settings, &run, &mut complaints);
    }
    complaints.report(loading, &run);
}

fn check_includes<'r>(
    include: &str,
    all: &[Source],
    run: &Run<'r>,
    complaints: &mut Complaints<'r>,
) {
    let spellings = || all.iter().filter_map(|source| source.spelling.as_deref());
    let known: HashSet<_> = spellings().collect();
    for Occurrence { position, script, used, certainty, .. } in run.occurrences() {
        let (Role::Call(Some((path, span))), Root::Outer) = (&used.role, used.path.root) else {
            continue;
        };
        let is_wrong = script.names(used).eq([include]) && !known.contains(path.as_str());
        let Some(severity) = certainty.severity().filter(|_| is_wrong) else { continue };
        let meant = nearest(path, spellings().take(512).filter(|_| !complaints.is_flood()));
        complaints.add(position, path, severity, || {
            let message = format!("`{include}` throws, since {} is no script of an included folder", quoted(path));
            let help = match meant {
                Some(meant) => format!("did you mean {}?", quoted(meant)),
                None => format!("list its folder in the manifest; `{include}` loads nothing, and only checks the path"),
            };
            Finding::at_span(&builtin::SCRIPT_IMPORT, span.range(), message).with_help(help)
        });
    }
}

fn loaded_again(Source { name, node, script, .. }: &Source) -> Finding {
    let message = format!("this makes the host load {} a second time", quoted(name));
    match script.outline.declarations.iter().find(|declaration| declaration.is_lexical()) {
        Some(fatal) => {
            let message = format!("{message}, and declaring {} again throws", quoted(&fatal.name));
            Finding::at(&builtin::SCRIPT_TWICE, *node, message).with_severity(Severity::Error)
        }
        None => Finding::at(&builtin::SCRIPT_TWICE, *node, message),
    }
}

fn redeclared((source, first): (&Source, &Declaration), again: &Declaration) -> Option<Finding> {
    let are_functions = first.binding == Binding::Hoisted && again.binding == Binding::Hoisted;
    let rule = match (first.is_lexical() || again.is_lexical(), are_functions) {
        (true, _) => &builtin::SCRIPT_REDECLARED,
        (_, true) => &builtin::SCRIPT_REPLACED,
        // `var space = space || {}` is how scripts share a name.
        _ => return None,
    };
    let line = source.script.line(first.span);
    let message = format!(
        "{} is already declared at line {line} of {}, which the host joins with this script",
        quoted(&again.name),
        quoted(&source.name)
    );
    Some(Finding::at_span(rule, again.span.range(), message))
}
