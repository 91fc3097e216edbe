//! `x-scripts`: the scripts load as the host loads them.

use std::collections::{HashMap, HashSet};

use plugspec_runtime::Severity;
use plugspec_runtime::internal::{
    Claim, Finding, Loader, Scripts, builtin, listing, nearest, quoted,
};

use super::sources::Source;
use super::{Evidence, paths};
use crate::files::split;
use crate::scripts::{Declaration, Dialect, Script};

pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &Scripts) -> Vec<Finding> {
    let dialect =
        if keyword.loader == Loader::Joined { Dialect::Global } else { Dialect::CommonJs };
    let sources = evidence
        .sources(claim.node, keyword.scripts, keyword.extensions, dialect)
        .unwrap_or_default();
    match keyword.loader {
        Loader::Joined => joined(evidence, &sources),
        Loader::Commonjs => {
            sources.iter().filter_map(|source| module(evidence, source, keyword.hooks)).collect()
        }
    }
}

fn joined(evidence: &Evidence, sources: &[Source]) -> Vec<Finding> {
    // One script may open what a later one closes.
    let is_whole_sound = sources.len() > 1
        && sources.iter().filter(|source| source.script.flaw.is_some()).count() > 1
        && {
            let whole = sources
                .iter()
                .map(|source| source.script.text.as_str())
                .collect::<Vec<_>>()
                .join("\n");
            Script::read(whole.into_bytes(), "", Dialect::Global, &[]).flaw.is_none()
        };
    let (mut findings, mut loaded, mut declared) = (Vec::new(), HashSet::new(), HashMap::new());
    for source in sources {
        if !loaded.insert(&source.name) {
            findings.push(loaded_again(source));
            continue;
        }
        source
            .script
            .flaw
            .iter()
            .filter(|_| !is_whole_sound)
            .for_each(|flaw| evidence.scripts.report(source, flaw.clone()));
        for again in &source.script.declarations {
            let earlier = declared.insert(&again.name, (source, again));
            earlier
                .and_then(|first| redeclared(first, again))
                .into_iter()
                .for_each(|finding| evidence.scripts.report(source, finding));
        }
    }
    findings
}

fn loaded_again(Source { name, node, script }: &Source) -> Finding {
    let message = format!("this makes the host load {} a second time", quoted(name));
    match script.declarations.iter().find(|declaration| declaration.is_lexical) {
        Some(fatal) => {
            let message = format!("{message}, and declaring {} again throws", quoted(&fatal.name));
            Finding::at(&builtin::SCRIPT_TWICE, *node, message).with_severity(Severity::Error)
        }
        None => Finding::at(&builtin::SCRIPT_TWICE, *node, message),
    }
}

fn redeclared((source, first): (&Source, &Declaration), again: &Declaration) -> Option<Finding> {
    let rule = match (first.is_lexical || again.is_lexical, first.is_function && again.is_function)
    {
        (true, _) => &builtin::SCRIPT_REDECLARED,
        (_, true) => &builtin::SCRIPT_REPLACED,
        // `var space = space || {}` is how scripts share a name.
        _ => return None,
    };
    let line = source.script.text[..first.span.start].matches('\n').count() + 1;
    let message = format!(
        "{} is already declared at line {line} of {}, which the host joins with this script",
        quoted(&again.name),
        quoted(&source.name)
    );
    Some(Finding::at_span(rule, again.span.clone(), message))
}

/// Why Node takes a file for an ES module, if it does.
fn module_cause(evidence: &Evidence, name: &str) -> Option<&'static str> {
    let mut folders = std::iter::successors(Some(split(name).0), |folder| {
        (!folder.is_empty()).then(|| split(folder).0)
    });
    match name.rsplit_once('.')?.1 {
        "mjs" => Some("its extension"),
        "js" => (folders.find_map(|folder| paths::package_field(evidence, folder, "type"))??
            == "module")
            .then_some("the `type` in `package.json`"),
        _ => None,
    }
}

fn module(evidence: &Evidence, source: &Source, hooks: &[&str]) -> Option<Finding> {
    let Source { name, node, script } = source;
    if name.ends_with(".json") || name.ends_with(".node") {
        return None;
    }
    if let Some(cause) = module_cause(evidence, name) {
        let message =
            format!("{cause} makes {} an ES module, which the host cannot `require`", quoted(name));
        return Some(Finding::at(&builtin::SCRIPT_MODULE, *node, message));
    }
    script.flaw.iter().for_each(|flaw| evidence.scripts.report(source, flaw.clone()));
    let exports = script.exports.as_ref().filter(|_| !hooks.is_empty())?;
    let unexported = || hooks.iter().filter(|hook| exports.iter().all(|name| name != *hook));
    let stranded: Vec<_> = unexported().filter_map(|hook| script.declaration(hook)).collect();
    // One that is exported may call the others.
    if unexported().count() < hooks.len() {
        let is_idle =
            |declaration: &&Declaration| script.text.matches(&declaration.name).count() == 1;
        stranded.into_iter().filter(is_idle).for_each(|one| report_stranded(evidence, source, one));
        return None;
    }
    if !stranded.is_empty() {
        stranded.into_iter().for_each(|one| report_stranded(evidence, source, one));
        return None;
    }
    let misspelt =
        exports.iter().find_map(|name| Some((name, nearest(name, hooks.iter().copied())?)));
    let (written, meant) = misspelt?;
    let message = format!(
        "{} exports {}, but the host calls only {}",
        quoted(name),
        quoted(written),
        listing(hooks.iter().map(|hook| quoted(hook)), "and")
    );
    Some(
        Finding::at(&builtin::SCRIPT_EXPORT, *node, message)
            .with_help(format!("did you mean `{meant}`?")),
    )
}

fn report_stranded(evidence: &Evidence, source: &Source, hook: &Declaration) {
    let message = format!("{} is not exported, so the host never calls it", quoted(&hook.name));
    evidence
        .scripts
        .report(source, Finding::at_span(&builtin::SCRIPT_EXPORT, hook.span.clone(), message));
}
