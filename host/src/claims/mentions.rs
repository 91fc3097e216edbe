//! `x-mentions` and `x-avoids`: the names that scripts have, beside what the manifest declares.

use plugspec_runtime::Severity;
use plugspec_runtime::internal::{
    Avoids, Claim, Finding, Mentions, Node, Reach, Step, listing, quoted, select,
};

use super::Evidence;
use super::sources::Source;
use crate::scripts::{Dialect, Flaw, Outline};

struct Search<'a, 'd> {
    evidence: &'a Evidence<'a>,
    claim: &'a Claim<'d>,
    is_global: bool,
    sources: Vec<Source<'d>>,
}

pub(super) fn check(evidence: &Evidence, claim: &Claim, keyword: &Mentions) -> Vec<Finding> {
    let is_global = keyword.reach == Reach::Global;
    let dialect = if is_global { Dialect::Joined } else { Dialect::Source };
    let mut sources = evidence
        .sources(claim.node, keyword.scripts, keyword.extensions, dialect)
        .unwrap_or_default();
    if !is_global {
        keep_searchable(evidence, &mut sources);
    }
    if sources.is_empty() {
        return Vec::new();
    }
    let search = Search { evidence, claim, is_global, sources };
    let values = select(claim.node, keyword.values);
    let list = if let [Step::Key(key), ..] = keyword.values { claim.node.get(key) } else { None }
        .unwrap_or(claim.node);
    let findings = keyword.names.iter().filter_map(|(value, names)| {
        let declared =
            values.iter().find(|node| node.as_str() == Some(value)).map(|node| (*node, "declared"));
        let implied =
            (values.is_empty() && keyword.implied == Some(value)).then_some((list, "implied"));
        match declared.or(implied) {
            Some((node, verb)) if keyword.missing => {
                search.missing(node, &format!("{} is {verb}", quoted(value)), names)
            }
            None if keyword.undeclared => search.undeclared(list, value, names),
            _ => None,
        }
    });
    findings.collect()
}

/// Leaves out what is minified, and says which of the others ran into a limit.
fn keep_searchable(evidence: &Evidence, sources: &mut Vec<Source>) {
    sources.retain(|source| !source.script.is_minified());
    // Such a source has been searched all the same, and the build judges its syntax.
    let is_harmless =
        |flaw: &Flaw| matches!(flaw, Flaw::Syntax { .. } | Flaw::NotUtf8 | Flaw::NoWorker);
    for source in sources.iter().filter(|source| !source.script.flaw.iter().all(is_harmless)) {
        if let Some(complaint) = source.script.complaint(Dialect::Source) {
            evidence.scripts.report(source, complaint.with_severity(Severity::Warning));
        }
    }
}

impl Search<'_, '_> {
    fn has(&self, script: &Outline, name: &str) -> bool {
        match self.is_global {
            true => {
                script.assigned.iter().any(|own| own == name)
                    || script.declaration(name).is_some_and(|one| !one.is_lexical())
            }
            false => script.mention(name).is_some(),
        }
    }

    fn missing(&self, node: Node, subject: &str, names: &[&str]) -> Option<Finding> {
        let may_have = |script: &Outline| {
            (self.is_global && script.is_opaque) || names.iter().any(|name| self.has(script, name))
        };
        if self.sources.iter().any(|source| may_have(&source.script.outline)) {
            return None;
        }
        let mut declared = self.sources.iter().flat_map(|source| {
            names
                .iter()
                .filter_map(move |name| Some((source, source.script.outline.declaration(name)?)))
        });
        if let Some((source, declaration)) = declared.next() {
            let complaint = format!(
                "the host cannot reach {}: it looks for a global property, which `const`, `let` and `class` do not make",
                quoted(&declaration.name)
            );
            self.evidence.scripts.report(
                source,
                Finding::worded_at(self.claim.rule, declaration.span.range(), &complaint),
            );
            return None;
        }
        let verb = if self.is_global { "defines the global function" } else { "mentions" };
        let complaint = format!(
            "{subject}, but no script {verb} {}",
            listing(names.iter().map(|name| quoted(name)), "or")
        );
        Some(Finding::worded(self.claim.rule, node, &complaint, String::new))
    }

    fn undeclared(&self, list: Node, value: &str, names: &[&str]) -> Option<Finding> {
        let places =
            names.iter().flat_map(|name| self.sources.iter().map(move |source| (*name, source)));
        // A function that the scripts call themselves is a helper.
        let is_helper = |name: &str| {
            self.is_global
                && self
                    .sources
                    .iter()
                    .any(|source| source.script.outline.used.iter().any(|own| own == name))
        };
        let (name, source) = places
            .into_iter()
            .find(|(name, source)| self.has(&source.script.outline, name) && !is_helper(name))?;
        if !self.is_global {
            let complaint = format!(
                "{} mentions {}, but {} is not declared",
                quoted(&source.name),
                quoted(name),
                quoted(value)
            );
            return Some(Finding::worded(self.claim.rule, list, &complaint, String::new));
        }
        let complaint =
            format!("the host never calls this function, since {} is not declared", quoted(value));
        self.evidence.scripts.report(
            source,
            Finding::worded_at(
                self.claim.rule,
                source.script.outline.declaration(name)?.span.range(),
                &complaint,
            ),
        );
        None
    }
}

pub(super) fn check_avoided(evidence: &Evidence, claim: &Claim, keyword: &Avoids) {
    let mut sources = evidence
        .sources(claim.node, keyword.scripts, keyword.extensions, Dialect::Source)
        .unwrap_or_default();
    keep_searchable(evidence, &mut sources);
    for source in sources {
        let holds_the_library = keyword
            .unless_declared
            .is_some_and(|name| source.script.text.contains(&format!("function {name}(")));
        if holds_the_library {
            continue;
        }
        for (name, span) in source
            .script
            .outline
            .mentions
            .iter()
            .filter(|(name, _)| keyword.names.contains(&name.as_str()))
        {
            evidence
                .scripts
                .report(&source, Finding::worded_at(claim.rule, span.range(), &quoted(name)));
        }
    }
}
